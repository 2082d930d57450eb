from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class RegistrationConfig(AppConfig):
    name = "accounts.registration"

    def ready(self) -> None:
        from accounts.registration import amending, applications, importing, launch, obligations, queues, workflows
        from custody.access.roles import Ability
        from custody.portal.navigation import Group, Item, main
        from funds.duties import calendar, work
        from funds.registry.pages import tabs
        from funds.registry.workflows import FUNDS

        workflows.ORGANISATIONS.add(applications.APPLY)
        workflows.APPLICATIONS.add(*applications.STEPS)
        FUNDS.add(*launch.STEPS, amending.AMEND, importing.IMPORT)
        calendar.register(obligations.owed)
        main.add(
            Item(
                35,
                _("Applications"),
                "applications",
                Ability.READ_APPLICATIONS,
                workflows.waiting,
                group=Group.OPERATIONS,
            )
        )
        tabs.add(Item(95, _("Registration"), "launch", Ability.READ_FUNDS, group=Group.AGREEMENT))
        work.register(queues.queues)
