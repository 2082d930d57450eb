"""The addresses of `accounts.reconciliation` and of the files' API, and the things that they name."""

from accounts.reconciliation import services
from accounts.reconciliation.models import Advice, Break, Match
from tests.accounts.reconciliation.office import WEEK, statement
from tests.who import ACCOUNTANT, CUSTODIAN, READERS, SENDERS, Rule
from tests.world import OPERATOR

RECONCILERS = ACCOUNTANT | {"custodian settlement"}

RULES = {
    "api_files": Rule(READERS, SENDERS | RECONCILERS),
    "api_file": Rule(CUSTODIAN, ACCOUNTANT, "trades_file"),
    "api_file_original": Rule(READERS, arguments="table_file"),
    "reconciliation": Rule(CUSTODIAN),
    "pool_reconciliation": Rule(CUSTODIAN),
    "pool_source": Rule(CUSTODIAN),
    "reconciliation_break": Rule(CUSTODIAN, arguments="ledger_break"),
    "reconciliation_match": Rule(CUSTODIAN, arguments="match"),
    "reconciliation_row": Rule(CUSTODIAN, arguments="advice"),
    **dict.fromkeys(("fund_reconciliation", "api_sources"), Rule(CUSTODIAN, arguments="code")),
    **dict.fromkeys(("fund_source", "api_source_rows"), Rule(CUSTODIAN, arguments="code feed")),
}
WORKFLOWS = {
    "funds": (READERS, "code", {"reconcile set_up_reconciliation withdraw_source": RECONCILERS}),
    "breaks": (CUSTODIAN, "ledger_break", {"explain assign match accept reopen": RECONCILERS}),
    "matches": (CUSTODIAN, "match", {"undo": RECONCILERS}),
}
FIXED_ARGUMENTS = {"pool_source": ["reserve"]}
PUBLIC = set()


def furnish(house):
    house.load(statement([*WEEK, ("03-07", -7, "账户管理费")]))
    services.run(OPERATOR, house.mandate)
    return {
        "feed": "bank",
        "ledger_break": Break.objects.get(feed="bank", kind="only_theirs").pk,
        "match": Match.objects.filter(mandate=house.mandate).earliest("pk").pk,
        "advice": Advice.objects.filter(mandate=house.mandate).earliest("pk").pk,
    }
