"""A distribution, from its plan to its payment."""

from datetime import date
from decimal import Decimal as D

import pytest
import time_machine
from django.db import IntegrityError, transaction

from accounts.books.engine.chart import Key
from accounts.payments import hooks
from accounts.valuation.selectors import nav_data
from funds.duties import calendar
from reporting.demo import registers
from reporting.distributions.models import Distribution, Part
from reporting.periodic import recomputing
from reporting.periodic.rules.periods import Span
from tests.accounts.measures.test_measures import record
from tests.accounts.payments import desk as payments
from tests.funds.archive.shelf import damage
from tests.reporting.distributions.desk import RESULT, Desk
from tests.reporting.periodic.desk import pdf_of, place, taken_on_at_midsummer, words
from tests.steps import done, refusal, take
from tests.test_cases import custody
from tests.world import OPERATOR, day, signed_in


@pytest.fixture
def clock(db):
    with time_machine.travel("2024-03-11 09:30+08:00", tick=False) as traveller:
        yield lambda text: traveller.move_to(f"{text} 09:30+08:00")


@pytest.fixture
def desk(clock):
    return Desk()


def owed(state):
    return [-state.balances.get(Key("2232", "", name), 0) for name in "AC"]


def test_a_plan_is_booked_reinvested_paid_as_planned_and_reported(desk, clock, monkeypatch, tmp_path):
    monkeypatch.setattr(hooks, "checks", [])  # the small fund keeps few of its limits
    house, cashiers = desk.house, payments.Desk(desk.house)
    desk.announce()
    assert "该方案符合约定，本托管人予以确认" in words(pdf_of(house.mandate.issues.get()))
    assert house.mandate.record_dates.get().date == date(2024, 3, 13)

    clock("2024-03-14")
    house.close("2024-03-13")
    eve, ex = house.state("2024-03-12"), house.state("2024-03-13")
    assert owed(ex) == [160_000, 20_000]
    assert [eve.classes[n].unit_nav - ex.classes[n].unit_nav for n in "AC"] == [D("0.020"), D("0.010")]
    published = nav_data(OPERATOR, house.mandate, day("2024-03-13"))
    assert [nav["cumulative_nav"] for nav in published] == [eve.classes[n].unit_nav for n in "AC"]

    def instruct(amount):
        return cashiers.send(amount, kind="distribution", **payments.CLEARING)

    def verdict(instruction):
        return next((f.outcome, str(f.reason)) for f in instruction.findings if "equals the plan" in str(f.title))

    units = str(round(50_000 / ex.classes["A"].unit_nav, 2))
    assert "Rounding 40 accounts cannot explain" in refusal(
        desk.manager("send_result", **RESULT | {"cash_C": "19999.59"})
    )
    assert "units are not what 50,000.00 buys" in refusal(desk.manager("send_result", **RESULT, units_A="50000"))
    registers.send(house.mandate, house.staff("archivist"), day("2024-03-13"))
    assert "has only" in refusal(desk.manager("send_result", **RESULT | {"accounts": 100_000}))
    done(desk.manager("send_result", **RESULT, units_A=units))
    done(desk.custodian("accept_result"))

    clock("2024-03-15")
    cashiers.designate("clearing", payments.CLEARING)
    assert verdict(instruct("130000.00")) == ("fail", "Distribution FH20240313 has 129,999.98 to pay.")
    cashiers.pay(instruct("129999.98"))
    assert verdict(instruct("129999.98"))[0] == "fail"
    assert "cannot be done" in refusal(desk.custodian("return_result", reason="有误"))
    calendar.refresh(OPERATOR, house.mandate)
    assert desk.read()["paid_on"] == desk.duties()["payment"] == "2024-03-15"
    assert all(desk.duties().values())

    clock("2024-04-01")
    house.close("2024-03-31")
    end, figures = house.state("2024-03-31"), recomputing.recompute(house.mandate, Span.parse("2024Q1")).figures
    assert (owed(end), end.classes["A"].units) == ([0, 0], 8_000_000 + D(units))
    expected = {
        "distributions/for_ten/A": D("0.2"),
        "distributions/amount/A": D("159999.98"),
        "changes/distributed/total": D("-179999.98"),
        "changes/subscribed/total": 50_000,
        "changes/other/total": 0,
        "units/subscribed/A": D(units),
    }
    assert {name: figures[place(name)] for name in expected} == expected
    before, after = eve.classes["A"].unit_nav, end.classes["A"].unit_nav
    assert figures[place("growth/period/A")] == round(100 * (before * after / (before - D("0.02")) - 1), 2)
    assert sum(figures[place(f"indicators/profit/{name}")] for name in "AC") == figures[place("profit/profit/now")]
    custody("report", "monthly", "--fund", house.code, "--period", "2024-03", "--out", tmp_path / "month.pdf")
    assert "-179,999.98" in words((tmp_path / "month.pdf").read_bytes())
    assert "Carried out" in signed_in(house.sender).get(f"/distributions/{desk.pk}/").text
    assert damage() == []


