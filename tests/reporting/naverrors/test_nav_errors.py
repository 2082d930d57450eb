"""A published NAV that was wrong: its size, the loss, the duties, and who pays."""

from datetime import date
from decimal import Decimal as D

import pytest

from accounts.books.engine.chart import Key
from accounts.payments import expected
from accounts.valuation.rules.statement import ClassFigures
from custody.runtime import verification
from funds import terms
from funds.duties import calendar
from reporting.naverrors import papers, rules
from reporting.periodic.rules.periods import Span
from tests.reporting.naverrors.scene import FOUND, ORDERS, correct, misvalue
from tests.steps import created, done, read, refusal, take
from tests.world import OPERATOR, day, run_jobs, signed_in


def figures(nav):
    return ClassFigures(None, D(1000), D(nav))


def row(
    published, right="1.0000", ours=None, dealt=(), confirmed=True, origin="calculation", name="dongfanghong-xinhe"
):
    stood = figures(published), figures(right), figures(ours or published)
    return rules.row_of(rules.Day(date.min, "A", *stood, confirmed, list(map(D, dealt))), origin, terms.bundled(name))


@pytest.mark.parametrize(
    ("published", "grade"),
    [("1.0024", ""), ("1.0025", "report"), ("0.9951", "report"), ("0.9950", "announce"), ("1.0050", "announce")],
)
def test_the_thresholds_hold_at_the_bound(published, grade):
    assert row(published).grade == grade


def test_a_high_nav_costs_subscribers_and_the_fund_pays_redeemers_too_much():
    high, low = (row(nav, dealt=["1000", "-3000"]) for nav in ("1.0100", "0.9900"))
    assert [(each.holders_loss, each.fund_loss) for each in (high, low)] == [(10, 30), (30, 10)]
    assert row("1.0000", dealt=["1000"]) is None


def test_a_money_fund_loses_the_income_that_it_overstated():
    right = ClassFigures(D(10**8), D(10**8), D(1), D("0.5000"), D("1.8"))
    wrong = right._replace(net_assets=D(10**8 + 100), income_per_10k=D("0.5100"))
    found = rules.row_of(rules.Day(date.min, "A", wrong, right, right, True, []), "", terms.bundled("guojin-xinying"))
    assert (found.fund_loss, found.holders_loss, found.size) == (100, 0, D("0.0001"))


@pytest.mark.parametrize(
    ("case", "manager", "custodian"),
    [
        ({}, 75, 25),
        ({"ours": "1.0000"}, 100, 0),
        ({"confirmed": False}, 100, 0),
        ({"confirmed": False, "name": "huaan-niannianying"}, 75, 25),
        ({"origin": "custodian"}, 0, 100),
        ({"origin": "manager"}, 100, 0),
        ({"origin": "outside"}, 0, 0),
    ],
)
def test_the_loss_is_divided_as_the_agreement_says(case, manager, custodian):
    divided = rules.divide([row("1.0100", dealt=["-10000"], **case)], D(25))
    assert (divided.manager, divided.custodian, divided.owed_to_fund) == (manager, custodian, manager + custodian)


def test_the_fee_rates_give_the_shares_only_where_the_terms_say_so_and_both_are_fixed():
    agreed = terms.bundled("dongfanghong-xinhe")
    management, custody = (fee.rate for fee in agreed.fees if not fee.share_class)
    assert rules.share_by_fees(agreed) == 100 * custody / (management + custody)
    assert [rules.share_by_fees(terms.bundled(name)) for name in ("fangzheng-huli", "huaan-niannianying")] == [
        None,
        None,
    ]


def owed(house):
    calendar.refresh(OPERATOR, house.mandate)
    duties = house.mandate.duties.filter(kind__startswith="nav_error", done_on=None, is_lapsed=False)
    return {duty.kind.removeprefix("nav_error_"): duty.due for duty in duties}


