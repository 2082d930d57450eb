"""A distribution, as the API gives it."""

from typing import Any

from django.db.models import QuerySet

from custody.access.models import User
from custody.access.roles import Ability
from custody.core.messages import Refusal
from custody.workflows import history
from custody.workflows.payloads import decode
from funds.registry.workflows import FundRecords
from reporting.distributions import selectors
from reporting.distributions.models import Distribution
from reporting.periodic.selectors import issue_data, visible_issues


class Distributions(FundRecords[Distribution]):
    name, tab, ability = "distributions", "fund_distributions", Ability.READ_REPORTS
    filters = {"fund": "mandate__fund__code", "status": "status", "ex_date": "ex_date"}

    def visible(self, user: User) -> QuerySet[Distribution]:
        return selectors.visible(user)

    def data(self, user: User, target: Distribution) -> dict[str, Any]:
        names = ("id", "reference", "status", "base_date", "record_date", "ex_date", "pay_date", "priced_on")
        rates = {part.share_class: part.per_ten for part in target.parts.all()}
        return {name: getattr(target, name) for name in names} | {"fund": target.mandate.fund.code, "per_ten": rates}

    def details(self, user: User, target: Distribution) -> dict[str, Any]:
        names = ("received_on", "reviewed_on", "filed_on", "announced_on", "allotted_on", "units_from")
        register = selectors.register_of(target)
        return {
            **{name: getattr(target, name) for name in names},
            **self._checks(user, target),
            "classes": [
                {"class": each.part.share_class, "entitled_units": each.entitled, "amount": each.declared}
                | {name: getattr(each.part, name) for name in ("stated_profit", "cash", "reinvested", "units")}
                | {"paid": each.paid}
                for each in selectors.progress(target)
            ],
            "waiting_result": decode(target.offer),
            "paid_on": selectors.paid_on(target),
            "register": register and register.pk,
            "issued": [issue_data(each) for each in visible_issues(user).filter(topic=target.topic).order_by("pk")],
            "history": history.data(self.taken(target)),
        }

    def _checks(self, user: User, target: Distribution) -> dict[str, Any]:
        try:
            checks = selectors.checks_for(user, target)
        except Refusal as refusal:
            return {"checks": None, "problems": list(map(str, refusal.problems))}
        found = [
            {name: getattr(check, name) for name in ("name", "verdict", "planned", "bound")}
            | {
                "rule": str(check.rule),
                "class": check.share_class or None,
                "clause": check.clause and check.clause.number,
            }
            for check in checks
        ]
        return {"checks": found, "problems": []}


DISTRIBUTIONS = Distributions()
