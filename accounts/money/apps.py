from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class MoneyConfig(AppConfig):
    name = "accounts.money"

    def ready(self) -> None:
        from django.db.models import Q

        from accounts.money import allocations, exports, holders, owed, selectors
        from custody.access.roles import Ability
        from custody.portal.navigation import Group, Item
        from funds.archive import export
        from funds.duties import calendar, work
        from funds.registry.pages import tabs
        from funds.registry.workflows import FUNDS

        FUNDS.add(holders.REPORT, allocations.CHECK)
        allocations.ALLOCATIONS.add()
        calendar.register(owed.owed)
        calendar.final_kinds.update((owed.TOP_TEN, owed.NOTICE))
        export.register(exports.parts)
        tabs.add(
            Item(
                36,
                _("Income and holders"),
                "money",
                Ability.READ_FUNDS,
                suits=selectors.is_money_fund,
                group=Group.VALUATION,
            )
        )
        work.alarms_are_for(Q(topic__startswith="allocation:"), Ability.SEND_FILES)
