"""The uploads that never became documents. Their contents open for nobody."""

from typing import Any

from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from custody.access import approvals
from custody.access.models import User
from custody.access.roles import Ability
from custody.audit import trail
from custody.portal.api import paged, staff
from custody.portal.grid import Column, Grid, list_page
from custody.portal.pages import StaffRequest, download, page, reporting_refusals
from funds.archive import clearing, services, unfiled
from funds.archive.clearing import ARCHIVES
from funds.archive.models import Disposal
from funds.archive.unfiled import Upload
from funds.archive.views.keeping import decided_columns, decided_data


def _uploads(user: User) -> list[Upload]:
    """Without the requests that the user may not see, such as a manager's."""
    found = unfiled.uploads(user.employer)
    seen = set(approvals.visible(user).filter(pk__in=[each.request.pk for each in found if each.request]))
    return [each if each.request in seen else each._replace(request=None) for each in found]


def _address(name: str, disposal: Disposal) -> str | None:
    return reverse(name, args=[disposal.pk]) if disposal.certificate_file_id else None


@page(Ability.KEEP_ARCHIVE)
def uploads(request: StaffRequest) -> HttpResponse:
    user = request.user
    columns = [
        Column(_("Received on"), "received_on", style="tight"),
        Column(
            _("Request"), lambda u: u.request and u.request.title, lambda u: u.request and u.request.get_absolute_url()
        ),
        Column(_("Bytes"), "stored.size"),
        Column(_("Kept until"), "kept_until", style="tight"),
        Column("SHA-256", "stored.sha256", style="details font-monospace"),
    ]
    certificate = Column(
        _("Certificate of disposal"),
        lambda d: d.certificate_file_id and "PDF",
        lambda d: _address("unfiled_certificate", d),
    )
    disposals = Grid(
        _("Disposals"),
        [Column(_("Reason"), "reason"), *decided_columns(), certificate],
        clearing.disposals(user.employer),
        _("Nothing is disposed of until its retention has ended and two archivists agree."),
    )
    intro = _(
        "Files of either side whose request was sent back, withdrawn or refused. They are kept sealed for the longest "
        "retention of any fund. A legal hold on the whole of any fund covers them."
    )
    empty = _("Every upload has been filed or disposed of. There is nothing to do here.")
    grid = Grid(_("Unfiled uploads"), columns, _uploads(user), empty, intro)
    return list_page(request, grid, tables=[disposals.table()], **ARCHIVES.offers(user, user.employer))


@api_view()
def api_uploads(request: Request) -> Response:
    def data(upload: Upload) -> dict[str, Any]:
        return {name: getattr(upload.stored, name) for name in ("id", "sha256", "size")} | {
            "received_on": upload.received_on,
            "retain_until": upload.kept_until,
            "approval": upload.request and upload.request.pk,
        }

    return paged(request, _uploads(staff(request, Ability.KEEP_ARCHIVE)), data)


@api_view()
def api_disposals(request: Request) -> Response:
    def data(disposal: Disposal) -> dict[str, Any]:
        return decided_data(disposal) | {
            "reason": disposal.reason,
            "uploads": sorted(stored.pk for stored in disposal.files.all()),
            "certificate": _address("api_unfiled_certificate", disposal),
        }

    found = clearing.disposals(staff(request, Ability.KEEP_ARCHIVE).employer)
    return paged(request, found.prefetch_related("files"), data)


def _certificate(user: User, pk: int) -> HttpResponse:
    stored = get_object_or_404(clearing.disposals(user.employer).exclude(certificate_file=None), pk=pk).certificate_file
    assert stored
    content = services.read(stored)
    with transaction.atomic():
        trail.record(user, "certificate.downloaded", user.employer.scope, disposal=pk)
    return download(content, f"档案销毁证明_{pk}.pdf", "application/pdf")


@page(Ability.KEEP_ARCHIVE)
def certificate(request: StaffRequest, pk: int) -> HttpResponse:
    with reporting_refusals(request):
        return _certificate(request.user, pk)
    return redirect("unfiled")


@api_view()
def api_certificate(request: Request, pk: int) -> HttpResponse:
    return _certificate(staff(request, Ability.KEEP_ARCHIVE), pk)
