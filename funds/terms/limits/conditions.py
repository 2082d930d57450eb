"""Which holdings or deals a limit is about: a mapping of attributes to tests, all of which must hold.

`is` names a set, `any` lists alternatives, and `not` turns a condition round.
"""

import difflib
from collections.abc import Iterable, Iterator
from decimal import Decimal, InvalidOperation
from functools import cache
from typing import Any

from custody.core.attributes import UNRATED, read_rating
from custody.core.messages import Message, Problem, Refusal, msg
from custody.core.money import trimmed
from funds.terms.limits import library
from funds.terms.limits.spans import read_span
from funds.terms.limits.vocabulary import ATTRIBUTES, Attribute

Condition = dict[str, Any]
COMPARISONS = {"below": "<", "at_most": "≤", "at_least": "≥", "above": ">"}
_DEEPEST = 6


def known(name: object, choices: Iterable[str]) -> str:
    choices = list(choices)
    if name not in choices:
        close = difflib.get_close_matches(str(name), choices, 3) or choices
        raise Refusal(msg("“{value}” is unknown. Did you mean: {choices}?", value=name, choices=", ".join(close)))
    return str(name)


def read_condition(given: object, depth: int = 0) -> Condition:
    """In one spelling, and as plain JSON. A refusal's column is the path to the fault."""
    if not isinstance(given, dict) or (depth and not given):
        raise Refusal(msg("A condition maps attributes to tests, as in kind: stock."))
    if depth > _DEEPEST:
        raise Refusal(msg("The conditions are nested too deeply."))
    condition = {}
    for name, test in given.items():
        try:
            condition[name] = _read_test(known(name, [*ATTRIBUTES, "is", "any", "not"]), test, depth + 1)
        except Refusal as refusal:
            problem = refusal.problems[0]
            raise Refusal(
                Problem(problem.message, column=".".join(filter(None, (str(name), problem.column))))
            ) from None
    return condition


def _read_test(name: str, test: object, depth: int) -> object:
    if name == "not":
        return read_condition(test, depth)
    if name == "any":
        return [read_condition(each, depth) for each in _listed(test)]
    if name == "is":
        return sorted({known(each, library.sets()) for each in _listed(test)})
    attribute = ATTRIBUTES[name]
    if attribute.type == "choice":
        return sorted({known(each, attribute.choices) for each in _listed(test)})
    if attribute.type == "flag":
        if not isinstance(test, bool):
            raise Refusal(msg("It must be true or false."))
        return test
    if not isinstance(test, dict) or not test:
        raise Refusal(msg("Compare it with below, at_most, at_least or above."))
    return {known(word, COMPARISONS): _read_bound(attribute, bound) for word, bound in test.items()}


def _listed(test: object) -> list[object]:
    if test == []:
        raise Refusal(msg("The list is empty."))
    return test if isinstance(test, list) else [test]


def _read_bound(attribute: Attribute, bound: object) -> str:
    if attribute.type == "span":
        return read_span(bound)
    if attribute.type == "rating":
        if (rating := read_rating(str(bound))) == UNRATED:
            raise Refusal(msg("“{value}” is not a rating such as AA+ or A-1.", value=bound))
        return rating
    try:
        number = Decimal(str(bound))
        if 0 <= number < 10**15:
            return f"{trimmed(number):f}"
    except InvalidOperation:
        pass
    raise Refusal(msg("“{value}” is not a number.", value=bound))


@cache
def named(name: str) -> Condition:
    return read_condition(library.sets()[name]["holdings"])


def attributes_in(condition: Condition) -> Iterator[str]:
    for name, test in condition.items():
        if name in ATTRIBUTES:
            yield name
        elif name != "is":
            for each in test if name == "any" else [test]:
                yield from attributes_in(each)


def faults_of_holdings(condition: Condition) -> Iterator[Message]:
    for name in attributes_in(condition):
        if ATTRIBUTES[name].of_deals:
            yield msg("Only a deal has “{name}”. Use check: deal.", name=name)
