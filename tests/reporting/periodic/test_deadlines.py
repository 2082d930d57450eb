"""The duties that each agreement brings, and what moves, excuses and discharges them."""

from collections import Counter
from datetime import date, timedelta
from importlib import import_module

import pytest
from django.conf import settings
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.valuation import signoff
from custody.access.roles import Role
from custody.core.dates import days
from funds import terms
from funds.duties import calendar
from funds.duties.models import Notice
from funds.registry import services as registry
from funds.registry.models import CalendarYear, Closure
from funds.terms.flat import rebuild
from reporting.periodic.rules.periods import Span
from tests.funds.archive.shelf import on
from tests.funds.duties.post import addressed, hourly
from tests.reporting.periodic.desk import Desk
from tests.world import OPERATOR, House, run_jobs, signed_in


def dues(house, day="2025-04-01"):
    hourly(day)
    return {f"{d.kind} {d.period}": str(d.due) for d in house.mandate.duties.filter(is_lapsed=False)}


@pytest.mark.parametrize(
    ("agreement", "expected"),
    [
        (
            "huaan-niannianying",
            {
                "monthly_statement 2024-09": "2024-10-14",
                "custodian_statement 2024-09": "2024-10-14",
                "quarterly_report 2024Q3": "2024-10-25",
                "supervision_report 2024Q3": "2024-10-28",
                "interim_report 2024H1": "2024-08-31",
                "annual_report 2024": "2025-03-31",
                "custodian_report 2024": "2025-03-31",
                "prospectus_update 2025-03-01": "2025-03-01",
                "summary_update 2025-03-01": "2025-03-01",
                "nav_publication 2024-09-30": None,
            },
        ),
        (
            "fangzheng-huli",
            {
                "interim_report 2024H1": "2024-08-29",
                "custodian_report 2024H1": "2024-08-29",
                "prospectus_update 2024-09-01": "2024-10-16",
                "prospectus_update 2025-03-01": "2025-04-15",
                "summary_update 2025-03-01": None,
            },
        ),
        ("guojin-xinying", {"interim_report 2024H1": "2024-08-29", "custodian_statement 2024-09": None}),
        ("gongyin-jiazhi", {"monthly_statement 2024-09": None, "nav_publication 2024-09-30": "2024-10-10"}),
        ("dongfanghong-xinhe", {"nav_publication 2024-06-30": "2024-07-03", "nav_publication 2024-03-31": None}),
        ("statutory", {"quarterly_report 2024Q4": "2025-01-22", "interim_report 2024H1": "2024-08-31"}),
    ],
)
def test_each_agreement_gives_its_own_dates(db, agreement, expected):
    found = dues(House(agreed=agreement))
    assert {name: found.get(name) for name in expected} == expected


@pytest.mark.parametrize(
    ("agreement", "period", "due"),
    [
        ("huaan-niannianying", "2024-09", "2024-10-11"),
        ("huaan-niannianying", "2024Q3", "2024-10-15"),
        ("dongfanghong-xinhe", "2024Q3", "2024-10-17"),
        ("fangzheng-huli", "2024H1", "2024-10-28"),  # 20 calendar days
        ("guojin-xinying", "2024Q3", "2024-10-25"),  # no time of its own, so by the publication
        ("guojin-xinying", "2024-09", "None"),
    ],
)
def test_a_reviews_clock_starts_on_receipt(db, agreement, period, due):
    with on("2024-10-08"):
        desk = Desk(House(agreed=agreement))
        desk.submit(period, workbook=desk.workbook(period, figures={}))
    assert str(desk.duty(f"{Span.parse(period).kind}_review").due) == due


def test_a_fund_under_two_months_old_is_excused_its_public_reports(house):
    found = dues(house)
    assert ["quarterly_report 2024Q1" in found, "monthly_statement 2024-03" in found] == [False, True]
    assert (
        "under two months old: Quarterly report, 2024Q1"
        in signed_in(house.sender).get(house.mandate.url("fund_reports")).text
    )
    assert [Span.parse("2024").is_excused(date(2024, *day)) for day in ((10, 31), (11, 1))] == [False, True]


def amend(house, effective, **values):
    registry.add_terms(OPERATOR, house.mandate, rebuild(terms.bundled("huaan-niannianying"), values, {}), effective)


def moved(house):
    return [str(notice.text) for notice in Notice.objects.filter(topic__startswith="moved:", scope=house.mandate.scope)]


def test_an_amendment_moves_an_open_deadline_and_says_so_but_leaves_a_past_one(house):
    dues(house, "2024-10-08")
    amend(house, date(2024, 10, 9), quarterly_due_count=10)
    found = dues(house, "2024-10-09")
    assert [found[f"quarterly_report 2024Q{n}"] for n in (2, 3)] == ["2024-07-19", "2024-10-18"]
    assert found["prospectus_update V2"] == found["summary_update V2"] == "2024-10-12"
    (notice,) = moved(house)
    assert "Quarterly report, 2024Q3” has moved from 2024-10-25 to 2024-10-18" in notice
    assert "2024-10-18, moved from 2024-10-25" in signed_in(house.sender).get("/duties/").text


