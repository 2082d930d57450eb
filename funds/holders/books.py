"""What registers need from the books, which lie above them."""

from collections.abc import Callable, Collection, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from custody.runtime import jobs
from custody.runtime.compiled import compiled
from funds.holders.models import Snapshot
from funds.registry.models import Mandate

CHECK_JOB = "registers.check"


class Units(NamedTuple):
    #: Names the close: a day that is replayed gets another number.
    close: int
    date: date
    by_class: Mapping[str, Decimal]


class Books(NamedTuple):
    #: None until the books have reached the day, and for a day before their first.
    units_on: Callable[[Mandate, date], Units | None]
    first_day: Callable[[Mandate], date]
    #: As `units_on`, for many registers at once, by their ids. Those for which it would be None are left out.
    units_for: Callable[[Collection[int]], Mapping[int, Units]]


_books: list[Books] = []


def connect(implementation: Books) -> None:
    _books[:] = [implementation]


def books() -> Books:
    return _books[0]


@compiled
def _any_register(mandate: int, since: date, day: date) -> QuerySet[Snapshot, int]:
    found = Snapshot.objects.filter(mandate=mandate, is_superseded=False, date__range=(since, day))
    return found.values_list("pk", flat=True)[:1]


def day_closed(mandate: int, since: date, day: date) -> None:
    """The books call this in the transaction of each close, first or replayed."""
    if _any_register(mandate, since, day):
        jobs.request(CHECK_JOB, mandate)


#: Each is told of the fund and the day of a register that has been loaded, with the fund's lock held.
on_register: list[Callable[[Mandate, date], None]] = []
