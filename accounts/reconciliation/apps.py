from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ReconciliationConfig(AppConfig):
    name = "accounts.reconciliation"

    def ready(self) -> None:
        from django.db.models import Q

        from accounts.books.loaders import confirmed_sales
        from accounts.reconciliation import exports, queues, selectors, services, steps
        from accounts.reconciliation.loaders import bank, booking, depositories, manager, registrar
        from custody.access.roles import Ability
        from custody.portal.navigation import Group, Item, main
        from custody.runtime import jobs
        from funds.archive import export
        from funds.duties import work
        from funds.intake import plans, rows
        from funds.registry.pages import tabs
        from funds.registry.workflows import FUNDS

        plans.register(
            bank.Statements(),
            depositories.ClearedHoldings(),
            depositories.ClearedTrades(),
            depositories.InterbankHoldings(),
            depositories.InterbankTrades(),
            depositories.ReserveBalances(),
            depositories.ReserveMoney(),
            ability=Ability.RECONCILE,
        )
        plans.register(
            registrar.Confirmations(),
            registrar.Dividends(),
            registrar.Navs(),
            manager.TradeLists(),
            manager.TrialBalances(),
            from_managers=True,
        )
        rows.cautions.append(booking.doubled)
        confirmed_sales.append(booking.cleared_sales)
        jobs.register(services.FUND_JOB, services.run_fund_job)
        jobs.register(services.POOL_JOB, services.run_pool_job)
        steps.BREAKS.add(*steps.BREAK_STEPS)
        steps.MATCHES.add(steps.UNDO)
        FUNDS.add(*steps.FUND_STEPS)
        export.register(exports.parts)
        main.add(
            Item(37, _("Reconciliation"), "reconciliation", Ability.READ_BOOKS, selectors.owned, group=Group.OPERATIONS)
        )
        tabs.add(Item(68, _("Reconciliation"), steps.PLACE, Ability.READ_BOOKS, group=Group.CASH))
        work.register(queues.queues)
        work.alarms_are_for(Q(ability=Ability.READ_BOOKS), Ability.RECONCILE)
