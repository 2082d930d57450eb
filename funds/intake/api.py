"""Sending files, and reading what became of them, for programs."""

from typing import Any

from django import forms
from django.db.models import Q
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.views.decorators.cache import never_cache
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from custody.access.actors import require
from custody.access.api import approval_data
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.digests import jsonable
from custody.core.messages import Refusal
from custody.portal.api import filtered, paged, staff
from custody.portal.forms import ReasonForm
from custody.portal.pages import download
from custody.workflows.routes import cleaned, form_data
from funds.intake import corrections, plans, selectors, services
from funds.intake.forms import UploadForm
from funds.intake.models import SourceFile
from funds.intake.plans import Plan

FILTERS: dict[str, Any] = {
    "fund": "mandates__fund__code",
    "kind": "kind",
    "sha256": "stored__sha256",
    "received_from": "received_at__gte",
    "is_loaded": {"true": Q(loaded_at__isnull=False), "false": Q(loaded_at=None)},
}


class Upload(UploadForm):
    """It names the fund by its code."""

    preview = forms.BooleanField(required=False)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        fund: Any = self.fields["fund"]
        latest = dict(fund.queryset.order_by("start").values_list("fund__code", "pk"))
        fund.queryset, fund.to_field_name = fund.queryset.filter(pk__in=latest.values()), "fund__code"


def file_data(file: SourceFile) -> dict[str, Any]:
    return _data(file, list(file.mandates.order_by("pk").values_list("fund__code", flat=True)))


def _data(file: SourceFile, fund_codes: list[str]) -> dict[str, Any]:
    return {
        "id": file.pk,
        "name": file.name,
        "kind": file.kind or None,
        "sha256": file.stored.sha256,
        "funds": fund_codes,
        "received_at": file.received_at,
        "loaded_at": file.loaded_at,
    }


def _answer(file: SourceFile, plan: Plan | None, status: int = 200) -> Response:
    data = file_data(file)
    if plan:
        data |= {"new": plan.new, "corrected": plan.corrected, "unchanged": plan.unchanged}
        for name in ("problems", "needs_approval", "warnings"):
            data[name] = [problem.rendered() for problem in getattr(plan, name)]
    return Response(jsonable(data), status)


def _load(user: User, file: SourceFile, status: int) -> Response:
    """A refusal names the archived file too, so that a correction can be put up for approval."""
    try:
        return _answer(file, services.load(user, file), status)
    except Refusal as refusal:
        return Response({"id": file.pk, "problems": [problem.rendered() for problem in refusal.problems]}, 400)


@api_view(["GET", "POST"])
def files(request: Request) -> Response:
    user = staff(request, Ability.READ_FUNDS)
    if request.method == "GET":
        found = selectors.visible_files(user).filter(name__icontains=request.query_params.get("q", ""))
        found = filtered(request, found, FILTERS)
        return paged(request, selectors.with_fund_codes(found).order_by("-pk"), lambda f: _data(f, f.fund_codes))
    services.require_sender(user)
    data = cleaned(Upload(form_data(request), request.FILES, user=user))
    file = services.receive_upload(user, data)
    return _answer(file, services.preview(user, file), 201) if data["preview"] else _load(user, file, 201)


@api_view(["GET", "POST"])
def file(request: Request, pk: int) -> Response:
    user = staff(request, Ability.READ_FUNDS)
    found = get_object_or_404(selectors.visible_files(user), pk=pk)
    if request.method == "GET":
        return _answer(found, services.preview(user, found) if plans.may_send(user) and not found.loaded_at else None)
    services.require_sender(user, found.kind)
    if not (data := form_data(request)):
        return _load(user, found, 200)
    require(user, Ability.KEEP_BOOKS)
    approval = corrections.request_load(user, found, cleaned(ReasonForm(data))["reason"])
    return Response({"approval": approval_data(approval)}, 202)


@never_cache
@api_view()
def original(request: Request, pk: int) -> HttpResponseBase:
    user = staff(request, Ability.READ_FUNDS)
    found = get_object_or_404(selectors.visible_files(user), pk=pk)
    return download(services.download(user, found), found.name)
