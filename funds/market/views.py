from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.db.models import Q, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from custody.access.roles import Ability
from custody.formats.cells import as_number
from custody.formats.facts import COLUMNS
from custody.portal.grid import Column, Grid, Link, figure, list_page
from custody.portal.pages import StaffRequest, page
from funds.intake import selectors, sources
from funds.intake.models import SourcedRow
from funds.market.models import CorporateAction, ExchangeRate, Fact, Price, Security

_MODELS: dict[str, type[SourcedRow]] = {
    "securities": Security,
    "prices": Price,
    "corporate_actions": CorporateAction,
    "exchange_rates": ExchangeRate,
    "facts": Fact,
}


def _others(kind: str) -> list[Link]:
    pages = {
        "securities": _("Securities"),
        "prices": _("Prices"),
        "corporate_actions": _("Corporate actions"),
        "exchange_rates": _("Exchange rates"),
        "facts": _("Facts for the limits"),
    }
    return [Link(label, reverse(name)) for name, label in pages.items() if name != kind]


def _list(request: StaffRequest, kind: str, title: str, columns: Sequence[Column], rows: QuerySet[Any]) -> HttpResponse:
    text = request.GET.get("q", "").strip()
    own = Security.objects.current().filter(custodian=request.user.employer)
    if text:
        rows = rows.filter(
            security__in=own.filter(Q(security__icontains=text) | Q(name__icontains=text)).values("security")
        )
    code = Column(_("Security"), "security", link=lambda row: reverse("market_row", args=[kind, row.pk]))
    grid = Grid(
        title,
        [code, *columns],
        rows.filter(custodian=request.user.employer, superseded=False),
        empty=_("Nothing was found. Market data comes from uploaded files."),
        searchable=True,
        actions=_others(kind),
    )
    return list_page(request, grid)


@page(Ability.READ_BOOKS)
def securities(request: StaffRequest) -> HttpResponse:
    columns = [
        Column(_("Name"), "name"),
        Column(_("Category"), "category"),
        Column(_("Issuer or manager"), lambda row: row.issuer or row.fund_manager),
        Column(_("Rating"), "rating"),
        Column(_("Coupon %"), figure("coupon_rate")),
        Column(_("Start date"), "start_date"),
        Column(_("Maturity date"), "maturity_date"),
    ]
    return _list(request, "securities", _("Securities"), columns, Security.objects.order_by("security"))


@page(Ability.READ_BOOKS)
def prices(request: StaffRequest) -> HttpResponse:
    columns = [
        Column(_("Date"), "date"),
        Column(_("Price"), figure("price")),
        Column(_("Basis"), lambda row: _("Full price") if row.is_full else "", order="is_full"),
        Column(_("Income per 10,000 units"), figure("income_per_10k")),
    ]
    return _list(request, "prices", _("Prices"), columns, Price.objects.order_by("-date", "security"))


@page(Ability.READ_BOOKS)
def corporate_actions(request: StaffRequest) -> HttpResponse:
    columns = [
        Column(_("Ex-date"), "ex_date"),
        Column(_("Payment date"), "pay_date"),
        Column(_("Cash a share"), figure("cash_per_share")),
        Column(_("Bonus shares a share"), figure("bonus_per_share")),
        Column(_("Split ratio"), figure("split_ratio")),
        Column(_("Coupon %"), figure("coupon_rate")),
        Column(_("Repaid of 100"), figure("principal_repaid")),
        Column(_("Defaulted"), lambda row: _("Yes") if row.is_default else ""),
    ]
    rows = CorporateAction.objects.order_by("-ex_date", "security")
    return _list(request, "corporate_actions", _("Corporate actions"), columns, rows)


@page(Ability.READ_BOOKS)
def exchange_rates(request: StaffRequest) -> HttpResponse:
    columns = [
        Column(_("Date"), "date", lambda row: reverse("market_row", args=["exchange_rates", row.pk])),
        Column(_("Yuan for one Hong Kong dollar"), figure("hkd", 5)),
    ]
    rows = ExchangeRate.objects.current().filter(custodian=request.user.employer).order_by("-date")
    empty = _("Nothing was found. Market data comes from uploaded files.")
    return list_page(request, Grid(_("Exchange rates"), columns, rows, empty, actions=_others("exchange_rates")))


def _fact(name: str, text: str) -> str:
    if COLUMNS[name].read is as_number:
        return f"{Decimal(text):,f}"
    return {"True": _("Yes"), "False": _("No")}.get(text, text)


def _stated(row: Fact) -> str:
    return "\n".join(f"{COLUMNS[name].heading}: {_fact(name, text)}" for name, text in row.stated.items())


@page(Ability.READ_BOOKS)
def facts(request: StaffRequest) -> HttpResponse:
    columns = [
        Column(
            _("Security or institution"),
            lambda row: row.party or row.subject,
            lambda row: reverse("market_row", args=["facts", row.pk]),
        ),
        Column(_("In force from"), "date"),
        Column(_("Facts"), _stated, style="prose"),
    ]
    text = request.GET.get("q", "").strip()
    rows = Fact.objects.current().filter(Q(subject__icontains=text) | Q(party__icontains=text))
    grid = Grid(
        _("Facts for the limits"),
        columns,
        rows.filter(custodian=request.user.employer).order_by("-date", "subject"),
        empty=_("Nothing was found. Market data comes from uploaded files."),
        intro=_("Ratings, tradable shares, held funds' sizes, banks' licences and the like, each from its date."),
        searchable=True,
        actions=_others("facts"),
    )
    return list_page(request, grid)


@page(Ability.READ_BOOKS, ("GET", "POST"))
def row(request: StaffRequest, kind: str, pk: int) -> HttpResponse:
    if kind not in _MODELS:
        raise Http404
    found = get_object_or_404(_MODELS[kind], custodian=request.user.employer, pk=pk)
    if isinstance(found, Security) and found.is_provisional:  # its row is a fund's holding
        get_object_or_404(selectors.visible_files(request.user), pk=found.source_id)
    return sources.row_page(request, found.source, found.row, found, "" if isinstance(found, Security) else kind)
