"""The holders' side: subscriptions and redemptions, each class's share, and the month-end close of profit."""

from decimal import Decimal

from accounts.books.engine import distributions
from accounts.books.engine.chart import FAIR_VALUE, REALISED, UNREALISED, Key
from accounts.books.engine.ledger import Ledger
from accounts.books.engine.measures import ExtraDecimals, Swing
from accounts.books.engine.records import Flow, Line
from accounts.books.engine.state import ClassNav, net_assets
from custody.core.messages import msg
from custody.core.money import ZERO, allocate, fen, round_to, total

_EMPTY = ClassNav(ZERO, ZERO, None)


def units_key(share_class: str) -> Key:
    return Key("4001", "", share_class)


def payable_key(share_class: str) -> Key:
    return Key("2232", "", share_class)


def book_flows(ledger: Ledger) -> None:
    todays = (flow for flow in ledger.inputs.flows if flow.booking_date == ledger.today)
    for flow in sorted(todays, key=lambda flow: -flow.sign):
        if flow.sign < 0 and flow.units > (units := ledger.quantity(units_key(flow.share_class))):
            ledger.problems["flow", flow.reference] = msg(
                "{reference} redeems {units} units of class {name}, more than the {held} in issue.",
                reference=flow.reference,
                units=flow.units,
                name=flow.share_class,
                held=units,
            )
        else:
            _book_flow(ledger, flow)


def _unrealised_part(ledger: Ledger, flow: Flow) -> Decimal:
    """Equalisation divides as the class's own profit did on the day of application."""
    return fen(flow.amount * ledger.inputs.unrealised_shares.get((flow.share_class, flow.application_date), ZERO))


def _book_flow(ledger: Ledger, flow: Flow) -> None:
    name, sign = flow.share_class, flow.sign
    waiting = Key("1207" if sign > 0 else "2203", "", name)
    money = sign * flow.amount + flow.fee_to_fund
    lines = [
        Line(payable_key(name), money)
        if flow.type == distributions.REINVESTMENT
        else ledger.owe(flow.settlement_date, waiting, money, flow.reference, flow.source),
        Line(Key("6302", "redemption_fee"), -flow.fee_to_fund),
        Line(units_key(name), -sign * flow.units, sign * flow.units),  # at a par of 1.00
        Line(Key("4011", UNREALISED, name), -sign * _unrealised_part(ledger, flow)),
    ]
    # A money fund's redemption pays the units at par, and with them their income that is not yet units.
    rest = payable_key(name) if ledger.terms.money and sign < 0 else Key("4011", REALISED, name)
    ledger.post(flow.type, flow.reference, lines, rest, flow.source)


def strike(ledger: Ledger) -> dict[str, ClassNav]:
    """The classes that have units. What an emptied class leaves behind goes to the others.

    A book with no units at all keeps showing its classes, and what is left stands under the last.
    """
    terms, before = ledger.inputs.terms_on(ledger.today), ledger.before
    units = {name: n for name in terms.classes if (n := ledger.quantity(units_key(name)))}
    assets = net_assets(ledger.balances)
    if not units:
        if not before.classes:
            ledger.problems["units"] = msg("The fund has no units. Load its initial subscriptions (认购).")
        emptied = dict.fromkeys(before.classes, ClassNav(ZERO, ZERO, None))
        return emptied | {terms.classes[-1]: ClassNav(assets, ZERO, None)}
    flows = [flow for flow in ledger.inputs.flows if before.date < flow.booking_date <= ledger.today]
    weights, unrealised = {}, {}
    for name in units:
        own, last = [flow for flow in flows if flow.share_class == name], before.classes.get(name, _EMPTY)
        weights[name] = last.net_assets + total(flow.sign * flow.amount for flow in own)
        unrealised[name] = last.unrealised + total(flow.sign * _unrealised_part(ledger, flow) for flow in own)
    borne = {name: ledger.movement("6406", name) + distributions.taken(ledger, name) for name in units}
    shares = allocate(assets + total(borne.values()) - total(weights.values()), weights)
    all_unrealised = -total(amount for key, amount in ledger.balances.items() if _is_unrealised(key))
    gains = allocate(all_unrealised - total(unrealised.values()), weights)
    struck = {}
    for name in units:
        worth = weights[name] + shares[name] - borne[name]
        struck[name] = ClassNav(
            worth, units[name], _unit_nav(ledger, worth, units[name]), unrealised[name] + gains[name]
        )
    return struck


def _unit_nav(ledger: Ledger, worth: Decimal, units: Decimal) -> Decimal:
    """A swing moves the price at which the day's orders deal, and not the net assets."""
    precision, swings = ledger.terms.precision, ledger.todays(Swing)
    decimals = max([precision.decimals, *(each.decimals for each in ledger.todays(ExtraDecimals))])
    swung = worth * (1 + swings[-1].factor / 100) if swings else worth
    return round_to(swung / units, decimals, precision.rounding)


def _is_unrealised(key: Key) -> bool:
    return key.account == FAIR_VALUE.account or key.detail == UNREALISED


def close_month(ledger: Ledger) -> None:
    """Income and expenses go to 4103. That and equalisation then go to 4104, realised apart from unrealised."""
    for accounts, target in ((("6",), "4103"), (("4103", "4011"), "4104")):
        for part in (REALISED, UNREALISED):
            keys = [key for key in sorted(ledger.balances) if key.account.startswith(accounts)]
            lines = [ledger.bring_to(key, ZERO) for key in keys if _is_unrealised(key) == (part == UNREALISED)]
            ledger.post("month_end", "", lines, Key(target, part))
