"""The pages under a money fund's own tab."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from accounts.books import selectors as books
from accounts.books.engine.state import MoneyFigures
from accounts.money import selectors
from accounts.money.models import Allocation, Concentration
from accounts.money.rules.notices import Notice, notice_of
from accounts.valuation.selectors import visible_navs, visible_reviews
from custody.access.roles import Ability
from custody.core.dates import business_today
from custody.core.money import round_to, total, trimmed
from custody.portal.charts import Chart, Rule, line_chart
from custody.portal.grid import Column, Grid, Link, figure, list_page
from custody.portal.values import Badge, Change
from funds.registry import selectors as funds
from funds.registry.pages import FundRequest, fund_page
from funds.registry.workflows import FUNDS
from funds.terms import Terms
from funds.terms.limits import rulebook

_CHARTED = 260


def _list(request: FundRequest, place: str, grid: Grid, chart: Chart | None = None) -> HttpResponse:
    return list_page(request, grid, chart=chart, **FUNDS.offers(request.user, request.mandate, place))


def _others(request: FundRequest, current: str) -> list[Link]:
    pages = {"money": _("Notices of income"), "concentration": _("Top ten holders"), "allocations": _("Allocations")}
    return [Link(title, request.mandate.url(name)) for name, title in pages.items() if name != current]


class _Published(NamedTuple):
    notice: Notice
    share_class: str
    figures: MoneyFigures
    #: The holidays' 万份收益 added up, and the last holiday's yield.
    holiday_income: Decimal | None
    holiday_yield: Decimal | None
    is_signed: bool


def _published(request: FundRequest) -> Iterator[_Published]:
    book, calendar = books.book_of(request.mandate), funds.calendar()
    first, by_class = books.first_bookable(book), defaultdict[str, dict[date, MoneyFigures]](dict)
    for nav in visible_navs(request.user, book):
        if nav.money_figures:
            by_class[nav.share_class][nav.day.date] = nav.money_figures
    signed = set(visible_reviews(request.user).filter(book=book).exclude(outcome="").values_list("date", flat=True))
    for name, figures in by_class.items():
        for notice in (notice_of(calendar, day, first) for day in figures if calendar.is_working_day(day)):
            off = [figures[day] for day in notice.holidays] if figures.keys() >= set(notice.holidays) else []
            income, weekly = (total(each.income_per_10k for each in off), off[-1].yield_7d) if off else (None, None)
            is_signed = signed >= {*notice.holidays, notice.day}
            yield _Published(notice, name, figures[notice.day], income, weekly, is_signed)


@fund_page(Ability.READ_FUNDS)
def notices(request: FundRequest) -> HttpResponse:
    def span(row: _Published) -> str:
        holidays = row.notice.holidays
        return f"{holidays[0]:%m-%d} – {holidays[-1]:%m-%d}" if holidays else ""

    columns = [
        Column(_("Open day"), "notice.day", lambda row: request.mandate.url("review", row.notice.day), "tight"),
        Column(_("Class"), "share_class"),
        Column(_("Income per 10,000 units"), "figures.income_per_10k"),
        Column(_("7-day yield, %"), "figures.yield_7d"),
        Column(_("Holidays before it"), span, style="tight"),
        Column(_("Their income per 10,000 units"), "holiday_income"),
        Column(_("Their last 7-day yield, %"), "holiday_yield"),
        Column(_("Publish by"), "notice.due.date", style="tight"),
        Column(
            _("Status"),
            lambda row: Badge(_("Signed off"), "success") if row.is_signed else Badge(_("Not signed off"), "warning"),
        ),
    ]
    rows = sorted(_published(request), key=lambda row: row.notice.day, reverse=True)
    intro = _("The custodian's figures. A notice may go out once each day in it is signed off.")
    empty = _("There is no notice yet. The figures appear once an open day has been closed.")
    grid = Grid(_("Notices of income"), columns, rows, empty, intro, actions=_others(request, "money"))
    return _list(request, "money", grid)


@fund_page(Ability.READ_FUNDS)
def concentration(request: FundRequest) -> HttpResponse:
    mandate, calendar, terms_on = request.mandate, funds.calendar(), funds.terms_of(request.mandate)
    registered = selectors.in_registers(mandate, (mandate.start, mandate.end))

    def timing(row: Concentration) -> Badge:
        rules = terms_on(row.date).money
        is_late = rules and row.sent_at > selectors.top_ten_due(rules, row.date, calendar)
        return Badge(_("Late"), "danger") if is_late else Badge(_("In time"), "success")

    columns = [
        Column(_("Date"), "date"),
        Column(_("The top ten holders' share, %"), figure("percent")),
        Column(_("In that day's register, %"), lambda row: registered.get(row.date)),
        Column(_("Sent by"), "sender"),
        Column(_("Time"), "sent_at"),
        Column(_("Status"), timing),
    ]
    rows = selectors.visible_concentrations(request.user, mandate).order_by("-date", "-pk")
    intro = _("The larger their share, the tighter the limits on term and liquidity.")
    empty = _("No share has been reported. The manager reports it on this page.")
    grid = Grid(_("Top ten holders"), columns, rows, empty, intro, actions=_others(request, "concentration"))
    return _list(request, "concentration", grid, _concentration_chart(rows, terms_on(business_today())))


def _concentration_chart(rows: QuerySet[Concentration], terms: Terms) -> Chart | None:
    """About a year of reports, each day by its last, under the shares above which tighter limits bind."""
    reported = dict(list(rows.values_list("date", "percent")[:_CHARTED])[::-1])
    tiers = {limit.top_ten_above for limit in (*rulebook.agreed(terms), *rulebook.statutory(terms))}
    rules = [Rule(tier, _("Tighter limits above {percent}%").format(percent=trimmed(tier))) for tier in tiers if tier]
    series = {_("The top ten holders' share, %"): [(day, round_to(share, 2)) for day, share in reported.items()]}
    return line_chart(series, title=_("Concentration of holders"), rules=rules)


def _verdict(row: Allocation) -> Badge:
    if row.day.reversal_id:
        return Badge(_("The day was replayed: check it again"), "warning")
    return Badge(_("Agrees with the books"), "success") if row.agrees else Badge(_("Does not agree"), "danger")


@fund_page(Ability.READ_FUNDS)
def allocations(request: FundRequest) -> HttpResponse:
    columns = [
        Column(_("Date"), "day.date", Allocation.get_absolute_url),
        Column(_("Status"), _verdict),
        Column(_("Holders' accounts"), lambda row: sum(each.accounts for each in row.outcome.totals)),
        Column(_("Allocated"), lambda row: total(each.income for each in row.outcome.totals)),
        Column(_("Accounts off by more than a fen"), "outcome.wrong_count"),
        Column(_("Sent by"), "sender"),
        Column(_("Time"), "checked_at"),
    ]
    found = selectors.visible_allocations(request.user).filter(mandate=request.mandate)
    rows = found.select_related("sender").order_by("-day__date", "-pk")
    empty = _("No allocation has been checked. Send the registrar's file for a closed day on this page.")
    grid = Grid(_("Allocations"), columns, rows, empty, actions=_others(request, "allocations"))
    return _list(request, "allocations", grid)


@fund_page(Ability.READ_FUNDS)
def allocation(request: FundRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(selectors.visible_allocations(request.user), mandate=request.mandate, pk=pk)
    outcome, clause = found.outcome, selectors.rules_on(request.mandate, found.day.date).allocation_clause
    totals = [
        Column(_("Class"), "share_class"),
        Column(_("Holders' accounts"), "accounts"),
        Column(_("Units in the file"), "units"),
        Column(_("Units in the books"), "booked_units"),
        Column(_("Allocated"), "income"),
        Column(_("The day's income"), "booked_income"),
        Column(_("Difference"), lambda row: Change(row.income - row.booked_income)),
    ]
    wrong = [
        Column(_("Row"), "row"),
        Column(_("Units"), "units"),
        Column(_("Allocated"), "allocated"),
        Column(_("Share, cut to the fen"), "share"),
        Column(_("Difference"), lambda row: Change(row.allocated - row.share)),
    ]
    grids = [Grid(_("Classes"), totals, outcome.totals, row_style=lambda row: "differs" * (not row.agrees))]
    grids += [Grid(_("Accounts off by more than a fen"), wrong, outcome.wrong)] if outcome.wrong else []
    context: dict[str, Any] = {
        "title": _("Allocation of income"),
        "status": _verdict(found),
        "facts": [
            (_("Date"), found.day.date),
            (_("File"), found.document.title),
            (_("Clause"), clause and clause.number),
            (_("Accounts off by more than a fen"), str(outcome.wrong_count)),
        ],
        "tables": [grid.table() for grid in grids],
    }
    return render(request, "portal/record.html", context)
