"""A fund's legal holds, disposals and exports."""

from datetime import timedelta
from tempfile import TemporaryFile
from typing import Any

from django.db.models import Q, QuerySet
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from custody.access.models import User
from custody.access.roles import Ability
from custody.portal.api import paged, staff
from custody.portal.grid import Column, Grid
from custody.portal.pages import StaffRequest, download_file, page, reporting_refusals
from custody.portal.values import Badge
from funds.archive import export, retention, selectors
from funds.archive.models import Disposal, Export, LegalHold
from funds.registry.models import Mandate
from funds.registry.pages import FundRequest, fund_page
from funds.registry.selectors import mandate_or_404
from funds.registry.workflows import FUNDS

EXPORT_LIFE = timedelta(days=7)


def _open_exports(user: User) -> QuerySet[Export]:
    parties = Q(approval__maker=user) | Q(approval__checker=user)
    return Export.objects.filter(parties, approval__decided_at__gt=timezone.now() - EXPORT_LIFE)


def _holds(user: User, mandate: Mandate) -> QuerySet[LegalHold]:
    found = mandate.holds.filter(Q(document=None) | Q(document__in=selectors.visible_documents(user)))
    return found.select_related("document", "placed_by").order_by("-pk")


def _decided(rows: Any) -> QuerySet[Any]:
    return rows.select_related("approval__maker", "approval__checker").order_by("-pk")


def decided_columns() -> list[Column]:
    return [
        Column(_("Maker"), "approval.maker"),
        Column(_("Checker"), "approval.checker"),
        Column(_("Time"), "approval.decided_at"),
    ]


def decided_data(row: Disposal | Export) -> dict[str, Any]:
    approval = row.approval
    people = {"maker": approval.maker.username, "checker": approval.approver.username}
    return {"id": row.pk, "approval": approval.pk, "approved_at": approval.decided_at} | people


@fund_page(Ability.READ_BOOKS)
def retention_page(request: FundRequest) -> HttpResponse:
    user, mandate = request.user, request.mandate
    fetchable = set(_open_exports(user))
    holds = [
        Column(_("Covers"), lambda hold: hold.document or _("The whole fund")),
        Column(_("Reason"), "reason", style="prose"),
        Column(_("Maker"), "placed_by"),
        Column(_("Time"), "placed_at"),
        Column(
            _("Status"), lambda h: Badge(_("Released"), "secondary") if h.release_id else Badge(_("In force"), "danger")
        ),
    ]
    decided = decided_columns()
    disposals = [
        Column(_("Reason"), "reason"),
        *decided,
        Column(
            _("Certificate of disposal"), "certificate", lambda d: d.certificate and d.certificate.get_absolute_url()
        ),
    ]
    exports = [
        Column(_("Purpose"), "purpose"),
        *decided,
        Column(_("File"), lambda e: "ZIP" if e in fetchable else None, lambda e: mandate.url("export", e.pk)),
    ]
    grids = [
        Grid(_("Legal holds"), holds, _holds(user, mandate)),
        Grid(
            _("Disposals"),
            disposals,
            _decided(mandate.disposals).select_related("certificate"),
            _("Nothing is disposed of until its retention has ended and two archivists agree."),
        ),
        Grid(_("Exports"), exports, _decided(mandate.exports), _("The fund's record has not been exported.")),
    ]
    context = {"title": _("Holds, disposal and export"), "tables": [grid.table() for grid in grids]}
    return render(request, "portal/record.html", context | FUNDS.offers(user, mandate, "retention"))


def _export(user: User, code: str, pk: int | None) -> HttpResponseBase:
    """With no number, the latest that is open to the user."""
    mandate = mandate_or_404(user, code)
    allowed = _open_exports(user).filter(mandate=mandate, **({"pk": pk} if pk else {})).order_by("pk").last()
    if allowed is None:
        raise Http404
    spool = TemporaryFile()  # noqa: SIM115 - the response closes it
    export.write(user, mandate, allowed.purpose, spool)
    spool.seek(0)
    return download_file(spool, f"档案导出_{code}.zip", "application/zip")


@page(Ability.KEEP_ARCHIVE)
def export_file(request: StaffRequest, code: str, pk: int) -> HttpResponseBase:
    with reporting_refusals(request):
        return _export(request.user, code, pk)
    return redirect("retention", code)


@never_cache
@api_view()
def api_export_file(request: Request, code: str, pk: int | None = None) -> HttpResponseBase:
    return _export(staff(request, Ability.KEEP_ARCHIVE), code, pk)


@api_view()
def api_exports(request: Request, code: str) -> Response:
    user = staff(request, Ability.READ_BOOKS)
    mandate, fetchable = mandate_or_404(user, code), set(_open_exports(user))

    def data(each: Export) -> dict[str, Any]:
        url = mandate.url("api_numbered_export", each.pk) if each in fetchable else None
        return decided_data(each) | {"purpose": each.purpose, "url": url}

    return paged(request, _decided(mandate.exports), data)


@api_view()
def api_holds(request: Request, code: str) -> Response:
    def data(hold: LegalHold) -> dict[str, Any]:
        return {name: getattr(hold, name) for name in ("id", "reason", "placed_at")} | {
            "document": hold.document_id,
            "placed_by": hold.placed_by.username,
            "in_force": not hold.release_id,
            "release": hold.release_id,
        }

    user = staff(request, Ability.READ_BOOKS)
    return paged(request, _holds(user, mandate_or_404(user, code)), data)


@api_view()
def api_disposals(request: Request, code: str) -> Response:
    def data(each: Disposal) -> dict[str, Any]:
        documents = sorted(document.pk for document in each.documents.all())
        return decided_data(each) | {"reason": each.reason, "documents": documents, "certificate": each.certificate_id}

    mandate = mandate_or_404(staff(request, Ability.READ_BOOKS), code)
    return paged(request, _decided(mandate.disposals).prefetch_related("documents"), data)


@api_view()
def api_disposable(request: Request, code: str) -> Response:
    """What `dispose` would accept."""
    found = retention.disposable(mandate_or_404(staff(request, Ability.KEEP_ARCHIVE), code))
    return paged(request, found[::-1], lambda d: {"id": d.pk, "title": d.title, "retain_until": retention.expiry(d)})
