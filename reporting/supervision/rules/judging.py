"""From a limit and a portfolio to a status for each subject. Nothing here knows any particular fund or limit."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from funds.terms import Terms
from funds.terms.limits import rulebook, spans
from funds.terms.limits.schema import AT_ONCE, AVERAGES, DEVIATIONS, NO_ADDING, Limit
from reporting.supervision.rules import money, notes
from reporting.supervision.rules.measures import Group, Measurer, Pool
from reporting.supervision.rules.portfolio import Portfolio, Position
from reporting.supervision.rules.results import (
    BREACH,
    MANUAL,
    NO_DATA,
    OK,
    WAIVED,
    WARNING,
    Cause,
    Heading,
    Result,
    Row,
)
from reporting.supervision.rules.selection import Selector


def in_force(terms: Terms, portfolio: Portfolio) -> list[tuple[Limit, Heading]]:
    """The agreement's limits, then the law's. One of the law's is folded into an agreed one that is as strict."""
    agreed, margin = rulebook.agreed(terms), terms.supervision.warning_margin
    articles: dict[str, list[str]] = {limit.key: [] for limit in agreed}
    left = []
    for law in rulebook.statutory(terms):
        if covering := next((limit for limit in agreed if _covers(limit, law, portfolio)), None):
            articles[covering.key].append(law.clause)
        else:
            left.append((law, Heading.of_limit(law, margin, is_law=True)))
    return [(limit, Heading.of_limit(limit, margin, articles=articles[limit.key])) for limit in agreed] + left


def _covers(limit: Limit, law: Limit, portfolio: Portfolio) -> bool:
    return (
        limit.test == law.test
        and limit.binds(portfolio.traits) == law.binds(portfolio.traits)
        and limit.top_ten_above == law.top_ten_above
        and (law.max is None or (limit.max is not None and limit.max <= law.max))
        and (law.min is None or (limit.min is not None and limit.min >= law.min))
        and (_due(limit, portfolio) or date.max) <= (_due(law, portfolio) or date.max)
    )


def judge_all(terms: Terms, fund: Measurer, pool: Pool | None = None, across: str | None = None) -> list[Result]:
    """With no pool, the limits across the manager's funds have no data. `across` keeps only those of one sort."""
    limits = in_force(terms, fund.portfolio)
    return [judge(limit, heading, fund, pool) for limit, heading in limits if across in (None, limit.across)]


def judge(limit: Limit, heading: Heading, fund: Measurer, pool: Pool | None = None) -> Result:
    portfolio = fund.portfolio
    tier, top_ten = limit.top_ten_above, portfolio.top_ten
    if not limit.binds(portfolio.traits) or (tier is not None and top_ten is not None and top_ten <= tier):
        waiver = notes.NOT_BINDING
    else:
        waiver = notes.BUILD_UP if (limit.is_ratio or limit.check in AVERAGES) and portfolio.is_building_up else ""
    if limit.is_ratio:
        rows = list(_ratio(limit, heading, fund, pool, waiver))
    elif limit.check in (*AVERAGES, *DEVIATIONS):
        row = money.measure(limit, heading, fund, _due(limit, portfolio))
        rows = [row._replace(status=WAIVED, notes=[waiver], cause=None) if waiver else row]
    elif waiver or limit.check == "manual":
        rows = [] if waiver else [Row(MANUAL)]
    else:
        rows = list(_forbidden(limit, fund) if limit.check == "forbid" else _deals(limit, portfolio))
    if tier is not None and top_ten is None:  # what holds anyway needs no knowledge of the holders
        rows = [r._replace(status=NO_DATA, notes=["top_ten"], cause=None) if r.status == BREACH else r for r in rows]
    return Result(heading, rows or [Row(WAIVED, notes=[waiver]) if waiver else Row(OK)])


