from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal
from threading import Barrier

import pytest
import time_machine
from django.core.exceptions import PermissionDenied
from django.db import connection

from accounts.books import adjustments
from accounts.books import selectors as books
from accounts.books.engine.chart import Key
from accounts.books.engine.records import Line
from accounts.books.models import Day, Entry, Nav, Posting
from accounts.valuation import services as reviews
from custody.access.roles import Role
from custody.audit.models import Event
from custody.core.messages import Refusal, msg
from custody.runtime import jobs
from custody.runtime.verification import verify
from funds.archive.storage import Unavailable
from funds.registry.models import CalendarYear, Closure
from reporting.dayend import services, sources
from reporting.dayend.board import standings
from reporting.dayend.models import Hold
from tests.world import FLOWS, OPERATOR, SECURITIES, TRADES, House, day, run_jobs

MONDAY = date(2024, 3, 11)
WEEK = [date(2024, 3, n) for n in (1, 4, 5, 6, 7, 8)]
ONE_CLASS = FLOWS.replace(",C,", ",A,")
TRADE = "成交编号,成交日期,交收日期,证券代码,买卖方向,成交数量,成交价格,应计利息\n"
PRICE = "日期,证券代码,价格\n"


def reasons(outcome):
    return [str(problem) for problem in outcome.problems]


def run(house, through):
    return services.run(OPERATOR, house.book, day(through))


def test_it_catches_up_on_valuation_days_and_a_second_run_does_nothing(house):
    house.load_first_week()
    assert house.close("2024-03-10").closed == WEEK
    events = Event.objects.count()
    assert house.close("2024-03-10").closed == []
    assert Event.objects.count() == events
    assert house.close("2024-04-01").closed[-3:] == [date(2024, 3, 29), date(2024, 3, 31), date(2024, 4, 1)]


def test_it_waits_naming_each_source_and_goes_on_when_they_arrive(running):
    assert reasons(run(running, MONDAY)) == [
        "Trades have not arrived.",
        "Prices have not arrived for: 288001.IB 608801.SH",
    ]
    run(running, MONDAY)
    assert Event.objects.filter(name="dayend.waiting").count() == 1
    assert standings(running.maker)[0].hold.date == MONDAY
    assert standings(running.sender)[0].hold is None
    running.load(TRADE + "T3,2024-03-11,2024-03-12,608801.SH,卖出,100,10.50,0")
    running.load(PRICE + "2024-03-11,608801.SH,10.60")
    assert reasons(run(running, MONDAY)) == ["Prices have not arrived for: 288001.IB"]
    running.load(PRICE + "2024-03-11,288001.IB,100.30")
    assert run(running, MONDAY).closed == [MONDAY]
    assert not Hold.objects.exists()


def test_a_declaration_stands_in_for_one_source_through_one_day(db):
    house = House(agreed="statutory")
    house.load(ONE_CLASS)
    services.declare(house.maker, house.book, date(2024, 3, 5), [sources.TRADES])
    assert reasons(run(house, MONDAY)) == ["The registrar's confirmations have not arrived."]
    services.declare(house.maker, house.book, MONDAY, [sources.FLOWS])
    outcome = run(house, MONDAY)
    assert (outcome.stopped_at, reasons(outcome)) == (date(2024, 3, 6), ["Trades have not arrived."])


def test_no_price_is_awaited_for_what_was_sold_out_or_has_matured(house):
    house.load(SECURITIES.replace("2024-01-01,2029-01-01", "2023-03-05,2024-03-05"))
    for content in (FLOWS, TRADES, PRICE + "2024-03-04,608801.SH,10\n2024-03-04,288001.IB,100"):
        house.load(content)
    house.load(TRADE + "T3,2024-03-05,2024-03-06,608801.SH,卖出,500000,10.50,0")
    assert run(house, "2024-03-05").closed == WEEK[:3]


def test_a_quarters_last_sunday_gives_unlisted_funds_time_to_publish(house):
    house.load("证券代码,证券名称,证券类别\n990001.OF,样例基金,债券型基金")
    for content in (
        FLOWS,
        PRICE + "2024-03-04,990001.OF,1.1",
        TRADE + "T1,2024-03-04,2024-03-04,990001.OF,买入,9,1.1,0",
    ):
        house.load(content)
    house.close("2024-03-29")
    with time_machine.travel("2024-03-31 01:00Z"):
        assert reasons(run(house, "2024-03-31")) == ["Prices have not arrived for: 990001.OF"]
    with time_machine.travel("2024-04-01 01:00Z"):
        assert run(house, "2024-03-31").closed == [date(2024, 3, 31)]


def test_no_declaration_makes_a_security_without_a_price_worth_nothing(house):
    for content in (SECURITIES, FLOWS, TRADES, PRICE + "2024-03-04,288001.IB,100"):
        house.load(content)
    outcome = house.close("2024-03-08")
    assert outcome.closed == WEEK[:1]
    assert reasons(outcome) == ["608801.SH is held but has no price on or before 2024-03-04."]


def test_only_the_funds_own_accountants_declare_or_run(house):
    for user in (house.sender, house.staff(Role.AUDITOR), house.staff(Role.FUND_ACCOUNTANT, granted=False)):
        for service in (services.declare, services.run):
            with pytest.raises(PermissionDenied):
                service(user, house.book, MONDAY)


@time_machine.travel("2024-03-04 16:30Z")
def test_today_is_shanghais_and_tomorrow_does_not_close(house):
    house.load(FLOWS)
    with pytest.raises(Refusal, match="2024-03-06 has not come yet"):
        house.close("2024-03-06")
    assert house.close("2024-03-05").closed == WEEK[:3]


