"""The distributions that have been agreed, as the books need them. The app that agrees them stands above this one."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.db.models import Sum

from accounts.books import selectors
from accounts.books.engine.records import Payout
from accounts.books.models import Book, Nav
from custody.core.dates import DAY
from custody.core.money import ZERO, places_of, round_to, total

#: The kind of a `Payment` of one. Its reference is `Payout.name`.
KIND = "distribution"
#: Each gives all of a book's, with those from before it was taken on.
sources: list[Callable[[Book], Iterable[Payout]]] = []


def of(book: Book) -> list[Payout]:
    return [payout for source in sources for payout in source(book)]


def entitled(book: Book, payout: Payout) -> Decimal:
    """The units at the close of the record date, which must be closed."""
    nav = selectors.state_before(book, payout.record_date + DAY).classes.get(payout.share_class)
    return nav.units if nav else ZERO


def to_book(book: Book, after: date, through: date) -> Iterator[Payout]:
    """Those with an entry on one of these days, and their units where the record date is closed."""
    for payout in of(book):
        allotted = (payout.allotment.date, payout.allotment.units_from) if payout.allotment else ()
        if any(day and after < day <= through for day in (payout.ex_date, *allotted)):
            yield replace(payout, units=entitled(book, payout)) if payout.record_date <= after else payout


def unpaid(book: Book, payouts: Sequence[Payout]) -> dict[Payout, Decimal]:
    """The cash that is still owed, of those that the registrar has allotted."""
    owed = {payout: payout.allotment.cash for payout in payouts if payout.allotment}
    payments = book.payments.filter(kind=KIND, reference__in=[payout.name for payout in owed])
    paid = dict(payments.values_list("reference").annotate(Sum("amount")))
    return {payout: left for payout, cash in owed.items() if (left := cash - paid.get(payout.name, ZERO)) > 0}


def cumulative(payouts: Sequence[Payout], nav: Nav) -> Decimal | None:
    """累计净值: the unit NAV, and all that a unit has been paid. It has more decimals than the NAV only if they do."""
    if nav.published is None:
        return None
    paid = total(p.per_unit for p in payouts if p.share_class == nav.share_class and p.ex_date <= nav.day.date)
    return round_to(nav.published + paid, max(nav.decimals, places_of(paid)))
