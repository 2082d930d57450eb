import gc

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class RuntimeConfig(AppConfig):
    name = "custody.runtime"
    verbose_name = _("Background work")

    def ready(self) -> None:
        # A fund's day makes tens of thousands of small objects and hardly a cycle. Looking every 700 is wasted.
        gc.set_threshold(50_000, 20, 20)
