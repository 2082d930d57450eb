"""Where a day stands in a fund's life: its build-up, and its open and closed periods."""

from collections.abc import Sequence
from datetime import date

from custody.core.dates import DAY, add_months
from funds.terms import Terms
from funds.terms.limits.rulebook import lasting_traits

OpenPeriods = Sequence[tuple[date, date]]


def is_building_up(terms: Terms, effective: date, day: date) -> bool:
    months = terms.supervision.build_up_months
    return bool(months) and day <= add_months(effective, months)


def traits_on(terms: Terms, periods: OpenPeriods, day: date) -> frozenset[str]:
    if terms.operation == "open_ended":
        return lasting_traits(terms) | {"open"}
    months = terms.supervision.waiver_months
    traits = {"open" if any(first <= day <= last for first, last in periods) else "closed"}
    if months and any(add_months(first, -months) <= day <= add_months(last, months) for first, last in periods):
        traits.add("near_open")
    return lasting_traits(terms) | traits


def closed_until(periods: OpenPeriods, day: date) -> date | None:
    return min((first - DAY for first, _ in periods if first > day), default=None)
