from itertools import product

from django.apps import AppConfig
from django.db.models.signals import post_delete, post_save
from django.utils.translation import gettext_lazy as _


class SupervisionConfig(AppConfig):
    name = "reporting.supervision"

    def ready(self) -> None:
        from accounts.books.services import on_reopen
        from accounts.money.holders import on_reported
        from accounts.payments import hooks
        from custody.access.roles import Ability
        from custody.portal.navigation import Group, Item, main
        from custody.runtime import jobs
        from funds.archive import export
        from funds.duties import calendar, work
        from funds.holders.books import on_register
        from funds.intake.rows import on_change
        from funds.registry.models import CalendarYear, Closure
        from funds.registry.pages import tabs
        from funds.registry.services import on_periods_changed
        from funds.registry.workflows import FUNDS
        from reporting.supervision import exports, instructions, obligations, queues, restating, selectors, services
        from reporting.supervision.workflows import attesting, cases, exchanges, limits

        jobs.register(services.JOB, services.run_job)
        jobs.register(restating.CALENDAR_JOB, restating.recount_cures)
        for signal, model in product((post_save, post_delete), (CalendarYear, Closure)):
            signal.connect(restating.calendar_changed, model)
        on_reopen.append(restating.reopened)
        on_reported.append(restating.since)
        on_register.append(restating.register_loaded)
        on_change.append(restating.rows_changed)
        on_periods_changed.append(restating.periods_changed)
        hooks.checks.append(instructions.check)
        hooks.case_openers.append(instructions.open_case)
        hooks.case_curers.append(instructions.cure_case)
        for workflow in (cases.CASES, cases.COMPLAINTS):
            workflow.add(*cases.steps(workflow.side))
        exchanges.NAME_LISTS.add(*exchanges.LIST_STEPS)
        exchanges.CONSENT_REQUESTS.add(*exchanges.CONSENT_STEPS)
        FUNDS.add(*cases.RAISE, *exchanges.SEND, limits.ADD, limits.REMOVE, attesting.ATTEST)
        calendar.register(obligations.owed)
        export.register(exports.parts)
        tabs.add(Item(28, _("Limits"), "limits", Ability.READ_LIMITS))
        main.add(
            Item(
                22,
                _("Supervision"),
                "supervision",
                Ability.READ_LIMITS,
                lambda u: selectors.live_cases(u).count(),
                group=Group.OPERATIONS,
            )
        )
        work.register(queues.queues)
