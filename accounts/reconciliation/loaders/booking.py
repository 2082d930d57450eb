"""ChinaClear's trades and the registrar's confirmations as the source of the books' own rows.

A fund's day is booked from one source only. The other, when it comes, is compared with it.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import partial
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet

from accounts.books import selectors as books
from accounts.books.models import Book, Flow, Trade
from accounts.reconciliation import feeds
from accounts.reconciliation.models import Advice, Setup
from custody.core.messages import Problem, msg
from custody.formats import layouts
from custody.formats.depositories import CLEARED_TRADES
from custody.formats.registrar import CONFIRMATIONS
from custody.formats.tables import Layout, PlainTable, Record
from custody.runtime.compiled import compiled
from funds.intake import plans
from funds.intake.plans import Context, Plan
from funds.intake.rows import Change, Fault
from funds.registry.models import Mandate

Booking = Setup.Booking


class Route(NamedTuple):
    model: type[Trade] | type[Flow]
    plain: Layout
    outside: Layout
    #: The field of `Setup`, and that with the day.
    setting: str
    dated_by: str

    @property
    def batched_by(self) -> tuple[str, str]:
        return self.dated_by, "security" if self.model is Trade else "type"

    def rows(self, book: Book) -> QuerySet[Any]:
        found = self.model.objects.current().filter(book=book)
        return found.filter(Q(security__endswith=".SH") | Q(security__endswith=".SZ")) if self.model is Trade else found

    def batch(self, row: Any) -> tuple[date, str]:
        """What one file has all of: a day in one market, or a day's confirmations. The offering is one batch."""
        get: Callable[[str], Any] = row.get if isinstance(row, dict) else partial(getattr, row)
        if self.model is Trade:
            return get(self.dated_by), get("security")[-2:]
        return (date.min, "") if get("type") == "initial" else (get(self.dated_by), "")

    def batches(self, rows: QuerySet[Any]) -> set[tuple[date, str]]:
        return set(map(self.batch, rows.values(*self.batched_by).distinct()))


TRADES = Route(Trade, layouts.TRADES, CLEARED_TRADES, "trades", "trade_date")
FLOWS = Route(Flow, layouts.FLOWS, CONFIRMATIONS, "flows", "confirmation_date")


def _to_book(context: Context, route: Route, mandate: Mandate, deals: list[Record], plan: Plan) -> list[Record]:
    setup, book = Setup.objects.filter(mandate=mandate).first() or Setup(), books.book_of(mandate)
    mode, rows = getattr(setup, route.setting), route.rows(book)
    plain = route.batches(rows.exclude(source__kind=route.outside.kind))
    first = books.first_bookable(book)
    if mode == Booking.AUTOMATIC:
        if context.file.origin != context.custodian or plain - {(date.min, "")}:
            return []
        if not rows.filter(source__kind=route.outside.kind).exists():  # it does not begin by reopening a day
            first = books.ever_closed_through(book) + date.resolution
    wanted = [
        deal
        for deal in (() if mode == Booking.NEVER else deals)
        if route.batch(deal.values) not in plain
        and (mandate.start if deal.values.get("type") == "initial" else deal.values[route.dated_by]) >= first
    ]
    if undated := next((deal for deal in wanted if not deal.values["settlement_date"]), None):
        cause = msg("Neither the file nor the terms of {code} give a settlement date.", code=mandate.fund.code)
        if mode == Booking.ALWAYS:
            plan.problems.append(Problem(cause, undated.row))
        else:
            plan.warnings.append(Problem(msg("{cause} Its rows are compared, not booked.", cause=cause), undated.row))
        return []
    return wanted


def book(plan: Plan, context: Context, read: PlainTable, route: Route) -> None:
    """Adds to the plan the booking of the records' deals, just as if they had come in a plain table."""
    by_fund = defaultdict(list)
    for record in read.records:
        if deal := record.values.get("deal"):
            by_fund[record.values["mandate"]].append(Record(record.row, deal))
    deals = [deal for mandate, own in by_fund.items() for deal in _to_book(context, route, mandate, own, plan)]
    if not deals:
        return
    table = PlainTable(route.plain, read.sheet, read.header_row, read.headings, deals)
    for deal in deals:
        table.problems += [table.problem(deal.row, *fault) for fault in route.plain.check(deal.values)]
    booking = plans.loaders[route.plain.kind].plan(context, table)
    if (booking.new or booking.corrected) and not plans.may_send(context.actor, route.plain.kind):
        plan.problems.append(Problem(msg("This file would change the books, so a fund accountant must load it.")))
    plan.absorb(booking)
    plan.facts = [*plan.counts, (msg("Of which are booked"), booking.new)]


def cleared_sales(book: Book) -> set[str]:
    """ChinaClear has settled these, so a plain table's row for one stands even if it sells more than is held."""
    return set(_exchange_sales(book.mandate_id, books.closed_through(book)))


@compiled
def _exchange_sales(mandate: int, since: date) -> QuerySet[Advice, str]:
    exchanges = feeds.TRADES["SH"], feeds.TRADES["SZ"]
    sales = Advice.objects.current().filter(mandate=mandate, feed__in=exchanges, date__gt=since, quantity__lt=0)
    return sales.values_list("reference", flat=True)


def _booked_outside(route: Route) -> Callable[[Book, date], list[Any]]:
    """From a day on, so that the fund's whole history is not read."""

    def rows(book: Book, first: date) -> QuerySet[Any]:
        found = route.rows(book).filter(source__kind=route.outside.kind, **{f"{route.dated_by}__gte": first})
        return found.values(*route.batched_by).distinct()

    return compiled(rows)


_BOOKED_OUTSIDE = {route.model: _booked_outside(route) for route in (TRADES, FLOWS)}


def doubled(changes: Sequence[Change[Any]]) -> Iterator[Fault]:
    """A plain table's new rows, for a day that was booked from the outside source, would book it twice."""
    booked: dict[Book, set[tuple[date, str]]] = {}
    rows = [change.new for change in changes if change.new and not change.old]
    for row in rows:
        route = TRADES if isinstance(row, Trade) else FLOWS if isinstance(row, Flow) else None
        if route is None or row.source.kind == route.outside.kind:
            return
        if row.book not in booked:
            first = min(route.batch(each)[0] for each in rows if each.book_id == row.book_id)
            booked[row.book] = set(map(route.batch, _BOOKED_OUTSIDE[route.model](row.book, first)))
        if route.batch(row) in booked[row.book]:
            cause = msg(
                "{day} was booked from another source ({source}), so this row may be there already. "
                "Loading it needs approval in the portal.",
                day=getattr(row, route.dated_by),
                source=route.outside.title,
            )
            yield row.row, route.dated_by, cause
