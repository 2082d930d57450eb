"""The addresses of `reporting.distributions`, and the things that they name."""

from datetime import date

from reporting.distributions.models import Distribution
from tests.areas.periodic import BOTH, SENDERS
from tests.who import ACCOUNTANT, READERS, Rule

RULES = {"fund_distributions": Rule(BOTH, arguments="code"), "distribution": Rule(BOTH, arguments="distribution")}
WORKFLOWS = {
    "funds": (READERS, "code", {"propose_distribution": SENDERS, "record_earlier_distribution": ACCOUNTANT}),
    "distributions": (
        BOTH,
        "distribution",
        {
            "confirm dissent record_filing cancel accept_result return_result": ACCOUNTANT,
            "announce withdraw send_result": SENDERS,
        },
    ),
}
FIXED_ARGUMENTS = {}
PUBLIC = set()


def furnish(house):
    """The fund has realised no profit, so no step would take this plan."""
    later = dict.fromkeys(("record_date", "ex_date", "priced_on", "received_on"), date(2024, 3, 13))
    found = Distribution.objects.create(
        mandate=house.mandate,
        manager=house.fund.mandates.get(organisation=house.manager),
        base_date=date(2024, 3, 8),
        pay_date=date(2024, 3, 15),
        **later,
    )
    found.parts.create(share_class="A", per_unit="0.01", stated_profit=0)
    return {"distribution": found.pk}
