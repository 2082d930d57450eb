"""The pure engine, as small ledgers. Each expected figure is worked out in a comment or is plain to see."""

import csv
import json
from collections import defaultdict
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal as D

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from accounts.books.engine import bonds
from accounts.books.engine.chart import Key
from accounts.books.engine.records import CorporateAction, Placement, Quote, Security
from accounts.books.engine.state import State
from custody.core.messages import Refusal
from custody.core.securities import AssetClass
from tests.accounts.books.ledgers import CLASS_FEE, MANAGEMENT, MONEY, STOCK, Fund, bond, on

# Fees


def test_a_weekend_accrues_three_fees_on_fridays_net_assets_each_rounded_alone():
    fund = Fund(fees=[MANAGEMENT])
    assert fund.close("03-01")["2206"] == 0
    assert fund.close("03-04")["2206"] == D("-98.37")  # 12,000 / 366 = 32.787; rounded together it is 98.36
    assert fund.close("03-05")["6403"] == D("131.15")  # 999,901.63 gives 32.78


def test_each_days_fee_divides_by_the_length_of_its_own_year():
    fund = Fund("2023-12-29", fees=[MANAGEMENT]).close("01-02")
    fees = [entry.lines[0].amount for entry in fund.entries if entry.kind == "fee"]
    assert fees == [D("32.88"), D("32.88"), D("32.78"), D("32.78")]  # Sunday the 31st is valued, at 999,934.24


def test_a_class_alone_bears_its_sales_service_fee():
    fund = Fund(capital={"A": 3_000_000, "C": 1_000_000}, fees=[CLASS_FEE]).close("03-04")
    assert fund.worth == {"A": 3_000_000, "C": 999_970}


def fund_of_funds(*held):
    fees = [
        {"kind": "management", "rate": "3.66", "excludes": "own_managed"},
        {"kind": "custody", "rate": "0.366", "excludes": "own_custodied"},
    ]
    fund = Fund("03-04", fees=fees)
    for number, (manager, custodian, units) in enumerate(held):
        security = Security(f"98010{number}.OF", AssetClass.FUND, fund_manager=manager, fund_custodian=custodian)
        fund.buy("03-04", security, units, 1)
    return fund


def test_a_fund_of_funds_pays_no_fee_on_the_market_value_of_its_own_parties_funds():
    fund = fund_of_funds(("乙基金", "丙银行", 200_000), ("丁基金", "甲银行", 100_000))
    fund.quotes["980100.OF"] = [Quote(on("03-04"), D("1.5")), Quote(on("03-05"), D(2))]
    fund.close("03-05")  # Monday's net assets were 1,100,000
    assert (fund["6403"], fund["6404"]) == (80, 10)


def test_an_exempt_fee_never_goes_below_zero():
    fund = fund_of_funds(("乙基金", "丙银行", 1_200_000)).close("03-05")
    assert (fund["6403"], fund["6404"]) == (0, 10)


def test_a_held_fund_whose_manager_is_unknown_stops_the_fee():
    with pytest.raises(Refusal, match=r"who manages and who holds the fund 980100\.OF"):
        fund_of_funds(("", "丙银行", 100)).close("03-05")


def test_an_unstated_fee_stops_the_day_and_a_floating_one_accrues_nothing():
    with pytest.raises(Refusal, match="no management fee"):
        Fund(fees=[{"kind": "management", "method": "unstated"}]).close("03-04")
    floating = Fund(fees=[{"kind": "management", "method": "floating"}], operation="periodic_open")
    assert floating.close("03-04").worth == {"A": 1_000_000}


# Bonds


@pytest.mark.parametrize(
    ("security", "day", "expected"),
    [
        (bond(), "01-01", "0.01"),  # 3.66 / 366: the first day counts
        (bond(), "03-01", "0.61"),
        (bond(), "12-31", "3.66"),
        (bond(), "2025-01-01", "0.01002740"),  # 3.66 / 365
        (bond(), "2023-12-31", "0"),
        (bond(rate="3", per_year=2), "03-01", "0.50274725"),  # 1.5 × 61 / 182
        (bond(rate="3", start="2023-08-31", per_year=2), "02-29", "0.00815217"),  # 1.5 / 184, up to 31 August
        (bond("018801.SH", "3.65"), "02-28", "0.59"),
        (bond("018801.SH", "3.65"), "02-29", "0.59"),
        (bond("108801.SZ", "3.65"), "03-01", "0.60"),
        (bond(rate="3.65", per_year=0), "2025-01-10", "3.75"),  # a year unpaid, and ten days
    ],
)
def test_accrued_interest_follows_the_market(security, day, expected):
    assert bonds.accrued(security, on(day)) == D(expected)


