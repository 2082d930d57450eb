"""A distribution of profit: owed to the holders from its ex-date, then paid in cash or turned into units."""

from collections.abc import Iterator
from decimal import Decimal

from accounts.books.engine.chart import REALISED, Key
from accounts.books.engine.ledger import Ledger
from accounts.books.engine.records import Flow, Line, Payout
from custody.core.money import ZERO, total

PAYABLE, REINVESTMENT = "2232", "reinvestment"
#: The entries that take a distribution out of one class's profit.
KINDS = ("distribution", "distribution_rounding")


def book(ledger: Ledger) -> None:
    """After the day's confirmations: the units that stand then are those on the register."""
    for payout in ledger.inputs.payouts:
        if payout.ex_date == ledger.today:
            held = ledger.quantity(Key("4001", "", payout.share_class))
            _owe(ledger, "distribution", payout, payout.on(held if payout.units is None else payout.units))
        if (allotment := payout.allotment) and allotment.date == ledger.today:
            rounding = allotment.cash + allotment.reinvested - payout.on(payout.units or ZERO)
            _owe(ledger, "distribution_rounding", payout, rounding)


def _owe(ledger: Ledger, kind: str, payout: Payout, amount: Decimal) -> None:
    ledger.post(kind, payout.reference, [Line(Key("4104", REALISED), amount)], Key(PAYABLE, "", payout.share_class))


def taken(ledger: Ledger, share_class: str) -> Decimal:
    """From one class since the last valuation day. Like its own fee, no other class bears it."""
    lines = (line for entry in ledger.entries if entry.kind in KINDS for line in entry.lines)
    return -total(line.amount for line in lines if line.key == (PAYABLE, "", share_class))


def reinvestments(payout: Payout) -> Iterator[Flow]:
    """Its new units, as a subscription that is paid out of what the holders are owed."""
    if (allotment := payout.allotment) and (day := allotment.units_from):
        dates = payout.priced_on, day, day
        yield Flow(payout.reference, payout.share_class, *dates, REINVESTMENT, allotment.units, allotment.reinvested)
