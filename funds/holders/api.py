"""The routes that the workflows do not give."""

from django.http import HttpResponseBase
from django.views.decorators.cache import never_cache
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from custody.access.roles import Ability
from custody.core.digests import jsonable
from custody.portal.api import page_size, paged_together, staff
from funds.holders import looks, selectors, vetting
from funds.registry.selectors import mandate_or_404


@api_view()
def arrangements(request: Request, code: str) -> Response:
    mandate = mandate_or_404(staff(request, Ability.READ_REGISTERS), code)
    record_dates = list(mandate.record_dates.order_by("-date").values("date", "occasion"))
    return Response(jsonable({"record_dates": record_dates, "class_codes": vetting.class_codes(mandate)}))


@never_cache
@api_view()
def holders(request: Request, pk: int) -> Response:
    user, query = staff(request, Ability.READ_REGISTERS), request.query_params
    snapshot = looks.find(user, pk)
    size = {"page_size": page_size(request)} if "page_size" in query else {}
    unmasked = looks.at_holders(user, snapshot, query.get("page", ""), **size) is not None
    found = selectors.find_holdings(snapshot, query.get("q", ""), query.get("beside", ""))
    return paged_together(request, found, lambda rows: selectors.holding_data(snapshot, rows, unmasked=unmasked))


@api_view()
def changes(request: Request, pk: int, other: int) -> Response:
    user = staff(request, Ability.READ_REGISTERS)
    found = looks.at_changes(user, looks.find(user, other), looks.find(user, pk))
    groups = {name: group._asdict() for name, group in found.groups.items()}
    return Response(jsonable({"groups": groups, "largest": [move._asdict() for move in found.largest]}))


@never_cache
@api_view()
def file(request: Request, pk: int) -> HttpResponseBase:
    user = staff(request, Ability.UNMASK)
    return looks.download(user, looks.find(user, pk))
