"""The day's work, notices and the feed, for programs. Duties are served by their workflow."""

from typing import Any

from django.db.models import Q
from django.http import HttpResponse
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from custody.access import approvals
from custody.access.api import approval_data
from custody.access.roles import Ability
from custody.core.digests import jsonable
from custody.portal.api import filtered, paged, staff
from funds.duties import selectors, subscriptions
from funds.duties.models import Notice

CALENDAR = "text/calendar; charset=utf-8"
FILTERS: dict[str, Any] = {
    "is_alarm": {"true": Q(is_alarm=True), "false": Q(is_alarm=False)},
    "raised_from": "raised_at__gte",
}


def notice_data(notice: Notice) -> dict[str, Any]:
    names = ("id", "link", "is_alarm", "raised_at", "cleared_at")
    return {name: getattr(notice, name) for name in names} | {"message": str(notice.text)}


@api_view()
def notices(request: Request) -> Response:
    found = filtered(request, selectors.visible(staff(request, Ability.READ_FUNDS)), FILTERS)
    return paged(request, found.order_by("-pk"), notice_data)


@api_view()
def today(request: Request) -> Response:
    user = staff(request, Ability.READ_FUNDS)
    work = {
        "duties": [selectors.duty_data(duty) for duty in selectors.work_today(user)],
        "approvals": [approval_data(approval) for approval in approvals.awaiting(user).order_by("pk")],
        "alarms": [notice_data(notice) for notice in selectors.alarms(user).order_by("-pk")],
    }
    return Response(jsonable(work))


@api_view()
def feed(request: Request) -> HttpResponse:
    return HttpResponse(subscriptions.feed(staff(request, Ability.READ_FUNDS)), content_type=CALENDAR)
