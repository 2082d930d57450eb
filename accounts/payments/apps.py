from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class PaymentsConfig(AppConfig):
    name = "accounts.payments"

    def ready(self) -> None:
        from django.db.models import Q

        from accounts.books import loaders
        from accounts.payments import authority, batches, clean, deposits, exports, fees, queues, review, shortfalls
        from accounts.payments.search import SOURCE
        from accounts.payments.steps import authority as notices
        from accounts.payments.steps import instructions, sending, settlement
        from accounts.payments.steps import shortfalls as defaults
        from accounts.payments.verification import verify
        from accounts.payments.views.instructions import waiting
        from custody.access import bulk
        from custody.access.roles import Ability
        from custody.portal import search
        from custody.portal.navigation import Group, Item, main
        from custody.runtime import jobs, verification
        from funds.archive import export
        from funds.duties import calendar, work
        from funds.intake import plans
        from funds.registry.pages import tabs
        from funds.registry.workflows import FUNDS

        instructions.INSTRUCTIONS.add(*instructions.STEPS)
        notices.NOTICES.add(*notices.STEPS)
        defaults.SHORTFALLS.add(*defaults.STEPS)
        FUNDS.add(*sending.STEPS, *notices.FUND_STEPS, *settlement.STEPS, defaults.REPORT)
        plans.register(batches.Loader())
        loaders.confirmed_sales.append(shortfalls.reported_sales)
        jobs.register(review.JOB, review.run_job)
        calendar.register(fees.owed, deposits.owed, authority.originals_owed)
        verification.register("payments", verify)
        export.register(exports.parts)
        search.register(SOURCE)
        bulk.register("instructions.approve", clean.instructions)
        main.add(Item(22, _("Instructions"), "instructions", Ability.READ_PAYMENTS, waiting, group=Group.OPERATIONS))
        tabs.add(
            Item(66, _("Instructions"), "fund_instructions", Ability.READ_PAYMENTS, group=Group.CASH),
            Item(67, _("Settlement of money"), "settlement", Ability.READ_PAYMENTS, group=Group.CASH),
        )
        work.register(queues.queues)
        work.alarms_are_for(Q(ability=Ability.READ_PAYMENTS), Ability.SETTLE, Ability.SEND_INSTRUCTIONS)
