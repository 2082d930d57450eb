"""The money that the books move by themselves, deal by deal, and what has really been paid for each."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q, QuerySet

from accounts.books import selectors
from accounts.books.engine import placements
from accounts.books.engine.chart import Key
from accounts.books.engine.measures import Withdrawal
from accounts.books.engine.payments import Paid, Tab
from accounts.books.models import Book, Flow, Payment, Placement, Trade
from custody.core.dates import DAY
from custody.core.money import fen, total
from custody.core.securities import market_of
from custody.runtime.compiled import compiled

TRADE, FLOW, PLACEMENT, MATURITY = "trade", "flow", "placement", "maturity"
DEALS = (TRADE, FLOW, PLACEMENT, MATURITY)
#: A coupon, a bond's face or a dividend. Its payments only mark it as received.
INCOME = "income"
#: Paid in by a party to make good a loss. It is both the kind and the origin of its payment.
COMPENSATION = "compensation"
CLEARING = Key("3003")

Name = tuple[str, str]


class Item(NamedTuple):
    """One movement of the bank account that follows from a deal."""

    kind: str
    reference: str
    date: datetime.date
    #: Money out is positive.
    owed: Decimal
    #: Where it stands while it is unsettled.
    key: Key
    row: Trade | Flow | Placement | None = None

    @property
    def name(self) -> Name:
        return self.kind, self.reference


def _of_trade(trade: Trade) -> Item:
    gross = fen(trade.quantity * trade.price) + trade.accrued_interest
    owed = (gross if trade.side == "buy" else -gross) + trade.charges
    key = CLEARING._replace(subject=market_of(trade.security))
    return Item(TRADE, trade.reference, trade.settlement_date, owed, key, trade)


def _of_flow(flow: Flow) -> Item:
    pays = flow.type in ("redemption", "switch_out")
    owed, key = flow.amount - flow.fee_to_fund if pays else -flow.amount, Key("2203" if pays else "1207")
    day = max(flow.settlement_date, flow.booking_date)
    return Item(FLOW, flow.reference, day, owed, key._replace(subject=flow.share_class), flow)


def _of_placement(row: Placement, withdrawals: Sequence[Withdrawal]) -> Iterator[Item]:
    """The withdrawal that empties a deposit takes the place of its maturity. One of a part comes as income does."""
    sign, own = -1 if row.type == "repo" else 1, [each for each in withdrawals if each.subject == row.reference]
    left, ends = row.principal - total(each.principal for each in own), row.maturity_date
    back = left + placements.interest(left, row.rate, ends - row.start_date, row.basis)
    if not left:
        ends, back = own[-1].first, own[-1].principal + own[-1].interest
    yield Item(PLACEMENT, row.reference, row.start_date, sign * row.principal, CLEARING, row)
    yield Item(MATURITY, row.reference, ends, -sign * back, CLEARING, row)


def _items(book: Book, trades: Q, flows: Q, placed: Q) -> Iterator[Item]:
    yield from map(_of_trade, Trade.objects.current().filter(trades, book=book).order_by("pk"))
    yield from map(_of_flow, Flow.objects.current().filter(flows, book=book).order_by("pk"))
    rows = Placement.objects.current().filter(placed, book=book).order_by("pk")
    withdrawals = selectors.measures(book, Withdrawal) if rows else []
    for row in rows:
        yield from _of_placement(row, withdrawals)


def items(book: Book, first: datetime.date, last: datetime.date = datetime.date.max) -> list[Item]:
    """Those that fall due from the first day to the last."""
    span = (first, last)
    settling = Q(settlement_date__range=span)
    found = _items(
        book, settling, settling | Q(booking_date__range=span), Q(start_date__lte=last, maturity_date__gte=first)
    )
    return [item for item in found if first <= item.date <= last]


def named(book: Book, references: Collection[str]) -> dict[Name, Item]:
    """Every deal that has one of these references."""
    wanted = Q(reference__in=references)
    return {item.name: item for item in _items(book, wanted, wanted, wanted)}


def tabs(book: Book, references: Collection[str]) -> dict[Name, Tab]:
    """What has been paid for each thing with one of these references."""
    paid: dict[Name, list[Payment]] = defaultdict(list)
    for row in book.payments.filter(reference__in=references).order_by("pk"):
        paid[row.kind, row.reference].append(row)
    deals, found = named(book, {reference for kind, reference in paid if kind in DEALS}), {}
    for name, rows in paid.items():
        due = (deals[name].date, deals[name].owed) if name in deals else ()
        found[name] = Tab(name[1], rows[0].key, [Paid(row.date, row.amount, row.is_failure) for row in rows], *due)
    return found


@compiled
def _any_payment(book: Book) -> QuerySet[Payment, int]:
    return Payment.objects.filter(book=book).values_list("pk", flat=True)[:1]


def moving_after(book: Book, day: datetime.date) -> list[Tab]:
    """The tabs that may still move the bank account after the day."""
    if not _any_payment(book):
        return []
    references = {*book.payments.filter(date__gt=day).values_list("reference", flat=True)}
    references |= {item.reference for item in items(book, day + DAY)}
    return [tab for (kind, _), tab in tabs(book, references).items() if kind != INCOME]
