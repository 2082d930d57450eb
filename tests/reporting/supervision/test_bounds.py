"""Each machine-checked limit just inside its bound, at it, and just past it.

The figures are typed from the agreements and the law, not read from the terms. The rows follow the terms' order.
"""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial
from typing import NamedTuple

import pytest

from funds import terms
from funds.terms.limits import rulebook
from reporting.supervision.rules.judging import judge
from reporting.supervision.rules.measures import Measurer, Pool
from reporting.supervision.rules.results import Heading
from tests.reporting.supervision import scenes as s
from tests.reporting.supervision.scenes import FEN, percent


class Edge(NamedTuple):
    allowed: list
    broken: list


def at_most(bound):
    return Edge([percent(bound) - FEN, percent(bound)], [percent(bound) + FEN])


def at_least(bound):
    return Edge([percent(bound) + FEN, percent(bound)], [percent(bound) - FEN])


def between(low, high):
    return Edge(at_least(low).allowed + at_most(high).allowed, at_least(low).broken + at_most(high).broken)


def below(bound):
    return Edge([percent(bound) - FEN], [percent(bound), percent(bound) + FEN])


def days(most):
    return Edge([most - 1, most], [most + 1])


MUST, MUST_NOT = Edge([True], [False]), Edge([False], [True])
OPEN, CLOSED = {"open"}, {"closed"}
over_20, over_50 = (partial(s.given, top_ten=Decimal(share)) for share in ("20.01", "50.01"))

# What several agreements say alike: an edge, a scene and, if not an open day, the day's traits.
BONDS = at_least(80), s.share_of_total("treasury", "convertible", "commercial_paper")
FUNDS = at_least(80), s.share_of_total("bond_fund", "money_fund")
CASH = at_least(5), s.cash_and_short_bonds
ONE_COMPANY = at_most(10), s.one_issuer("stock", "corporate_bond")
RECEIPTS = at_most(10), s.one_issuer("stock", "depositary_receipt")
ALL_ONE_SECURITY = at_most(10), s.across_funds("corporate_bond", "issue_size")
OPEN_TRADABLE = at_most(15), s.across_funds("stock", "tradable_shares")
ALL_TRADABLE = at_most(30), s.across_funds("stock", "tradable_shares"), CLOSED
ABS_ORIGINATOR = at_most(10), s.one_issuer("abs")
ABS_TOTAL = at_most(20), s.share("abs", "abs")
ABS_ISSUE = at_most(10), s.one_abs_issue
ALL_ORIGINATOR = at_most(10), s.across_funds("abs", "originator_total", unit=100)
ABS_RATING = Edge(["BBB+", "BBB"], ["BBB-", "NR"]), s.with_fact("abs", "rating")
ILLIQUID = at_most(15), s.illiquid
LEVERAGE = at_most(140), s.leverage
CLOSED_LEVERAGE = at_most(200), s.leverage, CLOSED
INTERBANK_REPO = at_most(40), s.share("repo", market="IB")
REPO_TERM = Edge([date(2026, 3, 2), date(2026, 3, 3)], [date(2026, 3, 4)]), s.repo_ending
PRIVATE_BOND = at_most(10), s.one_security("private_bond")
PRIVATE_TERM = Edge([date(2025, 12, 30), date(2025, 12, 31)], [date(2026, 1, 1)]), s.private_bond_ending
ONE_FUND = at_most(20), s.one_security("bond_fund")
ALL_ONE_FUND = at_most(20), s.across_funds("bond_fund", "fund_net_assets", "value")
NO_FUND_OF_FUNDS = Edge(["mixed_fund"], ["fund_of_funds"]), s.holding_of()
NO_STRUCTURED = MUST_NOT, s.with_fact("stock_fund", "structured")
MONEY_FUNDS = at_most(15), s.share_of_total("money_fund")
RESTRICTED_FUNDS = at_most(10), s.share("bond_fund", restricted_fund=True, market="OF")
ELIGIBLE = (
    Edge(
        [{"inception": date(2024, 3, day)} for day in (2, 3)] + [{"fund_net_assets": n} for n in at_least(100).allowed],
        [{"inception": date(2024, 3, 4)}, {"fund_net_assets": percent(100) - FEN}],
    ),
    s.target_fund,
)
FIXED_DEPOSITS = at_most(30), s.share("deposit", withdrawable=False)
CUSTODIAN_BANK = at_most(20), s.one_issuer("deposit", "ncd", custodian_bank=True)
OTHER_BANK = at_most(5), s.one_issuer("deposit", "ncd", custodian_bank=False)
NO_STOCK_BOUGHT = Edge(["sell"], ["buy"]), s.deal_with("stock", "side")
COUNTERPARTY = MUST, s.deal_with("treasury", "counterparty_listed", market="IB")
SETTLEMENT = MUST, s.deal_with("treasury", "settles_as_listed", market="IB")
BANK = MUST, s.deal_with("deposit", "bank_listed")
POOL = MUST, s.deal_with("corporate_bond", "in_pool")
RELATED = MUST, s.consented("stock", "related_party", related=True)
RESTRICTED = MUST, s.consented("stock", "restricted_security", locked_until=s.days_on(90))
WEAK_BANK = Edge(["AAA", "AA+"], ["AA"]), s.deal_with("deposit", "issuer_rating")
MONEY_TERMS = (
    Edge([("treasury", 396), ("treasury", 397), ("ncd", 365)], [("treasury", 398), ("abs", 398), ("ncd", 366)]),
    s.money_holding,
)
MONEY_NO_EQUITY = Edge(["treasury", "ncd"], ["stock", "convertible", "exchangeable", "bond_fund"]), s.holding_of()
MONEY_REPO = at_most(20), s.share("repo")
ALL_ONE_BANK = at_most(10), s.across_funds("deposit", "bank_net_assets", "value")
BELOW_AAA = at_most(10), s.share("ncd", "commercial_paper", issuer_rating="AA+")
ONE_BELOW_AAA = at_most(2), s.one_issuer("ncd", "deposit", issuer_rating="AA+")
OVER_50 = [
    (days(60), over_50(s.maturing_in)),
    (days(120), over_50(s.maturing_in)),
    (at_least(30), over_50(s.liquid_in_five_days)),
]
OVER_20 = [
    (days(90), over_20(s.maturing_in)),
    (days(180), over_20(s.maturing_in)),
    (at_least(20), over_20(s.liquid_in_five_days)),
]


