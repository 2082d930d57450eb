"""Periods, growth and the statements, on small invented books and on published figures."""

import csv
import re
from datetime import date
from decimal import Decimal as D
from itertools import pairwise

import pytest

from accounts.books.engine.chart import ACCOUNTS, Key
from accounts.books.engine.state import ClassNav, State
from custody.core.messages import Refusal
from reporting.periodic.rules import classes, growth, lines, periods, portfolio, statements
from reporting.periodic.rules.classes import Close
from reporting.periodic.rules.growth import Price
from reporting.periodic.rules.periods import Span
from reporting.periodic.rules.portfolio import Holding, Named
from reporting.periodic.rules.statements import Distribution, Move, Stretch

day = date.fromisoformat


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


@pytest.mark.parametrize(
    ("text", "name", "last"),
    [
        ("2024-02", "2024-02", "2024-02-29"),
        ("2024年11月", "2024-11", "2024-11-30"),
        ("2024q3", "2024Q3", "2024-09-30"),
        ("2024年第四季度", "2024Q4", "2024-12-31"),
        ("２０２４Ｈ１", "2024H1", "2024-06-30"),
        ("2024年度", "2024", "2024-12-31"),
    ],
)
def test_a_period_is_read_in_its_usual_spellings(text, name, last):
    assert (str(Span.parse(text)), Span.parse(text).last) == (name, day(last))


@pytest.mark.parametrize("text", ["", "2024H2", "2024Q5", "2024-13", "2024-00", "24Q1", "0001", "2024-11-30"])
def test_what_is_no_period_is_refused(text):
    with pytest.raises(Refusal, match="is not a period"):
        Span.parse(text)


def test_only_the_first_half_year_has_a_report():
    assert list(map(str, periods.ended("interim", day("2023-07-01"), day("2025-06-30")))) == ["2024H1", "2025H1"]


def prices(*navs):
    """A NAV, or a NAV and what is paid on that day."""
    return [Price(date(2024, 1, n), *map(D, text.split())) for n, text in enumerate(navs, 1)]


def test_growth_takes_a_distribution_as_reinvested():
    assert growth.growth(prices("1.00", "1.20", "1.00 0.20", "1.10")) == D("32.00")  # 1.2 × 1.1
    assert growth.growth(prices("1.2000", "1.1999", "1.2003")) == D("0.03")  # exactly 0.025
    assert growth.growth(prices("0", "1")) is None


def test_the_deviation_is_the_samples_and_needs_two_days():
    assert growth.deviation(prices("1", "1.01", "0.9999")) == D("1.41")  # +1% and -1%
    assert growth.deviation(prices("1", "1.01")) is None


def test_growth_reproduces_a_published_series_across_its_distribution(shared):
    published = rows(shared / "oracles/nav-with-dividend.csv")
    series = [
        Price(day(row["净值日期"]), D(row["单位净值"]), D("".join(re.findall(r"[\d.]+", row["分红送配"])) or 0))
        for row in published
    ]
    assert sum(bool(price.paid) for price in series) == 1
    assert [growth.growth(pair) for pair in pairwise(series)] == [D(row["日增长率"]) for row in published[1:]]


def state(balances, **navs):
    keyed = {Key(*name.split("/")): D(amount) for name, amount in balances.items()}
    return State(day("2024-03-31"), keyed, classes={n: ClassNav(*map(D, v.split())) for n, v in navs.items()})


def test_every_account_is_in_the_balance_sheet_once():
    accounts = [account for account in (*ACCOUNTS, "1999", "2999") if account < "4"]
    sheet = statements.balance_sheet(state({account: 2**n for n, account in enumerate(accounts)}))
    assert sheet["assets"] - sheet["liabilities"] == sheet["net_assets"] == 2 ** len(accounts) - 1
    assert sheet["trading"] == sum(sheet[line.key] for line in lines.ASSETS if line.style)


def test_clearing_is_netted_within_a_market_and_not_across_them():
    sheet = statements.balance_sheet(state({"3003//SH": 70, "3003//IB": -50, "2204": -3}))
    assert [sheet[n] for n in ("clearing_assets", "clearing_liabilities", "other_liabilities")] == [70, 50, 3]


@pytest.mark.parametrize("name", ["004393-2025", "006597-2024"])
def test_a_published_balance_sheet_adds_up_from_its_accounts(shared, name):
    published = {row["item"]: D(row["year_end"]) for row in rows(shared / f"oracles/{name}-balance-sheet.csv")}
    others = {
        "应收清算款": "3003//SH",
        "应付清算款": "3003//SZ",
        "其他资产": "1221",
        "其他负债": "2241",
        "实收基金": "4001",
    }
    accounts = {line.zh: line.accounts for line in lines.BALANCE if len(line.accounts) == 4} | others
    debits = {line.zh for line in lines.ASSETS}
    sheet = statements.balance_sheet(state({a: published[n] * (1 if n in debits else -1) for n, a in accounts.items()}))
    found = {line.zh: sheet[line.key] for line in lines.BALANCE}
    assert {item: found.get(item, 0) for item in published} == published


