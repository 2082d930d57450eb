"""What the books hold in one market against what its depository does, on the last day that both have."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db.models import QuerySet, Sum

from accounts.books import selectors as books
from accounts.books.engine.state import State
from accounts.books.models import Trade
from accounts.reconciliation.comparisons.base import Comparison
from accounts.reconciliation.models import Match
from accounts.reconciliation.rules import findings
from accounts.reconciliation.rules.findings import Finding
from accounts.reconciliation.rules.matching import Item
from custody.core.dates import DAY
from custody.core.messages import msg
from custody.core.securities import market_of


class Holdings(Comparison):
    @property
    def market(self) -> str:
        return self.feed[:2].upper()

    @cached_property
    def covered(self) -> set[date]:
        """Interbank bonds lie at two depositories. An account that has been emptied sends no more rows."""
        latest = {each.account: each.first for each in sorted(self.arrivals, key=lambda each: each.first)}
        held = books.all_holdings(self.book, books.state_before(self.book)) if len(latest) > 1 else {}
        last_heard = (self.all_rows.filter(account=name, date=day, subject__in=held) for name, day in latest.items())
        return self.covered_for([name for name, rows in zip(latest, last_heard, strict=True) if rows.exists()])

    def expected(self, first: date, last: date) -> Iterator[date]:
        """While the fund holds something there. Days that are still open go by the last close."""
        closed = dict(self.closed_days.filter(date__range=(first, last)).values_list("date", "securities"))
        latest = books.state_before(self.book, last)
        for day in super().expected(first, last):
            codes = latest.holdings if day > latest.date and day not in closed else closed.get(day, ())
            if any(market_of(code) == self.market for code in codes) and (day in self.covered or self._holds(day)):
                yield day

    def _holds(self, day: date) -> bool:
        """A day's securities include those that it sold out of, and a file has no row for those."""
        if day not in self._days_of_sales:
            return True
        return any(self._held(books.state_before(self.book, day + DAY)).values())

    @cached_property
    def _days_of_sales(self) -> set[date]:
        return set(self._trades().filter(side="sell").values_list("trade_date", flat=True).distinct())

    def _trades(self) -> QuerySet[Trade]:
        return Trade.objects.current().filter(book=self.book, security__endswith=f".{self.market}")

    def _held(self, state: State) -> dict[str, Decimal]:
        """The exchanges register a trade on its own evening, and the interbank depositories when it settles."""
        held = defaultdict(Decimal, books.all_holdings(self.book, state))
        if self.market == "IB":
            for trade in self._trades().filter(trade_date__lte=state.date, settlement_date__gt=state.date):
                held[trade.security] += -trade.quantity if trade.side == "buy" else trade.quantity
        return {code: quantity for code, quantity in held.items() if quantity and market_of(code) == self.market}

    def differences(self, matches: Sequence[Match], unmatched: Sequence[Sequence[Item]]) -> Iterator[Finding]:
        if closed := self.latest_day():
            day = max(day for day in self.covered if day <= self.scene.closed_through)
            theirs = dict(self.all_rows.filter(date=day).values_list("subject").annotate(Sum("quantity")).order_by())
            ours = self._held(closed.state)
            yield from findings.of_figures(day, ours, theirs, lambda code: msg("The holding of {code}", code=code))