def test_a_date_in_a_year_with_no_calendar_is_provisional_until_its_holidays_move_it(house):
    hourly("2027-01-04")
    owed = house.mandate.duties.filter(period__in=["2026Q4", "2026"], party="manager").order_by("due")
    assert [(str(d.due), d.is_provisional) for d in owed.all()] == [("2027-01-21", True), ("2027-03-31", True)]
    Closure.objects.create(date=date(2027, 1, 1), reason="元旦")
    CalendarYear.objects.create(year=2027)
    hourly("2027-01-04")
    assert [(str(d.due), d.is_provisional) for d in owed.all()] == [("2027-01-22", False), ("2027-03-31", False)]
    assert any("2026Q4” has moved from 2027-01-21 to 2027-01-22" in notice for notice in moved(house))


def test_a_yearly_update_starts_the_year_afresh(house):
    with on("2024-08-01"):
        desk = Desk(house)
        update = desk.disclose("prospectus", "2024年第1号")
        desk.review(update, "confirm")
        desk.send(update, "publish", day="2024-08-01")
    hourly("2025-07-02")
    owed = house.mandate.duties.filter(kind="prospectus_update").order_by("due")
    assert [(str(duty.due), duty.done_on) for duty in owed] == [("2025-03-01", date(2024, 8, 1)), ("2025-08-01", None)]
    assert desk.duty("summary_update").done_on is None


def test_a_sign_off_discharges_the_later_nav_publication_for_good(db):
    agreed = rebuild(terms.bundled("huaan-niannianying"), {"nav_publication_days": 3}, {})
    with on("2024-03-08"):
        house = House(agreed=agreed)
        house.load_first_week()
        house.close("2024-03-08")
        for day in ("2024-03-01", "2024-03-05"):
            house.approve(signoff.request(house.maker, house.send_table(day).comparison, "confirmed"))
    hourly("2024-03-11")
    owed = house.mandate.duties.filter(kind="nav_publication", is_lapsed=False).order_by("arises")
    assert [(duty.arises.day, bool(duty.done_on)) for duty in owed] == [
        (n, n in (1, 5)) for n in (1, 4, 5, 6, 7, 8, 11)
    ]


def test_a_backlog_makes_one_notice_and_a_quiet_refresh_asks_no_more_for_a_longer_history(db):
    house, counts = House(agreed="dongfanghong-xinhe"), []
    for day in ("2024-09-02", "2026-09-01"):
        with on(day):
            calendar.refresh(OPERATOR, house.mandate)
            if not counts:
                assert (
                    Notice.objects.filter(scope=house.mandate.scope).exclude(topic__startswith="reminder").count() == 1
                )
            with CaptureQueriesContext(connection) as queries:
                calendar.refresh(OPERATOR, house.mandate)
        counts.append(len(queries))
    assert counts[0] == counts[1]


@pytest.mark.slow
def test_through_a_year_of_the_scheduler_every_duty_appears_reminds_and_escalates_once(house, mailoutbox):
    names = ["reporting.periodic.tasks.draft", "funds.duties.tasks.refresh", "funds.duties.tasks.send_mail"]
    assert set(names) <= set(settings.CELERY_BEAT_SCHEDULE)
    tasks = [getattr(import_module(name.rpartition(".")[0]), name.rpartition(".")[2]) for name in names]
    doer, first_seen, end = addressed(house, Role.REPORTING), {}, date(2025, 4, 1)
    for day in days(date(2024, 3, 1), end):
        with on(day):
            for task in tasks:
                task()
                run_jobs()
        first_seen = dict.fromkeys(house.mandate.duties.values_list("pk", flat=True), day) | first_seen

    owed = list(house.mandate.duties.filter(due__lt=end))
    expected = {"monthly_statement": 12, "custodian_statement": 12, "quarterly_report": 3, "supervision_report": 3}
    expected |= {"interim_report": 1, "annual_report": 1, "custodian_report": 2, "holder_register": 3}
    expected |= {"prospectus_update": 1, "summary_update": 1}
    counts = Counter(duty.kind for duty in owed)
    assert {kind: counts[kind] for kind in expected} == expected
    for duty in owed:
        sides = {"custodian": house.mandate.scope, "manager": f"mandate:{duty.manager_id}"}
        (reminder,) = Notice.objects.filter(topic=f"reminder:{duty.pk}")
        escalations = Notice.objects.filter(topic=f"duty:{duty.pk}").order_by("pk")
        waits = timedelta(days=duty.kind == "attestation")  # its period must be over
        assert first_seen[duty.pk] == duty.arises + waits <= reminder.raised_at.date() <= duty.due, duty
        assert reminder.scope == sides[duty.party]
        told = [(notice.scope, notice.raised_at.date()) for notice in escalations]
        assert told == [(scope, duty.due + timedelta(days=1)) for scope in sides.values()], duty

    assert [mail.to for mail in mailoutbox] == [[doer.email]] * len(mailoutbox)
    assert len({mail.body for mail in mailoutbox}) == len(mailoutbox) >= 2 * (12 + 3 + 2)
    drafts = Counter(house.mandate.reports.values_list("kind", flat=True))
    assert drafts == {"monthly": 13, "supervision": 5, "custodian": 2}
