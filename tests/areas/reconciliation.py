"""The addresses of `accounts.reconciliation` and of the files' API, and the things that they name."""

from tests.who import ACCOUNTANT, CUSTODIAN, READERS, SENDERS, Rule

RULES = {
    "api_files": Rule(READERS, SENDERS),
    "api_file": Rule(CUSTODIAN, ACCOUNTANT, "trades_file"),
    "api_file_original": Rule(READERS, arguments="table_file"),
}
WORKFLOWS = {}
FIXED_ARGUMENTS = {}
PUBLIC = set()


def furnish(house):
    return {}
