"""The addresses of `custody.operations`."""

RULES = {}
WORKFLOWS = {}
FIXED_ARGUMENTS = {}
PUBLIC = set()


def furnish(house):
    return {}
