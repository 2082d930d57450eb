"""Term deposits, and repos both ways."""

from datetime import date, timedelta
from decimal import Decimal

from accounts.books.engine.chart import BANK, INTEREST, PRINCIPAL, Key
from accounts.books.engine.ledger import Ledger
from accounts.books.engine.records import Line, Placement
from custody.core.dates import DAY
from custody.core.money import fen

#: The account of the principal, that of the result, and the principal's sign.
_RULES = {"deposit": ("1002", "6011", 1), "reverse_repo": ("1202", "6011", 1), "repo": ("2202", "6411", -1)}


def interest(principal: Decimal, rate: Decimal, term: timedelta, basis: int) -> Decimal:
    return fen(principal * rate * term.days / (100 * basis))


def interest_through(placement: Placement, day: date) -> Decimal:
    """Counting the first day, and not the day of maturity."""
    term = min(day + DAY, placement.maturity_date) - placement.start_date
    return interest(placement.principal, placement.rate, term, placement.basis)


def key_of(placement: Placement, detail: str) -> Key:
    return Key(_RULES[placement.type][0], detail, placement.reference)


def _accrue(ledger: Ledger, placement: Placement) -> None:
    _, result, sign = _RULES[placement.type]
    line = ledger.bring_to(key_of(placement, INTEREST), sign * interest_through(placement, ledger.today))
    ledger.post("interest", placement.reference, [line], Key(result), placement.source)


def start(ledger: Ledger) -> None:
    for placement in ledger.inputs.placements:
        if placement.start_date == ledger.today:
            line = Line(key_of(placement, PRINCIPAL), _RULES[placement.type][2] * placement.principal)
            ledger.post(placement.type, placement.reference, [line], BANK, placement.source)


def mature(ledger: Ledger) -> None:
    for placement in ledger.inputs.placements:
        if placement.maturity_date == ledger.today:
            _accrue(ledger, placement)
            keys = [key_of(placement, detail) for detail in (PRINCIPAL, INTEREST)]
            lines = [Line(key, -ledger.balance(key)) for key in keys]
            ledger.post("maturity", placement.reference, lines, BANK, placement.source)


def accrue(ledger: Ledger) -> None:
    for placement in ledger.inputs.placements:
        if placement.start_date <= ledger.today < placement.maturity_date:
            _accrue(ledger, placement)
