"""Small portfolios. Each scene takes one figure, and builds a fund in which that figure decides one limit.

A ratio's base is always 100 million, and the other bases differ from it, so that the wrong one gives a wrong answer.
"""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from itertools import count

from custody.core.calendars import Calendar
from reporting.supervision.rules.portfolio import Deal, Portfolio, Position, cash

TODAY = date(2025, 3, 3)
BASE = Decimal(100_000_000)
FEN = Decimal("0.01")
_codes = count(1)


def percent(figure):
    return BASE * Decimal(str(figure)) / 100


def days_on(number):
    return TODAY + timedelta(number)


def held(kind, value=1000, party="甲公司", quantity=1, code=None, **facts):
    code = code or f"S{next(_codes)}"
    return Position(code, code, frozenset([kind]), Decimal(value), Decimal(quantity), party, facts)


def fund(*positions, **more):
    return replace(Portfolio(TODAY, Calendar(), frozenset(["open"]), BASE, percent(125), positions), **more)


def of_total_assets(*positions):
    return fund(*positions, net_assets=percent(80), total_assets=BASE)


def deal(kind, side="buy", **facts):
    position = held(kind, side=side, **{"consent": frozenset(), **facts})
    return fund(position, deals=[Deal(position, "T1", -position.value)])


def share(*kinds, **facts):
    """The amount is spread over the kinds, each of another issuer, beside cash that must not count."""

    def scene(amount):
        first, *others = kinds
        rest = [held(kind, 1000, f"{kind}公司", **facts) for kind in others]
        return fund(held(first, amount - 1000 * len(rest), **facts), *rest, cash(percent(7)))

    return scene


def share_of_total(*kinds, **facts):
    return lambda amount: of_total_assets(*share(*kinds, **facts)(amount).positions)


def one_issuer(*kinds, **facts):
    """Two holdings of one issuer add up, and another issuer's does not."""
    return lambda amount: fund(
        held(kinds[0], amount - 1000, **facts), held(kinds[-1], 1000, **facts), held(kinds[0], 1000, "乙公司", **facts)
    )


def one_security(kind, **facts):
    return lambda amount: fund(held(kind, amount, **facts), held(kind, 1000, **facts))


def across_funds(kind, base, counted="quantity", unit=1):
    """This fund has a little, and the manager's other fund the rest."""

    def scene(amount):
        parts = (1000, amount / unit - 1000)
        return [fund(held(kind, code="X", **{counted: part, base: BASE})) for part in parts]

    return scene


def holding_of(**facts):
    return lambda kind: fund(held(kind, **facts))


def with_fact(kind, name, **facts):
    return lambda value: fund(held(kind, **facts, **{name: value}))


def deal_with(kind, name, **facts):
    return lambda value: deal(kind, **facts, **{name: value})


def consented(kind, consent, **facts):
    return lambda is_given: deal(kind, **facts, consent=frozenset([consent] * is_given))


def leverage(amount):
    return fund(total_assets=amount)


def cash_and_short_bonds(amount):
    short, long = (held("treasury", 1000, maturity_date=date(2026, 3, day)) for day in (3, 4))
    return fund(cash(amount - 1000), short, long, held("deposit", 1000))


def equity(amount):
    """A mixed fund counts by its contract or by its last four quarters, at 60%."""
    mixed = [
        held("mixed_fund", 1000, contract_stock_floor=Decimal(floor), recent_stock_share=Decimal(recent))
        for floor, recent in (("60", "0"), ("0", "60"), ("59.99", "59.99"))
    ]
    return of_total_assets(held("stock_fund", amount - 3000), held("stock", 1000), held("bond_fund", 1000), *mixed)


def hong_kong(amount):
    stocks = held("stock", amount, market="HK"), held("stock", BASE - amount, market="SH")
    return fund(*stocks, net_assets=percent(500), total_assets=percent(600))


def illiquid(amount):
    """Ten trading days from today is 17 March."""
    deposits = [held("deposit", 1000, maturity_date=date(2025, 3, day)) for day in (17, 14)]
    stocks = [held("stock", 1000, suspended=True), held("stock", 1000, locked_until=TODAY), held("stock", 1000)]
    return fund(held("abs", amount - 4000), held("corporate_bond", 1000, defaulted=True), *deposits, *stocks)


def one_abs_issue(quantity):
    return fund(held("abs", quantity=quantity, issue_size=BASE))


def repo_ending(day):
    return fund(held("reverse_repo", start_date=TODAY, maturity_date=day))


def private_bond_ending(day):
    return fund(held("private_bond", maturity_date=day), closed_until=date(2025, 12, 31))


def target_fund(facts):
    return fund(held("bond_fund", **{"inception": date(2020, 1, 1), "fund_net_assets": percent(500), **facts}))


def maturing_in(days):
    return fund(held("treasury", BASE, maturity_date=days_on(days)))


def money_holding(case):
    kind, days = case
    return fund(held(kind, start_date=TODAY, maturity_date=days_on(days)))


def liquid_in_five_days(amount):
    """Five trading days from today is 10 March."""
    repos = [held("reverse_repo", 1000, maturity_date=date(2025, 3, day)) for day in (10, 11)]
    return fund(cash(amount - 2000), held("policy_bank_bond", 1000, maturity_date=days_on(300)), *repos)


def sovereign(amount):
    return fund(cash(amount - 1000), held("central_bank_bill", 1000), held("ncd", 1000))


def shadow(sign):
    return lambda gap: fund(shadow_gaps=[(sign * gap, BASE)] * 2)


def given(scene, **more):
    """The same scene on another sort of day."""
    return lambda figure: replace(scene(figure), **more)
