"""Reading the books."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Sum

from accounts.books.engine import pockets
from accounts.books.engine.chart import Key
from accounts.books.engine.measures import RECORDS
from accounts.books.engine.records import M
from accounts.books.engine.state import State
from accounts.books.models import Book, Day, Entry, Line, Measure, Nav, Trade, snapshot_text
from custody.access.models import Organisation
from custody.core.calendars import Calendar
from custody.core.dates import DAY
from custody.core.messages import Refusal, msg
from custody.core.money import ZERO
from custody.runtime.compiled import compiled, first_of, row_version
from funds.intake.plans import Use
from funds.registry import selectors as funds
from funds.registry.models import Mandate

_TURNOVER = {
    "debits": Sum("amount", filter=Q(amount__gt=0), default=ZERO),
    "credits": Sum(-F("amount"), filter=Q(amount__lt=0), default=ZERO),
}


@compiled
def _main_book(mandate: Mandate) -> QuerySet[Book]:
    return Book.objects.filter(mandate=mandate, name=Book.MAIN)


def book_of(mandate: Mandate) -> Book:
    if (book := first_of(_main_book(mandate))) is None:
        raise Book.DoesNotExist
    book.mandate = mandate
    return book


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


@compiled
def _last_before(book: Book, day: date) -> QuerySet[Day, tuple[date, int, str]]:
    found = Day.objects.filter(book=book, reversal=None, date__lt=day).order_by("-date")
    return found.values_list("date", "pk", row_version(Day))[:1]


@lru_cache(maxsize=48)
def _state(day: date, pk: int, stored_as: str) -> State:
    return State.from_text(day, snapshot_text(pk)[0])


def state_before(book: Book, day: date = date.max) -> State:
    """What the last closed day before this one left. A new book is empty on the eve of the effective date."""
    last = first_of(_last_before(book, day))
    return _state(*last) if last else State(book.mandate.start - DAY)


def last_closed(book: Book, through: date | None = None) -> date | None:
    last = first_of(_last_before(book, through + DAY if through else date.max))
    return last[0] if last else None


def closed_through(book: Book) -> date:
    return last_closed(book) or book.mandate.start - DAY


@compiled
def _ever_last(book: Book) -> QuerySet[Day, date]:
    return Day.objects.filter(book=book).order_by("-date").values_list("date", flat=True)[:1]


def ever_closed_through(book: Book) -> date:
    """Reopened days included: the approval that reopened them covers its own change and no other."""
    return first_of(_ever_last(book)) or book.mandate.start - DAY


@compiled
def _first_day(book: Book) -> QuerySet[Day, tuple[date, date]]:
    return Day.objects.filter(book=book, reversal=None).order_by("date").values_list("date", "since")[:1]


def first_bookable(book: Book) -> date:
    """Nothing is booked before the effective date, or into the balances that the fund was taken on with."""
    return next((day + DAY for day, since in _first_day(book) if day == since), book.mandate.start)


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


@compiled
def _measures(book: Book, kinds: Collection[str]) -> QuerySet[Measure]:
    standing = Measure.objects.filter(book=book, kind__among=kinds, cancellation=None).exclude(approval=None)
    return standing.order_by("date", "approval")


def measures(book: Book, kind: type[M]) -> list[M]:
    """Those that stand, in the order that the engine takes them. `Measure` itself gives every kind."""
    names = [name for name, record in RECORDS.items() if issubclass(record, kind)]
    return [record for row in _measures(book, names) if isinstance(record := row.record, kind)]


def side_books(book: Book) -> QuerySet[Book]:
    """The fund's side pockets, each named after the measure that opened it."""
    return Book.objects.filter(mandate=book.mandate_id).exclude(name=Book.MAIN).order_by("pk")


@compiled
def _pocket_days(mandate: int, day: date) -> QuerySet[Day]:
    found = Day.objects.filter(book__mandate=mandate, date=day, reversal=None).exclude(book__name=Book.MAIN)
    return found.select_related("book").order_by("book")


def open_pockets(book: Book, day: date) -> dict[str, State]:
    """By name, at the close of a valuation day."""
    return {each.book.name: each.state for each in _pocket_days(book.mandate_id, day) if pockets.is_open(each.state)}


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
    closed = days(book).filter(date__range=(first, last.date)).values("posting")
    entries = list(Entry.objects.filter(posting__in=closed).values_list("pk", flat=True))  # or all lines are read
    moved = Line.objects.filter(entry__among=entries).values_list("account", "detail", "subject").annotate(**_TURNOVER)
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
