"""The books against the manager's trial balance, on the last day that both have."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from accounts.books.engine.chart import INTEREST, KEPT, Key
from accounts.reconciliation.comparisons.base import Comparison
from accounts.reconciliation.models import Match
from accounts.reconciliation.rules import findings
from accounts.reconciliation.rules.findings import Finding
from accounts.reconciliation.rules.matching import Item
from accounts.valuation import selectors as valuation
from accounts.valuation.rules.mapping import map_account
from custody.core.dates import DAY, add_months, days
from custody.core.messages import Message, msg

_CAPITAL, _PROFIT = "4001", "4104"
#: Where a house that keeps accrued interest apart has it.
_RECEIVABLE, _PAYABLE = "1204", "2231"


def _compared(account: str) -> str:
    """Houses divide and close profit in their own ways, so all of it is one figure."""
    return account if account <= _CAPITAL else _PROFIT


class TrialBalance(Comparison):
    def expected(self, first: date, last: date) -> Iterator[date]:
        """For each month's last valuation day."""
        is_working = self.scene.calendar.is_working_day
        closed = self.closed_days.filter(date__range=(first, last)).values_list("date", flat=True)
        latest = {day.replace(day=1): day for day in closed}
        for month, day in latest.items():
            end = add_months(month, 1) - DAY
            if day == end or (month.month % 3 and not any(map(is_working, days(day + DAY, end)))):
                yield day

    def differences(self, matches: Sequence[Match], unmatched: Sequence[Sequence[Item]]) -> Iterator[Finding]:
        if (closed := self.closed_days.filter(date__in=self.covered).last()) is None:
            return
        saved, names = valuation.saved_mapping(self.book.mandate, closed.date), dict[str, str]()
        ours, theirs = defaultdict[str, Decimal](Decimal), defaultdict[str, Decimal](Decimal)
        for row in self.all_rows.filter(date=closed.date).exclude(amount=0):
            account = _compared(map_account(row.subject, row.memo, saved) or row.subject)
            theirs[account] += row.amount
            names.setdefault(account, row.memo)
        booked = {key.account for key in closed.state.balances if key.detail != KEPT}
        for key, amount in closed.state.balances.items():
            apart = _RECEIVABLE if key.account < "2" else _PAYABLE
            ours[apart if key.detail == INTEREST and apart in theirs else _compared(key.account)] += amount

        def name(account: str) -> Message:
            own = msg("Profit and equalisation, in all") if account == _PROFIT else Key(account).account_name
            is_theirs = account != _PROFIT and account not in booked and names.get(account)
            return msg("{account} {name}", account=account, name=names[account] if is_theirs else own)

        yield from findings.of_figures(closed.date, ours, theirs, name)
