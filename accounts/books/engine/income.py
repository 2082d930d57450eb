"""A money fund's day: all of its result goes to the holders, so that net assets stay equal to units."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from math import prod

from accounts.books.engine.capital import payable_key, units_key
from accounts.books.engine.chart import REALISED, Key
from accounts.books.engine.ledger import Ledger
from accounts.books.engine.records import Line
from accounts.books.engine.state import ClassNav, Earning, net_assets
from custody.core.calendars import Calendar
from custody.core.dates import DAY, days, month_end
from custody.core.money import ZERO, allocate, round_to, total
from funds.terms.schema import Income

WEEK = 7
_UNITS = 10_000


def seven_day_yield(per_10k: Sequence[Decimal], rules: Income) -> Decimal | None:
    """In percent, from the published figures of the last seven calendar days. There is none from fewer."""
    if len(week := per_10k[-WEEK:]) < WEEK:
        return None
    if rules.carry_forward == "monthly":
        return round_to(total(week) * 365 * 100 / (WEEK * _UNITS), rules.yield_decimals)
    growth = prod((max(1 + each / _UNITS, ZERO) for each in week), start=Decimal(1))
    return round_to(100 * (min(growth, Decimal(2)) ** (Decimal(365) / WEEK) - 1), rules.yield_decimals)


def distribute(ledger: Ledger, rules: Income) -> dict[str, Earning]:
    """By class, for those that have units. What a take-on left undistributed goes too, but is not the day's income."""
    units = {name: n for name in ledger.terms.classes if (n := ledger.quantity(units_key(name)))}
    if not units:
        return {}
    before = ledger.before
    left = {name: nav.net_assets - nav.units if (nav := before.classes.get(name)) else ZERO for name in units}
    own_fees = {name: ledger.movement("6406", name) for name in units}
    common = net_assets(ledger.balances) + total(own_fees.values()) - total(units.values()) - total(left.values())
    earnings = {}
    for name, share in allocate(common, units).items():
        income = share - own_fees[name]
        ledger.post("income", name, [Line(payable_key(name), -income - left[name])], Key("4104", REALISED))
        per_10k = round_to(income * _UNITS / units[name], rules.per_10k_decimals, rules.per_10k_rounding)
        week = (*(before.earnings[name].week if name in before.earnings else ()), per_10k)[-WEEK:]
        earnings[name] = Earning(income, units[name], week, seven_day_yield(week, rules))
    return earnings


def _carries_forward(calendar: Calendar, day: date, rules: Income) -> bool:
    if not calendar.is_trading_day(day):
        return False
    return rules.carry_forward == "daily" or not any(map(calendar.is_trading_day, days(day + DAY, month_end(day))))


def carry_forward(ledger: Ledger, rules: Income) -> None:
    """On each trading day, or on the month's last. A loss takes units away."""
    if not _carries_forward(ledger.inputs.calendar, ledger.today, rules):
        return
    classes = ledger.terms.classes
    if len(classes) == 1:  # a table that was taken on names no class beside the income payable
        ledger.post("carry_forward", classes[0], [ledger.bring_to(payable_key(""), ZERO)], payable_key(classes[0]))
    for name in classes:
        owed = max(-ledger.balance(payable_key(name)), -ledger.quantity(units_key(name)))
        ledger.post("carry_forward", name, [Line(units_key(name), -owed, owed)], payable_key(name))


def at_par(ledger: Ledger) -> dict[str, ClassNav]:
    par = round_to(Decimal(1), ledger.terms.precision.decimals)
    held = {name: ledger.quantity(units_key(name)) for name in ledger.terms.classes}
    return {name: ClassNav(units, units, par) for name, units in held.items() if units}