@time_machine.travel("2027-01-01 04:00Z")
def test_a_year_with_no_calendar_holds_the_fund_until_it_is_added(db):
    house = House(agreed="statutory")
    house.fund.mandates.update(start=date(2026, 12, 31))
    house.fund.effective = date(2026, 12, 31)
    house.fund.save()
    house.book.mandate.refresh_from_db()
    house.load(ONE_CLASS.replace("2024-03-01", "2026-12-31"))
    assert house.close("2026-12-31").closed == [date(2026, 12, 31)]
    with pytest.raises(Refusal, match="no trading calendar for 2027"):
        house.close("2027-01-01")
    with time_machine.travel("2027-01-01 05:00Z"):
        services.schedule()
        run_jobs()
        assert "no trading calendar for 2027" in str(Hold.objects.get().problems[0])
        Closure.objects.create(date=date(2027, 1, 1), reason="元旦")
        CalendarYear.objects.create(year=2027)
        services.schedule()
        run_jobs()
    assert not Hold.objects.exists()


@pytest.mark.parametrize("is_due", [True, False])
def test_a_closed_periods_last_day_waits_for_the_floating_fee_or_word_that_none_is_due(db, is_due):
    house = House(agreed="fangzheng-huli", open_periods=[(date(2024, 3, 7), date(2024, 3, 8))])
    house.load(ONE_CLASS)
    outcome, last = house.close("2024-03-08"), date(2024, 3, 6)
    assert outcome.stopped_at == last
    assert "floating management fee" in reasons(outcome)[0]
    if is_due:
        lines = [Line(Key("6403"), Decimal(500)), Line(Key("2206"), Decimal(-500))]
        house.approve(adjustments.request_voucher(house.maker, house.mandate, last, "浮动管理费", lines))
    else:
        services.declare(house.maker, house.book, last, [sources.FEE])
    assert house.close("2024-03-08").closed == WEEK[3:]
    assert house.state("2024-03-08").balances.get(Key("2206"), 0) == (-500 if is_due else 0)


def test_the_schedule_leaves_a_fund_alone_while_files_come_and_one_failure_holds_up_no_other(db, monkeypatch):
    with time_machine.travel("2024-03-04 10:00Z", tick=False) as clock:
        broken, sound = House(), House("970002")
        for house in (broken, sound):
            house.load(FLOWS)
            services.declare(OPERATOR, house.book, WEEK[1])
        closed = reviews.day_closed
        monkeypatch.setattr(reviews, "day_closed", lambda who, d: 1 / 0 if d.book == broken.book else closed(who, d))
        services.schedule()
        assert not jobs.pending().exists()
        clock.shift(services.QUIET)
        services.schedule()
        run_jobs()
        assert [books.days(house.book).count() for house in (broken, sound)] == [0, 2]
        assert Hold.objects.get(book=broken.book).is_failure
        monkeypatch.undo()
        services.schedule()
        assert [job.subject for job in jobs.pending()] == [broken.book.pk]
        run_jobs()
        assert books.days(broken.book).count() == 2


def test_a_day_that_the_archive_stopped_is_tried_again_though_nothing_has_changed(db, monkeypatch):
    def away(actor, day):
        raise Unavailable(msg("The archive cannot be used: {cause}", cause="silence"))

    with time_machine.travel("2024-03-04 10:00Z", tick=False) as clock:
        house = House()
        house.load(FLOWS)
        with monkeypatch.context() as patch:
            patch.setattr(reviews, "day_closed", away)
            assert reasons(house.close("2024-03-04")) == ["The archive cannot be used: silence"]
        clock.shift(services.QUIET)
        services.schedule()
        run_jobs()
        assert books.days(house.book).count() == 2


def test_a_fund_that_waits_is_tried_again_only_when_something_has_changed(db):
    def is_tried():
        clock.shift(services.QUIET)
        services.schedule()
        found = jobs.pending().filter(kind=services.JOB).exists()
        run_jobs()
        return found

    with time_machine.travel("2024-03-11 10:00Z", tick=False) as clock:
        running = House()
        running.load_first_week()
        running.close("2024-03-08")
        assert [is_tried(), is_tried()] == [True, False]
        running.load("日期,证券代码,价格\n2024-03-11,608801.SH,10.00\n2024-03-11,288001.IB,100\n")
        assert [is_tried(), is_tried()] == [True, False]
        clock.shift(3600)
        assert [is_tried(), is_tried()] == [True, False]
        services.declare(OPERATOR, running.book, date(2024, 3, 11))
        assert is_tried()
    assert books.last_closed(running.book) == date(2024, 3, 11)


@pytest.mark.external
def test_a_crash_in_mid_day_leaves_nothing_of_that_day(transactional_db, monkeypatch):
    house = House()
    house.load_first_week()
    house.close("2024-03-01")
    services.declare(OPERATOR, house.book, WEEK[-1])

    def counts():
        return [model.objects.count() for model in (Posting, Entry, Day, Nav, Event)]

    def crash(actor, posted):
        raise KeyboardInterrupt

    before = counts()
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(reviews, "day_closed", crash)
        run(house, WEEK[-1])
    assert counts() == before
    assert run(house, WEEK[-1]).closed == WEEK[1:]
    assert not any(verify().values())


@pytest.mark.external
def test_two_closes_at_once_close_each_day_once(transactional_db):
    house, together = House(), Barrier(2)
    house.load_first_week()
    services.declare(OPERATOR, house.book, WEEK[-1])

    def close(_):
        try:
            together.wait(30)
            return run(house, WEEK[-1])
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(close, range(2))
    assert first.problems + second.problems == []
    assert sorted(first.closed + second.closed) == WEEK
    assert not any(verify().values())
