"""What one fund chooses to do with a holding, outside a trade: converting it, putting it, reinvesting its income."""

from decimal import Decimal

from accounts.books.engine import pricing
from accounts.books.engine.chart import COST, DISPOSAL, DIVIDEND, INTEREST, Key
from accounts.books.engine.holdings import clearing, release
from accounts.books.engine.ledger import Ledger
from accounts.books.engine.measures import Conversion, Put, Reinvestment
from accounts.books.engine.records import Line, Security
from custody.core.dates import DAY
from custody.core.messages import msg
from custody.core.money import ZERO, fen, total, trimmed


def book(ledger: Ledger) -> None:
    for put in ledger.todays(Put):
        _put(ledger, put)
    for conversion in ledger.todays(Conversion):
        _convert(ledger, conversion)
    for reinvestment in ledger.todays(Reinvestment):
        _reinvest(ledger, reinvestment)


def _held_enough(ledger: Ledger, event: Put | Conversion) -> Security | None:
    bond = ledger.inputs.securities[event.subject]
    if event.quantity <= (held := ledger.quantity(bond.key(COST))):
        return bond
    ledger.problems["event", event.reference] = msg(
        "{reference} takes {quantity} of {code}, more than the {held} held.",
        reference=event.reference,
        quantity=trimmed(event.quantity),
        code=bond.code,
        held=trimmed(held),
    )
    return None


def _put(ledger: Ledger, put: Put) -> None:
    if bond := _held_enough(ledger, put):
        paid_on, money = ledger.inputs.calendar.trading_day_from(ledger.today), fen(put.quantity * put.price)
        lines = [
            *release(ledger, bond, put.quantity),
            Line(bond.key(INTEREST), -put.interest),
            ledger.owe(paid_on, clearing(bond), money + put.interest, bond.code, None),
        ]
        ledger.post("put", put.reference, lines, DISPOSAL)


def _convert(ledger: Ledger, conversion: Conversion) -> None:
    """The shares come in at the day's price. The bonds' accrued interest is given up with them."""
    stock = ledger.inputs.securities[conversion.stock]
    if not (mark := pricing.mark(ledger, stock, None)):
        message = msg("{code} is held but has no price on or before {day}.", code=stock.code, day=ledger.today)
        ledger.problems["price", stock.code] = message
    elif bond := _held_enough(ledger, conversion):
        interest = fen(ledger.balance(bond.key(INTEREST)) * conversion.quantity / ledger.quantity(bond.key(COST)))
        lines = [
            *release(ledger, bond, conversion.quantity),
            Line(bond.key(INTEREST), -interest),
            Line(stock.key(COST), fen(conversion.shares * mark.price), conversion.shares),
        ]
        if conversion.cash:
            paid_on = ledger.inputs.calendar.trading_day_from(ledger.today + DAY)
            lines.append(ledger.owe(paid_on, clearing(bond), conversion.cash, bond.code, None))
        ledger.post("conversion", conversion.reference, lines, DISPOSAL)


def _reinvest(ledger: Ledger, event: Reinvestment) -> None:
    """A dividend that was awaited in cash no longer is. A money fund's later income stays receivable."""
    fund, receivable = ledger.inputs.securities[event.subject], Key("1203", "", event.subject)
    if (owed := ledger.balance(receivable)) <= 0:
        ledger.problems["event", event.reference] = msg(
            "{reference} reinvests a dividend of {code}, but none is owed on {day}.",
            reference=event.reference,
            code=fund.code,
            day=ledger.today,
        )
        return
    awaited = [due for due in ledger.dues if due.key == receivable][:1]
    ledger.dues = [due for due in ledger.dues if due not in awaited]
    used: Decimal = total(due.amount for due in awaited) or max(min(event.amount, owed), ZERO)
    lines = [Line(fund.key(COST), event.amount, event.units), Line(receivable, -used)]
    ledger.post("dividend_reinvested", event.reference, lines, DIVIDEND)
