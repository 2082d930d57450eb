"""The inbox, for programs."""

from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from custody.access import approvals
from custody.access.models import Approval
from custody.access.previews import Preview
from custody.access.roles import Ability
from custody.core.digests import jsonable
from custody.core.messages import Refusal, msg
from custody.portal.api import paged, staff


def approval_data(approval: Approval) -> dict[str, Any]:
    preview = Preview.from_json(approval.preview)
    return jsonable(
        {
            "id": approval.pk,
            "action": approval.action,
            "title": str(preview.title),
            "facts": [[str(label), _text(value)] for label, value in preview.facts],
            "headings": list(map(str, preview.headings)),
            "rows": [list(map(_text, row)) for row in preview.rows],
            "digest": approval.digest,
            "maker": approval.maker.username,
            "decision": approval.decision or None,
            "checker": approval.checker and approval.checker.username,
            "remark": approval.remark,
        }
    )


def _text(value: object) -> str | None:
    return None if value is None else str(value)


@api_view()
def inbox(request: Request) -> Response:
    user = staff(request, Ability.ENTER)
    awaiting = request.query_params.get("awaiting", "").lower() not in ("", "0", "false")
    found = approvals.awaiting(user) if awaiting else approvals.visible(user)
    return paged(request, found.order_by("-pk"), approval_data)


@api_view(["GET", "POST"])
def approval(request: Request, pk: int) -> Response:
    user = staff(request, Ability.ENTER)
    found = get_object_or_404(approvals.visible(user), pk=pk)
    if request.method == "POST":
        body = request.data if isinstance(request.data, dict) else {}
        remark = str(body.get("remark") or "").replace("\0", "")[:2000]
        match body.get("decision"):
            case "approve":
                approvals.approve(user, found, str(body.get("digest")), remark)
            case "return":
                approvals.send_back(user, found, remark)
            case "withdraw":
                approvals.withdraw(user, found)
            case _:
                raise Refusal(msg("The decision is approve, return or withdraw."))
        found.refresh_from_db()
    return Response(approval_data(found) | {"created": approvals.created_by(found)})
