"""Growth of the unit NAV, in percent to two decimals, half up.

A distribution is taken off the NAV of the day before its ex-date, as if it were reinvested at that price.
"""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby, pairwise
from math import prod
from statistics import stdev
from typing import NamedTuple

from custody.core.money import ZERO, round_to, total


class Price(NamedTuple):
    date: date
    unit_nav: Decimal
    #: What one unit is paid, on the ex-date.
    paid: Decimal = ZERO


def _ratio(prices: Sequence[Price]) -> Decimal:
    """One division at the end, so that a growth of exactly half a place is rounded as that."""
    above, below = prices[-1].unit_nav, prices[0].unit_nav
    for before, day in pairwise(prices):
        if day.paid:
            above, below = above * before.unit_nav, below * (before.unit_nav - day.paid)
    return above / below


def _is_measurable(prices: Sequence[Price]) -> bool:
    return prices[0].unit_nav > 0 and all(before.unit_nav > day.paid for before, day in pairwise(prices))


def growth(prices: Sequence[Price]) -> Decimal | None:
    """From the first price to the last. None where there is nothing to grow from."""
    return round_to(100 * (_ratio(prices) - 1), 2) if _is_measurable(prices) else None


def deviation(prices: Sequence[Price]) -> Decimal | None:
    """The sample standard deviation of the daily growth."""
    if len(prices) < 3 or not _is_measurable(prices):
        return None
    return round_to(100 * stdev(_ratio(pair) for pair in pairwise(prices)), 2)


def window(prices: Sequence[Price], eve: date) -> Sequence[Price]:
    """From the last price by the eve of the window, or from the first that there is."""
    return prices[max(sum(price.date <= eve for price in prices) - 1, 0) :]


def money_return(per_10k: Mapping[date, Decimal], carry_forward: str) -> Decimal:
    """To four decimals. Income compounds each day, or each month where it is carried forward monthly."""
    spells = groupby(per_10k, lambda day: day.replace(day=1) if carry_forward == "monthly" else day)
    factors = (1 + total(per_10k[day] for day in days) / 10_000 for _, days in spells)
    return round_to(100 * (prod(factors, start=Decimal(1)) - 1), 4)


def money_deviation(per_10k: Mapping[date, Decimal]) -> Decimal:
    """Of every calendar day's return."""
    return round_to(stdev(per_10k.values()) / 100 if len(per_10k) > 1 else ZERO, 4)
