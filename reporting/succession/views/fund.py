"""A fund's events, and the papers that one side owes the other."""

from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from custody.access.models import User
from custody.access.roles import Ability
from custody.core.digests import jsonable
from custody.core.messages import Message, msg
from custody.portal.api import staff
from custody.portal.grid import Column, Grid, Link, list_page
from funds.duties.selectors import BY_DATE, visible_duties
from funds.duties.views import due_in_words, duty_status
from funds.registry.models import Mandate
from funds.registry.pages import FundRequest, fund_page
from funds.registry.selectors import mandate_or_404
from funds.registry.workflows import FUNDS
from reporting.succession import obligations, owed, selectors
from reporting.succession.models import SIDES, Delivery, Liquidation, Meeting
from reporting.succession.rules import smallness, votes
from reporting.succession.views.matters import status


def _parties(user: User, mandate: Mandate) -> Grid:
    def records(each: Mandate) -> str | None:
        return each.url("fund") if each in readable else None

    readable = set(selectors.other_custodians(user, mandate))
    columns = [
        Column(_("Party"), lambda each: SIDES[each.side]),
        Column(_("Name"), "organisation.name", records),
        Column(_("First day"), "start"),
        Column(_("Last day"), lambda each: each.end if each.has_ended else None),
    ]
    return Grid(_("Parties"), columns, selectors.parties(user, mandate))


def _size_warning(run: list[smallness.Size]) -> Message:
    reason = msg(
        "Fewer than 200 holders or under 50 million yuan: {count} working days running, from {day}.",
        count=len(run),
        day=run[0].date,
    )
    return votes.under(smallness.CLAUSE, reason)


def _day(matter: Any) -> date:
    return matter.held_on if isinstance(matter, Meeting) else getattr(matter, "arose", None) or matter.ended


def _kind(matter: Any) -> str:
    if isinstance(matter, Meeting):
        return _("Holders' meeting")
    return _("End of the fund") if isinstance(matter, Liquidation) else _("Change of party")


@fund_page(Ability.READ_FUNDS)
def events(request: FundRequest) -> HttpResponse:
    user, mandate = request.user, request.mandate
    kinds = (selectors.visible(user, Meeting), selectors.visible_changes(user), selectors.visible(user, Liquidation))
    found = [matter for each in kinds for matter in each.filter(mandate__fund=mandate.fund)]
    columns = [
        Column(_("Date"), _day, style="tight"),
        Column(_("Kind"), _kind),
        Column(_("Matter"), "title", lambda matter: matter.get_absolute_url()),
        Column(_("Status"), status),
    ]
    empty = _("There has been no meeting, change of party or liquidation. Begin one on this page.")
    intro = _("Meetings, changes of party and the end")
    matters = Grid(_("Events"), columns, sorted(found, key=_day, reverse=True), empty, intro)
    context, run = FUNDS.offers(user, mandate, obligations.PLACE), selectors.small_run(user, mandate)
    context["steps"].append(Link(_("Papers and data"), mandate.url(owed.PLACE)))
    warnings = [_size_warning(run)] if run else []
    return list_page(request, matters, tables=[_parties(user, mandate).table()], warnings=warnings, **context)


@api_view()
def api_standing(request: Request, code: str) -> Response:
    user = staff(request, Ability.READ_FUNDS)
    mandate = mandate_or_404(user, code, past=True)
    run = selectors.small_run(user, mandate)
    parties = [
        {"side": m.side, "name": m.organisation.name, "first": m.start, "last": m.end if m.has_ended else None}
        for m in selectors.parties(user, mandate)
    ]
    small = {"since": run[0].date, "through": run[-1].date, "working_days": len(run)} if run else None
    return Response(jsonable({"parties": parties, "too_small": small}))


def _sent(deliveries: QuerySet[Delivery]) -> Grid:
    columns = [
        Column(_("Date"), "sent_on", style="tight"),
        Column(_("Which papers"), "title", Delivery.get_absolute_url),
        Column(_("Party"), lambda delivery: SIDES[delivery.party]),
        Column(_("Status"), status),
    ]
    return Grid(_("Papers that were sent"), columns, deliveries.order_by("-pk"))


@fund_page(Ability.READ_FUNDS)
def papers(request: FundRequest) -> HttpResponse:
    user, mandate = request.user, request.mandate
    columns = [
        Column(_("Due"), due_in_words, style="tight"),
        Column(_("Status"), duty_status),
        Column(_("Party"), lambda duty: SIDES[duty.party]),
        Column(_("What is wanted"), "title", style="prose"),
        Column(_("Clause"), "clause"),
    ]
    duties = visible_duties(user).filter(mandate=mandate, kind__in=owed.KINDS, is_lapsed=False)
    empty = _("No papers are owed. Either side can ask the other for some on this page.")
    grid = Grid(_("Papers and data"), columns, duties.order_by("-done_on", *BY_DATE), empty)
    sent = _sent(selectors.visible(user, Delivery).filter(mandate=mandate))
    return list_page(request, grid, tables=[sent.table()], **FUNDS.offers(user, mandate, owed.PLACE))
