"""Applications, and a fund's way from acceptance to operation."""

from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.registration import launch, workflows
from accounts.registration.models import Application, Enclosure
from accounts.registration.workflows import APPLICATIONS, ORGANISATIONS
from custody.access.models import User
from custody.access.roles import Ability
from custody.audit import trail
from custody.core.digests import jsonable
from custody.portal.api import staff
from custody.portal.grid import Column, Grid, Link, list_page
from custody.portal.pages import StaffRequest, download, page, reporting_refusals
from custody.portal.values import Badge
from custody.workflows import history
from funds.archive import services as archive
from funds.archive.categories import CATEGORIES
from funds.registry.models import Mandate, Stage
from funds.registry.pages import FundRequest, fund_page
from funds.registry.selectors import mandate_or_404
from funds.registry.terms_page import terms_grid
from funds.registry.workflows import FUNDS

_TONES = {"submitted": "warning", "returned": "danger", "accepted": "success"}
_WAY = (Stage.ACCEPTED, Stage.OFFERING, Stage.VERIFIED, Stage.EFFECTIVE, Stage.OPERATING)


def _status(application: Application) -> Badge:
    return Badge(application.get_status_display(), _TONES.get(application.status, "secondary"))


@page(Ability.READ_APPLICATIONS)
def application_list(request: StaffRequest) -> HttpResponse:
    columns = [
        Column(_("Fund"), str, Application.get_absolute_url),
        Column(_("Status"), _status),
        Column(_("Manager"), "manager"),
        Column(_("Custodian"), "custodian"),
        Column(_("Planned effective date"), "planned_effective"),
    ]
    rows = APPLICATIONS.visible(request.user).order_by("-pk")
    empty = _("There is no application. A manager's signer or compliance officer applies for custody on this page.")
    grid = Grid(_("Applications"), columns, rows, empty)
    return list_page(request, grid, **ORGANISATIONS.offers(request.user, request.user.employer))


@page(Ability.READ_APPLICATIONS)
def application(request: StaffRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(APPLICATIONS.visible(request.user), pk=pk)
    columns = [
        Column(_("Category"), lambda each: CATEGORIES[each.category].name),
        Column(_("File"), "name", Enclosure.get_absolute_url),
        Column(_("Date"), "date"),
    ]
    terms, offers = found.terms, APPLICATIONS.offers(request.user, found)
    grids = [Grid(_("Papers"), columns, workflows.enclosures(found)), history.grid(APPLICATIONS.taken(found))]
    if found.mandate:
        offers["steps"].append(Link(_("Go to the fund"), found.mandate.url(launch.PLACE)))
    returned = APPLICATIONS.last(found, "send_back") if found.status == Application.Status.RETURNED else None
    context = {
        "title": found,
        "status": _status(found),
        "warnings": [
            *([f"{_('Sent back')}: {returned.data['reason']}"] if returned else []),
            *(workflows.gaps(found) if found.is_editable else ()),
            *workflows.mismatches(found),
        ],
        "facts": [
            (_("Manager"), found.manager),
            (_("Custodian"), found.custodian),
            (_("Planned effective date"), found.planned_effective),
            (_("A sponsored fund (发起式)"), _("Yes") if found.is_sponsored else _("No")),
        ],
        "tables": [grid.table() for grid in (*grids, *([terms_grid(terms)] if terms else []))],
    }
    return render(request, "portal/record.html", context | offers)


def _enclosure(user: User, pk: int, number: int) -> HttpResponse:
    found = get_object_or_404(workflows.enclosures(get_object_or_404(APPLICATIONS.visible(user), pk=pk)), pk=number)
    content = archive.read(found.stored)
    with transaction.atomic():
        trail.record(user, "enclosure.downloaded", user.employer.scope, application=pk, sha256=found.stored.sha256)
    return download(content, found.name)


@page(Ability.READ_APPLICATIONS)
def enclosure(request: StaffRequest, pk: int, number: int) -> HttpResponse:
    with reporting_refusals(request):
        return _enclosure(request.user, pk, number)
    return redirect("application", pk)


@api_view()
def api_enclosure(request: Request, pk: int, number: int) -> HttpResponse:
    return _enclosure(staff(request, Ability.READ_APPLICATIONS), pk, number)


def _next(mandate: Mandate) -> str:
    reported = launch.stated(mandate, "report")
    texts: dict[str, str] = {
        Stage.ACCEPTED: _("The manager announces the offering. Meanwhile, open the custody bank account."),
        Stage.OFFERING: _("The custodian confirms that the money has come.")
        if reported
        else _("The manager sends the capital verification report."),
        Stage.VERIFIED: _("The custodian records the effective date, once the regulator has confirmed the filing."),
        Stage.EFFECTIVE: _("Open the required accounts. The custodian then takes the fund live."),
        Stage.FAILED: _("The manager refunds any money raised, with interest, and the custodian records it."),
    }
    if any(account.is_live for account in mandate.accounts.all()):
        texts[Stage.REFUNDED] = _("Close the fund's accounts, and withdraw any request for one.")
    return texts.get(mandate.fund.stage, "")


@fund_page(Ability.READ_FUNDS)
def launch_page(request: FundRequest) -> HttpResponse:
    mandate, stage = request.mandate, Stage(request.mandate.fund.stage)
    reached = _WAY.index(stage) if stage in _WAY else -1
    context = {
        "title": _("Registration"),
        "status": Badge(stage.label, "success" if stage == Stage.OPERATING else "info" if stage in _WAY else "danger"),
        "way": [(each.label, index <= reached) for index, each in enumerate(_WAY)] if stage in _WAY else [],
        "next": _next(mandate),
        "warnings": list(launch.obstacles_to_going_live(mandate)) if stage == Stage.EFFECTIVE else [],
        "was_taken_on": not hasattr(mandate, "application"),
        "tables": [history.grid(FUNDS.taken(mandate, launch.PLACE)).table()],
    }
    return render(request, "registration/launch.html", context | FUNDS.offers(request.user, mandate, launch.PLACE))


@api_view()
def api_launch(request: Request, code: str) -> Response:
    mandate = mandate_or_404(staff(request, Ability.READ_FUNDS), code)
    has_gone_live = mandate.fund.is_effective and mandate.fund.stage != Stage.EFFECTIVE
    obstacles = [] if has_gone_live else list(map(str, launch.obstacles_to_going_live(mandate)))
    steps = history.data(FUNDS.taken(mandate, launch.PLACE))
    return Response(jsonable({"stage": mandate.fund.stage, "obstacles": obstacles, "history": steps}))
