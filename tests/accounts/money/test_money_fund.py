"""A money fund's first days, through the portal and the API."""

from datetime import date
from decimal import Decimal as D

import pytest
import time_machine
from django.urls import reverse

from accounts.money import holders
from accounts.money.rules.notices import notice_of
from accounts.valuation import signoff
from accounts.valuation.models import SignOff
from custody.core.calendars import Calendar
from custody.runtime import verification
from funds import terms
from funds.duties import calendar
from funds.duties.models import Notice
from tests.reporting.supervision.desk import Desk
from tests.steps import done, refusal, take
from tests.world import OPERATOR, House, day, run_jobs, signed_in

SECURITIES = """
    证券代码,证券名称,证券类别,发行人,主体评级,票面利率(%),起息日,到期日,每年付息次数
    118001.IB,样例存单,同业存单,丙银行,AAA,0,2024-03-01,2024-07-29,0
"""
FLOWS = """
    确认编号,申请日期,确认日期,交收日期,业务类型,确认份额,确认金额
    F1,2024-03-01,2024-03-01,2024-03-01,认购,10000000,10000000
"""
#: 150 days, and 400.00 a day.
TRADES = """
    成交编号,成交日期,交收日期,证券代码,买卖方向,成交数量,成交价格
    T1,2024-03-01,2024-03-01,118001.IB,买入,60000,99.00
"""


@pytest.fixture
def money(db):
    agreed = terms.bundled("guojin-xinying")
    agreed = agreed.model_copy(update={"supervision": agreed.supervision.model_copy(update={"build_up_months": 0})})
    with time_machine.travel("2024-03-11 09:00+08:00"):
        house = House(agreed=agreed)
        for content in (SECURITIES, FLOWS, TRADES, "日期,证券代码,价格\n2024-03-01,118001.IB,99.00\n"):
            house.load(content)
        yield house


def report(house, on, percent):
    registrar = house.staff("registrar", at=house.manager)
    return take(registrar, "funds", house.code, "report_top_ten", day=on, percent=percent)


def test_the_top_ten_share_tightens_the_limits_when_it_arrives(money):
    money.close("2024-03-04")
    desk = Desk(money)

    def statuses(item):
        return [row["status"] for row in desk.results("2024-03-04", item=item)]

    (term,) = desk.results("2024-03-04", item="1")
    assert term["value"] == money.state("2024-03-04").gauges.average_term == 87
    assert statuses("15") == ["no_data", "ok", "ok"]
    done(report(money, "2024-03-04", "20"))
    run_jobs()
    assert statuses("15") + statuses("16") == ["waived"] * 6
    done(report(money, "2024-03-04", "50.01"))
    run_jobs()
    assert (statuses("15"), statuses("16")) == (["breach", "ok", "ok"], ["warning", "ok", "ok"])
    (case,) = desk.cases(item="15")
    assert (case.opened, case.kind, case.cure_by) == (day("2024-03-04"), "passive", day("2024-03-18"))
    assert "≤ 60 days" in signed_in(desk.supervisor).get(case.get_absolute_url()).text
    assert "not a trading day" in refusal(report(money, "2024-03-03", "20"))


def test_each_threshold_of_the_shadow_price_opens_its_own_case(money):
    prices = {"04": "98.60", "05": "98.10", "06": "98.10", "07": "99.05", "08": "99.95"}
    money.load("日期,证券代码,价格\n" + "".join(f"2024-03-{n},118001.IB,{price}\n" for n, price in prices.items()))
    money.close("2024-03-08")
    cases = [case for case in Desk(money).cases() if "eviation" in str(case.title)]
    found = sorted(
        (c.opened.day, str(c.title).partition(":")[0], c.cure_by.day, c.cured_on and c.cured_on.day) for c in cases
    )
    assert found == [
        (4, "Negative deviation of 0.25%", 11, 7),
        (5, "Deviation of 0.5%", 7, 7),
        (5, "Negative deviation of 0.5%", 5, 7),
        (6, "Negative deviation above 0.5% for two days", 6, 7),
        (8, "Deviation of 0.5%", 10, None),
        (8, "Positive deviation of 0.25%", 22, None),
        (8, "Positive deviation of 0.5%", 15, None),
    ]


def test_a_late_report_raises_an_alarm_on_both_sides_until_it_comes(money):
    alarms = Notice.objects.filter(topic__startswith="top-ten", cleared_at=None)
    holders.chase()
    assert not alarms.exists()
    with time_machine.travel("2024-03-11 10:01+08:00"):
        holders.chase()
        holders.chase()
        assert alarms.count() == 2
        done(report(money, "2024-03-08", "12.5"))
    assert not alarms.exists()
    duty = money.mandate.duties.get(kind="top_ten", period="2024-03-08")
    assert (duty.due, duty.done_on) == (day("2024-03-11"),) * 2
    assert ">Late<" in signed_in(money.maker).get(money.mandate.url("concentration")).text


def test_mondays_notice_waits_for_the_weekends_reviews(money):
    money.close("2024-03-04")
    for on in ("2024-03-04", "2024-03-02", "2024-03-03"):
        calendar.refresh(OPERATOR, money.mandate)
        duty = money.mandate.duties.get(kind="income_notice", period="2024-03-04")
        assert (duty.due, duty.done_on) == (day("2024-03-05"), None)
        review = money.send_table(on)
        assert review.verdict == "agreed"
        money.approve(signoff.request(money.maker, review.comparison, SignOff.CONFIRMED))
    duty.refresh_from_db()
    assert duty.done_on
    weekend = sum(money.state(on).earnings["A"].per_10k for on in ("2024-03-02", "2024-03-03"))
    assert f">{weekend}<" in signed_in(money.sender).get(money.mandate.url("money")).text
    assert not any(verification.verify().values())


def test_after_a_long_holiday_the_notice_is_due_on_the_second_day():
    first = date(2024, 1, 1)
    notice = notice_of(Calendar(), date(2024, 10, 8), first)
    assert (len(notice.holidays), notice.due.date) == (7, date(2024, 10, 9))
    assert notice_of(Calendar(), date(2024, 4, 3), first).due.date == date(2024, 4, 8)


def test_a_wrong_allocation_alarms_until_a_right_one_follows(money):
    money.close("2024-03-01")

    def send(user, *incomes):
        rows = "".join(f"{n},5000000.00,{income}\n" for n, income in enumerate(incomes))
        file = ("收益.csv", f"基金账号,持有份额,分配收益\n{rows}".encode())
        return take(user, "funds", money.code, "check_allocation", day="2024-03-01", file=file)

    assert "Send the valuation table" in refusal(send(money.sender, 200, 200))
    assert "cell is empty" in refusal(send(money.maker, "", 200))
    assert not money.mandate.allocations.exists()
    wrong = done(send(money.maker, "200.02", "199.98"))
    assert (wrong["agrees"], [each["share"] for each in wrong["wrong"]]) == (False, ["200.00"] * 2)
    alarms = Notice.objects.filter(topic__startswith="allocation", cleared_at=None)
    assert alarms.count() == 2
    assert signed_in(money.sender).get(reverse("allocation", args=[money.code, wrong["id"]])).status_code == 404
    money.send_table("2024-03-01")
    right = done(send(money.sender, 200, 200))
    assert (right["agrees"], D(right["totals"][0]["booked_income"]), alarms.count()) == (True, 400, 0)
