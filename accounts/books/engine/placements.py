"""Term deposits, and repos both ways."""

from datetime import date, timedelta
from decimal import Decimal

from accounts.books.engine.chart import BANK, INTEREST, PRINCIPAL, Key
from accounts.books.engine.ledger import Ledger
from accounts.books.engine.measures import Withdrawal
from accounts.books.engine.records import Line, Placement
from custody.core.dates import DAY
from custody.core.messages import Message, msg
from custody.core.money import ZERO, fen

#: The account of the principal, that of the result, and the principal's sign.
_RULES = {"deposit": ("1002", "6011", 1), "reverse_repo": ("1202", "6011", 1), "repo": ("2202", "6411", -1)}


def interest(principal: Decimal, rate: Decimal, term: timedelta, basis: int) -> Decimal:
    return fen(principal * rate * term.days / (100 * basis))


def _interest_on(principal: Decimal, placement: Placement, day: date) -> Decimal:
    """Through the day, counting the first day and not the day of maturity."""
    term = min(day + DAY, placement.maturity_date) - placement.start_date
    return interest(principal, placement.rate, term, placement.basis)


def key_of(placement: Placement, detail: str) -> Key:
    return Key(_RULES[placement.type][0], detail, placement.reference)


def _accrue(ledger: Ledger, placement: Placement) -> None:
    _, result, sign = _RULES[placement.type]
    principal = (
        sign * ledger.balance(key_of(placement, PRINCIPAL)) if _withdrawals(ledger, placement) else placement.principal
    )
    line = ledger.bring_to(key_of(placement, INTEREST), sign * _interest_on(principal, placement, ledger.today))
    ledger.post("interest", placement.reference, [line], Key(result), placement.source)


def _withdrawals(ledger: Ledger, placement: Placement) -> list[Withdrawal]:
    return [each for each in ledger.inputs.measures_of(Withdrawal) if each.subject == placement.reference]


def _withdraw(ledger: Ledger, deposit: Placement, taken: Withdrawal) -> None:
    """What is left earns the agreed rate from its start. What the bank pays takes the place of the rest's accrual."""
    held, eve = ledger.balance(key_of(deposit, PRINCIPAL)), ledger.today - DAY
    if taken.principal > held:
        ledger.problems["withdrawal", taken.reference] = too_much(deposit.reference, held)
        return
    kept = _interest_on(held - taken.principal, deposit, eve)
    lost = _interest_on(held, deposit, eve) - kept - taken.interest
    name = deposit.reference if taken.principal == held else f"{deposit.reference} {taken.reference}"
    lines = [
        ledger.owe(ledger.today, Key("3003"), taken.principal + taken.interest, name, None),
        Line(key_of(deposit, PRINCIPAL), -taken.principal),
        ledger.bring_to(key_of(deposit, INTEREST), kept),
        Line(Key("1221", "compensation"), max(lost, ZERO) if taken.manager_makes_good else ZERO),
    ]
    ledger.post("withdrawal", deposit.reference, lines, Key("6011"))


def too_much(deposit: str, held: Decimal) -> Message:
    return msg("Only {amount} is left of the deposit {name}.", amount=held, name=deposit)


def start(ledger: Ledger) -> None:
    for placement in ledger.inputs.placements:
        if placement.start_date == ledger.today:
            line = Line(key_of(placement, PRINCIPAL), _RULES[placement.type][2] * placement.principal)
            ledger.post(placement.type, placement.reference, [line], BANK, placement.source)


def mature(ledger: Ledger) -> None:
    deposits = {each.reference: each for each in ledger.inputs.placements if each.type == "deposit"}
    for taken in ledger.todays(Withdrawal):
        if taken.subject in deposits:
            _withdraw(ledger, deposits[taken.subject], taken)
        else:
            ledger.problems["withdrawal", taken.reference] = too_much(taken.subject, ZERO)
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
