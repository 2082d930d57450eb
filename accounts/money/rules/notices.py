"""Which days one notice of income and yield covers, and when it is due."""

from datetime import date
from typing import NamedTuple

from custody.core.calendars import Calendar
from custody.core.dates import DAY, days
from custody.core.deadlines import Due, due_after, last_working_day


class Notice(NamedTuple):
    #: The holidays before the open day. There may be none.
    holidays: list[date]
    day: date
    due: Due


def notice_of(calendar: Calendar, day: date, first: date) -> Notice:
    """An open day's figures come out on the next open day.

    After holidays they come out with the holidays' own, on the second calendar day after these end.
    """
    holidays = list(days(max(last_working_day(calendar, day - DAY) + DAY, first), day - DAY))
    return Notice(holidays, day, due_after(calendar, day, 1, "days" if holidays else "working_days"))
