from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class SuccessionConfig(AppConfig):
    name = "reporting.succession"

    def ready(self) -> None:
        from accounts.payments import hooks
        from accounts.registration import launch
        from custody.access.roles import Ability
        from custody.portal.navigation import Group, Item
        from funds.archive import export
        from funds.duties import calendar, work
        from funds.holders import occasions
        from funds.registry.pages import tabs
        from funds.registry.workflows import FUNDS
        from reporting.succession import estate, exports, handover, obligations, owed, queues
        from reporting.succession.workflows import changes, deliveries, liquidations, meetings

        FUNDS.add(meetings.CALL, *changes.FUND_STEPS, liquidations.TERMINATE, *deliveries.FUND_STEPS)
        meetings.MEETINGS.add(*meetings.STEPS)
        changes.CHANGES.add(*changes.STEPS)
        liquidations.LIQUIDATIONS.add(*liquidations.STEPS)
        deliveries.DELIVERIES.add(*deliveries.STEPS)
        occasions.called_off.append(obligations.called_off)
        calendar.register(obligations.owed, owed.papers)
        launch.closing_checks.append(lambda mandate, day, flows: handover.holds_up(mandate, day))
        launch.closing_checks.append(lambda mandate, day, flows: estate.holds_up(mandate, flows))
        hooks.checks.append(estate.check_instruction)
        export.register(exports.parts)
        tabs.add(Item(88, _("Events"), obligations.PLACE, Ability.READ_FUNDS, group=Group.AGREEMENT))
        work.register(queues.queues)
