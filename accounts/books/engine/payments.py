"""Money that really moved, set against what the books move by themselves.

The books settle a deal on its date whether or not anyone reports it paid. So a payment for a deal changes the bank
account only by its gap: what was paid early or in excess, and after a failure what is still unpaid.
"""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from accounts.books.engine.chart import BANK, Key
from accounts.books.engine.records import Entry, Line
from custody.core.dates import DAY
from custody.core.money import ZERO, total


class Paid(NamedTuple):
    date: datetime.date
    #: Money out is positive.
    amount: Decimal
    #: From this day the deal counts as settled only so far as it is paid.
    is_failure: bool = False


@dataclass(frozen=True)
class Tab:
    """All that was paid for one thing."""

    reference: str
    #: What is debited with the gap.
    key: Key
    payments: Sequence[Paid]
    #: When the books pay it by themselves, and how much. A fee or an expense has neither, nor has a deal still to come.
    due: datetime.date = datetime.date.max
    owed: Decimal = ZERO

    def gap(self, day: datetime.date, paid_through: datetime.date | None = None) -> Decimal:
        """How much more has left the bank by the end of the day than the books have moved by themselves."""
        known = [each for each in self.payments if each.date <= (paid_through or day)]
        paid, moved = total(each.amount for each in known), self.owed if self.due <= day else ZERO
        if any(each.is_failure for each in known):
            return paid - moved
        return paid - sorted((ZERO, paid, moved))[1]

    def entries(self, after: datetime.date, through: datetime.date) -> Iterator[Entry]:
        for day in sorted({self.due, *(each.date for each in self.payments)}):
            if after < day <= through and (change := self.gap(day) - self.gap(day - DAY)):
                yield Entry(day, self._kind(day), self.reference, [Line(self.key, change), Line(BANK, -change)])

    def _kind(self, day: datetime.date) -> str:
        todays = [each for each in self.payments if each.date == day]
        if any(each.is_failure for each in todays):
            return "failed_settlement"
        return "payment" if todays else "prepaid"
