"""A fund's NAV, allocation and deviations, as charts. None reads more than a year."""

from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts.books.engine.chart import ACCOUNTS
from accounts.books.engine.state import MONEY_LABELS, MoneyFigures
from accounts.books.models import Nav
from accounts.valuation.models import Review
from accounts.valuation.rules import comparison
from accounts.valuation.rules.statement import Statement, from_json
from custody.core.money import ZERO, round_to, trimmed
from custody.portal.charts import Bar, Chart, Rule, bar_chart, line_chart
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.terms import Terms
from funds.terms.limits import rulebook
from funds.terms.limits.schema import DEVIATIONS

_YEAR = timedelta(days=366)
_DAYS_COMPARED = 60

Series = dict[str, list[tuple[date, Decimal]]]


def unit_navs(navs: QuerySet[Nav], last: date) -> Chart | None:
    struck = navs.filter(day__date__gte=last - _YEAR).values_list("share_class", "day__date", "unit_nav", "decimals")
    series: Series = defaultdict(list)
    for name, day, value, decimals in struck:
        if value is not None:
            series[name].append((day, round_to(value, decimals)))
    return line_chart(_by_class(series), title=_("Unit NAV"))


def _by_class(series: Series) -> Series:
    return {_("Class {name}").format(name=name): points for name, points in series.items()}


def of_money_fund(navs: QuerySet[Nav], last: date, terms: Terms) -> list[Chart | None]:
    """Its yield, and its shadow price between the thresholds of its terms and of the law."""
    yields: Series = defaultdict(list)
    gaps: dict[date, Decimal] = {}
    for name, day, stored in navs.filter(day__date__gte=last - _YEAR).values_list("share_class", "day__date", "money"):
        figures = MoneyFigures.from_json(stored) if stored else None
        if figures and figures.yield_7d is not None:
            yields[name].append((day, figures.yield_7d))
        if figures and figures.deviation is not None:
            gaps[day] = figures.deviation
    thresholds = {
        sign * limit.max
        for limit in (*rulebook.agreed(terms), *rulebook.statutory(terms))
        if limit.check in DEVIATIONS and limit.max
        for sign in {"below": (-1,), "above": (1,), None: (-1, 1)}[limit.direction]
    }
    label, rules = str(MONEY_LABELS["deviation"]), [Rule(each, f"{trimmed(each):+f}%") for each in thresholds]
    return [
        line_chart(_by_class(yields), title=MONEY_LABELS["yield_7d"]),
        line_chart({}, title=label, changes=(label, list(gaps.items())), rules=rules),
    ]


def allocation(statement: Statement) -> Chart | None:
    """Total assets by account, with interest. The parts add up to the statement's own total."""
    amounts: dict[object, Decimal] = defaultdict(lambda: ZERO)
    for held in statement.holdings:
        amounts[ACCOUNTS[held.account]] += held.value + held.interest
    for key, amount, _row in statement.balances:
        if key.account[0] == "1" or (key.account[0] == "3" and amount > 0):
            amounts[key.account_name] += amount
    whole = statement.total_assets
    parts = sorted(amounts.items(), key=lambda part: -part[1]) if whole > 0 else []
    bars = [Bar(name, round_to(100 * amount / whole, 2), amount) for name, amount in parts if amount]
    return bar_chart(_("Allocation of assets"), (_("Account"), _("Of total assets"), _("Amount")), bars)


def deviations(reviews: QuerySet[Review], mandate: Mandate) -> Chart | None:
    """The manager's NAV against the custodian's on the latest days that were compared, as the verdict measures it."""
    terms_on, latest = funds.terms_of(mandate), reviews.exclude(comparison=None).order_by("-date")[:_DAYS_COMPARED]
    points = []
    for day, *sides in latest.values_list("date", "comparison__ours__classes", "comparison__theirs__classes"):
        ours, theirs = (from_json({"holdings": [], "balances": [], "classes": each, "net_assets": 0}) for each in sides)
        points.append((day, round_to(comparison.largest_deviation(ours, theirs, terms_on(day)), 4)))
    agreed = terms_on(points[0][0] if points else date.max).review
    levels = {agreed.report_at: _("Report at {percent}%"), agreed.announce_at: _("Announce at {percent}%")}
    rules = [
        Rule(sign * level, text.format(percent=f"{trimmed(sign * level):+f}"))
        for level, text in levels.items()
        for sign in (1, -1)
    ]
    changes = (_("The manager's less the custodian's"), points[::-1])
    return line_chart({}, title=_("Deviation of the manager's NAV, %"), changes=changes, rules=rules)
