"""What is measured of a money fund on each trading day: the shadow price's gap, and the average term and life."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal

from accounts.books.engine.chart import AMORTISED, COST, GAIN, INTEREST, PRINCIPAL, Key
from accounts.books.engine.ledger import Ledger
from accounts.books.engine.placements import key_of
from accounts.books.engine.records import Security
from accounts.books.engine.state import Gauges, Mark
from custody.core.calendars import Calendar
from custody.core.dates import DAY, days
from custody.core.money import ZERO, fen, round_to, total

#: An amount, and its days to run.
Weighed = tuple[Decimal, int]


def is_on_demand(key: Key) -> bool:
    """The settlement reserve and margins count as the bank account does."""
    return key.account in ("1021", "1031") and key.detail != INTEREST


def average_days(weighed: Iterable[Weighed]) -> int | None:
    """Half up to a whole day. None where there is nothing to weigh."""
    parts = list(weighed)
    whole = total(amount for amount, _ in parts)
    return int(round_to(total(amount * count for amount, count in parts) / whole, 0)) if whole > 0 else None


def trading_days_until(calendar: Calendar, today: date, settlement: date) -> int:
    return sum(map(calendar.is_working_day, days(today + DAY, settlement)))


def _carried(ledger: Ledger, security: Security) -> Decimal:
    return total(ledger.balance(security.key(detail)) for detail in (COST, AMORTISED, GAIN))


def _weighed(ledger: Ledger, *, to_reset: bool) -> Iterator[Weighed]:
    today, inputs = ledger.today, ledger.inputs
    for bond, _ in ledger.held():
        if bond.bears_interest and (end := bond.maturity_date):
            sooner = (day for day in (bond.next_put, to_reset and bond.next_reset) if day and day > today)
            yield _carried(ledger, bond), max((min([end, *sooner]) - today).days, 0)
    for placement in inputs.placements:
        if placement.type != "repo":
            yield ledger.balance(key_of(placement, PRINCIPAL)), (placement.maturity_date - today).days
    for key, amount in ledger.balances.items():
        if key == Key("1002") or is_on_demand(key):
            yield amount, 0
    for due in ledger.dues:
        if due.key.account == "3003":
            yield due.amount, trading_days_until(inputs.calendar, today, due.date)


def measure(ledger: Ledger, marks: Mapping[str, Mark]) -> Gauges | None:
    if not ledger.inputs.calendar.is_trading_day(ledger.today):
        return None
    priced = ((each, fen(quantity * marks[each.code].price)) for each, quantity in ledger.held())
    gap = sum((value - _carried(ledger, security) for security, value in priced), ZERO)
    return Gauges(gap, average_days(_weighed(ledger, to_reset=True)), average_days(_weighed(ledger, to_reset=False)))
