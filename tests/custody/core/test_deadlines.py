from datetime import date

import pytest

from custody.core.calendars import Calendar
from custody.core.deadlines import due_after, last_working_day, reminder_day, report_due

day = date.fromisoformat


@pytest.mark.parametrize(
    ("event", "count", "unit", "due"),
    [
        ("2024-03-04", 1, "working_days", "2024-03-05"),
        ("2024-03-02", 1, "working_days", "2024-03-04"),
        ("2024-09-30", 15, "working_days", "2024-10-28"),  # the make-up Saturday, 12 October, is not counted
        ("2024-02-08", 1, "working_days", "2024-02-19"),  # the exchange shut on 9 February, a State working day
        ("2024-09-01", 30, "days", "2024-10-01"),  # not extended past the holiday
        ("2040-01-01", 30, "days", "2040-01-31"),  # needs no calendar
    ],
)
def test_counting_starts_on_the_day_after_the_event(event, count, unit, due):
    assert due_after(Calendar(), day(event), count, unit) == (day(due), False)


def test_a_count_into_a_year_with_no_calendar_is_provisional_until_the_year_is_added():
    event, added = day("2039-12-30"), Calendar(frozenset({2039, 2040}), frozenset({day("2040-01-02")}))
    assert due_after(Calendar(frozenset({2039})), event, 2, "working_days") == (day("2040-01-03"), True)
    assert due_after(added, event, 2, "working_days") == (day("2040-01-04"), False)


@pytest.mark.parametrize(("by", "last"), [("2024-10-07", "2024-09-30"), ("2024-10-08", "2024-10-08")])
def test_the_last_working_day_steps_back_over_holidays(by, last):
    assert last_working_day(Calendar(), day(by)) == day(last)


@pytest.mark.parametrize(
    ("end", "count", "unit", "public", "due"),
    [
        ("2024-09-30", 15, "working_days", True, "2024-10-25"),  # the State's count, with its make-up Saturday
        ("2024-09-30", 15, "working_days", False, "2024-10-28"),
        ("2024-01-31", 7, "working_days", True, "2024-02-08"),  # 4 February was worked
        ("2024-06-30", 2, "months", True, "2024-08-31"),  # a Saturday, and not 30 August
        ("2024-06-30", 60, "days", True, "2024-08-29"),
        ("2023-12-31", 2, "months", True, "2024-02-29"),
        ("2023-12-31", 90, "days", True, "2024-03-30"),
    ],
)
def test_a_reports_deadline(end, count, unit, public, due):
    assert report_due(Calendar(), day(end), count, unit, public=public) == (day(due), False)


def test_a_reports_date_in_a_year_with_no_calendar_is_provisional_in_any_unit():
    end = day("2039-12-31")
    assert report_due(Calendar(frozenset({2039})), end, 3, "months", public=True) == (day("2040-03-31"), True)
    assert report_due(Calendar(frozenset({2040})), end, 3, "months", public=True) == (day("2040-03-31"), False)


@pytest.mark.parametrize(
    ("arises", "due", "reminded"),
    [
        ("2024-12-31", "2025-03-31", "2025-03-17"),  # two weeks at most
        ("2024-05-31", "2024-06-07", "2024-06-05"),
        ("2024-09-25", "2024-10-08", "2024-09-30"),  # before the holiday, not in it
        ("2024-03-09", "2024-03-11", "2024-03-09"),  # never before it arises
    ],
)
def test_the_day_of_the_reminder(arises, due, reminded):
    assert reminder_day(Calendar(), day(arises), day(due)) == day(reminded)
