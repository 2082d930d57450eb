"""Where a fund's sources stand, and their rows, for programs. Breaks and matches are served by their workflows."""

from typing import Any

from django.http import Http404
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.reconciliation import feeds, selectors
from accounts.reconciliation.models import Advice
from custody.access.roles import Ability
from custody.core.digests import jsonable
from custody.portal.api import paged, staff
from funds.registry.selectors import mandate_or_404

ROW = ("id", "date", "account", "reference", "subject", "quantity", "amount", "balance", "counterparty", "memo", "row")


@api_view()
def sources(request: Request, code: str) -> Response:
    mandate = mandate_or_404(staff(request, Ability.READ_BOOKS), code)
    return Response(jsonable({"sources": [source.data() for source in selectors.sources(mandate)]}))


@api_view()
def rows(request: Request, code: str, feed: str) -> Response:
    def data(row: Advice) -> dict[str, Any]:
        return {name: getattr(row, name) for name in ROW} | {"file": row.source_id}

    mandate = mandate_or_404(staff(request, Ability.READ_BOOKS), code)
    if feed not in feeds.OF_A_FUND:
        raise Http404
    return paged(request, Advice.objects.current().filter(mandate=mandate, feed=feed).order_by("-date", "-pk"), data)