def test_accrued_interest_matches_a_vendors_figures(shared):
    rows = list(csv.DictReader((shared / "oracles/accrued-interest.csv").read_text().splitlines()))
    assert {row["market"] for row in rows} == {"interbank", "exchange"}
    for row in rows:
        security = bond(row["code"], row["coupon_pct"], row["carry_date"], row["maturity"], int(row["frequency"]))
        through = on(row["settlement"]) - timedelta(row["market"] == "interbank")
        assert round(bonds.accrued(security, through), 6) == D(row["accrued_per_100"])


def test_a_coupon_on_a_holiday_is_owed_that_day_and_paid_on_the_next_trading_day():
    fund = Fund("06-27")
    fund.buy("06-27", bond(start="2023-06-30", maturity="2028-06-30"), 1000, 100, interest=3630)
    fund.close("06-30")  # a Sunday, valued because it ends a quarter
    assert (fund["3003"], fund["1103", "interest"], fund["1002"]) == (3660, D("10.03"), 896_370)
    fund.close("07-01")
    assert (fund["3003"], fund["1002"]) == (0, 900_030)


def test_a_bond_bought_on_its_coupon_date_gets_no_coupon():
    fund = Fund()
    fund.buy("03-05", bond(rate="3.65", start="2023-03-05"), 1000, 100)
    assert fund.close("03-06").worth == {"A": 1_000_020}


def test_maturity_pays_the_face_with_the_last_coupon_and_ends_the_holding():
    fund = Fund()
    fund.buy("03-01", bond(start="2023-03-03", maturity="03-03"), 1000, "99.90", interest=3640)
    fund.close("03-04")
    assert fund.state.holdings == {}
    assert (fund["1002"], fund["1103"], fund["6111", "disposal"], fund["6111", "coupon"]) == (1_000_120, 0, -100, -20)


@pytest.mark.parametrize(("rate", "paid"), [("3", 106_000), ("0", 100_000)])
def test_a_bond_with_no_coupon_dates_pays_everything_at_maturity(rate, paid):
    fund = Fund()
    fund.buy("03-01", bond(rate=rate, start="2022-03-05", maturity="03-05", per_year=0), 1000, 100)
    assert fund.close("03-05")["1002"] == 900_000 + paid


def test_a_full_price_loses_the_interest_of_its_own_date():
    fund = Fund()
    fund.trade("03-01", "buy", bond(), 1000, 100, interest=600)
    fund.quote("03-01", bond(), "101.11", full=True)
    fund.close("03-04")
    assert (fund["1103", "gain"], fund["1103", "interest"]) == (500, 640)


def test_selling_a_bond_leaves_no_interest_behind():
    fund = Fund()
    fund.buy("03-01", bond(), 1000, 100, interest=600)
    fund.trade("03-05", "sell", bond(), 1000, 100, interest=645)
    fund.close("03-05")
    assert (fund["1103"], fund["6111", "coupon"], fund["1002"]) == (0, -45, 1_000_045)


@pytest.mark.parametrize("lump", [Key("1204"), Key("1103")])
def test_interest_taken_on_in_one_sum_is_not_earned_again(lump):
    fund = Fund()
    fund.take_on(bond(), 1000, {lump: D(650)})  # 610 is the bond's
    fund.close("03-04")
    assert (fund.state.balances[lump], fund["1103", "interest"], fund["6111"]) == (40, 640, -30)


@pytest.mark.parametrize("missing", ["coupon_rate", "start_date", "maturity_date", "coupons_per_year"])
def test_a_bond_with_a_term_missing_stops_the_day(missing):
    fund = Fund()
    fund.buy("03-01", replace(bond(), **{missing: None}), 1000, 100)
    with pytest.raises(Refusal, match=r"288001\.IB needs its coupon"):
        fund.close("03-01")


