"""One meeting, change of party, liquidation or delivery of papers."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from rest_framework.decorators import api_view
from rest_framework.request import Request

from custody.access.models import User
from custody.access.roles import Ability, Side
from custody.audit import trail
from custody.core.messages import Message
from custody.formats.workbooks import XLSX
from custody.portal.api import staff
from custody.portal.grid import Column, Grid, Link
from custody.portal.pages import download, page
from custody.portal.values import Badge
from custody.workflows import history
from custody.workflows.payloads import decode
from funds.archive import services as archive
from funds.registry.pages import FundRequest
from reporting.succession import forms, handover, selectors
from reporting.succession.estate import Estate
from reporting.succession.models import CONVENERS, SIDES, Change, Liquidation, Meeting
from reporting.succession.rules import votes, waterfall
from reporting.succession.workflows.base import Matters
from reporting.succession.workflows.changes import CHANGES
from reporting.succession.workflows.deliveries import DELIVERIES
from reporting.succession.workflows.liquidations import LIQUIDATIONS, obstacles_to_winding_up
from reporting.succession.workflows.meetings import MEETINGS, share

Facts = list[tuple[object, object]]
_TONES = {
    **dict.fromkeys(("passed", "handed_over", "retained", "closed", "accepted"), "success"),
    **dict.fromkeys(("cancelled", "withdrawn", "lapsed"), "secondary"),
    **dict.fromkeys(("inquorate", "rejected", "returned"), "danger"),
}


def status(matter: Any) -> Badge:
    return Badge(matter.STATUSES[matter.status], _TONES.get(getattr(matter, "outcome", "") or matter.status, "info"))


def _show(
    request: FundRequest,
    workflow: Matters[Any],
    matter: Any,
    facts: Facts,
    *,
    warnings: Iterable[object] = (),
    links: Sequence[Link] = (),
    tables: Sequence[Grid] = (),
) -> HttpResponse:
    """Facts that are not yet known are left out."""
    workflow.frame(request, matter)
    columns = [Column(_("Date"), "date", style="tight"), Column(_("Document"), "title", lambda d: d.get_absolute_url())]
    papers = Grid(_("Papers"), columns, workflow.papers(request.user, matter))
    context = workflow.offers(request.user, matter)
    context["steps"] += links
    context |= {
        "title": matter.title if hasattr(request, "mandate") else workflow.label(matter),
        "status": status(matter),
        "facts": [(label, value) for label, value in facts if value not in (None, "")],
        "warnings": list(warnings),
        "tables": [grid.table() for grid in (*tables, papers, history.grid(workflow.taken(matter))) if grid.rows],
    }
    return render(request, "portal/record.html", context)


def _needed(found: Meeting) -> str:
    quorum, majority = votes.quorum(is_reconvened=bool(found.reconvenes_id)), votes.majority(found.matter)
    return _("{quorum} of the units present, and {majority} of those in favour").format(
        quorum=quorum, majority=majority
    )


@page(Ability.READ_FUNDS)
def meeting(request: FundRequest, pk: int) -> HttpResponse:
    found = MEETINGS.find(request.user, pk)
    facts: Facts = [
        (_("Motion"), found.motion),
        (_("Convened by"), CONVENERS[found.convener]),
        (_("Announced on"), found.called_on),
        (_("Record date"), found.record_date),
        (_("Day of the meeting"), found.held_on),
        (_("Needed to pass"), _needed(found)),
        (_("Units on the record date"), found.units),
        (_("Share present"), share(found.present, found.units)),
        (_("Share in favour"), share(found.in_favour, found.present)),
        (_("Filed with the regulator on"), found.filed_on),
        (_("Approved by the regulator on"), found.approved_on),
        (_("Resolution announced on"), found.announced_on),
    ]
    changes = CHANGES.visible(request.user).filter(meeting=found)
    return _show(request, MEETINGS, found, facts, links=[Link(c.title, c.get_absolute_url()) for c in changes])


def _agreed(approval: Any) -> object:
    return approval.decided_at if approval else Badge(_("Not yet"), "warning")


def _assets(found: Change) -> Facts:
    if found.stated is None:
        return []
    facts: Facts = [*handover.figures(found.stated)]
    agreements = [(_("Agreed by the successor"), found.successor_agreed)]
    agreements += [(_("Agreed by the manager"), found.manager_agreed)] * (found.side == Side.CUSTODIAN)
    return facts + [(label, _("On paper") if found.outcome and not by else _agreed(by)) for label, by in agreements]


def _next_for(found: Change) -> list[str]:
    """Where the next step is taken on another page."""
    if found.status == "nominated" and not found.meeting:
        return [_("Call a holders' meeting on this matter from the fund's events.")]
    if found.status == "elected":
        return [_("The handover date can be fixed once the resolution is filed, in force and announced.")]
    return []


@page(Ability.READ_FUNDS)
def change(request: FundRequest, pk: int) -> HttpResponse:
    user, found = request.user, CHANGES.find(request.user, pk)
    facts: Facts = [
        (_("Party to be replaced"), found.outgoing.organisation.name),
        (_("Ground"), Change.REASONS[found.reason]),
        (_("Its duties ended on"), found.arose),
        (_("Successor to be elected by"), found.elect_by),
        (_("Nominee"), found.nominee),
        (_("Nominated by"), CONVENERS.get(found.nominator)),
        (_("Interim party") if found.is_to_interim else _("Successor"), found.successor),
        (_("The successor's first day"), found.handover_on),
        *_assets(found),
        (_("Audit announced on"), found.audited_on),
    ]
    meetings = MEETINGS.visible(user).filter(changes=found)
    links = [Link(_("Holders' meeting"), each.get_absolute_url()) for each in meetings]
    if found.statement_id:
        links.append(Link(_("Valuation table"), reverse("change_statement", args=[pk])))
    warnings = _next_for(found) if selectors.is_party(user, found) else []
    return _show(request, CHANGES, found, facts, warnings=warnings, links=links)


def _statement(user: User, pk: int) -> HttpResponse:
    """The one document that a successor gets before its first day."""
    found = CHANGES.find(user, pk)
    if found.statement is None or found.statement.disposal_id:
        raise Http404
    version = found.statement.versions.get()
    content = archive.read(version.stored)
    with transaction.atomic():
        trail.record(
            user, "document.downloaded", found.mandate.scope, document=found.statement_id, version=version.number
        )
    return download(content, version.name, XLSX)


@page(Ability.READ_FUNDS)
def statement(request: FundRequest, pk: int) -> HttpResponse:
    return _statement(request.user, pk)


@never_cache
@api_view()
def api_statement(request: Request, pk: int) -> HttpResponse:
    return _statement(staff(request, Ability.READ_FUNDS), pk)


def _to_pay(estate: Estate) -> Grid:
    columns = [
        Column(_("Rank of payment"), lambda tier: waterfall.TIERS[tier.name]),
        Column(_("Still owed"), "owed"),
        Column(_("Can be paid"), "payable"),
    ]
    return Grid(_("Order of payment"), columns, estate.tiers)


@page(Ability.READ_FUNDS)
def liquidation(request: FundRequest, pk: int) -> HttpResponse:
    found = LIQUIDATIONS.find(request.user, pk)
    facts: Facts = [
        (_("Ground"), Liquidation.REASONS[found.reason]),
        (_("Last day of operation"), found.ended),
        (_("Group formed on"), found.formed_on),
        (_("To be finished by"), found.finish_by),
        (_("Assets realised by"), found.realised_on),
        (_("Left for the holders"), found.remainder),
        (_("Filed with the regulator on"), found.filed_on),
        (_("Published on"), found.published_on),
        (_("Holders paid on"), found.paid_out_on),
        (_("Retention runs from"), found.mandate.fund.liquidated),
    ]
    estate, warnings = Estate.of(found.mandate), list[Message]()
    if found.status == "formed":
        warnings += estate.unrealised()
    elif found.status == "published" and found.paid_out_on:
        warnings += obstacles_to_winding_up(found)
    tables = [_to_pay(estate)] if found.has_reached("realised") and found.status != "closed" else []
    return _show(request, LIQUIDATIONS, found, facts, warnings=warnings, tables=tables)


@page(Ability.READ_FUNDS)
def delivery(request: FundRequest, pk: int) -> HttpResponse:
    found = DELIVERIES.find(request.user, pk)
    facts: Facts = [(_("Party"), SIDES[found.party]), (_("Date"), found.sent_on), (_("Note"), found.note)]
    if found.account:
        facts += forms.FeeAccountForm(user=request.user, target=found.mandate).facts(decode(found.account))
    return _show(request, DELIVERIES, found, facts)
