from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class OpeningConfig(AppConfig):
    name = "accounts.opening"

    def ready(self) -> None:
        from accounts.opening import accounts, exports, queues, selectors, vault
        from accounts.opening.search import SOURCE
        from custody.access.roles import Ability
        from custody.portal import search
        from custody.portal.navigation import Group, Item
        from funds.archive import export
        from funds.duties import calendar, work
        from funds.registry.pages import tabs
        from funds.registry.workflows import FUNDS

        accounts.ACCOUNTS.add(*accounts.STEPS)
        vault.PAPERS.add(*vault.STEPS)
        FUNDS.add(accounts.REQUEST, vault.RECEIVE, vault.COUNT)
        calendar.register(selectors.filings_owed, vault.owed)
        export.register(exports.parts)
        search.register(SOURCE)
        tabs.add(Item(70, _("Accounts"), "accounts", Ability.READ_FUNDS, group=Group.CASH))
        work.register(queues.queues)
