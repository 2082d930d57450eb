"""The addresses of `accounts.measures`, and the things that they name."""

from accounts.measures.kinds import KINDS
from tests.areas.periodic import SENDERS as REPORTERS
from tests.steps import created, take
from tests.who import ACCOUNTANT, READERS, SENDERS, Rule

RULES = {
    "fund_measures": Rule(READERS, arguments="code"),
    "new_measure": Rule(SENDERS, arguments="code"),
    "measure": Rule(READERS, arguments="code measure"),
}
WORKFLOWS = {
    "funds": (READERS, "code", {" ".join(f"measure_{kind}" for kind in KINDS): SENDERS}),
    "measures": (READERS, "measure", {"accept decline end cancel": ACCOUNTANT, "disclose": REPORTERS}),
}
FIXED_ARGUMENTS = {}
PUBLIC = set()


def furnish(house):
    stated = {"first": "2024-03-20", "subject": "608801.SH", "price": "9", "reason": "停牌"}
    return {"measure": created(take(house.sender, "funds", house.code, "measure_agreed_price", **stated))}
