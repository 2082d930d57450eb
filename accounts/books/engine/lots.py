"""Amortised cost, lot by lot, for a money fund's bonds."""

from datetime import date
from decimal import Decimal

from accounts.books.engine import bonds
from accounts.books.engine.chart import AMORTISED, COST
from accounts.books.engine.ledger import Ledger
from accounts.books.engine.records import Line, Security
from accounts.books.engine.state import Lot
from custody.core.money import ZERO, fen, round_to, total

_RATE_PLACES = 18
_MOST_STEPS = 60


def applies(ledger: Ledger, security: Security) -> bool:
    """A bond in default is carried at its price."""
    is_sound = security.bears_interest and not security.is_in_default(ledger.today)
    return bool(ledger.terms.money and is_sound and bonds.has_terms(security))


def _is_effective(ledger: Ledger) -> bool:
    return bool(ledger.terms.money and ledger.terms.money.amortisation == "effective_interest")


def daily_rate(bond: Security, price: Decimal, since: date) -> Decimal:
    """The rate that discounts what is still to be paid to the clean price and its interest, on the eve of `since`."""
    payments = [((day - since).days, amount) for day, amount in bonds.payments_after(bond, since)]
    paid = price + bonds.accrued_before(bond, since)
    force = Decimal(0)  # the logarithm of the value is convex in it, so Newton's steps converge from anywhere
    for _ in range(_MOST_STEPS):
        values = [(days, amount * (-force * days).exp()) for days, amount in payments]
        worth = total(value for _, value in values)
        force += (step := (worth / paid).ln() * worth / total(days * value for days, value in values))
        if abs(step) < Decimal(1).scaleb(-_RATE_PLACES):
            break
    return round_to(force.exp() - 1, _RATE_PLACES)


def carrying_value(bond: Security, lot: Lot, day: date) -> Decimal:
    """At the end of the day, without accrued interest."""
    assert bond.maturity_date
    if lot.rate is None:
        held, term = (day - lot.since).days + 1, (bond.maturity_date - lot.since).days
        return lot.cost + fen((lot.quantity * bond.face_on(day) - lot.cost) * held / term)
    worth = total(
        amount / (1 + lot.rate) ** ((paid - day).days - 1) for paid, amount in bonds.payments_after(bond, day)
    )
    return fen(lot.quantity * (worth - bonds.accrued(bond, day)))


def add(ledger: Ledger, bond: Security, quantity: Decimal, cost: Decimal) -> None:
    assert bond.maturity_date
    if quantity > 0 and ledger.today < bond.maturity_date:
        rate = daily_rate(bond, cost / quantity, ledger.today) if _is_effective(ledger) and cost > 0 else None
        ledger.lots[bond.code] = [*ledger.lots.get(bond.code, ()), Lot(ledger.today, quantity, cost, rate)]


def take(ledger: Ledger, bond: Security, quantity: Decimal, held: Decimal) -> Decimal:
    """From every lot in proportion. Gives the cost that leaves."""
    lots = ledger.lots.pop(bond.code)
    parts = [fen(lot.cost * quantity / held) for lot in lots]
    if quantity < held:
        left = [round_to(lot.quantity * (held - quantity) / held, 10) for lot in lots[:-1]]
        left.append(held - quantity - total(left))
        ledger.lots[bond.code] = [
            lot._replace(quantity=kept, cost=lot.cost - part) for lot, kept, part in zip(lots, left, parts, strict=True)
        ]
    return total(parts)


def keep_in_step(ledger: Ledger) -> None:
    """A holding starts again as one lot, at what it is carried at, when its lots no longer describe it.

    That is after a take-on, a voucher or a change of method.
    """
    if not ledger.terms.money:
        return
    held = {bond.code: (bond, quantity) for bond, quantity in ledger.held() if applies(ledger, bond)}
    ledger.lots = {code: lots for code, lots in ledger.lots.items() if code in held}
    for bond, quantity in held.values():
        lots = ledger.lots.get(bond.code, ())
        booked = total(lot.quantity for lot in lots), total(lot.cost for lot in lots)
        methods = {lot.rate is not None for lot in lots}
        if booked != (quantity, ledger.balance(bond.key(COST))) or methods != {_is_effective(ledger)}:
            restart(ledger, bond)


def restart(ledger: Ledger, bond: Security) -> None:
    ledger.post("amortisation", bond.code, [ledger.bring_to(bond.key(AMORTISED), ZERO)], bond.key(COST), bond.source)
    ledger.lots.pop(bond.code, None)
    add(ledger, bond, ledger.quantity(bond.key(COST)), ledger.balance(bond.key(COST)))


def follow_resets(ledger: Ledger) -> None:
    """A floater's effective rate is struck again whenever its coupon is."""
    for bond in [ledger.inputs.securities[code] for code in ledger.lots if _is_effective(ledger)]:
        if ledger.today in dict(bond.resets):
            restart(ledger, bond)


def amortise(ledger: Ledger, bond: Security) -> Line:
    """The line that brings the holding to its amortised cost at the end of today."""
    lots = ledger.lots[bond.code]
    target = total(carrying_value(bond, lot, ledger.today) - lot.cost for lot in lots)
    return ledger.bring_to(bond.key(AMORTISED), target, bond.source)