def sold_after(allowed, broken):
    """Stock from a conversion, by the day from which it could be sold."""
    return Edge(allowed, broken), s.with_fact("stock", "tradable_from")


HUAAN = [
    ("1", *BONDS, CLOSED),
    ("2", *CASH),
    ("3", at_most(100), s.share("deposit"), CLOSED),
    ("3", at_most(95), s.share("deposit")),
    ("4", *ONE_COMPANY),
    ("5", *ALL_ONE_SECURITY),
    ("5", *OPEN_TRADABLE),
    ("5", *ALL_TRADABLE),
    ("6", at_most(3), s.share("warrant", "warrant")),
    ("7", at_most(10), s.across_funds("warrant", "issue_size")),
    ("8", *ABS_ORIGINATOR),
    ("9", *ABS_TOTAL),
    ("10", *ABS_ISSUE),
    ("11", *ALL_ORIGINATOR),
    ("12", *ABS_RATING),
    ("13", *INTERBANK_REPO),
    ("13", *REPO_TERM),
    ("14", *PRIVATE_BOND),
    ("14", *PRIVATE_TERM),
    ("15", *CLOSED_LEVERAGE),
    ("15", *LEVERAGE),
    ("16", *ILLIQUID),
    ("三(一)1", Edge(["convertible", "deposit"], ["bond_fund", "derivative"]), s.holding_of()),
    ("三(一)1", *NO_STOCK_BOUGHT),
    # Six months: still held on the evening of the last day, it was not sold in time.
    ("三(一)1", *sold_after([date(2024, 9, 4)], [date(2024, 9, 3), date(2024, 9, 2)])),
    ("三(一)1", *POOL),
]
FANGZHENG = [
    ("1", *BONDS, CLOSED),
    ("1", at_least(5), lambda amount: s.of_total_assets(*s.cash_and_short_bonds(amount).positions)),
    ("2", *INTERBANK_REPO),
    ("2", *REPO_TERM),
    ("3", *ALL_ONE_SECURITY),
    ("4", *NO_STOCK_BOUGHT),
    ("5", *ABS_ISSUE),
    ("5", *ABS_ORIGINATOR),
    ("5", *ALL_ORIGINATOR),
    ("5", *ABS_TOTAL),
    ("6", *ABS_RATING),
    ("7", *PRIVATE_BOND),
    ("8", *PRIVATE_TERM),
    ("三(一)(1)、(3)4", Edge(["convertible", "deposit"], ["bond_fund", "derivative"]), s.holding_of()),
    # Today is the 90th trading day after 17 October 2024.
    ("三(一)(1)", *sold_after([date(2024, 10, 18)], [date(2024, 10, 17), date(2024, 10, 16)])),
    ("三(一)(3)5、6", MUST_NOT, s.deal_with("corporate_bond", "related")),
    ("三(一)(4)", *COUNTERPARTY),
    ("三(一)(5)", *BANK),
    ("三(一)(6)", MUST, s.consented("private_bond", "private_bond")),
    ("三(一)(7)", at_most(10), s.across_funds("medium_term_note", "issue_size")),
]
DONGFANGHONG = [
    ("1", *FUNDS),
    ("1", between(45, 95), s.equity),
    ("1", at_most(50), s.hong_kong),
    ("2", *CASH),
    ("3", *ONE_FUND),
    ("3", *NO_FUND_OF_FUNDS),
    ("4", *ALL_ONE_FUND),
    ("5", *ELIGIBLE),
    ("6", *NO_STRUCTURED),
    ("7", *RESTRICTED_FUNDS),
    ("8", *MONEY_FUNDS),
    ("9", at_most(20), s.share_of_total("stock_fund", "bond_fund", overseas=True)),
    ("11", *ONE_COMPANY),
    ("12", *ALL_ONE_SECURITY),
    ("13", *OPEN_TRADABLE),
    ("13", *ALL_TRADABLE),
    ("14", *ABS_ORIGINATOR),
    ("15", *ABS_TOTAL),
    ("16", *ABS_ISSUE),
    ("17", *ALL_ORIGINATOR),
    ("18", *ABS_RATING),
    ("20", *ILLIQUID),
    ("22", *LEVERAGE),
    ("23", at_most(10), s.share_of_total("commodity_fund")),
    ("24", *RECEIPTS),
    ("3.1.1", Edge(["stock", "abs"], ["derivative", "warrant", "private_bond"]), s.holding_of()),
    ("3.1.4", *RELATED),
    ("3.1.5(1)", *COUNTERPARTY),
    ("3.1.5(2)", *SETTLEMENT),
    ("3.1.6", *RESTRICTED),
    ("3.1.8", *BANK),
]
GONGYIN = [
    ("1", *FUNDS),
    ("2", at_most(30), s.equity),
    ("3", *CASH),
    ("4", *NO_FUND_OF_FUNDS),
    ("5", *MONEY_FUNDS),
    ("6", *ONE_FUND),
    ("7", *ALL_ONE_FUND),
    ("8", *NO_STRUCTURED),
    ("9", *ELIGIBLE),
    ("10", *ONE_COMPANY),
    ("11", *ALL_ONE_SECURITY),
    ("12", *ABS_ORIGINATOR),
    ("13", *ABS_TOTAL),
    ("14", *ABS_ISSUE),
    ("15", *ALL_ORIGINATOR),
    ("16", *ABS_RATING),
    ("18", *LEVERAGE),
    ("19", *REPO_TERM),
    ("20", *RESTRICTED_FUNDS),
    ("21", *ILLIQUID),
    ("22", *OPEN_TRADABLE),
    ("22", *ALL_TRADABLE),
    ("24", *RECEIPTS),
    ("三(一)1", Edge(["SH", "SZ"], ["HK"]), s.with_fact("stock", "market")),
    ("三(一)3", *RELATED),
    ("三(二)", *BANK),
    ("三(二)1", *FIXED_DEPOSITS),
    ("三(二)1", *CUSTODIAN_BANK),
    ("三(二)1", *OTHER_BANK),
    ("三(四)", *COUNTERPARTY),
    ("三(四)", *SETTLEMENT),
    ("三(五)", *RESTRICTED),
]
GUOJIN = [
    ("1", days(120), s.maturing_in),
    ("2", at_most(10), s.one_issuer("enterprise_bond", "commercial_paper")),
    ("3", *ALL_ONE_SECURITY),
    ("4", *MONEY_REPO),
    ("4", *MONEY_REPO, {"open", "large_redemption"}),
    ("5", *REPO_TERM),
    ("7", at_most(30), s.one_issuer("deposit", custodian_bank=True)),
    ("7", at_most(5), s.one_issuer("deposit", custodian_bank=False)),
    ("8", *FIXED_DEPOSITS),
    ("9", at_most(20), s.share("policy_bank_bond", floating=True, maturity_date=s.days_on(398))),
    ("10", *ABS_ORIGINATOR),
    ("10", *ABS_TOTAL),
    ("10", *ABS_ISSUE),
    ("10", *ALL_ORIGINATOR),
    ("11", Edge(["AAA"], ["AA+", "NR"]), s.with_fact("abs", "rating")),
    ("12", MUST, s.with_fact("deposit", "distributor_bank", custodian_bank=False)),
    ("13", Edge(["A-1+", "A-1"], ["A-2", "NR"]), s.with_fact("commercial_paper", "rating", issuer_rating="AA+")),
    ("14", *ALL_ONE_BANK),
    *(("15", *row) for row in OVER_50),
    *(("16", *row) for row in OVER_20),
    ("17", *BELOW_AAA),
    ("17", *ONE_BELOW_AAA),
    ("18", at_most(10), s.illiquid),
    ("八(二)2(2)", below("0.25"), s.shadow(-1)),
    ("八(二)2(2)", below("0.25"), s.shadow(1)),
    ("八(二)2(2)", below("0.5"), s.shadow(-1)),
    ("三(一)", *POOL),
    ("三(一)、(二)3)", *MONEY_TERMS),
    ("三(二)1)、2)", *MONEY_NO_EQUITY),
    ("三(二)4)", Edge(["AAA"], ["AA+", "NR"]), s.with_fact("enterprise_bond", "rating")),
    ("三(二)5)", Edge(["IB", "SH"], ["OF"]), s.with_fact("abs", "market")),
    ("三(二)", *WEAK_BANK),
    ("三(四)", *COUNTERPARTY),
    ("三(四)", *SETTLEMENT),
    ("三(六)4", *BANK),
]
OPERATIONS = [
    ("第二十八条", *CASH),
    ("第三十条第一项", at_least(80), s.share_of_total("stock", "depositary_receipt"), {"stock"}),
    ("第三十条第二项", *BONDS, {"bond"}),
    ("第三十条第四项", *FUNDS, {"fund_of_funds"}),
    ("第三十二条第一项", *ONE_COMPANY),
    ("第三十二条第二项", *ALL_ONE_SECURITY),
    ("第三十二条第四项", at_most(10), s.share("bond_fund", "stock_fund")),
    ("第三十二条第五项", *ONE_FUND, {"fund_of_funds"}),
    ("第三十二条第五项", *NO_FUND_OF_FUNDS, {"fund_of_funds"}),
    ("第三十二条第六项", *LEVERAGE),
    ("第三十二条第四款", *CLOSED_LEVERAGE),
    ("第三十三条", *RELATED),
]
LIQUIDITY = [("第十五条", *OPEN_TRADABLE), ("第十五条", *ALL_TRADABLE), ("第十六条", *ILLIQUID)]
MONEY_MEASURES = [
    ("第四条", *MONEY_TERMS),
    ("第四条第二项", *REPO_TERM),
    ("第五条", *MONEY_NO_EQUITY),
    ("第五条第四项", Edge(["AAA", "AA+"], ["AA"]), s.with_fact("corporate_bond", "issuer_rating")),
    ("第六条第一项", at_most(10), s.one_issuer("commercial_paper", "abs")),
    ("第六条第二项", *FIXED_DEPOSITS),
    ("第六条第二项", *CUSTODIAN_BANK),
    ("第六条第二项", *OTHER_BANK),
    ("第七条第一项", at_least(5), s.sovereign),
    ("第七条第二项", at_least(10), s.liquid_in_five_days),
    ("第七条第四项", *MONEY_REPO),
    ("第九条", days(120), s.maturing_in),
    ("第九条", days(240), s.maturing_in),
    ("第十二条", below("0.25"), s.shadow(-1)),
    ("第十二条", below("0.5"), s.shadow(1)),
    ("第十二条", below("0.5"), s.shadow(-1)),
    ("第十二条", at_most("0.5"), s.shadow(-1)),
]
MONEY_LIQUIDITY = [
    *(("第三十条", *row) for row in OVER_50 + OVER_20),
    ("第三十二条", at_most(10), s.illiquid),
    ("第三十三条", *BELOW_AAA),
    ("第三十三条", *ONE_BELOW_AAA),
    ("第三十三条", *WEAK_BANK),
    ("第三十四条", *ALL_ONE_BANK),
]
LAW = [
    *((f"《运作办法》{article}", *row) for article, *row in OPERATIONS),
    *((f"《流动性规定》{article}", *row) for article, *row in LIQUIDITY),
    *((f"《货币基金办法》{article}", *row, {"money", "open"}) for article, *row in MONEY_MEASURES),
    *((f"《流动性规定》{article}", *row, {"money", "open"}) for article, *row in MONEY_LIQUIDITY),
]
TABLES = {
    "huaan-niannianying": HUAAN,
    "fangzheng-huli": FANGZHENG,
    "dongfanghong-xinhe": DONGFANGHONG,
    "gongyin-jiazhi": GONGYIN,
    "guojin-xinying": GUOJIN,
    "law": LAW,
}


