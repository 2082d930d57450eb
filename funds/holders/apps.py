from django.apps import AppConfig
from django.db.models import Q
from django.utils.translation import gettext_lazy as _


class HoldersConfig(AppConfig):
    name = "funds.holders"

    def ready(self) -> None:
        from custody.access.roles import Ability
        from custody.portal.navigation import Group, Item
        from custody.runtime import jobs, keys, verification
        from funds.archive import disposal, export, unfiled
        from funds.duties import calendar, work
        from funds.holders import books, checks, exporting, loading, occasions, secrecy, services, workflows
        from funds.holders.models import Delivery, RegisterKey
        from funds.holders.verification import verify
        from funds.registry.pages import tabs
        from funds.registry.workflows import FUNDS

        verification.register("registers", verify)
        keys.wrapped_in.append(RegisterKey)
        keys.before_rotation.append(secrecy.keep_earlier_keys)
        export.register(exporting.parts)
        disposal.on_disposal.append(services.erase)
        unfiled.refusals[Delivery] = Q(refusal__isnull=False)
        jobs.register(loading.JOB, loading.run_job)
        jobs.register(books.CHECK_JOB, checks.run_job)
        calendar.register(occasions.registers_owed)
        workflows.REGISTERS.add(workflows.UNMASK)
        workflows.DELIVERIES.add()
        FUNDS.add(*workflows.FUND_STEPS)
        tabs.add(Item(75, _("Registers"), "registers", Ability.READ_REGISTERS, group=Group.HOLDERS))
        work.alarms_are_for(Q(ability=Ability.READ_REGISTERS), Ability.SEND_REGISTERS)
