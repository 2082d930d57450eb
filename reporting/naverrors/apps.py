from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class NavErrorsConfig(AppConfig):
    name = "reporting.naverrors"

    def ready(self) -> None:
        from custody.access.roles import Ability
        from custody.portal.navigation import Group, Item
        from custody.runtime import verification
        from funds.archive import export
        from funds.duties import calendar
        from funds.registry.pages import tabs
        from funds.registry.workflows import FUNDS
        from reporting.naverrors import keeping, papers, steps
        from reporting.periodic.papers import findings

        FUNDS.add(*steps.FUND_STEPS)
        steps.NAV_ERRORS.add(*steps.STEPS)
        calendar.register(keeping.owed)
        findings.of_valuation.append(papers.findings)
        verification.register("valuation errors", keeping.verify)
        export.register(keeping.parts)
        tabs.add(Item(21, _("Valuation errors"), steps.PAGE, Ability.READ_REPORTS, group=Group.VALUATION))
