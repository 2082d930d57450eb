from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class DutiesConfig(AppConfig):
    name = "funds.duties"

    def ready(self) -> None:
        from custody.access.roles import Ability
        from custody.portal.navigation import Item, main
        from custody.runtime import jobs
        from funds.duties import calendar, queues, selectors, work, workflows
        from funds.registry.pages import tabs
        from funds.registry.workflows import FUNDS

        jobs.register(calendar.JOB, calendar.run_job)
        workflows.DUTIES.add(workflows.WAIVE)
        FUNDS.add(workflows.WAIVE_BACKLOG)
        tabs.add(Item(85, _("Duties"), "fund_duties", Ability.READ_FUNDS))
        main.add(Item(5, _("Today"), "today", Ability.ENTER))
        main.add(Item(25, _("Duties"), "duties", Ability.READ_FUNDS, lambda user: selectors.overdue(user).count()))
        main.add(Item(30, _("Notices"), "notices", Ability.READ_FUNDS, lambda user: selectors.alarms(user).count()))
        work.register(queues.queues)
