"""Uploading, previewing and looking at files."""

from contextlib import suppress
from typing import Any

from django.contrib import messages
from django.db.models import Value
from django.db.models.functions import Concat
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from custody.access.actors import require
from custody.access.roles import Ability
from custody.core.messages import Problem, Refusal
from custody.formats.detect import IsRegister
from custody.formats.known import TEMPLATES
from custody.formats.workbooks import XLSX, write_workbook
from custody.portal.forms import ReasonForm, bind, form_page, submit
from custody.portal.grid import Column, Grid, Link, list_page, wants_excel
from custody.portal.pages import StaffRequest, download, page, reporting_refusals
from custody.portal.values import Badge
from custody.portal.widgets import LongSelect
from funds.intake import corrections, handing, plans, selectors, services, sources
from funds.intake.forms import HandingForm, UploadForm
from funds.intake.models import SourceFile
from funds.intake.plans import Plan

_MOST_SHOWN, _MOST_CODES = 200, 8


def _kind(file: SourceFile) -> object:
    return plans.loaders[file.kind].title if file.kind else _("Not recognised")


def _sender(file: SourceFile) -> object:
    return file.sender or (_("Inbox of {name}").format(name=file.inbox) if file.inbox else _("Operator"))


def _status(file: SourceFile) -> Badge:
    return Badge(_("Loaded"), "success") if file.loaded_at else Badge(_("Not loaded"), "warning")


def _funds(file: Any) -> str:
    more = (file.fund_count or 0) - len(file.fund_codes)
    return " ".join(file.fund_codes) + f" (+{more})" * bool(more)


@page(Ability.READ_FUNDS)
def files(request: StaffRequest) -> HttpResponse:
    columns = [
        Column(_("File"), "name", link=SourceFile.get_absolute_url),
        Column(_("Kind"), _kind, order="kind"),
        Column(_("Funds"), _funds),
        Column(_("Status"), _status),
        Column(_("Sent by"), _sender),
        Column(_("Received at"), "received_at"),
    ]
    found = selectors.visible_files(request.user).filter(name__icontains=request.GET.get("q", ""))
    actions = [Link(_("Upload a file"), reverse("upload"))] if plans.may_send(request.user) else []
    rows = selectors.with_fund_codes(found, None if wants_excel(request) else _MOST_CODES).order_by("-pk")
    empty = _("No file has arrived. Files come by upload, through the API or from the watched folder.")
    return list_page(request, Grid(_("Files"), columns, rows, empty, searchable=True, actions=actions))


@page(Ability.READ_FUNDS, ("GET", "POST"))
def upload(request: StaffRequest) -> HttpResponse:
    services.require_sender(request.user)

    def receive(data: dict[str, Any]) -> SourceFile | str:
        try:
            return services.receive_upload(request.user, data)
        except IsRegister as refusal:
            if not (data["fund"] and request.user.can(Ability.READ_REGISTERS)):
                raise
            messages.warning(request, str(refusal))
            return data["fund"].url("registers")

    form = bind(request, UploadForm, user=request.user, initial=request.GET.dict())
    fund: Any = form.fields["fund"]
    named = fund.queryset.values_list("pk", Concat("fund__code", Value(" "), "fund__name"))
    fund.widget = LongSelect(choices=[("", fund.empty_label), *named])
    return form_page(
        request,
        _("Upload a file"),
        form,
        receive,
        intro=_("You will see what it would load before anything changes."),
        button=_("Preview"),
        template="intake/upload.html",
        layouts=TEMPLATES if request.user.can(Ability.KEEP_BOOKS) else (),
    )


@page(Ability.KEEP_BOOKS)
def template(request: StaffRequest, kind: str) -> HttpResponse:
    for layout in TEMPLATES:
        if layout.kind == kind:
            return download(
                write_workbook([column.heading for column in layout.columns], []), f"{layout.title}.xlsx", XLSX
            )
    raise Http404


def _problems(title: str, problems: list[Problem]) -> dict[str, Any]:
    columns = [Column(_("Row"), "row"), Column(_("Column"), "column", style="tight"), Column(_("Cause"), "message")]
    return Grid(f"{title} ({len(problems)})", columns, problems[:_MOST_SHOWN]).table()


def _tables(file: SourceFile, plan: Plan | None) -> list[dict[str, Any]]:
    tables = []
    if plan:
        tables += [
            _problems(_("Why it cannot be loaded"), plan.problems),
            _problems(_("Why it needs approval"), plan.needs_approval),
            _problems(_("Worth checking"), plan.warnings),
        ]
    with suppress(Refusal):
        tables.append(sources.first_rows(services.parse(file)).table())
    return [table for table in tables if table["body"]]


@page(Ability.READ_FUNDS, ("GET", "POST"))
def file(request: StaffRequest, pk: int) -> HttpResponse:
    user, found = request.user, get_object_or_404(selectors.visible_files(request.user), pk=pk)
    reason, pending = ReasonForm(request.POST if "reason" in request.POST else None), corrections.pending_for(found)
    if reason.is_bound:
        require(user, Ability.KEEP_BOOKS)
        if response := submit(request, reason, lambda data: corrections.request_load(user, found, data["reason"])):
            return response
    elif request.method == "POST":
        services.require_sender(user, found.kind)
        with reporting_refusals(request):
            loaded = services.load(user, found)
            messages.success(request, _("The file was loaded."))
            return redirect(loaded.link or found)
    open_to_user = plans.may_send(user) and not found.loaded_at and not pending
    plan = services.preview(user, found) if open_to_user else None
    facts = [
        (_("Kind"), _kind(found)),
        (_("Sent by"), _sender(found)),
        (_("Received at"), found.received_at),
    ]
    context = {
        "title": found.name,
        "file": found,
        "status": _status(found),
        "facts": [
            *facts,
            ("SHA-256", found.stored.sha256),
            *(plan.facts or plan.counts if plan and not plan.problems else ()),
        ],
        "plan": plan,
        "pending": pending,
        "form": reason,
        "may_send": plans.may_send(user),
        "may_hand_on": open_to_user and handing.holder(found) == user,
        "tables": [*_handings(found), *_tables(found, plan)],
    }
    return render(request, "intake/file.html", context)


def _handings(file: SourceFile) -> list[dict[str, Any]]:
    columns = [
        Column(_("Time"), "at", style="tight"),
        Column(_("Sent by"), "giver"),
        Column(_("Hand it to"), lambda each: each.taker or _("Nobody: it is not to be loaded")),
        Column(_("Note"), "note", style="prose"),
    ]
    rows = list(file.handings.select_related("giver", "taker").order_by("-pk"))
    return [Grid(_("File handed on"), columns, rows).table()] if rows else []


@page(Ability.RECONCILE, ("GET", "POST"))
def hand_on(request: StaffRequest, pk: int) -> HttpResponse:
    user, found = request.user, get_object_or_404(selectors.visible_files(request.user), pk=pk)
    if handing.holder(found) != user:
        messages.warning(request, _("The file is loaded, or it is not in your hands."))
        return redirect(found)

    def hand(data: dict[str, Any]) -> SourceFile:
        handing.hand_on(user, found, data["taker"], data["note"])
        return found

    intro = _("It goes on their Today page, and they see it as you do.")
    form = bind(request, HandingForm, takers=handing.takers(user, found))
    return form_page(request, _("Hand it on"), form, hand, intro=intro, about=(found, found.get_absolute_url()))


@page(Ability.READ_FUNDS)
def original(request: StaffRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(selectors.visible_files(request.user), pk=pk)
    with reporting_refusals(request):
        return download(services.download(request.user, found), found.name)
    return redirect(found)