def test_what_the_terms_forbid_is_refused_with_its_clause_and_leaves_nothing(desk):
    for changes, said in (
        ({"per_ten_A": "0.26"}, "clause 九(一)1: Ten units get no more than their distributable profit (class A)"),
        ({"per_ten_A": None, "per_ten_C": None}, "at least one class"),
        ({"profit_C": None}, "State the distributable profit of class C"),
        ({"pay_date": "2024-03-16"}, "2024-03-16 is not a trading day"),
        ({"pay_date": "2024-03-13"}, "must run in order"),
        (
            {"base_date": "2024-03-05", "record_date": "2024-03-07", "profit_A": 1, "profit_C": 1},
            "is signed off already",
        ),
    ):
        assert said in refusal(desk.offer(**changes))
    assert not Distribution.objects.exists()
    desk.propose()
    assert "has that ex-date" in refusal(desk.offer())
    assert "no more than their distributable profit" in refusal(desk.offer(record_date="2024-03-14"))
    for step, fields in (("announce", {"day": "2024-03-11"}), ("send_result", RESULT | {"day": "2024-03-11"})):
        assert "cannot be done" in refusal(desk.manager(step, **fields))
    done(desk.manager("withdraw", reason="调整方案"))
    assert desk.duties() == {}
    desk.propose(per_ten_A="0.1")


def test_a_misstated_profit_needs_a_reason_and_a_dissent_is_filed_before_the_plan_goes_ahead(desk):
    desk.propose(profit_A="999999.00")
    assert "The distributable profit is the custodian's (class A)" in refusal(desk.custodian("confirm"))
    done(desk.custodian("dissent", reason="可供分配利润不符"))
    assert "不予确认。理由：可供分配利润不符" in words(pdf_of(desk.house.mandate.issues.get()))
    assert "cannot be done" in refusal(desk.manager("announce", day="2024-03-11"))
    done(desk.custodian("record_filing", day="2024-03-11", reference="备案1号"))
    done(desk.manager("announce", day="2024-03-11"))


def test_a_plan_cancelled_after_its_announcement_is_owed_no_register(desk, clock):
    desk.announce()
    clock("2024-03-14")
    calendar.refresh(OPERATOR, desk.house.mandate)
    owed = desk.house.mandate.duties.filter(kind="holder_register", arises__gt="2024-03-08")
    assert [duty.status for duty in owed.all()] == ["open"]
    done(desk.custodian("cancel", reason="管理人取消"))
    assert [duty.status for duty in owed.all()] == ["lapsed"]