def machine_checked(name):
    limits = rulebook.law() if name == "law" else terms.bundled(name).supervision.limits
    return [limit for limit in limits if limit.check != "manual"]


@pytest.mark.parametrize("name", TABLES)
def test_every_machine_checked_limit_has_its_row(name):
    assert [row[0] for row in TABLES[name]] == [limit.item or limit.clause for limit in machine_checked(name)]


def outcome(limit, built, traits):
    funds = [Measurer(replace(each, traits=traits)) for each in (built if isinstance(built, list) else [built])]
    rows = judge(limit, Heading.of_limit(limit, Decimal(10)), funds[0], Pool(funds)).rows
    return {"ok" if row.status == "warning" else row.status for row in rows}


@pytest.mark.parametrize(
    ("name", "place"),
    [
        pytest.param(name, place, id=f"{name}-{place}-{row[0]}")
        for name, rows in TABLES.items()
        for place, row in enumerate(rows)
    ],
)
def test_a_limit_holds_up_to_its_bound_and_no_further(name, place):
    limit, (_, edge, scene, *day) = machine_checked(name)[place], TABLES[name][place]
    traits = frozenset(day[0] if day else OPEN)
    if name != "law":
        traits |= rulebook.lasting_traits(terms.bundled(name))
    for figure in edge.allowed:
        assert outcome(limit, scene(figure), traits) == {"ok"}, figure
    for figure in edge.broken:
        assert outcome(limit, scene(figure), traits) - {"ok"} == {"breach"}, figure
