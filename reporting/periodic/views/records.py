"""One submission with its recomputed figures, and one of the custodian's reports."""

from collections import Counter
from collections.abc import Sequence
from itertools import islice

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from custody.access.roles import Ability
from custody.core.deadlines import Due
from custody.core.messages import Refusal
from custody.portal.grid import Column, Grid, Link, list_page, wants_excel
from custody.portal.pages import page
from custody.portal.values import Badge, Change
from custody.workflows import history
from funds.archive.models import Version
from funds.registry.pages import FundRequest
from reporting.periodic import selectors
from reporting.periodic.models import Submission
from reporting.periodic.papers import confirmation, drafting
from reporting.periodic.rules.checks import VERDICTS, Check, in_ten_thousands
from reporting.periodic.timetable import Timetable
from reporting.periodic.views.lists import issues_grid, report_status, submission_status
from reporting.periodic.workflows import REPORTS, SUBMISSIONS

_TONES = {"agrees": "success", "differs": "danger", "unknown": "warning"}


class CheckFilter(forms.Form):
    every = forms.BooleanField(label=gettext_lazy("With the figures that agree"), required=False)


def _date(due: Due | None) -> object:
    return due.shown if due else _("No date is set")


def _facts(found: Submission, timetable: Timetable) -> list[tuple[str, object]]:
    (review_due, clause), publication = timetable.review(found), timetable.publication(found)
    facts: list[tuple[str, object]] = [
        (_("Received on"), found.received_on),
        (_("Review due"), _date(review_due)),
        (_("Clause"), clause and clause.number),
        (_("Review concluded on"), found.concluded_on),
    ]
    facts += [(_("Publication due"), _date(publication))] if publication else []
    facts += [(_("Published on"), found.published_on)] if found.kind != "monthly" else []
    facts += [(_("Filed with the regulator on"), found.filed_on)] if found.status == found.Status.DISSENT else []
    if found.kind == "annual":
        facts.append(
            (_("Audit report"), found.audit_report.name if found.audit_report else Badge(_("Missing"), "danger"))
        )
    return facts


def _address(version: Version | None) -> str | None:
    return version.url("document_file") if version else None


def _versions(found: Submission) -> Grid:
    columns = [
        Column(_("Version"), "number"),
        Column(_("Received on"), "received_on", style="tight"),
        Column(_("Text of the document"), lambda each: each.text and each.text.name, lambda each: _address(each.text)),
        Column(_("Workbook of figures"), lambda e: e.workbook and e.workbook.name, lambda e: _address(e.workbook)),
        Column(_("Remark"), "note", style="prose"),
    ]
    return Grid(_("Versions"), columns, found.editions.select_related("text", "workbook").order_by("-number"))


def _queries(found: Submission) -> Grid:
    columns = [
        Column(_("Time"), "asked_at", style="tight"),
        Column(_("Query"), "text", style="prose"),
        Column(_("Asked by"), "asked_by"),
        Column(_("Answer"), lambda query: query.answer or Badge(_("Unanswered"), "warning"), style="prose"),
        Column(_("Answered by"), "answered_by"),
    ]
    return Grid(
        _("Queries"), columns, found.queries.select_related("asked_by", "answered_by").order_by("pk"), _("None")
    )


def _checks(request: FundRequest, found: Submission, checks: Sequence[Check]) -> Grid:
    name, counts = selectors.language(), Counter(check.verdict for check in checks)
    columns = [
        Column(_("Table"), f"table.{name}"),
        Column(_("Item"), f"line.{name}"),
        Column(_("Column"), f"column.{name}"),
        Column(_("Manager"), "theirs"),
        Column(_("Custodian"), "ours"),
        Column(_("Difference"), lambda check: Change(check.difference) if check.difference else None),
        Column(_("Verdict"), lambda check: Badge(VERDICTS[check.verdict], _TONES[check.verdict])),
    ]
    every = request.GET.get("every") or wants_excel(request)
    return Grid(
        found.title,
        columns,
        [check for check in checks if every or check.verdict != "agrees"],
        _("Every figure agrees with the custodian's books."),
        " · ".join(f"{label} {counts[verdict]}" for verdict, label in VERDICTS.items()),
        page_size=None,
        row_style=lambda check: "differs" if check.verdict == "differs" else "",
    )


@page(Ability.READ_REPORTS)
def submission(request: FundRequest, pk: int) -> HttpResponse:
    user, found = request.user, get_object_or_404(SUBMISSIONS.visible(request.user), pk=pk)
    SUBMISSIONS.frame(request, found)
    timetable, issued = Timetable(found.mandate), selectors.visible_issues(user).filter(edition__submission=found)
    squeeze, offers = timetable.squeeze(found), SUBMISSIONS.offers(user, found)
    warnings: list[object] = [squeeze] if squeeze and found.is_open else []
    try:
        checks = list(confirmation.review_of(found).checks)
    except Refusal as refusal:
        checks, warnings = [], [*warnings, *refusal.problems]
    else:
        if user.is_custodian and found.is_open:
            offers["steps"].append(Link(_("Draft PDF"), reverse("submission_draft", args=[pk])))
    if found.audit_report:
        offers["steps"].append(Link(_("Audit report"), found.audit_report.url("document_file")))
    told = [_versions(found).table(), _queries(found).table(), issues_grid(issued).table()]
    taken = history.grid(SUBMISSIONS.taken(found)).table()
    context = offers | {
        "title": found.title,
        "status": submission_status(found),
        "facts": _facts(found, timetable),
        "warnings": [*warnings, *islice(in_ten_thousands(checks, selectors.language()), 1)],
        "tables": [*told, taken],
    }
    if not checks:
        return render(request, "portal/record.html", context)
    grid = _checks(request, found, checks)
    return list_page(request, grid, "periodic/submission.html", filters=CheckFilter(request.GET), **context)


@page(Ability.READ_BOOKS)
def report(request: FundRequest, pk: int) -> HttpResponse:
    user, found = request.user, get_object_or_404(REPORTS.visible(request.user), pk=pk)
    REPORTS.frame(request, found)
    context = REPORTS.offers(user, found)
    context |= {"title": found.title, "status": report_status(found)}
    try:
        draft = drafting.draft(found)
    except Refusal as refusal:
        context["warnings"] = refusal.problems
    else:
        context |= {"paper": draft.paper, "facts": [(_("Open matter"), matter) for matter in draft.matters]}
        for label, suffix in ((_("Draft PDF"), "pdf"), ("Excel", "xlsx")):
            context["steps"].append(Link(label, reverse("report_draft", args=[pk, suffix])))
    grids = [issues_grid(selectors.visible_issues(user).filter(report=found)), history.grid(REPORTS.taken(found))]
    return render(request, "periodic/report.html", context | {"tables": [grid.table() for grid in grids if grid.rows]})
