"""A length of time as limits write it: `397 days`, `10 working days`, `3 months`, `1 year`."""

import re
from datetime import date
from functools import lru_cache

from custody.core.calendars import Calendar
from custody.core.dates import DAY, add_months
from custody.core.deadlines import due_after
from custody.core.messages import Message, Refusal, msg

_SPAN = re.compile(r"(\d{1,3}) (day|working day|month|year)s?", re.ASCII)


def _parts(span: object) -> tuple[int, str]:
    if not isinstance(span, str) or not (found := _SPAN.fullmatch(span)) or not int(found[1]):
        raise Refusal(msg("“{value}” is not a time such as 10 working days, 397 days, 3 months or 1 year.", value=span))
    return int(found[1]), found[2]


def read_span(span: object) -> str:
    """In one spelling, so that the same test is known for the same."""
    count, unit = _parts(span)
    return f"{count} {unit}{'s' * (count > 1)}"


@lru_cache(maxsize=4096)
def after(calendar: Calendar, start: date, span: str) -> date:
    """The span's last day, counting from the day after `start`."""
    count, unit = _parts(span)
    if unit == "working day":
        return due_after(calendar, start, count, "working_days").date
    return start + count * DAY if unit == "day" else add_months(start, count * (12 if unit == "year" else 1))


def span_words(span: str) -> Message:
    count, unit = _parts(span)
    return {
        "day": msg("{count} calendar days", count=count),
        "working day": msg("{count} trading days", count=count),
        "month": msg("{count} months", count=count),
        "year": msg("{count} years", count=count) if count > 1 else msg("one year"),
    }[unit]
