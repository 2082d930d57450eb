"""The addresses of `accounts.payments`, and the things that they name."""

RULES = {}
WORKFLOWS = {}
FIXED_ARGUMENTS = {}
PUBLIC = set()


def furnish(house):
    return {}
