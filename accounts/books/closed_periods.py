"""The closed periods whose floating management fee the books work out."""

from collections.abc import Iterable, Iterator
from datetime import date

from accounts.books import selectors
from accounts.books.engine.fees import ACCOUNTS
from accounts.books.engine.records import ClosedPeriod, Entry
from accounts.books.engine.state import State
from accounts.books.models import Book, Flow
from custody.core.money import total
from funds.registry.periods import periods


def spans(book: Book) -> Iterator[tuple[date, date]]:
    """The first and last day of each that has an end."""
    return ((first, last) for is_open, first, last in periods(book.mandate.fund) if last and not is_open)


def has_fee(vouchers: Iterable[Entry]) -> bool:
    return any(line.key.account == ACCOUNTS["management"][0] for voucher in vouchers for line in voucher.lines)


def ending(book: Book, before: State, day: date, vouchers: Iterable[Entry]) -> list[ClosedPeriod]:
    """Not one whose fee a voucher books, nor one that began before the balances that the fund was taken on with."""
    ends = [] if has_fee(vouchers) else [span for span in spans(book) if before.date < span[1] <= day]
    return [period for span in ends if (period := _with_opening(book, *span))]


def _with_opening(book: Book, first: date, last: date) -> ClosedPeriod | None:
    """Orders of the open period that are confirmed late count as if they had been there from the start."""
    if (opening := selectors.days(book).filter(date__gte=first).first()) is None:
        return ClosedPeriod(first, last, None)
    if opening.is_opening and opening.date > first:
        return None
    late = Flow.objects.current().filter(book=book, booking_date__gt=opening.date, booking_date__lte=last)
    moved = total(-each.amount if each.type in ("redemption", "switch_out") else each.amount for each in late)
    return ClosedPeriod(first, last, opening.state.net_assets + moved)