def test_a_bond_with_an_unknown_coupon_does_not_mature_as_if_it_had_none():
    fund = Fund()
    fund.take_on(bond(rate=None, start="2023-03-03", maturity="03-03"), 1000, {})
    with pytest.raises(Refusal, match=r"288001\.IB needs its coupon"):
        fund.close("03-04")


# Stocks and funds


def test_a_trade_waits_in_clearing_and_its_charges_are_not_cost():
    fund = Fund()
    fund.buy("03-01", STOCK, 333, "10.005", settles="03-04", charges=5)  # 3,331.665
    fund.close("03-01")
    assert (fund["1102"], fund["3003"], fund["1002"]) == (D("3331.67"), D("-3336.67"), 1_000_000)
    fund.close("03-04")
    assert (fund["3003"], fund["1002"], fund["6111", "charges"]) == (0, D("996663.33"), 5)


def test_a_sale_releases_the_average_cost_and_turns_its_gain_from_unrealised_to_realised():
    fund = Fund()
    fund.buy("03-01", STOCK, 100, 10)
    fund.buy("03-04", STOCK, 200, 11)
    assert fund.close("03-04")["6101"] == -100
    fund.trade("03-05", "sell", STOCK, 100, 12)
    fund.quote("03-05", STOCK, 12)
    fund.close("03-05")  # a third of 3,200 leaves, and 200 shares are worth 2,400
    assert (fund["1102", "cost"], fund["6111", "disposal"], fund["6101"]) == (D("2133.33"), D("-133.33"), D("-266.67"))


def test_a_days_purchases_are_booked_before_its_sales():
    fund = Fund()
    fund.trade("03-01", "sell", STOCK, 100, 11)
    fund.trade("03-01", "buy", STOCK, 100, 10)
    assert fund.close("03-01").worth == {"A": 1_000_100}


def test_a_day_names_everything_that_stops_it():
    fund = Fund()
    fund.trade("03-01", "buy", STOCK, 100, 10)
    fund.quote("03-04", STOCK, 10)
    fund.trade("03-01", "sell", STOCK, 101, 10)
    fund.flow("03-01", "redemption", 1_000_001, 1_000_001)
    with pytest.raises(Refusal) as refused:
        fund.close("03-01")
    assert str(refused.value).splitlines() == [
        "F1 redeems 1000001 units of class A, more than the 1000000.00 in issue.",
        "Trade T1 sells 101 of 608801.SH, more than the 100.00 held.",
        "608801.SH is held but has no price on or before 2024-03-01.",
    ]


def test_dividends_and_whole_bonus_shares_go_to_the_holding_of_the_evening_before():
    fund = Fund()
    fund.buy("03-01", STOCK, 105, 10)
    fund.buy("03-04", STOCK, 1000, 8)
    fund.actions.append(CorporateAction(STOCK.code, on("03-04"), on("03-06"), D("0.125"), D("0.35")))
    fund.close("03-05")
    assert fund.state.holdings == {STOCK.code: 1141}  # 36.75 is cut to 36
    assert (fund["1203"], fund["1102", "cost"]) == (D("13.13"), 9050)
    fund.close("03-06")
    assert (fund["1203"], fund["1002"]) == (0, D("990963.13"))


def holding_a_money_fund():
    fund = Fund()
    fund.trade("03-01", "buy", MONEY, 100_000, 1)
    fund.quote("03-01", MONEY, income="0.5005")
    return fund


def test_a_held_money_fund_stays_at_par_and_earns_every_calendar_day():
    fund = holding_a_money_fund()
    for day, income in (("03-02", "0.5005"), ("03-03", "-0.1"), ("03-04", "0.4")):
        fund.quote(day, MONEY, income=income)
    fund.trade("03-04", "sell", MONEY, 50_000, 1)
    fund.close("03-04")
    assert (fund["1105"], fund["1203"]) == (50_000, D("11.02"))  # 5.01 + 5.01 − 1.00 + 2.00


@pytest.mark.parametrize("price", [None, 1])
def test_a_money_funds_missing_income_is_not_taken_as_zero(price):
    fund = holding_a_money_fund()
    if price:
        fund.quote("03-02", MONEY, price)
    with pytest.raises(Refusal, match=r"980001\.OF has no 万份收益 for 2024-03-02"):
        fund.close("03-04")


