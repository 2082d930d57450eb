"""The addresses of `reporting.naverrors`, and the things that they name."""

from tests.areas.periodic import BOTH
from tests.areas.periodic import SENDERS as REPORTERS
from tests.steps import created, take
from tests.who import ACCOUNTANT, READERS, SENDERS, Rule

RULES = {"fund_nav_errors": Rule(BOTH, arguments="code"), "nav_error": Rule(BOTH, arguments="nav_error")}
WORKFLOWS = {
    "funds": (READERS, "code", {"open_nav_error": SENDERS}),
    "nav-errors": (
        BOTH,
        "nav_error",
        {"assess settle withdraw": ACCOUNTANT, "agree dispute report announce": REPORTERS},
    ),
}
FIXED_ARGUMENTS = {}
PUBLIC = set()


def furnish(house):
    stated = dict.fromkeys(("first", "last", "found_on"), "2024-03-08") | {"origin": "calculation", "cause": "价格有误"}
    return {"nav_error": created(take(house.maker, "funds", house.code, "open_nav_error", **stated))}
