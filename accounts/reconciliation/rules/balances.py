"""A bank account's lines as a set. Overlapping statements give them in no one order, so these rules need none."""

import datetime
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from typing import Protocol


class Line(Protocol):
    @property
    def date(self) -> datetime.date: ...
    @property
    def amount(self) -> Decimal: ...
    @property
    def balance(self) -> Decimal | None: ...


def _loose_ends(lines: Sequence[Line]) -> list[Decimal]:
    """The balances that some line leaves and no other starts from."""
    after = Counter(line.balance or Decimal(0) for line in lines)
    after.subtract((line.balance or Decimal(0)) - line.amount for line in lines)
    return list((+after).elements())


def chains(lines: Sequence[Line]) -> bool:
    return len(_loose_ends(lines)) <= 1


def closing(lines: Sequence[Line]) -> Decimal | None:
    """Of one day's lines. If they come back to where they began, the last one loaded says where that is."""
    ends = _loose_ends(lines)
    return ends[0] if len(ends) == 1 else lines[-1].balance
