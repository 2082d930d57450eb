"""The inbox, for programs."""

from typing import Any

from django.db.models import Q
from django.shortcuts import get_object_or_404
from rest_framework.decorators import api_view
from rest_framework.exceptions import PermissionDenied
from rest_framework.request import Request
from rest_framework.response import Response

from custody.access import approvals, factors, tokens
from custody.access.models import Approval, Token
from custody.access.previews import Preview
from custody.access.roles import Ability
from custody.core.digests import jsonable
from custody.core.messages import Refusal, msg
from custody.portal.api import filtered, paged, staff
from custody.portal.rates import address_of

FILTERS: dict[str, Any] = {
    "action": "action",
    "maker": "maker__username",
    "decision": {value or "pending": Q(decision=value) for value in Approval.Decision.values},
}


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


def warnings_data(approval: Approval) -> dict[str, list[str]]:
    """For one request. A list would work them out for every row."""
    return {"warnings": list(map(str, approvals.warnings(approval)))}


def _text(value: object) -> str | None:
    return None if value is None else str(value)


@api_view()
def me(request: Request) -> Response:
    user, token = staff(request, Ability.ENTER), request.auth
    found = {"username": user.username, "name": str(user), "roles": user.roles}
    employer = {name: getattr(user.employer, name) for name in ("id", "name", "side")}
    held = token and {name: getattr(token, name) for name in ("name", "scopes", "expires_at")}
    return Response(jsonable(found | {"organisation": employer, "token": held}))


@api_view()
def inbox(request: Request) -> Response:
    user = staff(request, Ability.ENTER)
    awaiting = request.query_params.get("awaiting", "").lower() not in ("", "0", "false")
    found = approvals.awaiting(user) if awaiting else approvals.visible(user)
    return paged(request, filtered(request, found, FILTERS).order_by("-pk"), approval_data)


def _admit_token(request: Request, token: Token, body: dict[str, Any]) -> None:
    """A token is one factor. To approve, it needs a code from its owner, which then lasts a short while."""
    tokens.require_scope(token, Token.Scope.ACT if body.get("decision") == "withdraw" else Token.Scope.APPROVE)
    if body.get("decision") != "approve" or token.is_confirmed:
        return
    if code := body.get("code"):
        factors.verify(token.user, f"{code:06}" if isinstance(code, int) else str(code), address_of(request._request))
        tokens.let_approve(token)
    elif factors.is_required(token.user) or factors.is_enrolled(token.user):
        raise PermissionDenied(
            str(msg("To approve with a token, send your authenticator's code as “code”, or give it on the token page."))
        )


@api_view(["GET", "POST"])
def approval(request: Request, pk: int) -> Response:
    user = staff(request, Ability.ENTER)
    found = get_object_or_404(approvals.visible(user), pk=pk)
    if request.method == "POST":
        body = request.data if isinstance(request.data, dict) else {}
        remark = str(body.get("remark") or "").replace("\0", "")[:2000]
        if isinstance(request.auth, Token):
            _admit_token(request, request.auth, body)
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
    return Response(approval_data(found) | warnings_data(found) | {"created": approvals.created_by(found)})
