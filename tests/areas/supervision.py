"""The addresses of `reporting.supervision`, and the things that they name."""

from tests.reporting.supervision.desk import Desk
from tests.who import APPLICANTS, CUSTODIAN, NOBODY, READERS, Rule

SUPERVISOR = {"custodian supervision"}
WATCHERS, CORRESPONDENTS = CUSTODIAN | APPLICANTS, SUPERVISOR | APPLICANTS

RULES = {
    "supervision": Rule(WATCHERS),
    "facts": Rule(CUSTODIAN),
    "case": Rule(WATCHERS, arguments="case"),
    "case_draft": Rule(CUSTODIAN, arguments="case notice"),
    "name_list": Rule(WATCHERS, arguments="name_list"),
    "consent": Rule(WATCHERS, arguments="consent"),
    "limit": Rule(WATCHERS, arguments="code day limit"),
    "what_if": Rule(WATCHERS, WATCHERS, "code"),
    "api_what_if": Rule(NOBODY, WATCHERS, "code"),
    **dict.fromkeys(("limit_trial", "api_limit_trial"), Rule(NOBODY, SUPERVISOR, "code")),
    **dict.fromkeys(
        ("limits", "fund_cases", "lists", "rulebook", "api_limits", "api_rulebook"), Rule(WATCHERS, arguments="code")
    ),
}
WORKFLOWS = {
    "funds": (
        READERS,
        "code",
        {
            "raise_case add_limit remove_limit attest": SUPERVISOR,
            "complain ask_consent": APPLICANTS,
            "send_list": CORRESPONDENTS,
        },
    ),
    "cases": (WATCHERS, "case", {"notify recheck report close": SUPERVISOR, "reply": APPLICANTS}),
    "complaints": (WATCHERS, "complaint", {"notify recheck report close": APPLICANTS, "reply": SUPERVISOR}),
    "lists": (WATCHERS, "name_list", {"acknowledge decline": CORRESPONDENTS}),
    "consents": (WATCHERS, "consent", {"agree decline": SUPERVISOR}),
}
FIXED_ARGUMENTS = {}
PUBLIC = set()


def furnish(house):
    desk = Desk(house)
    return {
        "case": desk.raise_case(),
        "complaint": desk.raise_case(by=desk.compliance),
        "notice": "notice",
        "name_list": desk.send_list("counterparties", "丙银行"),
        "consent": desk.ask_consent("related_party", "608801.SH", 1000),
        "limit": desk.results()[0]["limit"],
    }