def test_a_plan_agreed_late_reopens_its_ex_date_and_a_cancelled_one_leaves_the_books(desk, clock):
    desk.propose()
    clock("2024-03-14")
    desk.house.close("2024-03-13")
    without = desk.house.state("2024-03-13")
    done(desk.custodian("confirm"))
    desk.house.close("2024-03-13")
    assert desk.house.state("2024-03-13").net_assets == without.net_assets - 180_000
    done(desk.custodian("cancel", reason="管理人取消"))
    desk.house.close("2024-03-13")
    assert desk.house.state("2024-03-13") == without
    assert desk.house.mandate.issues.get().is_superseded


def test_a_periodic_fund_pays_in_an_open_period_and_reinvests_at_the_payment_dates_nav(clock):
    desk = Desk(agreed="fangzheng-huli", open_periods=[(date(2024, 3, 11), date(2024, 3, 15))])
    record(desk.house, "deposit_rate", first="2015-10-24", rate="1.5")  # for the closed period's floating fee
    calendar.refresh(OPERATOR, desk.house.mandate)
    assert desk.duties() == {"minimum": None}
    rates = {"per_ten_A": "0.24"}
    assert "九(一)1: The payment date is in an open period" in refusal(desk.offer(pay_date="2024-03-18", **rates))
    assert "at least 90.00% of the closed period's realised income" in refusal(desk.offer())
    desk.announce(**rates)

    clock("2024-03-14")
    desk.house.close("2024-03-13")
    result = RESULT | {"cash_A": "190000.00", "cash_C": None, "reinvested_C": None}
    assert "follows the NAV of 2024-03-15" in refusal(desk.manager("send_result", **result, units_A="50000"))
    done(desk.manager("send_result", **result))
    done(desk.custodian("accept_result"))
    assert desk.duties()["minimum"] == "2024-03-14"

    clock("2024-03-18")
    desk.house.close("2024-03-15")
    units = round(50_000 / desk.house.state("2024-03-15").classes["A"].unit_nav, 2)
    done(desk.manager("send_result", day="2024-03-18", accounts=40, units_A=str(units)))
    done(desk.custodian("accept_result"))
    desk.house.close("2024-03-18")
    state = desk.house.state("2024-03-18")
    assert (state.classes["A"].units, owed(state)) == (10_000_000 + units, [190_000, 0])

    done(desk.custodian("return_result", reason="登记机构重算"))
    desk.house.close("2024-03-18")
    state = desk.house.state("2024-03-18")
    assert (state.classes["A"].units, owed(state)) == (10_000_000, [240_000, 0])


def test_the_manager_sees_the_custodians_profit_only_for_a_day_whose_table_it_has_sent(desk):
    desk.house.close("2024-03-11")
    desk.propose(base_date="2024-03-11")
    assert {check["bound"] for check in desk.read(desk.house.sender)["checks"]} == {None}
    assert any(check["bound"] for check in desk.read()["checks"])
    assert "The base date's NAV is signed off" in refusal(desk.custodian("confirm"))


def test_a_plan_cannot_be_edited_and_verify_finds_a_changed_result(desk):
    desk.propose()
    for change in (lambda: Part.objects.update(per_unit=1), lambda: Distribution.objects.update(ex_date="2024-03-14")):
        with pytest.raises(IntegrityError), transaction.atomic():
            change()
    Part.objects.update(cash=1)
    assert damage() == [f"Distribution {desk.pk} is not the one in the audit trail."]


def test_a_distribution_from_before_the_take_on_counts_in_the_cumulative_nav_and_makes_no_entry(db):
    house = taken_on_at_midsummer()

    def record(on):
        return take(house.maker, "funds", house.code, "record_earlier_distribution", ex_date=on, per_ten_A="0.125")

    assert "A distribution since then needs a plan" in refusal(record("2024-06-27"))
    done(record("2024-05-15"))
    first, second = nav_data(OPERATOR, house.mandate, day("2024-06-28"))
    assert (first["cumulative_nav"] - first["unit_nav"], second["cumulative_nav"]) == (D("0.0125"), second["unit_nav"])
    assert owed(house.state("2024-06-28")) == [0, 0]
