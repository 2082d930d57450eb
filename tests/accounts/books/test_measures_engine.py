"""The rarer rules of valuation, in the pure engine. Each figure is worked out in a comment or is plain to see."""

import csv
import json
from dataclasses import replace
from decimal import Decimal as D

import pytest

from accounts.books.engine import floating
from accounts.books.engine import measures as m
from accounts.books.engine.records import ClosedPeriod, CorporateAction, Placement, Quote, Security
from accounts.books.engine.state import State
from custody.core.messages import Refusal
from custody.core.securities import AssetClass
from funds import terms
from tests.accounts.books.ledgers import MANAGEMENT, MONEY, STOCK, Fund, bond, on

SCALE = terms.bundled("fangzheng-huli").floating_scale
CORPORATE = replace(bond("188001.SH", "3.65"), category="公司债")


def given(fund, *measures):
    fund.more["measures"] = [replace(each, reference=f"M{n}") for n, each in enumerate(measures, 1)]
    return fund


def holding(security=STOCK, quantity=10_000, price=10, **options):
    fund = Fund(**options)
    fund.buy("03-01", security, quantity, price)
    return fund


def nav(fund):
    return fund.state.classes["A"].unit_nav


# The floating fee


def test_the_agreements_own_table_of_floating_fees_reproduces(shared):
    with (shared / "oracles/floating-fee.csv").open() as file:
        rows = list(csv.DictReader(file))
    worked = [floating.rate(SCALE, floating.period_return(D(1), D(row["nav"])), D("4.20")) for row in rows]
    assert (len(rows), worked) == (44, [D(row["fee_percent"]) for row in rows])


def floating_fund(*rates):
    fee = {"kind": "management", "method": "floating", "scale": SCALE}
    fund = holding(fees=[fee], operation="periodic_open")
    fund.quote("03-08", STOCK, "14.40")
    fund.more["closed_periods"] = [ClosedPeriod(on("03-01"), on("03-10"), D(1_000_000))]
    return given(fund, *(m.DepositRate(first=on(day), rate=D(rate)) for day, rate in rates))


def test_the_fee_is_charged_on_the_periods_last_day_against_a_time_weighted_benchmark():
    fund = floating_fund(("01-01", "3.25"), ("03-07", "2.625"))  # 6 days and 4: 3.00, and 140% of that is 4.20
    assert fund.close("03-08")["2206"] == 0
    assert fund.close("03-11")["2206"] == D("-2088.00")  # a return of 4.40% is charged 0.20%, on 1,044,000
    assert [entry.date for entry in fund.entries if entry.kind == "floating_fee"] == [on("03-10")]


def test_the_fee_waits_for_a_deposit_rate_for_every_day():
    with pytest.raises(Refusal, match="one-year deposit rate from 2024-03-01"):
        floating_fund(("03-02", "3")).close("03-11")


# Prices


def test_a_hong_kong_share_that_did_not_trade_still_follows_the_days_rate():
    share = Security("00700.HK", AssetClass.STOCK)
    fund = Fund()
    fund.trade("03-01", "buy", share, 1000, 90)
    fund.quotes[share.code] = [Quote(on("03-01"), D(90), exchange_rate=D("0.9"))]
    fund.more["hkd_rates"] = [(on("03-04"), D("0.92")), (on("03-05"), D("0.91"))]
    assert [fund.close(day)["1102"] for day in ("03-01", "03-04", "03-05")] == [90_000, 92_000, 91_000]


def test_an_agreed_price_holds_for_its_days_and_then_the_last_market_price_returns():
    fund = given(holding(), m.AgreedPrice(first=on("03-04"), last=on("03-05"), subject=STOCK.code, price=D(8)))
    assert [fund.close(day)["1102"] for day in ("03-01", "03-05", "03-06")] == [100_000, 80_000, 100_000]


def test_only_the_locked_shares_are_discounted_and_by_the_latest_discount():
    lock = m.LockUp(first=on("03-01"), last=on("03-05"), subject=STOCK.code, quantity=D(4000), discount=D(10))
    fund = given(holding(), lock, replace(lock, first=on("03-05"), discount=D(5)))
    assert [fund.close(day)["1102"] for day in ("03-04", "03-05", "03-06")] == [96_000, 98_000, 100_000]
    state = given(holding(), lock).close("03-04").state
    assert State.from_json(state.date, json.loads(json.dumps(state.to_json()))).marks == state.marks


def test_a_new_issue_stays_at_its_price_until_it_lists():
    fund = Fund()
    fund.trade("03-01", "buy", STOCK, 1000, 20)
    fund.trades[0] = replace(fund.trades[0], is_new_issue=True)
    fund.quote("03-06", STOCK, 30)
    assert [fund.close(day)["1102"] for day in ("03-05", "03-06")] == [20_000, 30_000]


def test_a_split_changes_the_units_and_not_the_value():
    held = Security("980100.OF", AssetClass.FUND, splits=[(on("03-05"), D("2.5"))])
    fund = holding(held, 10_000, 5)
    fund.actions.append(CorporateAction(held.code, on("03-05"), on("03-05")))
    fund.close("03-05")
    assert (fund.state.holdings, fund["1105"]) == ({held.code: 25_000}, 50_000)


