import gc

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class RuntimeConfig(AppConfig):
    name = "custody.runtime"
    verbose_name = _("Background work")

    def ready(self) -> None:
        # A fund's day makes tens of thousands of small objects and hardly a cycle. Looking every 700 is wasted.
        # What outlives one look is looked at again soon, or the garbage of a hundred funds piles up.
        gc.set_threshold(100_000, 1, 30)