def moves(text):
    return [Move(kind, Key(*key.split("/")), D(amount)) for kind, key, amount in map(str.split, text.split(";"))]


#: 1,000 units at 1.10. 200 are bought for 230 and 100 sold for 120, 90 is earned, and 55 is distributed.
MONTH = Stretch(
    state({"1002": 1100, "4001//A": -1000}, A="1100 1000 1.1 40"),
    state({"1002": 1245, "4001//A": -1100}, A="1245 1100 1.1318 105"),
    moves(
        "subscription 4001//A -200; subscription 4011/realised/A -22; subscription 4011/unrealised/A -8;"
        "redemption 4001//A 100; redemption 4011/realised/A 17; redemption 4011/unrealised/A 3;"
        "valuation 6101 -60; interest 6111/coupon -41; buy 6407 1; fee 6403 10; voucher 4104/realised 55"
    ),
    [Distribution(day("2024-03-05"), "A", D(55))],
)


def test_the_income_statement_and_the_changes_in_net_assets():
    profit, changes = statements.income_statement(MONTH), statements.changes_in_net_assets(MONTH)
    assert [profit[n] for n in ("investment", "fair_value", "income", "expenses", "net_profit")] == [
        40,
        60,
        100,
        10,
        90,
    ]
    assert {line: tuple(equity) for line, equity in changes.items()} == {
        "opening": (1000, 100),
        "change": (100, 45),
        "profit": (0, 90),
        "dealing": (100, 10),
        "subscribed": (200, 30),
        "redeemed": (-100, -20),
        "distributed": (0, -55),
        "other": (0, 0),
        "closing": (1100, 145),
    }


def test_a_classs_earnings_leave_out_what_its_holders_brought_and_took():
    began = [("02-29", True, 1100, 1000), ("03-01", True, 1400, 1200), ("03-04", True, 1300, 1100)]
    closes = [Close(day(f"2024-{d}"), t, {"A": ClassNav(D(a), D(u), None)}) for d, t, a, u in began]
    closes.append(Close(day("2024-03-31"), False, MONTH.closing.classes))
    found = classes.earnings(MONTH, closes, "A", day("2024-03-01"))
    # Two trading days, begun with 1,000 and 1,200 units, and with 1,100 and 1,400 yuan.
    assert found == {"realised": 30, "profit": 90, "profit_a_unit": D("0.0818"), "return": D("7.20")}
    assert classes.dealings(MONTH, "A") == {"opening": 1000, "subscribed": 200, "redeemed": 100}


@pytest.mark.parametrize(("unrealised", "distributable"), [("30", 70), ("-30", 100), ("130", -30)])
def test_distributable_profit_is_the_lesser_of_the_whole_and_its_realised_part(unrealised, distributable):
    nav = ClassNav(D(1100), D(1000), D("1.1"), D(unrealised))
    assert classes.at_the_end(nav, 4)["distributable"] == distributable


def bonds(*values):
    return [Holding(f"{n}.IB", "1103", D(1), D(value)) for n, value in enumerate(values)]


def test_a_report_must_name_the_five_largest_bonds_but_either_of_a_tie():
    assert len(portfolio.must_be_named(bonds(9, 8, 7, 6, 5, 4))) == 5
    assert len(portfolio.must_be_named(bonds(9, 8, 7, 6, 5, 5))) == 4


def test_bonds_are_sorted_by_kind_unless_one_cannot_be():
    named = {f"{n}.IB": Named("", kind) for n, kind in enumerate(["政策性金融债", "金融债", "地方政府债", "债券"])}
    found = portfolio.bonds_by_kind(bonds(1, 2, 4), named)
    assert [found[n] for n in ("policy", "financial", "government", "other", "total")] == [1, 3, 0, 4, 7]
    assert portfolio.bonds_by_kind(bonds(1, 2, 4, 8), named) == {"total": 15}


@pytest.mark.parametrize(
    ("category", "lines"),
    [
        ("非政策性金融债", {"financial"}),
        ("银行间中期票据", {"notes"}),
        ("银行间企业债", {"corporate"}),
        ("银行间超短期融资券", {"paper"}),
        ("记账式国债", {"government"}),
        ("国开债", {"financial", "policy"}),
        ("可转换公司债", {"convertible"}),
        ("同业存单", {"certificates"}),
        ("央行票据", {"central_bank"}),
        ("银行间债券", set()),
    ],
)
def test_a_bonds_line_is_not_told_by_its_market_or_by_what_it_is_not(category, lines):
    found = portfolio.bonds_by_kind(bonds(1), {"0.IB": Named("", category)})
    assert {line for line, value in found.items() if value} == {"total", *lines}


def test_a_money_funds_return_compounds_as_its_income_is_carried_forward():
    earned = {day("2024-01-30"): D(100), day("2024-01-31"): D(100), day("2024-02-01"): D(-50)}
    assert growth.money_return(earned, "daily") == D("1.5000")  # 1.01 * 1.01 * 0.995 is 1.0149995
    assert growth.money_return(earned, "monthly") == D("1.4900")
    assert growth.money_deviation(earned) == D("0.8660")
