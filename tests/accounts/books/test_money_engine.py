"""A money fund's books, as small ledgers."""

import csv
import json
from dataclasses import replace
from decimal import Decimal as D

import pytest

from accounts.books.engine.income import seven_day_yield
from accounts.books.engine.records import Placement
from accounts.books.engine.state import State
from funds.terms.schema import Income
from tests.accounts.books.ledgers import CLASS_FEE, Fund, bond, on

#: 100 days from 1 March.
BILL = bond("118001.IB", None, "03-01", "06-09", 0)


def money_fund(capital=None, fees=(), **income):
    return Fund(capital=capital, category="money", fees=fees, income=income)


def earning(rate="3.6", **options):
    """All of it is on deposit, and earns 100.00 a day."""
    fund = money_fund(**options)
    fund.placements.append(Placement("P1", "deposit", on("03-01"), on("06-01"), D(1_000_000), D(rate), 360))
    return fund


def test_every_published_yield_of_the_oracle_reproduces(shared):
    rows = list(csv.DictReader((shared / "oracles/yuebao-yields.csv").read_text().splitlines()))
    daily = [D(row["mfd_daily_yield"]) for row in rows]
    found = [seven_day_yield(daily[: n + 1], Income()) for n in range(6, len(rows))]
    assert len(found) == 421
    assert found == [D(row["mfd_7daily_yield"]) for row in rows[6:]]


@pytest.mark.parametrize(("carry_forward", "expected"), [("daily", "3.717"), ("monthly", "3.650")])
def test_the_yield_compounds_only_where_income_is_carried_forward_daily(carry_forward, expected):
    rules = Income(carry_forward=carry_forward)
    assert seven_day_yield([D(1)] * 7, rules) == D(expected)  # 1.0001 ^ 365 = 1.037172
    assert seven_day_yield([D(1)] * 6, rules) is None


def test_a_weekends_income_waits_as_a_liability_and_becomes_units_on_monday():
    fund = earning()
    assert fund.close("03-01").state.earnings["A"].per_10k == D("1.0000")
    assert (fund.close("03-03")["2232"], fund.worth) == (-200, {"A": 1_000_100})
    assert fund.state.earnings["A"].per_10k == D("0.9999")
    assert (fund.close("03-04")["2232"], fund.state.classes["A"][:3]) == (0, (1_000_400, 1_000_400, 1))


def test_monthly_carry_forward_is_on_the_months_last_trading_day():
    fund = earning(carry_forward="monthly")
    assert (fund.close("03-28")["2232"], fund.worth) == (-2800, {"A": 1_000_000})
    assert (fund.close("03-31")["2232"], fund.worth) == (-200, {"A": 1_002_900})


def test_a_negative_day_takes_units_away():
    fund = money_fund(fees=[{"kind": "management", "rate": "0.366"}]).close("03-08")
    assert fund.state.earnings["A"].per_10k == D("-0.1000")
    assert fund.state.earnings["A"].yield_7d == D("-0.364")
    assert fund.worth == {"A": 999_930}


def test_each_class_bears_its_own_fee_in_its_own_income():
    fund = earning(capital={"A": 600_000, "C": 400_000}, fees=[CLASS_FEE]).close("03-02")
    assert {name: each.income for name, each in fund.state.earnings.items()} == {"A": 60, "C": 36}


def test_lots_amortise_apart_and_a_sale_takes_from_each():
    fund = money_fund()
    fund.buy("03-01", BILL, 1000, 99)  # 10.00 a day
    fund.buy("03-21", BILL, 1000, "99.6")  # 400 over 80 days
    assert fund.close("03-21")["1103"] == 99_000 + 210 + 99_600 + 5
    fund.trade("03-22", "sell", BILL, 500, "99.5")
    fund.close("03-22")
    assert [(lot.quantity, lot.cost) for lot in fund.state.lots[BILL.code]] == [(750, 74_250), (750, 74_700)]
    assert fund["6111", "disposal"] == -(49_750 - D("49703.75"))
    assert fund["1103"] == 74_250 + 165 + 74_700 + D("7.50")
    assert fund.close("06-11").worth == {"A": 1_000_000 + 150_000 + 49_750 - 198_600}


def test_effective_interest_earns_less_at_first_and_ends_at_face():
    fund = money_fund(amortisation="effective_interest")
    fund.buy("03-01", BILL, 1000, 81)
    assert fund.close("04-19")["1103"] == 90_000  # half way, at the geometric mean
    assert fund.close("06-08")["1103"] == 100_000


def test_a_floater_accrues_each_rate_for_its_days_and_counts_to_its_reset():
    floater = replace(bond(), resets=[(on("03-05"), D("7.32"))], next_reset=on("04-05"))
    fund = money_fund()
    fund.buy("03-01", floater, 10_000, 100, interest=0)
    fund.close("03-06")
    assert fund["1103", "interest"] == 64 * 100 + 2 * 200
    assert fund.state.gauges[1:] == (30, (on("2029-01-01") - on("03-06")).days)


def test_the_shadow_price_moves_the_deviation_and_not_the_net_assets():
    fund = money_fund()
    fund.buy("03-01", BILL, 5000, 100)
    fund.quote("03-04", BILL, "99.4")
    assert fund.close("03-03").state.deviation is None
    assert (fund.close("03-04").state.deviation, fund.worth) == (D("-0.3000"), {"A": 1_000_000})


def test_an_unsettled_purchase_counts_against_the_average_term_in_trading_days():
    fund = money_fund()
    fund.buy("03-01", BILL, 5000, 100, settles="03-05")
    assert fund.close("03-01").state.gauges.average_term == 49  # half at 100 days, less half at 2


def test_the_state_survives_its_stored_form():
    fund = money_fund(amortisation="effective_interest")
    fund.buy("03-01", BILL, 1000, 99)
    stored = json.loads(json.dumps(fund.close("03-08").state.to_json()))
    assert State.from_json(fund.state.date, stored).to_json() == stored