def test_a_money_fund_with_a_floating_nav_is_valued_at_it():
    fund = Fund()
    fund.buy("03-01", MONEY, 1000, 100)
    fund.quote("03-04", MONEY, "100.02")
    assert fund.close("03-04").worth == {"A": 1_000_020}


# Deposits and repos


@pytest.mark.parametrize(
    ("kind", "account", "result", "sign"),
    [("deposit", "1002", "6011", 1), ("reverse_repo", "1202", "6011", 1), ("repo", "2202", "6411", -1)],
)
def test_a_placement_earns_to_date_from_its_first_day_and_not_on_its_last(kind, account, result, sign):
    fund = Fund()
    fund.placements.append(Placement("P1", kind, on("03-01"), on("03-08"), D(100_000), D(2), 360))
    fund.close("03-04")  # 5.5556 a day: four days rounded apart would be 22.24
    assert (fund[account, "principal"], fund[account, "interest"]) == (sign * 100_000, sign * D("22.22"))
    assert fund["1002", ""] == 1_000_000 - sign * 100_000
    fund.close("03-08")
    assert (fund[account, "principal"], fund[account, "interest"], fund[result]) == (0, 0, -sign * D("38.89"))
    assert fund["1002"] == 1_000_000 + sign * D("38.89")


# Capital and classes


def test_a_subscription_waits_in_1207_and_its_premium_is_equalisation():
    fund = Fund().close("03-01")
    fund.shares["A", on("03-01")] = D("0.08")
    fund.flow("03-04", "subscription", 1000, 1250, settles="03-05", applied="03-01")
    fund.close("03-04")
    assert (fund["1207"], fund["4001"]) == (1250, -1_001_000)
    assert (fund["4011", "unrealised"], fund["4011", "realised"]) == (-100, -150)
    assert (fund.close("03-05")["1207"], fund["1002"]) == (0, 1_001_250)


def test_the_kept_part_of_a_redemption_fee_is_income_of_every_class():
    fund = Fund(capital={"A": 700_000, "C": 400_000})
    fund.flow("03-04", "redemption", 100_000, 100_000, "C", settles="03-06", fee=500)
    fund.close("03-04")
    assert (fund["2203"], fund["6302"]) == (-99_500, -500)
    assert fund.worth == {"A": 700_350, "C": 300_150}
    assert fund.close("03-06")["1002"] == 1_000_500


def test_a_switch_moves_the_weights_by_which_the_days_result_is_shared():
    fund = Fund(capital={"A": 500_000, "C": 500_000})
    fund.buy("03-01", STOCK, 1000, 10)
    fund.quote("03-04", STOCK, 11)
    fund.flow("03-04", "switch_out", 250_000, 250_000, "A")
    fund.flow("03-04", "switch_in", 250_000, 250_000, "C")
    assert fund.close("03-04").worth == {"A": 250_250, "C": 750_750}
    assert [nav.unrealised for nav in fund.state.classes.values()] == [250, 750]


def test_the_last_class_with_units_takes_the_odd_fen():
    fund = Fund(capital={"A": 1000, "B": 1000, "C": 1000, "D": 1000})
    fund.flows.pop()
    fund.buy("03-01", STOCK, 1, 10)
    fund.quote("03-04", STOCK, 11)
    assert fund.close("03-04").worth == {"A": D("1000.33"), "B": D("1000.33"), "C": D("1000.34")}


def test_what_an_emptied_class_leaves_goes_to_the_others_and_it_can_start_again():
    fund = Fund(capital={"A": 1_000_000, "C": 1_000_000}, fees=[CLASS_FEE])
    fund.flow("03-04", "redemption", 1_000_000, 999_900, "C")
    assert fund.close("03-05").worth == {"A": 1_000_070}  # 100 left behind, less three days' fee
    fund.flow("03-06", "subscription", 500, 500, "C")
    assert fund.close("03-06").worth == {"A": 1_000_070, "C": 500}


def test_a_fund_redeemed_in_full_has_no_unit_nav():
    fund = Fund()
    fund.flow("03-04", "redemption", 1_000_000, 1_000_000, fee=10)
    assert fund.close("03-05").state.classes["A"][:3] == (10, 0, None)