# Bonds


def test_a_trade_at_a_full_price_is_split_into_cost_and_interest():
    fund = Fund()
    fund.buy("03-01", CORPORATE, 1000, 101)
    fund.trades[0] = replace(fund.trades[0], is_full=True)
    fund.close("03-01")  # 60 days without 29 February, at 0.01 a day
    assert (fund["1103", "cost"], fund["1103", "interest"], fund["1002"]) == (100_400, 600, 899_000)


def test_a_discount_bill_earns_its_discount_as_interest_and_is_repaid_at_100():
    bill = replace(bond(rate=None, start="03-01", maturity="03-11", per_year=0), issue_price=D(99))
    fund = holding(bill, 1000, 99)
    assert fund.close("03-05")["1103", "interest"] == 500
    assert (fund.close("03-11")["1002"], fund["6111", "coupon"], fund["1103"]) == (1_001_000, -1000, 0)


def test_a_part_repaid_takes_its_share_of_cost_and_later_interest_runs_on_the_rest():
    security = replace(bond(start="03-01", rate="3.65"), asset_class=AssetClass.ABS, repayments=[(on("03-05"), D(40))])
    fund = holding(security, 1000, 100).close("03-06")
    assert (fund.state.holdings, fund["1104", "cost"], fund["1104", "gain"]) == ({security.code: 1000}, 60_000, 0)
    assert (fund["1002"], fund["1104", "interest"]) == (940_000, 52)  # 4 days at 10, and 2 at 6


def test_a_bond_in_default_stops_earning_and_is_not_repaid():
    security = replace(bond(start="03-01", maturity="03-06", per_year=0), defaulted=on("03-05"))
    fund = holding(security, 1000, 100).close("03-07")
    assert (fund.state.holdings, fund["1103", "interest"], fund["1002"]) == ({security.code: 1000}, 0, 900_000)


def test_a_put_sells_to_the_issuer():
    put = m.Put(first=on("03-04"), subject="288001.IB", quantity=D(400), price=D(100), interest=D(12))
    fund = given(holding(bond(start="03-01", rate="3.65"), 1000, 99), put).close("03-04")
    assert (fund["1002"], fund["6111", "disposal"], fund["1103", "interest"]) == (941_012, -400, 24)


def test_a_conversion_brings_in_shares_at_the_days_price():
    convertible = bond("118001.SH", start="03-01", rate="3.65")
    event = m.Conversion(
        first=on("03-04"), subject=convertible.code, quantity=D(1000), stock=STOCK.code, shares=D(8333), cash=D(4)
    )
    fund = given(holding(convertible, 1000, 120), event)
    fund.securities[STOCK.code] = STOCK
    fund.quote("03-04", STOCK, 15)
    fund.close("03-05")
    assert (fund.state.holdings, fund["1102", "cost"], fund["1103"]) == ({STOCK.code: 8333}, 124_995, 0)
    assert fund.worth == {"A": 1_004_999}


def test_converted_shares_are_free_and_take_no_part_in_a_lock_ups_discount():
    convertible = bond("118001.SH", start="03-01", rate="3.65")
    event = m.Conversion(
        first=on("03-04"), subject=convertible.code, quantity=D(1000), stock=STOCK.code, shares=D(8000)
    )
    lock = m.LockUp(first=on("03-01"), last=on("03-29"), subject=STOCK.code, quantity=D(1000), discount=D(10))
    fund = given(holding(convertible, 1000, 120), event, lock)
    fund.trade("03-04", "buy", STOCK, 1000, 15)
    fund.quote("03-04", STOCK, 15)
    assert fund.close("03-04")["1102", "cost"] == 9000 * 15


# Income and expenses


def test_a_money_funds_income_is_reinvested():
    fund = Fund("03-04")
    fund.trade("03-04", "buy", MONEY, 100_000, 1)
    for day in ("03-04", "03-05"):
        fund.quote(day, MONEY, income="1")
    given(fund, m.Reinvestment(first=on("03-05"), subject=MONEY.code, amount=D(10), units=D(10))).close("03-05")
    assert (fund.state.holdings, fund["1203"]) == ({MONEY.code: 100_010}, 10)


def test_an_account_earns_each_day_and_the_banks_payment_replaces_the_accrual():
    rate = m.AccountRate(first=on("03-01"), subject="1002", rate=D("0.36"))
    fund = given(Fund(), rate, m.InterestPaid(first=on("03-05"), subject="1002", amount=D(41)))
    assert fund.close("03-04")["1002", "interest"] == 40
    assert (fund.close("03-05")["1002", ""], fund["1002", "interest"], fund["6011"]) == (1_000_041, 10, -51)


@pytest.mark.parametrize(("is_prepaid", "account"), [(False, "2501"), (True, "1601")])
def test_an_expense_is_spread_to_the_fen(is_prepaid, account):
    expense = m.Expense(first=on("03-04"), last=on("03-06"), subject="审计费", amount=D(100), is_prepaid=is_prepaid)
    fund = given(Fund(), expense)
    assert [fund.close(f"03-0{day}")[account] for day in (4, 5, 6, 7)] == [D("-33.33"), D("-66.67"), -100, -100]


