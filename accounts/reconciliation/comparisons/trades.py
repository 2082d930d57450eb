"""The books' trades against those that a depository has settled, and against the manager's own list."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import ClassVar

from django.db.models import QuerySet

from accounts.books.models import Trade
from accounts.reconciliation.comparisons.base import Comparison, our_item, their_item
from accounts.reconciliation.models import Match
from accounts.reconciliation.rules.findings import DIFFERS, Finding, describe
from accounts.reconciliation.rules.matching import OURS, Item
from custody.core.messages import msg
from custody.core.money import fen, total


def _sign(trade: Trade) -> int:
    return 1 if trade.side == "buy" else -1


def _gross(trade: Trade) -> Decimal:
    return -_sign(trade) * fen(trade.quantity * trade.price)


def _principal(trade: Trade) -> Decimal:
    return _gross(trade) - _sign(trade) * trade.accrued_interest


class _Trades(Comparison):
    dated_by: ClassVar[str] = "trade_date"

    def trades(self, first: date, last: date) -> QuerySet[Trade]:
        return Trade.objects.current().filter(book=self.book, **{f"{self.dated_by}__range": (first, last)})

    def amount(self, trade: Trade) -> Decimal:
        """Without charges: a depository knows nothing of the broker's commission."""
        return _principal(trade)

    def references(self, day: date, reference: str) -> tuple[str, ...]:
        """An exchange's numbers begin again each day, and so a trade booked from its file has the day before them."""
        return (f"{day}|{reference.rpartition(f'{day:%Y%m%d}-')[2]}",)

    @cached_property
    def booked(self) -> dict[str, tuple[Item, Trade]]:
        found, page = {}, self.book.mandate.url("trades")
        for trade in self.trades(*self.span).order_by("pk"):
            day, name = getattr(trade, self.dated_by), trade.reference
            item = Item("", day, self.amount(trade), self.references(day, name), trade.security, text=name, link=page)
            item = our_item(name, item._replace(quantity=_sign(trade) * trade.quantity))
            found[item.key] = item, trade
        return found

    def ours(self) -> Iterator[Item]:
        return (item for item, _ in self.booked.values())

    def theirs(self) -> Iterator[Item]:
        return (their_item(row, references=self.references(row.date, row.reference)) for row in self.rows)

    def expected(self, first: date, last: date) -> Iterable[date]:
        return self.trades(first, last).values_list(self.dated_by, flat=True).distinct()


class Cleared(_Trades):
    def trades(self, first: date, last: date) -> QuerySet[Trade]:
        return super().trades(first, last).filter(security__endswith=f".{self.feed[:2].upper()}")


class Interbank(Cleared):
    dated_by = "settlement_date"

    def references(self, day: date, reference: str) -> tuple[str, ...]:
        return (reference,)

    def theirs(self) -> Iterator[Item]:
        """One that failed on its day and settled later is shown once."""
        items = list(super().theirs())
        settled = {item.references for item in items if item.quantity}
        return (item for item in items if item.quantity or item.references not in settled)

    def is_due(self, side: int, item: Item) -> bool:
        return (side != OURS and not item.quantity) or super().is_due(side, item)


class ManagersTrades(_Trades):
    def amount(self, trade: Trade) -> Decimal:
        return _gross(trade)

    def differences(self, matches: Sequence[Match], unmatched: Sequence[Sequence[Item]]) -> Iterator[Finding]:
        """Where its list gives the charges, the same trade must also settle for the same money."""
        nets = dict(self.rows.exclude(net=None).values_list("pk", "net"))
        for match in (each for each in matches if each.first >= self.first and each.ours and each.theirs):
            if all(pk in nets for pk in match.theirs):
                booked = [self.booked[key] for key in sorted(match.keys[OURS])]
                ours = total(_principal(trade) - trade.charges for _, trade in booked)
                if ours != (theirs := total(nets[pk] or Decimal(0) for pk in match.theirs)):
                    what = msg("{item}: the interest or the charges differ.", item=describe(booked[0][0]))
                    yield Finding(f"net:{booked[0][0].key}", DIFFERS, match.first, what, ours, theirs)
