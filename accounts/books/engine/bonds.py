"""Coupon dates and accrued interest, on 100 of face."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise

from accounts.books.engine.records import FACE, Security
from custody.core.dates import DAY, add_months, leap_days
from custody.core.money import ZERO, round_to, total
from custody.core.securities import market_of


def has_terms(bond: Security) -> bool:
    """A bond with no coupon needs only its maturity. One paid at maturity has 0 payments a year."""
    if bond.coupon_rate:
        return None not in (bond.start_date, bond.maturity_date, bond.coupons_per_year)
    return bond.maturity_date is not None and 0 in (bond.coupon_rate, bond.coupons_per_year)


@lru_cache(maxsize=16384)  # many funds hold one bond
def _period(start: date, per_year: int, day: date) -> tuple[int, date, date]:
    """How many periods have ended by the day, and the first day of this period and of the next."""
    step = 12 // per_year
    ended = ((day.year - start.year) * 12 + day.month - start.month) // step
    if add_months(start, ended * step) > day:
        ended -= 1
    return ended, add_months(start, ended * step), add_months(start, (ended + 1) * step)


def next_coupon_date(bond: Security, day: date) -> date | None:
    return (
        _period(bond.start_date, bond.coupons_per_year, day)[2] if bond.start_date and bond.coupons_per_year else None
    )


def _rate_days(bond: Security, first: date, last: date, *, without_leap_days: bool = False) -> Decimal:
    """The coupon of a whole year, added up over the days from the first to the last."""
    if not bond.resets and not bond.repayments:
        return bond.rate_on(first) * ((last - first).days + 1 - (leap_days(first, last) if without_leap_days else 0))
    changes = sorted({day for day, _ in (*bond.resets, *bond.repayments) if first < day <= last})
    edges = [first, *changes, last + DAY]
    return total(
        bond.rate_on(start)
        * (bond.outstanding_on(start) / FACE)
        * ((end - start).days - (leap_days(start, end - DAY) if without_leap_days else 0))
        for start, end in pairwise(edges)
    )


def _whole_coupon(bond: Security, per_year: int, first: date, following: date) -> Decimal:
    return _rate_days(bond, first, following - DAY) / (following - first).days / per_year


def accrued(bond: Security, day: date) -> Decimal:
    """Through the end of the day, half up to 8 decimals."""
    if (found := bond.accruals.get(day)) is None:
        found = bond.accruals[day] = _accrued(bond, day)
    return found


def _accrued(bond: Security, day: date) -> Decimal:
    if not bond.start_date or day < bond.start_date or bond.is_in_default(day):
        return ZERO
    if bond.discount and bond.maturity_date:
        term = (bond.maturity_date - bond.start_date).days
        return round_to(bond.discount * min((day - bond.start_date).days + 1, term) / term, 8)
    if not bond.coupon_rate:
        return ZERO
    per_year = bond.coupons_per_year or 1
    ended, first, following = _period(bond.start_date, per_year, day)
    if market_of(bond.code) == "IB":
        interest = _rate_days(bond, first, day) / (per_year * (following - first).days)
    else:
        interest = _rate_days(bond, first, day, without_leap_days=True) / 365
    years = () if bond.coupons_per_year else [add_months(bond.start_date, 12 * n) for n in range(ended + 1)]
    return round_to(total(_whole_coupon(bond, 1, *year) for year in pairwise(years)) + interest, 8)


def accrued_before(bond: Security, day: date) -> Decimal:
    """What a buyer on the day pays for: nothing on a coupon date."""
    return ZERO if coupon(bond, Decimal(1), day) is not None else accrued(bond, day - DAY)


def coupon(bond: Security, quantity: Decimal, day: date) -> Decimal | None:
    """What a holding is owed in interest on the day, unrounded. None on a day with no payment."""
    if bond.is_in_default(day):
        return None
    if bond.coupon_rate and bond.start_date and (per_year := bond.coupons_per_year):
        ended, first, _ = _period(bond.start_date, per_year, day)
        if ended > 0 and first == day:
            previous = _period(bond.start_date, per_year, day - DAY)[1]
            return quantity * _rate_days(bond, previous, day - DAY) / (day - previous).days / per_year
    is_called = day in dict(bond.repayments) and not bond.outstanding_on(day)
    return quantity * accrued(bond, day - DAY) if day == bond.maturity_date or is_called else None


def payments_after(bond: Security, day: date) -> Iterator[tuple[date, Decimal]]:
    """What 100 of face is still to pay, if the rate of the day lasts."""
    assert bond.maturity_date
    resets, repaid = ([each for each in dated if each[0] <= day] for dated in (bond.resets, bond.repayments))
    known, maturity = replace(bond, resets=resets, repayments=repaid, defaulted=None), bond.maturity_date
    while (day := next_coupon_date(bond, day) or maturity) < maturity:
        yield day, coupon(known, Decimal(1), day) or ZERO
    yield maturity, known.face_on(maturity) + (coupon(known, Decimal(1), maturity) or ZERO)
