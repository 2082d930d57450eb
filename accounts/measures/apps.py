from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class MeasuresConfig(AppConfig):
    name = "accounts.measures"

    def ready(self) -> None:
        from accounts.measures import keeping, steps
        from custody.access.roles import Ability
        from custody.portal.navigation import Group, Item
        from custody.runtime import verification
        from funds.duties import calendar
        from funds.registry.pages import tabs
        from funds.registry.workflows import FUNDS

        FUNDS.add(*steps.FUND_STEPS)
        steps.MEASURES.add(*steps.STEPS)
        calendar.register(keeping.owed)
        verification.register("measures", keeping.verify)
        tabs.add(Item(66, _("Valuation measures"), steps.PAGE, Ability.READ_FUNDS, group=Group.VALUATION))
