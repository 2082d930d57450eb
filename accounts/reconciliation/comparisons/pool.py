"""The custodian's pooled settlement reserve against the sum of its funds' parts."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property

from accounts.books import cash
from accounts.books import selectors as books
from accounts.books.models import Trade
from accounts.opening.models import Account
from accounts.reconciliation.comparisons.base import Comparison, our_item, their_item
from accounts.reconciliation.models import Match
from accounts.reconciliation.rules.findings import DIFFERS, Finding
from accounts.reconciliation.rules.matching import OURS, Item
from custody.core.dates import DAY
from custody.core.messages import msg
from custody.core.money import ZERO, total

_RESERVE, _MARKETS = "1021", ("SH", "SZ")
#: Money that the custodian itself paid in or drew out. The balance answers for it.
_TRANSFER = re.compile("划[入出拨回]|存[入款]|提[款取]|[入出]金")


class ReserveBalances(Comparison):
    @cached_property
    def covered(self) -> set[date]:
        """Shanghai's file and Shenzhen's must both have come."""
        in_use = Account.objects.filter(number__custodian=self.scene.party.pk, status__in=("open", "frozen"))
        numbers = set(in_use.values_list("number__text", flat=True))
        return self.covered_for({each.account for each in self.arrivals if each.account.partition("|")[2] in numbers})

    def differences(self, matches: Sequence[Match], unmatched: Sequence[Sequence[Item]]) -> Iterator[Finding]:
        if day := max((day for day in self.covered if day <= self.scene.closed_through), default=None):
            states = (books.state_before(book, day + DAY) for book in self.scene.books if book.mandate.end >= day)
            ours = total(n for state in states for key, n in state.balances.items() if key.account == _RESERVE)
            if ours != (theirs := total(row.amount for row in self.all_rows.filter(date=day))):
                what = msg("The reserve's balance, against the sum of the funds' parts")
                yield Finding("balance", DIFFERS, day, what, ZERO + ours, theirs, through=day)


class ReserveMoney(Comparison):
    """Ours is one sum for each day and market."""

    def ours(self) -> Iterator[Item]:
        sums: dict[tuple[date, str], Decimal] = defaultdict(Decimal)
        for item in (item for book in self.scene.books for item in cash.items(book, *self.span)):
            if item.kind == cash.TRADE and item.key.subject in _MARKETS:
                sums[item.date, item.key.subject] -= item.owed
        for (day, market), amount in sums.items():
            if amount:
                yield our_item("net", Item("", day, amount, (f"{day}|{market}",), market))

    def theirs(self) -> Iterator[Item]:
        for row in self.rows.exclude(amount=0):
            if not _TRANSFER.search(row.memo):
                yield their_item(row, text=row.memo or row.reference, references=(f"{row.date}|{row.subject}",))

    def is_due(self, side: int, item: Item) -> bool:
        return super().is_due(side, item) and (side != OURS or (item.date, item.subject) in self._heard)

    @cached_property
    def _heard(self) -> set[tuple[date, str]]:
        return {(each.first, each.account.partition("|")[0]) for each in self.arrivals}

    @cached_property
    def _settled(self) -> set[tuple[date, str]]:
        trades = Trade.objects.current().filter(book__in=self.scene.books)
        return {
            (day, market)
            for market in _MARKETS
            for day in trades.filter(security__endswith=market).values_list("settlement_date", flat=True).distinct()
        }

    def expected(self, first: date, last: date) -> Iterable[date]:
        return (day for day, _ in self._settled if first <= day <= last)

    def arrived(self) -> set[date]:
        return self.covered - {day for day, _ in self._settled - self._heard}
