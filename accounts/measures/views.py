"""A fund's measures, the choice of a new one, and one of them. A side pocket's page shows its books."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from accounts.books import selectors as books
from accounts.books.models import Measure
from accounts.books.views.ledgers import journal_columns
from accounts.measures.kinds import KINDS
from accounts.measures.steps import MEASURES, PAGE, stated_facts
from accounts.valuation import selectors as valuation
from accounts.valuation.rules import layout
from custody.access.roles import Ability
from custody.core.messages import msg
from custody.portal.grid import Column, Grid, Link, list_page, marked_price
from custody.portal.values import Badge
from custody.workflows import history
from funds.archive.selectors import visible_documents
from funds.registry.pages import FundRequest, fund_page
from funds.registry.workflows import FUNDS

_STATUSES = {
    "proposed": Badge(msg("Proposed"), "warning"),
    "approved": Badge(msg("Approved"), "success"),
    "declined": Badge(msg("Turned down"), "secondary"),
    "cancelled": Badge(msg("Cancelled"), "secondary"),
}


@fund_page(Ability.READ_FUNDS)
def fund_measures(request: FundRequest) -> HttpResponse:
    user, mandate = request.user, request.mandate
    columns = [
        Column(_("Number"), "reference", Measure.get_absolute_url),
        Column(_("Kind"), lambda found: KINDS[found.kind].title),
        Column(_("Subject"), lambda found: found.record.subject or ", ".join(found.stated.get("securities", ()))),
        Column(_("From"), "date", style="tight"),
        Column(_("Through"), lambda found: found.ended or found.record.last, style="tight"),
        Column(_("Status"), lambda found: _STATUSES[found.status]),
        Column(_("Reason"), "reason", style="prose"),
    ]
    offers = FUNDS.offers(user, mandate, PAGE)
    actions = [Link(_("New measure"), mandate.url("new_measure"))] if offers.pop("steps") else []
    rows = MEASURES.visible(user).filter(book__mandate=mandate).order_by("-date", "-pk")
    empty = _("None yet. Tax rates, expenses, agreed prices and the like are recorded here.")
    return list_page(request, Grid(_("Valuation measures"), columns, rows, empty, actions=actions), **offers)


@fund_page(Ability.SEND_FILES)
def new_measure(request: FundRequest) -> HttpResponse:
    mandate = request.mandate
    FUNDS.frame(request, mandate, PAGE)
    offered = [step for step in FUNDS.open_steps(request.user, mandate) if step.place == PAGE]
    columns = [
        Column(_("Kind"), "title", lambda step: FUNDS.url(step.name, mandate), "tight"),
        Column(_("What it does"), "intro"),
    ]
    return render(
        request, "portal/record.html", {"title": _("New measure"), "tables": [Grid("", columns, offered).table()]}
    )


def _pocket(request: FundRequest, found: Measure) -> list[Grid]:
    book = books.side_books(found.book).filter(name=found.reference).first()
    if book is None or not request.user.can(Ability.READ_BOOKS) or (day := books.days(book).last()) is None:
        return []
    columns = [
        Column(_("Account"), "code", style="tight"),
        Column(_("Name"), "name"),
        Column(_("Quantity"), "quantity"),
        Column(_("Price"), marked_price),
        Column(_("Market value"), "value"),
    ]
    classes = [
        Column(_("Class"), lambda each: each[0]),
        Column(_("Units"), lambda each: each[1].units),
        Column(_("Net assets"), lambda each: each[1].net_assets),
    ]
    lines = books.lines(book).exclude(entry__kind="month_end").order_by("-entry_id", "pk")[:200]
    title, statement = f"{_('Side pocket')} {day.date}", valuation.our_statement(day)
    return [
        Grid(title, columns, layout.rows(statement), row_style=lambda row: "strong" * row.is_top),
        Grid(_("Each class"), classes, list(day.state.classes.items())),
        Grid(_("Its latest entries"), journal_columns(request.mandate), lines),
    ]


@fund_page(Ability.READ_FUNDS)
def measure(request: FundRequest, pk: int) -> HttpResponse:
    user, found = request.user, get_object_or_404(MEASURES.visible(request.user), book__mandate=request.mandate, pk=pk)
    MEASURES.frame(request, found)
    paper = visible_documents(user).filter(pk=found.document_id or 0).first()
    facts = [
        *stated_facts(user, found),
        (_("Its last day"), found.ended),
        (_("Announced on"), found.disclosed_on),
        (_("Requested by"), f"{found.maker} · {found.maker.organisation}"),
        (_("Approved by"), found.approval and found.approval.checker),
    ]
    papers = Grid(
        _("Documents"), [Column(_("Document"), "title", lambda each: each.get_absolute_url())], [paper][: bool(paper)]
    )
    grids = [*_pocket(request, found), papers, history.grid(MEASURES.taken(found))]
    context = {
        "title": f"{KINDS[found.kind].title} {found.reference}",
        "status": _STATUSES[found.status],
        "facts": [(label, value) for label, value in facts if value is not None],
        "tables": [grid.table() for grid in grids if grid.rows],
    }
    return render(request, "portal/record.html", context | MEASURES.offers(user, found))
