"""A fund's valuation errors, and one of them."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from custody.access.roles import Ability
from custody.core.messages import msg
from custody.portal.grid import Column, Grid, list_page
from custody.portal.pages import page
from custody.portal.values import Badge, Change
from custody.workflows import history
from funds.registry.pages import FundRequest, fund_page
from funds.registry.workflows import FUNDS
from reporting.naverrors import rules, selectors
from reporting.naverrors.models import NavError
from reporting.naverrors.steps import NAV_ERRORS, PAGE, SUMS
from reporting.periodic.views.lists import papers_about

_TONES = {"open": "danger", "settled": "success", "withdrawn": "secondary"}
_GRADES = {"report": Badge(msg("Report it"), "warning"), "announce": Badge(msg("Report and announce it"), "danger")}


def _status(found: NavError) -> Badge:
    return Badge(found.get_status_display(), _TONES.get(found.status, "warning"))


@fund_page(Ability.READ_REPORTS)
def fund_nav_errors(request: FundRequest) -> HttpResponse:
    columns = [
        Column(_("Number"), "reference", NavError.get_absolute_url),
        Column(_("Status"), _status),
        Column(_("From"), "first", style="tight"),
        Column(_("Through"), "last", style="tight"),
        Column(_("Found on"), "found_on", style="tight"),
        Column(_("What happened"), "cause", style="prose"),
    ]
    rows = selectors.visible(request.user).filter(mandate=request.mandate).order_by("-pk")
    empty = _("No published NAV has been found wrong. If one is, record the error on this page.")
    grid = Grid(_("Valuation errors"), columns, rows, empty)
    return list_page(request, grid, **FUNDS.offers(request.user, request.mandate, PAGE))


def _days(found: NavError) -> Grid:
    columns = [
        Column(_("Date"), "date", lambda row: found.mandate.url("review", row.date), "tight"),
        Column(_("Class"), "share_class"),
        Column(_("Published"), "published"),
        Column(_("Correct"), "right"),
        Column(_("Error, %"), lambda row: Change(row.size)),
        Column(_("Duty"), lambda row: _GRADES.get(row.grade)),
        Column(SUMS["fund_loss"], "fund_loss"),
        Column(SUMS["holders_loss"], "holders_loss"),
        Column(_("Who bears it, and why"), lambda row: rules.GROUNDS[row.ground]),
    ]
    empty = _("The books agree with what was published. Correct them first, or withdraw the error.")
    return Grid(
        _("Each day"),
        columns,
        selectors.shown(found),
        empty if found.status != NavError.Status.WITHDRAWN else _("Withdrawn"),
    )


@page(Ability.READ_REPORTS)
def nav_error(request: FundRequest, pk: int) -> HttpResponse:
    user, found = request.user, get_object_or_404(selectors.visible(request.user), pk=pk)
    NAV_ERRORS.frame(request, found)
    facts = [
        (_("Valuation days"), f"{found.first} – {found.last}"),
        (_("Found on"), found.found_on),
        (_("Where it came from"), rules.ORIGINS[found.origin]),
        (_("What happened"), found.cause),
        *((label, getattr(found.division, name)) for name, label in SUMS.items() if found.assessed),
        (_("Filed with the regulator on"), found.reported_on),
        (_("Announced on"), found.announced_on),
        (_("Made good on"), found.settled_on),
    ]
    others = [*papers_about(user, found.mandate, found.topic), history.grid(NAV_ERRORS.taken(found))]
    is_waiting = found.status == found.Status.OPEN and selectors.awaits_replay(found)
    context = {
        "title": found.title,
        "status": _status(found),
        "facts": [(label, value) for label, value in facts if value is not None],
        "warnings": [_("Some of these days await their replay, and are left out below.")] * is_waiting,
        "tables": [_days(found).table(), *(grid.table() for grid in others if grid.rows)],
    }
    return render(request, "portal/record.html", context | NAV_ERRORS.offers(user, found))
