"""Checking the registrar's allocation of a day's income against the books.

The agreements give no order in which the remainder is handed out, so it is bounded and not recomputed.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from accounts.books.engine.state import Earning
from custody.core.messages import Problem, Refusal, msg
from custody.formats.allocations import Share

#: So many of the wrong rows are kept. All are counted.
MOST_KEPT = 200


class Total(NamedTuple):
    """One class, in the file and in the books."""

    share_class: str
    accounts: int
    units: Decimal
    booked_units: Decimal
    income: Decimal
    booked_income: Decimal

    @property
    def agrees(self) -> bool:
        return (self.units, self.income) == (self.booked_units, self.booked_income)


class Wrong(NamedTuple):
    """It is known by its row, so that no holder is named."""

    row: int
    units: Decimal
    allocated: Decimal
    #: The account's share, cut to the fen.
    share: Decimal


class Outcome(NamedTuple):
    totals: list[Total]
    wrong_count: int
    wrong: list[Wrong]

    @property
    def agrees(self) -> bool:
        return not self.wrong_count and all(each.agrees for each in self.totals)


@dataclass(slots=True)
class _Tally:
    """In hundredths, which keeps a million rows to whole numbers."""

    booked_units: int
    booked_income: int
    units: int = 0
    income: int = 0
    accounts: set[str] = field(default_factory=set)


def _yuan(*hundredths: int) -> list[Decimal]:
    return [Decimal(each).scaleb(-2) for each in hundredths]


def check(shares: Iterable[Share], earnings: Mapping[str, Earning]) -> Outcome:
    """A share is the class's income in proportion to units. One from the rounded 万份收益 would not add up to it."""
    tallies = {name: _Tally(int(100 * each.units), int(100 * each.income)) for name, each in earnings.items()}
    by_name = tallies | ({"": next(iter(tallies.values()))} if len(tallies) == 1 else {})
    wrong_count, wrong = 0, list[Wrong]()
    for row, account, name, units, income in shares:
        if (tally := by_name.get(name)) is None:
            message = msg("The class “{name}” is unknown. The fund has: {names}.", name=name, names=", ".join(tallies))
            raise Refusal(Problem(message, row))
        if account in tally.accounts:
            raise Refusal(Problem(msg("The account appears twice in one class."), row))
        tally.accounts.add(account)
        tally.units += units
        tally.income += income
        whole = tally.booked_income
        share = whole * units // tally.booked_units if whole >= 0 else -(-whole * units // tally.booked_units)
        if not -1 <= income - share <= 1:
            wrong_count += 1
            if wrong_count <= MOST_KEPT:
                wrong.append(Wrong(row, *_yuan(units, income, share)))
    if not any(each.accounts for each in tallies.values()):
        raise Refusal(msg("The file is empty below its header."))
    totals = [
        Total(name, len(each.accounts), *_yuan(each.units, each.booked_units, each.income, each.booked_income))
        for name, each in tallies.items()
    ]
    return Outcome(totals, wrong_count, wrong)
