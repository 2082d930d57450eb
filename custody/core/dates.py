"""Calendar arithmetic and the business clock."""

from calendar import monthrange
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from custody.core.messages import Refusal, msg

DAY = timedelta(days=1)
SHANGHAI = ZoneInfo("Asia/Shanghai")


def business_now() -> datetime:
    """The time in Shanghai, whatever the server's zone."""
    return datetime.now(SHANGHAI)


def business_today() -> date:
    return business_now().date()


def days(first: date, last: date) -> Iterator[date]:
    """Every calendar day from first to last, both included."""
    return (first + DAY * offset for offset in range((last - first).days + 1))


def require_order(*dates: date) -> None:
    for earlier, later in pairwise(dates):
        if later < earlier:
            raise Refusal(msg("{later} is before {earlier}.", later=later, earlier=earlier))


def add_months(day: date, months: int) -> date:
    """The same day of the month, or the last day of a shorter month."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def is_month_end(day: date) -> bool:
    return (day + DAY).day == 1


def month_end(day: date) -> date:
    return day.replace(day=monthrange(day.year, day.month)[1])


def days_in_year(year: int) -> int:
    return 337 + monthrange(year, 2)[1]


def leap_days(first: date, last: date) -> int:
    """How many 29 Februaries lie from first to last, both included."""
    years = (year for year in range(first.year, last.year + 1) if days_in_year(year) == 366)
    return sum(first <= date(year, 2, 29) <= last for year in years)