def test_an_error_from_its_finding_to_the_money_in_the_books(running):
    house = misvalue(running)

    def step(name, user=house.maker, **data):
        return take(user, "nav-errors", pk, name, **data)

    correct(house)
    run_jobs()
    assert list(owed(house)) == ["record"]
    pk = created(take(house.maker, "funds", house.code, "open_nav_error", **FOUND))
    assert (set(owed(house)), owed(house)["announce"]) == ({"assess", "report", "announce"}, day("2024-03-14"))
    assert "State the custodian's" in refusal(step("assess", origin="calculation"))
    assert "cannot be done" in refusal(step("settle", day="2024-03-13"))
    done(step("assess", origin="calculation", share="20"))
    found = read(house.sender, "nav-errors", pk)
    assert [(r["date"], r["share_class"], r["published"], r["right"], r["size"]) for r in found["days"]] == [
        ("2024-03-07", name, "1.020", "1.010", "0.9901") for name in "AC"
    ]
    sums = {name: D(amount) for name, amount in found["division"].items()}
    assert sums == {
        "fund_loss": 3000,
        "holders_loss": 1000,
        "manager": 3200,
        "custodian": 800,
        "excused": 0,
        "owed_to_fund": 3000,
    }
    assert len(found["issued"]) == 1
    assert "Both sides were wrong" in signed_in(house.sender).get(f"/errors/{pk}/").text
    done(step("agree", house.sender))
    assert "must first be reported" in refusal(step("settle", day="2024-03-13"))
    done(step("report", house.sender, day="2024-03-12", reference="报字1号"))
    done(step("announce", house.sender, day="2024-03-13"))
    done(step("settle", day="2024-03-13"))
    house.close("2024-03-13")
    assert (house.state("2024-03-13").balances[Key("6302")], owed(house)) == (-3000, {})
    assert [each.amount for each in expected.movements(house.mandate, day("2024-03-13"), day("2024-03-13"))] == [3000]
    told = papers.findings(house.mandate, Span.parse("2024"))
    assert ("托管人承担 800.00 元" in told.rows[0][2], told.matters) == (True, [])
    again = created(take(house.maker, "funds", house.code, "open_nav_error", **FOUND))
    assert read(house.maker, "nav-errors", again)["days"] == []
    assert not any(verification.verify().values())


def test_nothing_is_assessed_before_the_replay_or_agreed_after_a_further_change(running):
    house = misvalue(running)
    pk = created(take(house.sender, "funds", house.code, "open_nav_error", **FOUND))
    assert "still being worked out" in refusal(take(house.maker, "funds", house.code, "open_nav_error", **FOUND))
    assess = {"origin": "manager"}
    assert "books agree" in refusal(take(house.maker, "nav-errors", pk, "assess", **assess))
    correct(house)
    assert "not yet closed" in refusal(take(house.maker, "nav-errors", pk, "assess", **assess))
    run_jobs()
    done(take(house.maker, "nav-errors", pk, "assess", **assess))
    house.load(ORDERS.replace("F3", "F5").replace("F4", "F6"))
    assert "changed since the assessment" in refusal(take(house.sender, "nav-errors", pk, "agree"))
    done(take(house.sender, "nav-errors", pk, "dispute", reason="确认数据不全"))
    assert read(house.maker, "nav-errors", pk)["status"] == "open"


def agreed_error(running, origin):
    house = misvalue(running)
    correct(house)
    run_jobs()
    pk = created(take(house.maker, "funds", house.code, "open_nav_error", **FOUND))
    done(take(house.maker, "nav-errors", pk, "assess", origin=origin))
    done(take(house.sender, "nav-errors", pk, "agree"))
    return house, pk


def test_an_agreement_does_not_outlast_its_assessment(running):
    house, pk = agreed_error(running, "custodian")
    assert read(house.sender, "nav-errors", pk)["agreed_on"]
    done(take(house.maker, "nav-errors", pk, "assess", origin="manager"))
    found = read(house.sender, "nav-errors", pk)
    assert (found["status"], found["agreed_on"]) == ("assessed", None)


def test_nothing_is_settled_on_an_assessment_that_a_late_confirmation_has_outdated(running):
    house, pk = agreed_error(running, "manager")
    done(take(house.sender, "nav-errors", pk, "report", day="2024-03-12", reference="报字1号"))
    done(take(house.sender, "nav-errors", pk, "announce", day="2024-03-13"))
    house.load(ORDERS.replace("F3", "F5").replace("F4", "F6"))
    assert "changed since the assessment" in refusal(take(house.maker, "nav-errors", pk, "settle", day="2024-03-13"))
    done(take(house.maker, "nav-errors", pk, "assess", origin="manager"))
    done(take(house.sender, "nav-errors", pk, "agree"))
    done(take(house.maker, "nav-errors", pk, "settle", day="2024-03-13"))
    assert D(read(house.maker, "nav-errors", pk)["division"]["owed_to_fund"]) == 6000
