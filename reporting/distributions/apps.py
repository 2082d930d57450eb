from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class DistributionsConfig(AppConfig):
    name = "reporting.distributions"

    def ready(self) -> None:
        from accounts.books import payouts
        from custody.access.roles import Ability
        from custody.portal.navigation import Group, Item
        from custody.runtime import verification
        from funds.archive import export
        from funds.duties import calendar
        from funds.holders import occasions
        from funds.registry.pages import tabs
        from funds.registry.workflows import FUNDS
        from reporting.distributions import allotting, keeping, owed, papers, planning, selectors, workflows
        from reporting.periodic.papers import findings

        FUNDS.add(*planning.FUND_STEPS)
        workflows.DISTRIBUTIONS.add(*planning.STEPS, *allotting.STEPS)
        payouts.sources.append(selectors.payouts_of)
        findings.of_distributions.append(papers.dissents)
        occasions.called_off.append(owed.called_off)
        calendar.register(owed.owed)
        calendar.final_kinds.add(owed.MINIMUM)
        verification.register("distributions", keeping.verify)
        export.register(keeping.parts)
        tabs.add(Item(76, _("Distributions"), "fund_distributions", Ability.READ_REPORTS, group=Group.HOLDERS))
