"""A fund's loaded trades, confirmations and placements."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from accounts.books.engine.ledger import ENTRY_KINDS
from accounts.books.models import BookRow, Flow, Placement, Trade
from custody.access.roles import Ability
from custody.portal.grid import Column, Grid, Link, figure, list_page
from funds.intake import sources
from funds.registry.pages import FundRequest, fund_page

_MODELS: dict[str, type[BookRow]] = {"trades": Trade, "flows": Flow, "placements": Placement}


def _list(request: FundRequest, kind: str, columns: Sequence[Column], rows: QuerySet[Any]) -> HttpResponse:
    mandate = request.mandate
    titles = {"trades": _("Trades"), "flows": _("Subscriptions and redemptions"), "placements": _("Deposits and repos")}
    grid = Grid(
        titles[kind],
        [Column(_("Identifier"), "reference", link=lambda row: mandate.url("book_row", kind, row.pk)), *columns],
        rows.filter(book__mandate=mandate, superseded=False, reference__icontains=request.GET.get("q", "").strip()),
        _("None has been loaded. Upload the file that has them, under Files."),
        searchable=True,
        actions=[Link(title, mandate.url(name)) for name, title in titles.items() if name != kind],
    )
    return list_page(request, grid)


@fund_page(Ability.READ_BOOKS)
def trades(request: FundRequest) -> HttpResponse:
    columns = [
        Column(_("Trade date"), "trade_date"),
        Column(_("Settlement date"), "settlement_date"),
        Column(_("Security"), "security"),
        Column(_("Kind"), lambda row: ENTRY_KINDS[row.side], order="side"),
        Column(_("Quantity"), figure("quantity", 0)),
        Column(_("Price"), figure("price")),
        Column(_("Accrued interest"), "accrued_interest"),
        Column(_("Trading charges"), "charges"),
        Column(_("Counterparty"), "counterparty"),
    ]
    return _list(request, "trades", columns, Trade.objects.order_by("-trade_date", "-pk"))


@fund_page(Ability.READ_BOOKS)
def flows(request: FundRequest) -> HttpResponse:
    columns = [
        Column(_("Class"), "share_class"),
        Column(_("Kind"), lambda row: ENTRY_KINDS[row.type]),
        Column(_("Application date"), "application_date"),
        Column(_("Confirmation date"), "confirmation_date"),
        Column(_("Settlement date"), "settlement_date"),
        Column(_("Units"), "units"),
        Column(_("Amount"), "amount"),
        Column(_("Fee kept by the fund"), "fee_to_fund"),
    ]
    return _list(request, "flows", columns, Flow.objects.order_by("-booking_date", "-pk"))


@fund_page(Ability.READ_BOOKS)
def placements(request: FundRequest) -> HttpResponse:
    columns = [
        Column(_("Kind"), lambda row: ENTRY_KINDS[row.type]),
        Column(_("Counterparty"), "counterparty"),
        Column(_("Start date"), "start_date"),
        Column(_("Maturity date"), "maturity_date"),
        Column(_("Principal"), "principal"),
        Column(_("Rate %"), figure("rate")),
        Column(_("Days in the year"), "basis"),
    ]
    return _list(request, "placements", columns, Placement.objects.order_by("-start_date", "-pk"))


@fund_page(Ability.READ_BOOKS, ("GET", "POST"))
def row(request: FundRequest, kind: str, pk: int) -> HttpResponse:
    if kind not in _MODELS:
        raise Http404
    found = get_object_or_404(_MODELS[kind], book__mandate=request.mandate, pk=pk)
    return sources.row_page(request, found.source, found.row, found, kind)
