"""A money fund's limits that are no share of its holdings: the average term and life, and the shadow price."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from accounts.books.engine.gauges import Weighed, average_days
from custody.core.money import ZERO, total
from funds.terms.limits.schema import AVERAGES, Limit
from reporting.supervision.rules.measures import Measurer
from reporting.supervision.rules.portfolio import CASH, REPO, Portfolio, Position
from reporting.supervision.rules.results import BREACH, NO_DATA, OK, WARNING, Cause, Heading, Row

_PLACED = frozenset(["deposit", "reverse_repo"])


def measure(limit: Limit, heading: Heading, fund: Measurer, due: date | None) -> Row:
    assert limit.max
    judge = _average if limit.check in AVERAGES else _deviation
    return judge(limit, limit.max, heading.warning_levels[1] or limit.max, fund, due)


def _timed(portfolio: Portfolio) -> list[Position]:
    return [each for each in portfolio.positions if each.kinds != REPO and each.code != CASH]


def _weighed(portfolio: Portfolio, check: str) -> Iterator[Weighed]:
    """Without interest. A floater counts to its reset in the term alone, and a bond that can be put to that day."""
    for each in _timed(portfolio):
        end, sooner = each.facts["maturity_date"], each.facts.get("reset_date", date.min)
        if sooner > portfolio.day and (check == "average_term" or not each.facts.get("floating")):
            end = min(end, sooner)
        weight = each.quantity if each.kinds <= _PLACED else each.value * (1 - each.interest_share)
        yield weight, max((end - portfolio.day).days, 0)
    cash = total(each.value for each in portfolio.positions if each.code == CASH)
    yield cash + portfolio.on_demand + total(portfolio.clearing.values()) - portfolio.settling, 0
    yield portfolio.settling, 1


def _undated(portfolio: Portfolio) -> list[str]:
    return [each.code for each in _timed(portfolio) if "maturity_date" not in each.facts]


def _days(fund: Measurer, check: str) -> int | None:
    if check not in fund.averages:
        fund.averages[check] = None if _undated(fund.portfolio) else average_days(_weighed(fund.portfolio, check))
    return fund.averages[check]


def _average(limit: Limit, most: Decimal, near: Decimal, fund: Measurer, due: date | None) -> Row:
    portfolio = fund.portfolio
    if (days := _days(fund, limit.check)) is None:
        return Row(NO_DATA, codes=(undated := _undated(portfolio)), notes=["life" if undated else "no_base"])
    row = Row(WARNING if near <= days and near != most else OK, days=Decimal(days))
    if days > most:
        without, before = (_days(each, limit.check) or 0 for each in (fund.without_deals, fund.before_deals))
        row = row._replace(status=BREACH, cause=Cause(portfolio.is_first_bound or without <= most, days > before, due))
    return row._replace(codes=[each.code for each in _timed(portfolio)])


def _deviation(limit: Limit, most: Decimal, near: Decimal, fund: Measurer, due: date | None) -> Row:
    """It is the market's doing, so a breach is never active."""
    gaps = [(gap, worth) for gap, worth in fund.portfolio.shadow_gaps if worth > 0]
    if not gaps:
        return Row(NO_DATA, notes=["shadow_price"])
    signs = {"below": (-1,), "above": (1,), None: (-1, 1)}[limit.direction]
    sizes = [(max(ZERO, *(sign * gap for sign in signs)), worth) for gap, worth in gaps]
    size, worth = sizes[0]
    if limit.check == "deviation":
        is_breach = 100 * size >= most * worth
    else:
        is_breach = sum(100 * each > most * whole for each, whole in sizes[:2]) == 2
    status = BREACH if is_breach else WARNING if near != most and 100 * size >= near * worth else OK
    return Row(status, numerator=size, denominator=worth, cause=Cause(False, False, due) if is_breach else None)
