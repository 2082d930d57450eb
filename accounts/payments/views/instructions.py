"""The lists of instructions, one instruction, and its prints."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.payments import printing
from accounts.payments.models import Instruction
from accounts.payments.models.instructions import UNPAID, Status
from accounts.payments.steps.instructions import INSTRUCTIONS
from accounts.payments.steps.sending import PLACE
from accounts.payments.tables import findings_grid, statement
from custody.access.models import User
from custody.access.roles import Ability
from custody.formats.instructions import INSTRUCTIONS as LAYOUT
from custody.formats.workbooks import XLSX, write_workbook
from custody.portal.grid import Column, Grid, Link, list_page
from custody.portal.pages import StaffRequest, download, page, reporting_refusals
from custody.portal.values import Badge
from custody.workflows import history
from funds.archive.models import Document
from funds.archive.selectors import visible_documents
from funds.registry.pages import FundRequest, fund_page
from funds.registry.workflows import FUNDS

_TONES = {Status.CONFIRMED: "success", Status.CANCELLED: "secondary", Status.HELD: "warning"}
_TONES |= {Status.REFUSED: "danger", Status.FAILED: "danger"}
_OPEN = (*UNPAID, Status.EXECUTED)


class _Filter(forms.Form):
    status = forms.ChoiceField(
        label=gettext_lazy("Status"),
        choices=[("", gettext_lazy("All")), ("open", gettext_lazy("In progress")), *Status.choices],
        required=False,
    )


def status_of(instruction: Instruction) -> Badge:
    status = Status(instruction.status)  # `get_status_display` translates every choice to find one
    return Badge(status.label, _TONES.get(status, "primary"))


def waiting(user: User) -> int:
    """What the user has to act on."""
    if user.can(Ability.SETTLE):
        return INSTRUCTIONS.visible(user).filter(status__in=(Status.RECEIVED, Status.APPROVED)).count()
    return INSTRUCTIONS.visible(user).filter(status=Status.HELD).count() if user.can(Ability.SEND_INSTRUCTIONS) else 0


def _list(
    request: StaffRequest, found: QuerySet[Instruction], *leading: Column, actions: Sequence[Link] = (), **context: Any
) -> HttpResponse:
    filters = _Filter(request.GET)
    if filters.is_valid() and (status := filters.cleaned_data["status"]):
        found = found.filter(status__in=_OPEN if status == "open" else [status])
    late = Badge(_("Not guaranteed"), "warning")
    columns = [
        *leading,
        Column(_("Instruction number"), "reference", Instruction.get_absolute_url, "tight"),
        Column(_("Status"), status_of, order="status"),
        Column(_("Kind"), "kind_name", order="kind"),
        Column(_("Other party"), "other_party"),
        Column(_("Amount"), "amount"),
        Column(_("Day of payment"), lambda each: f"{each.pay_on} {each.pay_by}".strip(), style="tight", order="pay_on"),
        Column(_("Arrived at"), "arrived_at", style="tight"),
        Column(_("Timing"), lambda each: late if each.is_late and each.status in _OPEN else None),
    ]
    empty = _(
        "No instruction has arrived. The manager sends one from the fund's page of instructions, or through the API."
    )
    grid = Grid(_("Instructions"), columns, found.order_by("-pk"), empty, searchable=True, actions=actions)
    return list_page(request, grid, filters=filters, **context)


@page(Ability.READ_PAYMENTS)
def instructions(request: StaffRequest) -> HttpResponse:
    fund = Column(_("Fund"), "mandate.fund.code", lambda each: each.mandate.url(PLACE))
    return _list(request, INSTRUCTIONS.search(request.user, request.GET.get("q", "")), fund)


@fund_page(Ability.READ_PAYMENTS)
def fund_instructions(request: FundRequest) -> HttpResponse:
    user, mandate = request.user, request.mandate
    actions = [Link(_("Authorisation"), mandate.url("authorisations")), Link(_("Fees"), mandate.url("fees"))]
    if user.can(Ability.SEND_INSTRUCTIONS):
        actions.append(Link(_("Template for a batch"), reverse("instructions_template")))
    found = INSTRUCTIONS.search(user, request.GET.get("q", "")).filter(mandate=mandate)
    return _list(request, found, actions=actions, **FUNDS.offers(user, mandate, PLACE))


@page(Ability.SEND_INSTRUCTIONS)
def template(request: StaffRequest) -> HttpResponse:
    return download(write_workbook([column.heading for column in LAYOUT.columns], [], []), "划款指令.xlsx", XLSX)


def _papers(user: User, found: Instruction) -> Grid:
    own = visible_documents(user).filter(mandate=found.mandate)
    rows = own.filter(subject=found.subject) | own.filter(pk=found.payment_file_id or 0)
    columns = [
        Column(_("Title"), "title", Document.get_absolute_url),
        Column(_("Category"), "category_name"),
        Column(_("Date"), "date"),
    ]
    return Grid(_("Attachments and files"), columns, rows.order_by("pk"))


@page(Ability.READ_PAYMENTS)
def instruction(request: FundRequest, pk: int) -> HttpResponse:
    user = request.user
    found = get_object_or_404(INSTRUCTIONS.visible(user), pk=pk)
    INSTRUCTIONS.frame(request, found)
    facts = [
        *statement(found),
        (_("How it came"), found.get_channel_display()),
        (_("Sent by"), found.sender),
        (_("Signed by"), found.signer),
        (_("Arrived at"), found.arrived_at),
    ]
    columns = [
        Column(_("Time"), "at", style="tight"),
        Column(_("Status"), lambda each: each.get_status_display(), style="tight"),
        Column(_("Reason"), "reason", style="prose"),
    ]
    grids = [findings_grid(found), Grid(_("Progress"), columns, found.progress.all()), _papers(user, found)]
    if user.is_custodian:
        grids.append(history.grid(INSTRUCTIONS.taken(found)))
    offers = INSTRUCTIONS.offers(user, found)
    offers["steps"] += [
        Link(_("Print the instruction"), reverse("instruction_print", args=[pk, "instruction"])),
        Link(_("Print the receipt"), reverse("instruction_print", args=[pk, "receipt"])),
    ]
    latest = found.progress.last()
    context = {
        "title": _("Instruction {name}").format(name=found),
        "status": status_of(found),
        "warnings": [latest.reason] if latest and latest.reason and found.status != Status.CONFIRMED else [],
        "facts": facts,
        "tables": [grid.table() for grid in grids],
    }
    return render(request, "portal/record.html", context | offers)


def printed(user: User, pk: int, sheet: str) -> HttpResponse:
    found = get_object_or_404(INSTRUCTIONS.visible(user), pk=pk)
    if sheet not in printing.SHEETS:
        raise Http404
    name, content = printing.issue(user, found, sheet)
    return download(content, name, "application/pdf")


@page(Ability.READ_PAYMENTS)
def instruction_print(request: StaffRequest, pk: int, sheet: str) -> HttpResponse:
    with reporting_refusals(request):
        return printed(request.user, pk, sheet)
    return redirect("instruction", pk)
