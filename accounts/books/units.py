"""What the holder registers, which lie below the books, are told of them."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal

from django.db.models import Exists, OuterRef, Subquery

from accounts.books import selectors
from accounts.books.models import Book, Day, Nav
from funds.holders import books
from funds.holders.models import Snapshot
from funds.registry.models import Mandate


def _book(mandate: Mandate) -> Book | None:
    return mandate.books.filter(name=Book.MAIN).first()


def units_on(mandate: Mandate, day: date) -> books.Units | None:
    """Units do not move between valuation days, but only a later close shows that a day was not one."""
    if (book := _book(mandate)) is None or selectors.closed_through(book) < day:
        return None
    closed = selectors.days(book).filter(date__lte=day).defer("snapshot", "securities").last()
    return (
        books.Units(closed.pk, closed.date, dict(closed.navs.values_list("share_class", "units"))) if closed else None
    )


def units_for(registers: Collection[int]) -> dict[int, books.Units]:
    days = Day.objects.filter(book__mandate=OuterRef("mandate"), book__name=Book.MAIN, reversal=None)
    reached = Snapshot.objects.filter(Exists(days.filter(date__gte=OuterRef("date"))), pk__in=registers)
    last = days.filter(date__lte=OuterRef("date")).order_by("-date")[:1]
    closes = [
        row for row in reached.values_list("pk", Subquery(last.values("pk")), Subquery(last.values("date"))) if row[1]
    ]
    navs = Nav.objects.filter(day__in=[close for _, close, _ in closes]).order_by("pk")
    by_close: dict[int, dict[str, Decimal]] = defaultdict(dict)
    for close, share_class, units in navs.values_list("day", "share_class", "units"):
        by_close[close][share_class] = units
    return {register: books.Units(close, day, by_close[close]) for register, close, day in closes}


def first_day(mandate: Mandate) -> date:
    return selectors.first_bookable(book) if (book := _book(mandate)) else mandate.start
