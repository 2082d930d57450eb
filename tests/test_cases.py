"""The reference cases and the real valuation tables, through the commands."""

import csv
import json
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import call_command

REAL = ["real-1.xlsx", "real-2.csv", "real-3.xls", "real-4.xls", "real-5.xls"]


def custody(*arguments):
    call_command(*map(str, arguments), "--json", stdout=(out := StringIO()))
    return json.loads(out.getvalue())


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def take_on(case, *more):
    fund = json.loads((case / "fund.json").read_text())
    options = [f"--{name}={fund[name]}" for name in ("terms", "code", "effective", "name", "manager")]
    custody("fund", "add", *options, *(f"--open-period={period}" for period in fund["open_periods"]), *more)
    return fund["code"], fund["through"]


def check_reviews(code, expected):
    for row in expected:
        review = custody("show", "review", "--fund", code, "--date", row["date"])
        assert (review["verdict"], review["difference"]) == (row["verdict"], row["difference"])
        found = [{"cause": row["cause"], "subject": row["subject"], "amount": row["difference"]}]
        assert review["breaks"] == (found if row["cause"] else [])


def check_breaches(code, expected):
    found = [each for each in custody("show", "breaches", "--fund", code) if each["item"] == "4"]
    assert [{name: each[name] or "" for name in expected[0]} for each in found] == expected


@pytest.mark.parametrize("name", ["bond-fund", "fund-of-funds"])
def test_a_case_gives_every_expected_nav_and_review(db, shared, name):
    case = shared / "cases" / name
    code, through = take_on(case)
    custody("load", case / "input")
    custody("close", "--through", through)
    assert custody("show", "nav", "--fund", code) == rows(case / "expected/nav.csv")
    check_reviews(code, rows(case / "expected/reviews.csv"))
    assert custody("verify")["intact"]
    if name == "bond-fund":
        check_breaches(code, rows(case / "expected/breaches.csv"))


def test_the_money_fund_gives_every_expected_row(db, shared):
    case = shared / "cases/money-fund"
    code, through = take_on(case)
    custody("load", case / "input")
    custody("close", "--through", through)
    found = custody("show", "nav", "--fund", code)
    for name in ("nav", "money"):
        expected = rows(case / f"expected/{name}.csv")
        assert [{key: "" if row[key] is None else str(row[key]) for key in expected[0]} for row in found] == expected
    assert custody("verify")["intact"]


def test_the_bond_fund_taken_on_from_a_table_carries_on_to_the_expected_navs(db, shared, tmp_path):
    case, opened = shared / "cases/bond-fund", "2024-12-31"
    code, through = take_on(case, "--opening", case / "input/估值表_900031_20241231.xls")
    for name, column in (("trades", "成交日期"), ("flows", "确认日期")):
        later = [row for row in rows(case / f"input/{name}.csv") if row[column] > opened]
        (tmp_path / f"{name}.csv").write_text("\n".join(map(",".join, [later[0], *(row.values() for row in later)])))
    custody("load", case / "input/securities.csv", case / "input/prices.csv", *tmp_path.glob("*.csv"))
    custody("close", "--through", through)
    expected = [row for row in rows(case / "expected/nav.csv") if row["date"] >= opened]
    assert custody("show", "nav", "--fund", code) == expected


@pytest.mark.parametrize("name", REAL)
def test_a_real_table_gives_its_true_figures_and_opens_a_fund_to_the_fen(db, shared, name):
    path = shared / "formats/valuation-tables" / name
    true = json.loads(path.with_name("expected.json").read_text())[name]
    del true["stock_value"]
    found = custody("inspect", path)
    assert {figure: found[figure] for figure in true} == true
    custody("fund", "add", "--terms=statutory", "--code=970001", "--effective=2020-01-02", "--opening", path)
    navs = custody("show", "nav", "--fund=970001")
    assert {nav["date"] for nav in navs} == {true["date"]}
    for figure in ("net_assets", "units"):
        assert sum(Decimal(nav[figure]) for nav in navs) == Decimal(true[figure])
    assert custody("show", "review", "--fund=970001")["verdict"] == "agreed"
    custody("close", "--through=2025-03-28")  # no fee and no new price, so nothing moves
    after = custody("show", "nav", "--fund=970001", "--date=2025-03-28")
    assert [nav["net_assets"] for nav in after] == [nav["net_assets"] for nav in navs]
