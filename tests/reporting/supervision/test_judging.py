"""Statuses, causes and cure dates, on small portfolios."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from funds import terms
from funds.terms.limits.schema import Limit
from reporting.supervision.rules import episodes, notes, periods
from reporting.supervision.rules.judging import in_force, judge, judge_all
from reporting.supervision.rules.measures import Measurer, Pool
from reporting.supervision.rules.portfolio import Deal, cash
from reporting.supervision.rules.results import Heading, Result
from tests.reporting.supervision.scenes import TODAY, fund, held, percent

HUAAN = terms.bundled("huaan-niannianying")


def result(like, portfolio, *others, **more):
    limit, own = Limit(like=like, clause="1", **more), Measurer(portfolio)
    pool = Pool([own, *map(Measurer, others)]) if others else None
    return judge(limit, Heading.of_limit(limit, Decimal(10)), own, pool)


def row(*arguments, **more):
    return result(*arguments, **more).worst_first()[0]


def trading(position, amount):
    """The fund holds the position after dealing in this much of it, at one yuan a unit."""
    change = replace(position, value=amount, quantity=amount)
    return fund(replace(position, quantity=position.value), cash(percent(50)), deals=[Deal(change, "T1", -amount)])


def test_a_result_gives_its_figures_headroom_and_holdings():
    found = result("one_company", fund(held("stock", percent(5), code="A"), held("ncd", percent(3), code="B")))
    (only,) = found.rows
    assert (only.subject, only.numerator, only.denominator, only.value) == ("甲公司", percent(8), percent(100), 8)
    assert (found.heading.headroom(only), only.codes) == (percent(2), ["A", "B"])
    assert Result.from_json(found.to_json()).rows == found.rows


@pytest.mark.parametrize(("share", "status"), [("8.99", "ok"), (9, "warning"), (10, "warning"), ("10.00001", "breach")])
def test_a_warning_comes_before_the_bound_and_rounding_hides_no_breach(share, status):
    assert row("one_company", fund(held("stock", percent(share)))).status == status


@pytest.mark.parametrize("net", [0, -1])
@pytest.mark.parametrize("name", terms.bundled_names())
def test_no_net_assets_give_a_stated_result(name, net):
    portfolio = fund(held("stock", 1000), cash(Decimal(5)), net_assets=Decimal(net), total_assets=Decimal(0))
    rows = notes.data(judge_all(terms.bundled(name), Measurer(portfolio)))
    ratios = [each for each in rows if each["denominator"] is not None and (each["min"] or each["max"])]
    judged = [each for each in ratios if each["status"] != "waived" and each["denominator"] <= 0]
    assert {(each["status"], each["note"]) for each in judged} == {
        ("no_data", "The fund's assets are zero or negative, so there is no ratio.")
    }


def test_missing_data_is_never_a_pass_and_says_what_to_load():
    found = row("abs_issue", fund(held("abs")))
    assert (found.status, notes.note(found)) == ("no_data", "Load 发行量 in a securities file or a file of facts.")
    assert row("one_company", fund(held("stock", party=""))).status == "no_data"
    assert row("abs_rating", fund(held("abs"))).status == "no_data"
    assert row("other_limits", fund()).status == "manual"


def test_what_is_known_can_decide_in_spite_of_what_is_not():
    vague = replace(held("treasury", percent(50)), kinds=frozenset(["treasury", "ncd"]))
    assert row("bond_floor", fund(vague, held("treasury", percent(99)))).status == "no_data"
    assert row("bond_floor", fund(vague, held("treasury", percent(120)))).status == "ok"
    assert row("one_company", fund(held("stock", percent(11), party=""))).status == "breach"


def test_a_breach_is_active_if_the_days_deals_made_it():
    stock = held("stock", percent(11))
    assert row("one_company", trading(stock, percent(2))).cause[:2] == (True, True)
    assert row("one_company", trading(stock, percent("0.5"))).cause[:2] == (False, True)
    assert row("one_company", trading(stock, -percent(1))).cause[:2] == (False, False)


@pytest.mark.parametrize(
    ("like", "position", "due"),
    [
        ("one_company", held("stock", percent(11)), date(2025, 3, 17)),
        ("one_fund", held("bond_fund", percent(21)), date(2025, 3, 31)),
        ("cash_floor", cash(percent(4)), TODAY),
        ("illiquid", held("abs", percent(16)), None),
        ("abs_rating", held("abs", rating="BB", rating_date=date(2025, 2, 20)), date(2025, 5, 20)),
        ("abs_rating", held("abs", rating="BB", rating_date=date(2024, 2, 20)), TODAY),
    ],
)
def test_a_passive_breach_has_its_limits_cure_date(like, position, due):
    assert row(like, fund(position)).cause == (False, False, due)


def test_the_build_up_waives_ratios_and_not_prohibitions():
    building = fund(held("stock", percent(50)), held("fund_of_funds"), is_building_up=True)
    assert (row("one_company", building).status, row("no_fund_of_funds", building).status) == ("waived", "breach")
    assert row("one_company", fund(held("stock", percent(50)), is_first_bound=True)).cause.is_active
    ends = [periods.is_building_up(HUAAN, date(2024, 1, 2), date(2024, 7, day)) for day in (2, 3)]
    assert ends == [True, False]


@pytest.mark.parametrize(
    ("day", "bonds", "leverage"),
    [
        (date(2024, 10, 1), "breach", ["ok", "waived"]),
        (date(2024, 10, 2), "waived", ["ok", "waived"]),
        (date(2025, 1, 2), "waived", ["waived", "breach"]),
        (date(2025, 4, 8), "waived", ["ok", "waived"]),
        (date(2025, 4, 9), "breach", ["ok", "waived"]),
    ],
)
def test_an_open_period_changes_the_bounds_and_waives_the_bond_floor_around_it(day, bonds, leverage):
    traits = periods.traits_on(HUAAN, [(date(2025, 1, 2), date(2025, 1, 8))], day)
    rows = notes.data(judge_all(HUAAN, Measurer(fund(day=day, traits=traits, total_assets=percent(150)))))
    assert [[each["status"] for each in rows if each["item"] == item] for item in ("1", "15")] == [[bonds], leverage]


def test_a_limit_across_funds_waits_for_them_and_adds_only_those_that_it_binds():
    ours, theirs = (fund(held("stock", quantity=percent(8), tradable_shares=percent(100))) for _ in range(2))
    closed = replace(theirs, traits=frozenset(["closed"]))
    assert row("open_funds_tradable", ours).notes == [notes.WAITING]
    assert [row("open_funds_tradable", ours, other).value for other in (theirs, closed)] == [16, 8]


def test_the_law_adds_what_an_older_agreement_lacks():
    older, portfolio = terms.bundled("fangzheng-huli"), fund(held("corporate_bond", percent(11)))
    found = episodes.findings(judge_all(older, Measurer(replace(portfolio, traits=frozenset(["bond", "near_open"])))))
    assert [(each["item"], each["clause"]) for each in found["breaches"]] == [(None, "《运作办法》第三十二条第一项")]


def test_a_test_stated_twice_makes_one_finding_that_cites_both():
    agreed, portfolio = terms.bundled("dongfanghong-xinhe"), fund(held("stock", percent(11)))
    breaches = episodes.findings(judge_all(agreed, Measurer(portfolio)))["breaches"]
    (found,) = [each for each in breaches if each["subject"] == "甲公司"]
    assert (found["item"], found["clause"]) == ("11", "3.1.2(11)；《运作办法》第三十二条第一项；3.1.2(24)")


def test_the_stricter_of_the_agreement_and_the_law_binds():
    data = HUAAN.model_dump(mode="json")
    data["supervision"]["limits"] = [{"like": "one_company", "clause": "宽", "max": 15}]
    lax = terms.validate(data)
    assert sum(heading.title == "One company's securities" for _, heading in in_force(lax, fund())) == 2
    for share in (12, 16):
        breaches = episodes.findings(judge_all(lax, Measurer(fund(held("stock", percent(share))))))["breaches"]
        assert [each["figures"]["bounds"] for each in breaches if each["subject"]] == ["≤ 10%"]


def test_one_case_lasts_through_its_days_and_a_day_with_no_data_does_not_cure_it():
    over, under = held("stock", percent(11)), held("stock", percent(8))
    days = [fund(over), fund(over, net_assets=Decimal(0)), trading(over, percent("0.1")), fund(under), fund(over)]
    found = [(date(2025, 3, 3 + n), episodes.findings([result("one_company", each)])) for n, each in enumerate(days)]
    traced = [
        (e.opened.day, e.active_on and e.active_on.day, e.cured_on and e.cured_on.day)
        for e in episodes.trace([], found)
    ]
    assert traced == [(3, 5, 6), (7, None, None)]
