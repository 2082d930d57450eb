"""Templates and drafts to download, and telling whether a PDF is one that was issued: as pages and for programs."""

from collections.abc import Callable
from typing import Any

from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from custody.access.models import User
from custody.access.roles import Ability
from custody.audit import trail
from custody.core.digests import jsonable, sha256
from custody.core.messages import Problem, Refusal, verbatim
from custody.formats.workbooks import XLSX
from custody.portal.api import staff
from custody.portal.forms import bind
from custody.portal.pages import StaffRequest, View, download, page, reporting_refusals
from custody.portal.values import Badge
from funds.archive.models import Version
from funds.archive.selectors import remarks
from funds.registry.selectors import mandate_or_404
from reporting.periodic import issuing, recomputing, selectors
from reporting.periodic.forms import RecognitionForm
from reporting.periodic.papers import confirmation, drafting
from reporting.periodic.rules import workbook
from reporting.periodic.rules.periods import Span

_PDF = "application/pdf"


def _template(user: User, code: str, period: str) -> HttpResponse:
    mandate, span = mandate_or_404(user, code), Span.parse(period)
    content = workbook.write(recomputing.layout_of(mandate, span), mandate.fund.code, mandate.fund.name)
    return download(content, f"报告数据_{code}_{span}.xlsx", XLSX)


def _submission_draft(user: User, pk: int) -> HttpResponse:
    found = get_object_or_404(selectors.visible_submissions(user), pk=pk)
    paper = confirmation.write(confirmation.review_of(found))
    return download(issuing.render(found.mandate, paper), f"{issuing.file_name(found.mandate, paper)}_草稿.pdf", _PDF)


def _report_draft(user: User, pk: int, suffix: str) -> HttpResponse:
    found = get_object_or_404(selectors.visible_reports(user), pk=pk)
    if suffix not in ("pdf", "xlsx"):
        raise Http404
    write, kind = (issuing.render, _PDF) if suffix == "pdf" else (issuing.as_workbook, XLSX)
    paper = drafting.draft(found).paper
    return download(write(found.mandate, paper), f"{issuing.file_name(found.mandate, paper)}_草稿.{suffix}", kind)


def _both_ways(ability: Ability, make: Callable[..., HttpResponse]) -> tuple[View, View]:
    """A download's page, and its route in the API."""

    @page(ability)
    def in_portal(request: StaffRequest, **arguments: Any) -> HttpResponse:
        with reporting_refusals(request):
            return make(request.user, **arguments)
        return redirect("reports")

    @api_view()
    def in_api(request: Request, **arguments: Any) -> HttpResponse:
        return make(staff(request, ability), **arguments)

    return in_portal, in_api


template, api_template = _both_ways(Ability.READ_REPORTS, _template)
submission_draft, api_submission_draft = _both_ways(Ability.READ_BOOKS, _submission_draft)
report_draft, api_report_draft = _both_ways(Ability.READ_BOOKS, _report_draft)


def _recognise(user: User, content: bytes) -> tuple[Version | None, list[str]]:
    """The document, and what its reader should be warned of."""
    version = selectors.recognise(user, content)
    with transaction.atomic():
        trail.record(user, "pdf.checked", user.employer.scope, sha256=sha256(content), is_issued=version is not None)
    return version, [str(remark) for each in remarks for remark in each(version.document)] if version else []


@page(Ability.READ_REPORTS, ("GET", "POST"))
def recognise(request: StaffRequest) -> HttpResponse:
    form = bind(request, RecognitionForm)
    intro = _("Whether a PDF is, byte for byte, one that the custodian issued for a fund of yours. It is not kept.")
    context: dict[str, object] = {"title": _("Check a PDF"), "form": form, "intro": intro, "button": _("Check it")}
    if form.is_valid():
        name, content = form.cleaned_data["file"]
        version, warnings = _recognise(request.user, content)
        found: list[tuple[str, object]] = [(_("File"), name), ("SHA-256", sha256(content))]
        verdict = Badge(_("Not issued for any fund of yours, or changed since"), "danger")
        if version:
            document, verdict = version.document, Badge(_("Issued by the custodian, and unchanged"), "success")
            found += [(_("Title"), document), (_("Fund"), document.mandate), (_("Issued at"), version.added_at)]
            found.append((_("Custodian"), document.mandate.organisation))
            found += (
                [(_("Signing certificate"), version.issue.certificate_subject)] if hasattr(version, "issue") else []
            )
        context |= {"verdict": verdict, "found": found, "warnings": warnings, "document": version and version.document}
    return render(request, "periodic/recognition.html", context)


@api_view(["POST"])
def api_recognise(request: Request) -> Response:
    user, form = staff(request, Ability.READ_REPORTS), RecognitionForm({}, request.FILES)
    if not form.is_valid():
        raise Refusal(*(Problem(verbatim(text), column="file") for text in form.errors["file"]))
    version, warnings = _recognise(user, form.cleaned_data["file"][1])
    issue = selectors.visible_issues(user).filter(pdf=version).first() if version else None
    found = {"is_issued": version is not None, "document": version and version.document_id, "warnings": warnings}
    return Response(jsonable(found | {"issue": issue and selectors.issue_data(issue)}))
