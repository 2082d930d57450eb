"""Trading days and valuation days."""

from dataclasses import dataclass
from datetime import date
from functools import cache

import holidays

from custody.core.dates import DAY, is_month_end
from custody.core.messages import Refusal, msg

# The `holidays` package answers for any year without warning; these are the ones it is known to have right.
BUILT_IN_YEARS = frozenset(range(2007, 2027))


@cache
def _exchange_holidays(year: int) -> frozenset[date]:
    return frozenset(holidays.financial_holidays("XSHG", years=year)) if year in BUILT_IN_YEARS else frozenset()


@cache
def _state_holidays(year: int) -> holidays.HolidayBase:
    return holidays.country_holidays("CN", years=year)


@dataclass(frozen=True)
class Calendar:
    """The Shanghai exchange's calendar. An added year has only the closures entered for it."""

    added_years: frozenset[int] = frozenset()
    closures: frozenset[date] = frozenset()

    def covers(self, day: date) -> bool:
        return day.year in BUILT_IN_YEARS or day.year in self.added_years

    def require(self, day: date) -> None:
        if not self.covers(day):
            raise Refusal(
                msg("There is no trading calendar for {year}. A platform administrator can add it.", year=day.year)
            )

    def is_trading_day(self, day: date) -> bool:
        self.require(day)
        return day.weekday() < 5 and day not in self.closures and day not in _exchange_holidays(day.year)

    def is_working_day(self, day: date) -> bool:
        """The agreements' 工作日 is a trading day. In a year with no calendar, every weekday counts as one."""
        return self.is_trading_day(day) if self.covers(day) else day.weekday() < 5

    def is_state_working_day(self, day: date) -> bool:
        """With the make-up weekends, which are known for the built-in years alone."""
        if day.year in BUILT_IN_YEARS:
            return _state_holidays(day.year).is_working_day(day)
        return self.is_working_day(day)

    def is_valuation_day(self, day: date) -> bool:
        return self.is_trading_day(day) or (day.month % 3 == 0 and is_month_end(day))

    def next_valuation_day(self, after: date) -> date:
        day = after + DAY
        while not self.is_valuation_day(day):
            day += DAY
        return day

    def trading_day_from(self, day: date) -> date:
        """The first trading day on or after this one."""
        while not self.is_trading_day(day):
            day += DAY
        return day

    def has_passed(self, trading_days: int, after: date, today: date) -> bool:
        """Whether today is later than the last of so many trading days, counted from the day after `after`.

        In a year with no calendar every weekday counts, so that an alarm comes early rather than never.
        """
        day = after
        while trading_days and day < today:
            day += DAY
            trading_days -= self.is_working_day(day)
        return day < today
