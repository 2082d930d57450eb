"""When something is due. Counting starts on the day after the event."""

from collections.abc import Callable
from datetime import date
from functools import lru_cache
from typing import Literal, NamedTuple

from custody.core.calendars import Calendar
from custody.core.dates import DAY, add_months
from custody.core.messages import msg

Unit = Literal["working_days", "days"]


class Due(NamedTuple):
    date: date
    #: Counted through a year that has no calendar yet, where every weekday was taken to be a trading day.
    is_provisional: bool = False

    @property
    def shown(self) -> object:
        return msg("{day} (provisional)", day=self.date) if self.is_provisional else self.date


def due_on(calendar: Calendar, day: date) -> Due:
    """A date that was counted elsewhere."""
    return Due(day, not calendar.covers(day))


def due_after(calendar: Calendar, event: date, count: int, unit: Unit) -> Due:
    """A count of calendar days is not extended when it ends on a holiday."""
    if unit == "days":
        return Due(event + count * DAY)
    return _counted(calendar, event, count, calendar.is_working_day)


def _counted(calendar: Calendar, event: date, count: int, counts: Callable[[date], bool]) -> Due:
    day, provisional = event, False
    while count:
        day += DAY
        provisional = provisional or not calendar.covers(day)
        count -= counts(day)
    return Due(day, provisional)


@lru_cache(maxsize=8192)  # every fund asks about the same period ends, at each refresh of its duties
def report_due(calendar: Calendar, end: date, count: int, unit: Unit | Literal["months"], *, public: bool) -> Due:
    """Months run from a month's end to a month's end. Any date in a year with no calendar is provisional.

    For a public disclosure, working days are the State's if they run out before the exchange's.
    """
    day = add_months(end + DAY, count) - DAY if unit == "months" else due_after(calendar, end, count, unit).date
    if public and unit == "working_days":
        day = min(day, _counted(calendar, end, count, calendar.is_state_working_day).date)
    return Due(day, not (calendar.covers(day) and calendar.covers(end + DAY)))


def reminder_day(calendar: Calendar, arises: date, due: date) -> date:
    """When a third of the time is left, at most two weeks before, and on a working day if there is one in time."""
    lead = min(max((due - arises).days // 3, 1), 14)
    return max(last_working_day(calendar, due - lead * DAY), min(arises, due))


def last_working_day(calendar: Calendar, by: date) -> date:
    while not calendar.is_working_day(by):
        by -= DAY
    return by
