from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class IntakeConfig(AppConfig):
    name = "funds.intake"

    def ready(self) -> None:
        from custody.access import approvals
        from custody.access.roles import Ability
        from custody.portal.navigation import Group, Item, main
        from funds.archive import disposal
        from funds.duties import work
        from funds.intake import corrections, handing, services

        disposal.keepers.append(services.keeps)

        approvals.register(corrections.LOAD, corrections.CANCEL)
        main.add(Item(40, _("Files"), "files", Ability.READ_FUNDS, group=Group.DATA))
        work.register(handing.queues)
