"""A side pocket: holdings that leave the fund's books for books of their own, with the same units.

Its money passes through the fund's one bank account, so the main books show it there, and as owed to the pocket.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from accounts.books.engine.capital import units_key
from accounts.books.engine.chart import BANK, COST, GAIN, INTEREST, POCKET, REALISED, UNREALISED, Key
from accounts.books.engine.ledger import Ledger
from accounts.books.engine.measures import AgreedPrice, LockUp, PocketPayout, Put, SidePocket, Tax
from accounts.books.engine.records import Entry, Inputs, Line
from accounts.books.engine.state import ClassNav, Mark, State, net_assets
from custody.core.messages import Message, msg
from custody.core.money import ZERO, allocate, total

#: What follows a security into a pocket.
_OF_A_SECURITY = (AgreedPrice, LockUp, Put)
#: Tax and commission, which come before its holders.
_OWED = ("2221", "2209")


def owed_to(pocket: str) -> Key:
    return Key("2241", POCKET, pocket)


def set_aside(ledger: Ledger, pocket: SidePocket, marks: dict[str, Mark]) -> tuple[list[Entry], State]:
    """After the day's valuation, at what each holding is carried at. Gives the pocket's first day."""
    moved: list[Line] = []
    for code in pocket.securities:
        if code not in marks:
            message = msg("{code} is not held on {day}.", code=code, day=ledger.today)
            ledger.problems.setdefault(("price", code), message)
            continue
        keys = map(ledger.inputs.securities[code].key, (COST, GAIN, INTEREST))
        moved += [Line(key, ledger.balance(key), ledger.quantity(key)) for key in keys]
    gone = [Line(line.key, -line.amount, -line.quantity) for line in moved]
    ledger.post("side_pocket", pocket.reference, gone, Key("4104", UNREALISED))
    side = Ledger(State(ledger.today), ledger.inputs)
    units = {name: n for name in ledger.terms.classes if (n := ledger.quantity(units_key(name)))}
    capital = [Line(units_key(name), -n, n) for name, n in units.items()]
    side.post("side_pocket", pocket.reference, [*moved, *capital], Key("4104", UNREALISED))
    before = ledger.before.classes
    weights = {name: n * ((name in before and before[name].unit_nav) or 1) for name, n in units.items()}
    worth = allocate(net_assets(side.balances), weights) if units else {}
    classes = {name: ClassNav(worth[name], n, None) for name, n in units.items()}
    own = {code: marks.pop(code) for code in pocket.securities if code in marks}
    return side.entries, State(ledger.today, side.balances, side.quantities, (), own, classes)


def inputs_of(name: str, before: State, whole: Inputs) -> Inputs:
    """No fee, no dealing in units and no distribution: only what happens to its own securities."""
    held = before.holdings
    return Inputs(
        lambda day: whole.terms_on(day).model_copy(update={"fees": ()}),
        whole.calendar,
        whole.effective,
        securities=whole.securities,
        quotes=whole.quotes,
        actions=whole.actions,
        trades=[trade for trade in whole.trades if trade.security in held],
        measures=[
            each
            for each in whole.measures
            if isinstance(each, Tax)
            or (isinstance(each, _OF_A_SECURITY) and each.subject in held)
            or (isinstance(each, PocketPayout) and each.subject == name)
        ],
        hkd_rates=whole.hkd_rates,
        is_pocket=True,
    )


def main_inputs(whole: Inputs, befores: Sequence[State], days: dict[str, Sequence[Entry]]) -> Inputs:
    """Without what belongs to the pockets, and with the money that they moved."""
    held = {code for before in befores for code in before.holdings}
    return replace(
        whole,
        trades=[trade for trade in whole.trades if trade.security not in held],
        measures=[each for each in whole.measures if not (isinstance(each, Put) and each.subject in held)],
        payments=[*whole.payments, *(entry for name, entries in days.items() for entry in _mirrored(name, entries))],
    )


def _mirrored(name: str, entries: Sequence[Entry]) -> Iterator[Entry]:
    for entry in entries:
        if entry.kind == "settlement":
            money = total(line.amount for line in entry.lines if line.key == BANK)
            yield replace(entry, lines=[Line(BANK, money), Line(owed_to(name), -money)])


def pay_out(ledger: Ledger) -> None:
    """Its tax is paid with the first payout that follows. The payout that empties the pocket cancels its units."""
    for payout in ledger.todays(PocketPayout):
        tax = [ledger.bring_to(key, ZERO) for key in sorted(ledger.balances) if key.account in _OWED]
        if payout.amount + payout.expenses > (free := free_money(ledger.balances)):
            ledger.problems["pocket", payout.reference] = too_much(free, ledger.today)
            continue
        lines = [Line(Key("4104", REALISED), payout.amount), Line(Key("6605"), payout.expenses), *tax]
        ledger.post("pocket_payout", payout.reference, lines, BANK)
        if not any(key.counts_in_net_assets for key in (*ledger.balances, *ledger.quantities)):
            units = [Line(key, -ledger.balance(key), -n) for key, n in sorted(ledger.quantities.items())]
            ledger.post("pocket_payout", payout.reference, units, Key("4104", REALISED))


def free_money(balances: Mapping[Key, Decimal]) -> Decimal:
    return total(amount for key, amount in balances.items() if key == BANK or key.account in _OWED)


def too_much(free: Decimal, day: date) -> Message:
    return msg("The side pocket has only {amount} to pay out on {day}.", amount=free, day=day)


def is_open(state: State) -> bool:
    return any(nav.units for nav in state.classes.values())
