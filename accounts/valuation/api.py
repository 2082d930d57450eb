"""Reading NAVs and reviews. The JSON is that of `custody show`."""

from datetime import date

from django.http import Http404
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.valuation import selectors
from custody.access.roles import Ability
from custody.core.digests import jsonable
from custody.core.messages import Refusal
from custody.portal.api import staff
from funds.registry import selectors as registry


@api_view()
def navs(request: Request, code: str) -> Response:
    user = staff(request, Ability.READ_FUNDS)
    return Response(jsonable(selectors.nav_data(user, registry.mandate_or_404(user, code, past=True))))


@api_view()
def review(request: Request, code: str, day: date) -> Response:
    user = staff(request, Ability.READ_FUNDS)
    try:
        found = selectors.review_on(user, registry.mandate_or_404(user, code, day=day, past=True), day)
    except Refusal as refusal:
        raise Http404(str(refusal)) from None
    return Response(jsonable(selectors.review_data(found)))
