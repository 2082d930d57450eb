from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class DayEndConfig(AppConfig):
    name = "reporting.dayend"

    def ready(self) -> None:
        from accounts.books.services import on_reopen
        from custody.access import approvals
        from custody.access.roles import Ability
        from custody.portal.navigation import Group, Item, main
        from custody.runtime import jobs
        from funds.duties import work
        from funds.registry.pages import tabs
        from reporting.dayend import inboxes, queues, services, takeon

        jobs.register(services.JOB, services.run_job)
        jobs.register(inboxes.JOB, inboxes.run_job)
        jobs.register(inboxes.PART_JOB, inboxes.run_part)
        approvals.register(takeon.TAKE_ON)
        on_reopen.append(services.replay)
        main.add(Item(10, _("Board"), "board", Ability.READ_FUNDS))
        tabs.add(Item(30, _("Day-end"), "dayend", Ability.READ_BOOKS, group=Group.VALUATION))
        work.register(queues.queues)
