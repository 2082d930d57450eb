from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class PeriodicConfig(AppConfig):
    name = "reporting.periodic"

    def ready(self) -> None:
        from custody.access.roles import Ability
        from custody.portal.navigation import Group, Item, main
        from custody.runtime import jobs, verification
        from funds.archive import export
        from funds.archive.selectors import remarks
        from funds.duties import calendar, work
        from funds.registry.pages import tabs
        from funds.registry.workflows import FUNDS
        from reporting.periodic import keeping, owed, queues, reports, reviewing, selectors, submitting, workflows

        FUNDS.add(*submitting.FUND_STEPS)
        workflows.SUBMISSIONS.add(*reviewing.STEPS, *submitting.STEPS)
        workflows.REPORTS.add(*reports.STEPS)
        workflows.ISSUES.add()
        calendar.register(owed.owed)
        calendar.final_kinds.add(owed.NAV_PUBLICATION)
        jobs.register(reports.JOB, reports.draft_ended)
        verification.register("reports", keeping.verify)
        export.register(keeping.parts)
        remarks.append(selectors.warnings_of)
        main.add(Item(42, _("Reports"), "reports", Ability.READ_REPORTS, selectors.waiting, group=Group.OPERATIONS))
        tabs.add(Item(75, _("Reports"), "fund_reports", Ability.READ_REPORTS))
        work.register(queues.queues)
