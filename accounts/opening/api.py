"""A fund's checklist and its counts of the vault, for programs. Accounts and papers are served by their workflows."""

from typing import Any

from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.opening import selectors, vault
from accounts.opening.accounts import ACCOUNTS
from accounts.opening.kinds import KINDS
from custody.access.roles import Ability
from custody.core.digests import jsonable
from custody.portal.api import paged, staff
from custody.workflows.models import Taken
from funds.registry.selectors import mandate_or_404


@api_view()
def checklist(request: Request, code: str) -> Response:
    user = staff(request, Ability.READ_FUNDS)
    items = [
        rule.model_dump() | {"papers": KINDS[rule.kind].papers, "account": account and ACCOUNTS.data(user, account)}
        for rule, account in selectors.checklist(mandate_or_404(user, code))
    ]
    return Response(jsonable({"checklist": items}))


@api_view()
def vault_counts(request: Request, code: str) -> Response:
    def data(count: Taken) -> dict[str, Any]:
        assert count.approval
        return {name: count.data[name] for name in ("day", "found", "note")} | {
            "id": count.pk,
            "missing": vault.missed(count),
            "maker": count.maker.username,
            "checker": count.approval.approver.username,
        }

    return paged(request, vault.counts(mandate_or_404(staff(request, Ability.READ_BOOKS), code)).reverse(), data)
