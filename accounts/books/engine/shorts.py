"""Securities sold that the fund did not hold, where the depository has confirmed the sale.

What is owed stands as a liability at its market value, and the next purchases make it good.
"""

from decimal import Decimal

from accounts.books.engine.chart import SHORT, Key
from accounts.books.engine.ledger import Ledger
from accounts.books.engine.records import Line
from custody.core.messages import msg
from custody.core.money import fen


def key_of(code: str) -> Key:
    return Key("2101", SHORT, code)


def owed(ledger: Ledger, code: str) -> Decimal:
    return -ledger.quantity(key_of(code))


def change(ledger: Ledger, code: str, quantity: Decimal, price: Decimal) -> list[Line]:
    """More is owed, at the price of the sale; or, with a negative quantity, less, at what it is carried at."""
    if not quantity:
        return []
    key = key_of(code)
    value = quantity * price if quantity > 0 else ledger.balance(key) * quantity / ledger.quantity(key)
    return [Line(key, -fen(value), -quantity)]


def revalue(ledger: Ledger, rest: Key) -> None:
    lines = []
    for key in sorted(key for key in ledger.quantities if key.detail == SHORT):
        quote = ledger.inputs.quote(key.subject, ledger.today)
        if quote and quote.price is not None:
            lines.append(ledger.bring_to(key, fen(ledger.quantity(key) * quote.price), quote.source))
        else:
            message = msg("{code} is owed but has no price on or before {day}.", code=key.subject, day=ledger.today)
            ledger.problems.setdefault(("price", key.subject), message)
    ledger.post("valuation", "", lines, rest)