def _due(limit: Limit, portfolio: Portfolio, position: Position | None = None) -> date | None:
    """A cure period that ran out before the breach was seen is due at once."""
    if limit.cure in (AT_ONCE, NO_ADDING):
        return portfolio.day if limit.cure == AT_ONCE else None
    reported = position.facts.get("rating_date") if position and limit.cure_from == "rating_date" else None
    return max(portfolio.day, spans.after(portfolio.calendar, min(reported or date.max, portfolio.day), limit.cure))


def _excess(limit: Limit, group: Group | None) -> Decimal:
    """In percent beyond the bound, and zero where the limit holds or nothing can be said."""
    if group is None or not group.denominator or group.denominator < 0:
        return Decimal(0)
    hundredfold, whole = 100 * group.numerator, group.denominator
    if limit.max is not None and hundredfold > limit.max * whole:
        return hundredfold / whole - limit.max
    if limit.min is not None and hundredfold < limit.min * whole and not group.missing:
        return limit.min - hundredfold / whole
    return Decimal(0)


def _ratio(limit: Limit, heading: Heading, fund: Measurer, pool: Pool | None, waiver: str) -> Iterator[Row]:
    portfolio, source = fund.portfolio, fund if limit.across == "fund" else pool
    if source is None:
        yield Row(WAIVED if waiver else NO_DATA, notes=[waiver or notes.WAITING])
        return
    if waiver == notes.NOT_BINDING and source is pool:
        return
    wholes, (low, high) = source.groups(limit), heading.warning_levels
    for key, own in fund.groups(limit).items():
        group, cause = wholes[key], None
        top, bottom, missing = group.numerator, group.denominator, sorted(group.missing)
        if waiver:
            status, missing = WAIVED, [waiver]
        elif bottom is not None and bottom <= 0:
            holds_none = limit.of == "stock_assets" and not top and not missing
            status, missing = (OK, []) if holds_none else (NO_DATA, [notes.NO_BASE])
        elif excess := _excess(limit, group):
            status = BREACH
            is_active = portfolio.is_first_bound or not _excess(limit, source.without_deals.groups(limit).get(key))
            is_deepened = excess > _excess(limit, source.before_deals.groups(limit).get(key))
            cause = Cause(is_active, is_deepened, _due(limit, portfolio))
        elif bottom is None or (missing and (limit.max is not None or 100 * top < (limit.min or 0) * bottom)):
            status = NO_DATA
        else:  # what is not known could only add to a floor that is already met
            is_near = (high and high != limit.max and 100 * top >= high * bottom) or (
                low and low != limit.min and 100 * top <= low * bottom
            )
            status, missing = WARNING if is_near else OK, []
        yield Row(status, key, own.subject, top, bottom, [each.code for each in own.positions], missing, cause)


def _forbidden(limit: Limit, fund: Measurer) -> Iterator[Row]:
    portfolio, found = fund.portfolio, fund.selector.select(limit.holdings)
    watched = fund.selector.select(limit.watch) if limit.watch else {}
    earlier = {each.code: each for each in fund.without_deals.portfolio.positions} if found else {}
    for position in watched | found:
        code, missing, cause = position.code, found.get(position), None
        status = WARNING if missing is None else NO_DATA if missing else BREACH
        if status == BREACH:
            before = earlier.get(code)
            is_deepened = before is None or position.quantity > before.quantity
            cause = Cause(before is None, is_deepened, _due(limit, portfolio, position))
        yield Row(status, code, code, position.value, portfolio.net_assets, [code], sorted(missing or ()), cause)


def _deals(limit: Limit, portfolio: Portfolio) -> Iterator[Row]:
    if portfolio.deals is None:
        yield Row(NO_DATA, notes=[notes.NO_DEALS])
        return
    found = Selector(portfolio, [deal.position for deal in portfolio.deals]).select(limit.holdings)
    for deal in portfolio.deals:
        if (missing := found.get(position := deal.position)) is not None:
            subject = " ".join(dict.fromkeys(filter(None, (deal.reference, position.code, deal.counterparty))))
            status, cause = (NO_DATA, None) if missing else (BREACH, Cause(True))
            key = f"{position.code} {deal.reference}"
            yield Row(status, key, subject, abs(deal.money), None, [position.code], sorted(missing), cause)
