"""Reading the books."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Sum

from accounts.books.engine import pockets
from accounts.books.engine.chart import Key
from accounts.books.engine.measures import RECORDS
from accounts.books.engine.records import M
from accounts.books.engine.state import State
from accounts.books.models import Book, Day, Line, Nav, Trade
from custody.access.models import Organisation
from custody.core.calendars import Calendar
from custody.core.dates import DAY
from custody.core.messages import Refusal, msg
from custody.core.money import ZERO
from funds.intake.plans import Use
from funds.registry import selectors as funds
from funds.registry.models import Mandate

_TURNOVER = {
    "debits": Sum("amount", filter=Q(amount__gt=0), default=ZERO),
    "credits": Sum(-F("amount"), filter=Q(amount__lt=0), default=ZERO),
}


def book_of(mandate: Mandate) -> Book:
    return mandate.books.get(name=Book.MAIN)


def is_valued_on(mandate: Mandate, calendar: Calendar, day: date) -> bool:
    """A money fund is valued on every calendar day."""
    return calendar.is_valuation_day(day) or funds.terms_of(mandate)(day).money is not None


def days(book: Book) -> QuerySet[Day]:
    """Closed and not since reopened, in order."""
    return book.days.filter(reversal=None).order_by("date")


def closed_day(book: Book, day: date) -> Day:
    if found := days(book).filter(date=day).first():
        return found
    raise Refusal(msg("{day} is not a closed valuation day of {code}.", day=day, code=book.mandate.fund.code))


def state_before(book: Book, day: date = date.max) -> State:
    """What the last closed day before this one left. A new book is empty on the eve of the effective date."""
    last = days(book).filter(date__lt=day).last()
    return last.state if last else State(book.mandate.start - DAY)


def last_closed(book: Book) -> date | None:
    return days(book).values_list("date", flat=True).last()


def closed_through(book: Book) -> date:
    return last_closed(book) or book.mandate.start - DAY


def ever_closed_through(book: Book) -> date:
    """Reopened days included: the approval that reopened them covers its own change and no other."""
    return book.days.order_by("date").values_list("date", flat=True).last() or book.mandate.start - DAY


def first_bookable(book: Book) -> date:
    """Nothing is booked before the effective date, or into the balances that the fund was taken on with."""
    first = days(book).defer("snapshot").first()
    return first.date + DAY if first and first.is_opening else book.mandate.start


def navs(book: Book) -> QuerySet[Nav]:
    found = Nav.objects.filter(day__book=book, day__reversal=None).select_related("day")
    return found.defer("day__snapshot", "day__securities").order_by("day__date", "pk")


def lines(book: Book, *, with_reversed: bool = False) -> QuerySet[Line]:
    found = book.lines.select_related("entry__posting")
    if with_reversed:
        return found
    return found.filter(entry__posting__day__isnull=False, entry__posting__day__reversal=None)


def turnover(lines: QuerySet[Line]) -> tuple[Decimal, Decimal]:
    sums = lines.aggregate(**_TURNOVER)
    return sums["debits"], sums["credits"]


def measures(book: Book, kind: type[M]) -> list[M]:
    """Those that stand, in the order that the engine takes them. `Measure` itself gives every kind."""
    names = [name for name, record in RECORDS.items() if issubclass(record, kind)]
    rows = book.measures.filter(kind__in=names, cancellation=None).exclude(approval=None).order_by("date", "approval")
    return [record for row in rows if isinstance(record := row.record, kind)]


def side_books(book: Book) -> QuerySet[Book]:
    """The fund's side pockets, each named after the measure that opened it."""
    return Book.objects.filter(mandate=book.mandate_id).exclude(name=Book.MAIN).order_by("pk")


def open_pockets(book: Book, day: date) -> dict[str, State]:
    """By name, at the close of a valuation day."""
    found = Day.objects.filter(book__in=side_books(book), date=day, reversal=None).select_related("book")
    return {each.book.name: each.state for each in found.order_by("book") if pockets.is_open(each.state)}


def all_holdings(book: Book, state: State) -> dict[str, Decimal]:
    """What the depositories hold for the fund: its side pockets' too, and less what is oversold."""
    aside = {code: n for pocket in open_pockets(book, state.date).values() for code, n in pocket.holdings.items()}
    return state.holdings | state.oversold | aside


class TrialRow(NamedTuple):
    key: Key
    opening: Decimal
    debits: Decimal
    credits: Decimal
    closing: Decimal


def trial_balance(book: Book, first: date, last: Day) -> list[TrialRow]:
    """The balances before the first day and on the last, and the movements of the valuation days between."""
    sums = (
        lines(book).filter(entry__posting__date__range=(first, last.date)).values_list("account", "detail", "subject")
    )
    moved = sums.annotate(**_TURNOVER)
    movements = defaultdict(
        lambda: (ZERO, ZERO), {Key(a, d, s): (debits, credits) for a, d, s, debits, credits in moved}
    )
    opening, closing = state_before(book, first).balances, last.state.balances
    keys = sorted({*opening, *closing, *movements})
    return [TrialRow(key, opening.get(key, ZERO), *movements[key], closing.get(key, ZERO)) for key in keys]


def uses(custodian: Organisation, securities: Collection[str], since: date) -> Iterator[Use]:
    """A day that waits for its replay counts as it last stood."""
    later = Day.objects.filter(book=OuterRef("book"), date=OuterRef("date"), pk__gt=OuterRef("pk"))
    found = Day.objects.filter(~Exists(later), book__mandate__organisation=custodian, date__gte=since)
    found = found.filter(securities__overlap=list(securities)).select_related("book__mandate__fund").order_by("date")
    for day in found.iterator():
        for code in () if day.is_opening else set(day.securities).intersection(securities):
            mark = day.state.marks.get(code)
            yield Use(day.book.mandate, code, day.since, day.date, mark.date if mark else None)


def has_dealt_in(custodian: Organisation, security: str) -> bool:
    ours = Q(book__mandate__organisation=custodian)
    held = Day.objects.filter(ours, reversal=None, securities__contains=[security])
    return held.exists() or Trade.objects.current().filter(ours, security=security).exists()
