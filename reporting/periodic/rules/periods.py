"""The periods that are reported on, by their names: 2024-11, 2024Q3, 2024H1 and 2024."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Self

from custody.core.calendars import Calendar
from custody.core.dates import DAY, add_months, days
from custody.core.messages import Refusal, msg
from custody.core.text import fold

MONTHS = {"monthly": 1, "quarterly": 3, "interim": 6, "annual": 12}
#: Those that are published.
PUBLIC = ("quarterly", "interim", "annual")
_SPELLINGS = {
    "monthly": r"[-/.年](\d{1,2})月?",
    "quarterly": r"(?:-?q|年第?(?=.季))([1-4])(?:季度)?",
    "interim": r"(?:-?h1|年上半年|年中期)()",
    "annual": r"(?:年度?)?()",
}
_NUMERALS = str.maketrans("一二三四", "1234")


@dataclass(frozen=True)
class Span:
    kind: str
    first: date

    @classmethod
    def parse(cls, text: str) -> Self:
        for kind, spelling in _SPELLINGS.items():
            found = re.fullmatch(rf"((?:199|2\d\d)\d){spelling}", fold(text).translate(_NUMERALS), re.ASCII)
            if found and 1 <= (month := (int(found[2] or 1) - 1) * MONTHS[kind] + 1) <= 12:
                return cls(kind, date(int(found[1]), month, 1))
        raise Refusal(msg("“{text}” is not a period. Write 2024-11, 2024Q3, 2024H1 or 2024.", text=text))

    @property
    def last(self) -> date:
        return add_months(self.first, MONTHS[self.kind]) - DAY

    def __str__(self) -> str:
        month = self.first.month
        suffix = {"monthly": f"-{month:02}", "quarterly": f"Q{month // 3 + 1}", "interim": "H1", "annual": ""}
        return f"{self.first.year}{suffix[self.kind]}"

    @property
    def in_chinese(self) -> str:
        month = self.first.month
        suffix = {"monthly": f"{month}月", "quarterly": f"第{month // 3 + 1}季度", "interim": "上半年", "annual": "度"}
        return f"{self.first.year}年{suffix[self.kind]}"

    @property
    def year_before(self) -> "Span":
        return Span(self.kind, add_months(self.first, -12))

    def holds(self, other: "Span") -> bool:
        return self.first <= other.first and other.last <= self.last

    def is_excused(self, effective: date) -> bool:
        """A fund that is under two months old when the period ends need not publish a report of it."""
        return self.kind in PUBLIC and add_months(effective, 2) > self.last

    def valuation_days(self, calendar: Calendar, since: date) -> list[date]:
        return [day for day in days(max(self.first, since), self.last) if calendar.is_valuation_day(day)]


def ended(kind: str, since: date, through: date) -> Iterator[Span]:
    """The periods of a kind whose last day lies from `since` to `through`. The second half-year has no report."""
    span, step = Span(kind, date(since.year, 1, 1)), 12 if kind == "interim" else MONTHS[kind]
    while (last := span.last) <= through:
        if last >= since:
            yield span
        span = Span(kind, add_months(span.first, step))


def runs(chosen: list[date], among: list[date]) -> list[str]:
    """The chosen days, with those that follow one another in `among` written as a range."""
    place, found = {day: index for index, day in enumerate(among)}, list[list[date]]()
    for day in chosen:
        if found and place[day] == place[found[-1][-1]] + 1:
            found[-1].append(day)
        else:
            found.append([day])
    return [f"{run[0]} ~ {run[-1]}" if len(run) > 1 else str(run[0]) for run in found]
