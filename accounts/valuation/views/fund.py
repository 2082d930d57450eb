"""A fund's overview, its NAVs and the custodian's own valuation table."""

from datetime import date
from functools import partial

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import translation
from django.utils.translation import gettext as _

from accounts.books import payouts, pricing
from accounts.books import selectors as books
from accounts.books.engine.chart import Key
from accounts.books.engine.measures import Tax
from accounts.books.engine.state import MONEY_LABELS
from accounts.books.models import Day, Nav
from accounts.books.views.ledgers import journal_url
from accounts.valuation import badges, selectors
from accounts.valuation.forms import DayFilter
from accounts.valuation.rules import layout
from accounts.valuation.rules.statement import Statement
from accounts.valuation.views import charts
from custody.access.roles import Ability
from custody.core.dates import business_today
from custody.core.money import round_to
from custody.formats.workbooks import XLSX
from custody.portal.grid import Column, Grid, figure, list_page, marked_price, sample_notes, wants_excel
from custody.portal.pages import download
from custody.portal.values import Badge
from funds.registry import selectors as funds
from funds.registry.pages import FundRequest, fund_page


@fund_page(Ability.READ_FUNDS)
def overview(request: FundRequest) -> HttpResponse:
    user, book = request.user, books.book_of(request.mandate)
    is_taxed = any(each.covers(business_today()) for each in books.measures(book, Tax))
    context: dict[str, object] = {"title": _("Overview"), "is_taxed": is_taxed}
    if day := selectors.visible_days(user, book).defer("snapshot", "securities").last():
        statement, seen = selectors.our_statement(day), selectors.visible_navs(user, book)
        if day.state.earnings:
            drawn = charts.of_money_fund(seen, day.date, funds.terms_of(request.mandate)(day.date))
        else:
            drawn = [charts.unit_navs(seen, day.date)]
        review = selectors.review_on(user, request.mandate, day.date)
        context |= {
            "day": day.date,
            "statement": statement,
            "review": review,
            "badges": [badges.verdict(review.verdict), badges.signing(review)],
            "charts": [*drawn, charts.allocation(statement)],
            "gauges": day.state.gauges,
            "table": _holdings(request, day, statement).table(),
        }
    return render(request, "valuation/overview.html", context)


def _holdings(request: FundRequest, day: Day, statement: Statement) -> Grid:
    reads, net_assets = request.user.can(Ability.READ_BOOKS), statement.net_assets
    is_amortised, flags = bool(day.state.lots), pricing.flags(day.state)
    columns = [
        Column(_("Security"), "security"),
        Column(_("Name"), "name"),
        Column(_("Quantity"), figure("quantity", 0)),
        Column(_("Cost"), "cost"),
        Column(_("Shadow price") if is_amortised else _("Price"), lambda h: marked_price(day.state.marks[h.security])),
        Column(_("Date of the price"), lambda holding: day.state.marks[holding.security].date),
        *([Column(_("Note"), lambda h: (why := flags.get(h.security)) and Badge(why, "warning"))] if flags else []),
        Column(
            _("Amortised cost") if is_amortised else _("Market value"),
            "value",
            link=lambda h: journal_url(request.mandate, Key(h.account, "", h.security), day.date) if reads else None,
        ),
        Column(_("Accrued interest"), lambda holding: holding.interest or None),
        Column(
            _("% of net assets"), lambda holding: round_to(100 * holding.value / net_assets, 2) if net_assets else None
        ),
    ]
    holdings = sorted(statement.holdings, key=lambda holding: -holding.value)
    return Grid(_("Holdings"), columns, holdings, empty=_("The fund holds no securities."))


def _money_figure(name: str, nav: Nav) -> object:
    return nav.money_figures and getattr(nav.money_figures, name)


@fund_page(Ability.READ_FUNDS)
def navs(request: FundRequest) -> HttpResponse:
    mandate, reads = request.mandate, request.user.can(Ability.READ_BOOKS)
    columns = [
        Column(_("Date"), "day.date", link=lambda nav: mandate.url("review", nav.day.date)),
        Column(_("Class"), "share_class"),
        Column(
            _("Net assets"),
            "net_assets",
            link=lambda nav: f"{mandate.url('valuation')}?day={nav.day.date}" if reads else None,
        ),
        Column(
            _("Units"),
            "units",
            link=lambda nav: journal_url(mandate, Key("4001", "", nav.share_class), nav.day.date) if reads else None,
        ),
    ]
    if funds.latest_terms(mandate).money:
        columns += [Column(label, partial(_money_figure, name)) for name, label in MONEY_LABELS.items()]
    else:
        cumulative = partial(payouts.cumulative, payouts.of(books.book_of(mandate)))
        columns += [Column(_("Unit NAV"), "published"), Column(_("Cumulative NAV"), cumulative)]
    empty = _("There is no NAV yet. One appears when a day is closed, and for the manager once it has sent its table.")
    rows = selectors.visible_navs(request.user, books.book_of(mandate)).order_by("-day__date", "pk")
    return list_page(request, Grid(_("The custodian's NAVs"), columns, rows, empty))


@fund_page(Ability.READ_BOOKS)
def valuation(request: FundRequest) -> HttpResponse:
    mandate, filters = request.mandate, DayFilter(request.GET)
    wanted = filters.cleaned_data["day"] if filters.is_valid() else None
    day = books.days(books.book_of(mandate)).filter(date__lte=wanted or date.max).defer("snapshot", "securities").last()
    if day is None:
        empty = _("No day is closed yet. Load the day's files and run the day-end.")
        return list_page(
            request, Grid(_("Valuation table"), [], [], empty, page_size=None, is_fixed=True), filters=filters
        )
    statement = selectors.our_statement(day)
    if wants_excel(request):
        decimals = funds.terms_of(mandate)(day.date).precision.decimals
        with translation.override("zh-hans"):
            content = layout.workbook(
                statement, mandate.organisation.name, mandate.fund.name, day.date, decimals, sample_notes(request)
            )
        return download(content, f"估值表_{mandate.fund.code}_{day.date:%Y%m%d}.xlsx", XLSX)
    columns = [
        Column(_("Account"), "code", style="tight"),
        Column(_("Name"), "name"),
        Column(_("Quantity"), "quantity"),
        Column(_("Unit cost"), "unit_cost"),
        Column(_("Cost"), "cost"),
        Column(_("Price"), marked_price),
        Column(_("Market value"), "value", link=lambda row: journal_url(mandate, row.key, day.date)),
        Column(_("% of net assets"), lambda row: row.share_of(statement.net_assets)),
        Column(_("Valuation gain"), "gain"),
    ]
    title = f"{_('Valuation table')} {day.date}"
    grid = Grid(
        title,
        columns,
        layout.rows(statement),
        row_style=lambda row: "strong" * row.is_top,
        page_size=None,
        is_fixed=True,
    )
    filters = filters if filters.errors else DayFilter({"day": day.date})
    return list_page(request, grid, "valuation/table.html", filters=filters, statement=statement)
