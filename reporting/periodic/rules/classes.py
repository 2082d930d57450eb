"""One class's figures for a period: indicators, units, distributions and growth."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from accounts.books.engine.chart import UNREALISED
from accounts.books.engine.state import ClassNav
from custody.core.dates import DAY
from custody.core.money import ZERO, round_to, total
from reporting.periodic.rules.growth import Price
from reporting.periodic.rules.statements import EQUALISATION, PAID_IN, Amounts, Distribution, Stretch

NO_UNITS = ClassNav(ZERO, ZERO, None)
_PAR = Decimal(1)


class Close(NamedTuple):
    """A valuation day, and the classes that had units on it."""

    date: date
    is_trading_day: bool
    classes: Mapping[str, ClassNav]
    #: A money fund's published income for 10,000 units.
    per_10k: Mapping[str, Decimal] = {}


def ratio(part: Decimal, whole: Decimal, places: int) -> Decimal:
    """Of nothing, such as a class with no units, it is written as 0."""
    return round_to(part / whole if whole else ZERO, places)


def _weighted(closes: Sequence[Close], name: str, first: date) -> tuple[Decimal, Decimal]:
    """Net assets and units, as the mean of what each of the period's trading days began with.

    That is the opening figure, plus each day's change weighted by the share of the trading days that come after it.
    """
    pairs = pairwise(closes)
    began = [before.classes.get(name, NO_UNITS) for before, day in pairs if day.date >= first and day.is_trading_day]
    began = began or [closes[-1].classes.get(name, NO_UNITS)]
    return total(each.net_assets for each in began) / len(began), total(each.units for each in began) / len(began)


def distributable(nav: ClassNav) -> Decimal:
    """The lesser of the undistributed profit and its realised part."""
    return nav.net_assets - nav.units * _PAR - max(nav.unrealised, ZERO)


def at_the_end(nav: ClassNav, decimals: int) -> Amounts:
    return {
        "net_assets": nav.net_assets,
        "unit_nav": round_to(nav.unit_nav or ZERO, decimals),
        "distributable": distributable(nav),
        "distributable_a_unit": ratio(distributable(nav), nav.units, 4),
    }


def earnings(stretch: Stretch, closes: Sequence[Close], name: str, first: date) -> Amounts:
    """A class's profit is the change in its net assets that its holders neither brought nor took."""
    opening, closing = (state.classes.get(name, NO_UNITS) for state in (stretch.opening, stretch.closing))
    dealing = {"initial", *stretch.dealings(1), *stretch.dealings(-1)}
    brought = stretch.moved(PAID_IN, name, dealing) + stretch.moved(EQUALISATION, name, dealing)
    taken = total(each.amount for each in stretch.distributions if each.share_class == name)
    profit = closing.net_assets - opening.net_assets - brought + taken
    equalised = (m for m in stretch.moves if m.key == (EQUALISATION, UNREALISED, name) and m.kind in dealing)
    revalued = closing.unrealised - opening.unrealised + total(move.amount for move in equalised)
    net_assets, units = _weighted(closes, name, first)
    return {
        "realised": profit - revalued,
        "profit": profit,
        "profit_a_unit": ratio(profit, units, 4),
        "return": ratio(100 * profit, net_assets, 2),
    }


def dealings(stretch: Stretch, name: str) -> Amounts:
    """In units, which at a par of 1.00 are the paid-in capital."""
    return {
        "opening": stretch.opening.classes.get(name, NO_UNITS).units + stretch.moved(PAID_IN, name, ["initial"]),
        "subscribed": stretch.moved(PAID_IN, name, stretch.dealings(1)),
        "redeemed": ZERO - stretch.moved(PAID_IN, name, stretch.dealings(-1)),
    }


def prices(closes: Sequence[Close], paid: Sequence[Distribution], name: str, *, from_launch: bool) -> list[Price]:
    """A class that is there at the launch grows from par, and a later one from its first NAV."""
    found = [Price(closes[0].date - DAY, _PAR)] if from_launch and name in closes[0].classes else []
    per_unit: dict[date, Decimal] = defaultdict(Decimal)
    for each in paid:
        per_unit[each.date] += each.per_unit if each.share_class == name else ZERO
    for close in closes:
        if (nav := close.classes.get(name, NO_UNITS)).unit_nav is not None:
            found.append(Price(close.date, nav.unit_nav, per_unit.get(close.date, ZERO)))
    return found
