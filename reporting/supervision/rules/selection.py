"""Which positions meet a condition. A test has three answers: yes, no, and not known for want of an attribute."""

import operator
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from custody.core.attributes import UNRATED, notches_above
from funds.terms.limits import spans
from funds.terms.limits.conditions import Condition, named
from funds.terms.limits.vocabulary import ATTRIBUTES
from reporting.supervision.rules.portfolio import Portfolio, Position

#: The names of what would have to be known.
Missing = frozenset[str]
#: The positions that meet a condition, with nothing missing, and those that might.
Found = dict[Position, Missing]

NOTHING: Missing = frozenset()
_COMPARE = {"below": operator.lt, "at_most": operator.le, "at_least": operator.ge, "above": operator.gt}
#: Events, which hold only where someone has reported them.
_REPORTED = ("suspended", "defaulted", "converted", "floating", "withdrawable")


class _Span(NamedTuple):
    first: str
    last: str


_TODAY = ""
_SPANS = {
    "remaining": _Span(_TODAY, "reset_date"),
    "life": _Span(_TODAY, "maturity_date"),
    "term": _Span("start_date", "maturity_date"),
    "age": _Span("inception", _TODAY),
    "tradable_for": _Span("tradable_from", _TODAY),
}


class Selector:
    def __init__(self, portfolio: Portfolio, positions: Sequence[Position]) -> None:
        self.portfolio, self.everything = portfolio, dict.fromkeys(positions, NOTHING)
        self.by_kinds = defaultdict(list)
        for position in positions:
            self.by_kinds[position.kinds].append(position)
        self.sets: dict[str, Found] = {}

    def select(self, condition: Condition, among: Found | None = None) -> Found:
        found = self.everything if among is None else among
        for name in sorted(condition, key=lambda name: name not in ("is", "kind")):  # the cheapest first
            if found:
                found = self._both(found, self._meeting(name, condition[name], found))
        return found

    def _both(self, first: Found, second: Found) -> Found:
        if first is self.everything:
            return second
        return {position: first[position] | missing for position, missing in second.items() if position in first}

    def _meeting(self, name: str, test: Any, among: Found) -> Found:
        if name == "kind":
            return self._of_kinds(frozenset(test))
        if name == "is":
            return _either([self._set(each) for each in test])
        if name in ("any", "not"):
            fresh = among if among is self.everything else dict.fromkeys(among, NOTHING)
            if name == "any":
                return _either([self.select(option, fresh) for option in test])
            inner = self.select(test, fresh)
            return {position: inner.get(position, NOTHING) for position in among if inner.get(position) != NOTHING}
        answer, unknown = self._question(name, test), frozenset([name])
        answers = ((position, answer(position)) for position in among)
        return {position: NOTHING if yes else unknown for position, yes in answers if yes is not False}

    def _set(self, name: str) -> Found:
        if name not in self.sets:
            self.sets[name] = self.select(named(name))
        return self.sets[name]

    def _of_kinds(self, wanted: frozenset[str]) -> Found:
        found: Found = {}
        for kinds, positions in self.by_kinds.items():
            if kinds & wanted:
                found |= dict.fromkeys(positions, NOTHING if kinds <= wanted else frozenset(["kind"]))
        return found

    def _question(self, name: str, test: Any) -> Callable[[Position], bool | None]:
        kind = ATTRIBUTES[name].type

        def answer(position: Position) -> bool | None:
            if (value := self._value(name, position)) is None:
                return None
            if kind == "flag":
                return bool(value == test)
            if kind == "choice":
                return not value.isdisjoint(test) if isinstance(value, frozenset) else value in test
            holds = True
            for word, bound in test.items():
                if (gap := self._beyond(kind, value, bound)) is None:
                    return None
                holds &= _COMPARE[word](gap, 0)
            return holds

        return answer

    def _beyond(self, kind: str, value: Any, bound: str) -> Decimal | int | None:
        if kind == "rating":
            return notches_above(value, bound)
        if kind == "span":
            first, last = value
            return (last - spans.after(self.portfolio.calendar, first, bound)).days
        return value - Decimal(bound)

    def _value(self, name: str, position: Position) -> Any:
        facts, today = position.facts, self.portfolio.day
        if name in _REPORTED:
            return facts.get(name, False)
        if name in _SPANS:
            ends = [self._day(end, position) for end in _SPANS[name]]
            return None if None in ends else ends
        if name == "locked":
            return facts.get("locked_until", date.min) >= today
        if name == "rating_waived":
            return facts["rating"] == UNRATED if "rating" in facts else None
        if name == "outlasts_closed_period":
            maturity, end = facts.get("maturity_date"), self.portfolio.closed_until
            return maturity > end if maturity and end else None
        return facts.get(name)

    def _day(self, name: str, position: Position) -> date | None:
        today = self.portfolio.day
        if name == "reset_date" and position.facts.get(name, today) <= today:
            name = "maturity_date"
        return position.facts.get(name) if name else today


def _either(options: list[Found]) -> Found:
    found = dict(options[0])
    for option in options[1:]:
        for position, missing in option.items():
            other = found.get(position, missing)
            found[position] = other and missing and other | missing
    return found