def test_a_fund_that_never_had_units_is_not_valued():
    with pytest.raises(Refusal, match="no units"):
        Fund(capital={}).close("03-01")


@pytest.mark.parametrize(
    ("precision", "expected"), [({}, "1.0013"), ({"rounding": "truncate"}, "1.0012"), ({"decimals": 3}, "1.001")]
)
def test_the_unit_nav_is_rounded_as_the_terms_say(precision, expected):
    fund = Fund(precision=precision)
    fund.buy("03-01", STOCK, 1000, 10)
    fund.quote("03-04", STOCK, "11.25")
    assert str(fund.close("03-04").state.classes["A"].unit_nav) == expected


def test_the_month_end_closes_profit_and_equalisation_keeping_unrealised_apart():
    fund = Fund("02-28")
    fund.buy("02-28", STOCK, 1000, 10, charges=7)
    fund.quote("02-29", STOCK, 11)
    fund.shares["A", on("02-29")] = D("0.1")
    fund.flow("02-29", "subscription", 100, 150)
    fund.close("02-29")
    assert [key for key in fund.state.balances if key.account[0] == "6" or key.account in ("4011", "4103")] == []
    assert (fund["4104", "unrealised"], fund["4104", "realised"]) == (-1015, 7 - 35)
    assert fund.worth == {"A": 1_001_143}


def test_a_month_that_ends_on_a_weekend_takes_only_its_own_days_fees():
    fund = Fund("08-30", {"A": 1_000_000, "C": 1_000_000}, fees=[CLASS_FEE]).close("09-02")
    assert (fund["4104"], fund["6406"]) == (10, 20)
    assert fund.worth == {"A": 1_000_000, "C": 999_970}


KINDS = ["buy", "sell", "price", "action", "subscription", "redemption", "deposit", "reverse_repo", "repo"]
amounts = st.decimals("0.01", "999.99", places=2)
events = st.tuples(st.integers(0, 20), st.sampled_from(KINDS), st.integers(0, 2), amounts, amounts, st.integers(0, 5))


@settings(max_examples=60, deadline=None, database=None, derandomize=True)
@given(st.lists(events, max_size=25))
def test_any_activity_balances_adds_up_and_survives_being_stored(activity):
    fund = Fund("03-25", {"A": 9_000_000, "B": 5_000_001, "C": 3_000_007}, fees=[MANAGEMENT, CLASS_FEE])
    securities = [STOCK, bond(start="2023-03-30"), bond("018801.SH", "2.77", "2023-10-05", "04-20", 2)]
    for security in securities:
        fund.buy("03-25", security, 30_000, 99)
    for number, (offset, kind, choice, size, price, lag) in enumerate(sorted(activity)):
        day, later = (fund.effective + timedelta(days) for days in (offset, offset + lag))
        if kind in ("buy", "sell"):
            fund.trade(str(day), kind, securities[choice], size, price, str(later), charges=lag)
        elif kind == "price":
            fund.quote(str(day), securities[choice], 90 + price / 50, full=choice == 1)
        elif kind == "action":
            fund.actions.append(CorporateAction(STOCK.code, day, later, price / 1000, size / 10_000))
        elif kind in ("subscription", "redemption"):
            fund.shares["ABC"[choice], day] = price / 7000
            fund.flow(str(day), kind, size, price, "ABC"[choice], str(later))
        else:
            fund.placements.append(
                Placement(f"P{number}", kind, day, later + timedelta(1), size * 100, price / 99, 365)
            )
    for through in ("03-29", "03-31", "04-08", "04-22"):
        state, posted = fund.close(through).state, defaultdict(D)
        for entry in fund.entries:
            assert sum(line.amount for line in entry.lines) == 0
            for line in entry.lines:
                posted[line.key] += line.amount
        assert state.balances == {key: amount for key, amount in posted.items() if amount}
        assert sum(fund.worth.values()) == sum(n for key, n in posted.items() if key.account[0] in "123")
        unrealised = fund["6101"] + fund["4011", "unrealised"] + fund["4104", "unrealised"]
        assert sum(nav.unrealised for nav in state.classes.values()) == -unrealised
        assert State.from_json(state.date, json.loads(json.dumps(state.to_json()))) == state
    assert [fund[account] for account in ("1202", "1203", "1207", "2202", "2203", "3003")] == [0] * 6