def test_commission_is_owed_to_the_broker_and_not_settled_with_the_trade():
    fund = holding()
    fund.trades[0] = replace(fund.trades[0], commission=D(80), broker="样例证券")
    assert (fund.close("03-01")["1002"], fund["2209", "", "样例证券"], fund.worth) == (900_000, -80, {"A": 999_920})


@pytest.mark.parametrize(("makes_good", "worth"), [(False, "1000225.00"), (True, "1000400.00")])
def test_a_deposit_withdrawn_early_in_part(makes_good, worth):
    taken = m.Withdrawal(
        first=on("03-06"), subject="D1", principal=D(400_000), interest=D(25), manager_makes_good=makes_good
    )
    fund = given(Fund(), taken)
    fund.placements.append(Placement("D1", "deposit", on("03-01"), on("03-11"), D(600_000), D("3.6"), 360))
    fund.close("03-11")  # the rest earns 200 in ten days; what was withdrawn had accrued 200, and gets 25
    assert (fund["1002"], fund.worth) == (1_000_225, {"A": D(worth)})


# Tax


def taxed(fund, **rates):
    return given(fund, m.Tax(first=on("01-01"), vat=D(3), surcharge=D(12), **rates))


def test_vat_and_its_surcharges_are_accrued_on_taxed_interest_only():
    security = replace(bond(start="03-01", rate="3.65"), category="中期票据")
    fund = taxed(holding(security, 10_300, 50), vat_on_interest=["medium_term_note"]).close("03-01")
    assert (fund["2221", "vat"], fund["2221", "surcharge"]) == (-3, D("-0.36"))  # 103 of interest includes 3
    assert (
        taxed(holding(bond(start="03-01"), 10_300, 50), vat_on_interest=["medium_term_note"]).close("03-04")["2221"]
        == 0
    )


def test_a_loss_on_a_sale_takes_back_the_months_vat_on_gains():
    fund = taxed(holding(), vat_on_gains=["stock"])
    fund.trade("03-04", "sell", STOCK, 1030, 11)
    fund.trade("03-05", "sell", STOCK, 2000, 9)
    assert [fund.close(day)["2221", "vat"] for day in ("03-04", "03-05")] == [-30, 0]


def test_tax_withheld_lessens_exchange_interest_and_dividends_at_the_rates_of_the_day():
    fund = holding(replace(CORPORATE, start_date=on("03-01")), 1000, 100)
    fund.buy("03-01", STOCK, 1000, 10)
    fund.actions += [CorporateAction(STOCK.code, on(day), on(day), D(1)) for day in ("03-04", "03-05")]
    rates = m.Tax(first=on("01-01"), withheld_on=["corporate_bond"], withheld_interest=D(20), withheld_dividends=D(10))
    given(fund, rates, replace(rates, first=on("03-05"), withheld_dividends=D(20))).close("03-05")
    assert (fund["1103", "interest"], fund["6111", "dividend"]) == (40, -1700)


# The NAV


def test_a_suspended_day_is_booked_but_has_no_unit_nav():
    fund = given(Fund(fees=[MANAGEMENT]), m.Suspension(first=on("03-04"), ended=on("03-04"))).close("03-04")
    assert (nav(fund), fund.state.is_suspended, fund["2206"]) == (None, True, D("-98.37"))
    assert nav(fund.close("03-05")) == D("0.9999")


def test_a_swing_and_extra_decimals_change_one_days_unit_nav_and_no_net_assets():
    fund = given(
        Fund(fees=[MANAGEMENT]),
        m.Swing(first=on("03-01"), factor=D("-0.5")),
        m.ExtraDecimals(first=on("03-04"), decimals=8),
    )
    assert (nav(fund.close("03-01")), fund.worth) == (D("0.9950"), {"A": 1_000_000})
    assert [str(nav(fund.close(day))) for day in ("03-04", "03-05")] == ["0.99990163", "0.9999"]


def test_a_side_pocket_bears_no_fee_and_pays_out_what_it_realises():
    fund = holding(fees=[{"kind": "management", "rate": "3.66"}])
    fund.trade("03-05", "sell", STOCK, 10_000, 6)
    pocket = m.SidePocket(first=on("03-01"), securities=[STOCK.code])
    given(fund, pocket, m.PocketPayout(first=on("03-06"), subject="M1", amount=D(59_000), expenses=D(1000)))
    assert (nav(fund.close("03-01")), fund.pockets["M1"].net_assets) == (D("0.9000"), 100_000)
    assert (fund.close("03-04")["2206"], fund.pockets["M1"].net_assets) == (-270, 100_000)
    fund.close("03-05")
    assert (fund["1002"], fund["2241"], fund["6111"], fund.pockets["M1"].net_assets) == (960_000, -60_000, 0, 60_000)
    assert fund.close("03-06").pockets == {}
