from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class RegistryConfig(AppConfig):
    name = "funds.registry"
    verbose_name = _("Trading calendar")

    def ready(self) -> None:
        from custody.access import approvals, leavers, scopes
        from custody.access.roles import Ability
        from custody.portal import search
        from custody.portal.navigation import Group, Item, main
        from funds.registry import amendments, periods, selectors, staff
        from funds.registry.pages import tabs
        from funds.registry.search import SOURCE
        from funds.registry.workflows import FUNDS

        scopes.register(selectors.visible_scopes)
        approvals.register(staff.CHANGE_STAFF)
        leavers.takers.append(staff.take_grants)
        FUNDS.add(*amendments.STEPS, *periods.STEPS)
        search.register(SOURCE)
        main.add(Item(70, _("Staff"), "staff", Ability.MANAGE_STAFF, group=Group.ADMINISTRATION))
        tabs.add(Item(90, _("Terms"), "terms", Ability.READ_FUNDS, group=Group.AGREEMENT))
