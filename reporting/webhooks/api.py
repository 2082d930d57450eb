"""What the caller's webhooks have been sent, for a program that has been away."""

from typing import Any

from django.conf import settings
from django.db.models import Q
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from custody.access.roles import Ability
from custody.portal.api import filtered, paged, refuse_other_filters, staff
from reporting.webhooks import selectors
from reporting.webhooks.models import Delivery

FILTERS: dict[str, Any] = {
    "type": "kind",
    "at_from": "made_at__gte",
    "status": {status: Q(status=status) for status in Delivery.Status.values},
}


def _data(each: Delivery) -> dict[str, Any]:
    told = {"id": str(each.key), "type": each.kind, "at": each.made_at, "url": settings.PORTAL_URL + each.path}
    tried = {name: getattr(each, name) for name in ("status", "tries", "tried_at", "answer")}
    return told | tried | {"cause": each.cause or None, "destination": each.subscription.destination.url}


@api_view()
def deliveries(request: Request) -> Response:
    user = staff(request, Ability.READ_FUNDS)
    refuse_other_filters(request, *FILTERS)
    return paged(request, filtered(request, selectors.deliveries(user), FILTERS), _data)
