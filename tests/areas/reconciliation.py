"""The addresses of `accounts.reconciliation`, and the things that they name."""

RULES = {}
WORKFLOWS = {}
FIXED_ARGUMENTS = {}
PUBLIC = set()


def furnish(house):
    return {}
