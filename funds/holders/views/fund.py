"""A fund's registers, and those on their way in."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from custody.access.roles import Ability
from custody.formats.registers import REGISTER
from custody.formats.workbooks import XLSX, write_workbook
from custody.portal.grid import Column, Grid, Link, list_page
from custody.portal.pages import StaffRequest, download, page
from funds.holders import checks, selectors, services, vetting
from funds.holders.models import OCCASION_NAMES, Snapshot
from funds.holders.views import badges
from funds.registry.pages import FundRequest, fund_page
from funds.registry.workflows import FUNDS


def _deliveries(request: FundRequest) -> dict[str, Any]:
    """Those being loaded, and the latest if it was refused."""
    found = selectors.visible_deliveries(request.user).filter(mandate=request.mandate).order_by("pk")
    latest = found.last()
    return {
        "loading": selectors.with_percent_loaded(list(found.filter(snapshot=None, refusal__isnull=True))),
        "refused": latest if latest and latest.refusal else None,
        "progress_address": request.mandate.url("register_deliveries"),
    }


@fund_page(Ability.READ_REGISTERS)
def registers(request: FundRequest) -> HttpResponse:
    user, mandate = request.user, request.mandate
    services.record_listing(user, mandate)
    rows = list(selectors.visible_snapshots(user).filter(mandate=mandate).order_by("-date", "-version"))
    matching = checks.matching(rows)
    columns = [
        Column(_("Date"), "date", Snapshot.get_absolute_url, "tight"),
        Column(_("Occasion"), "occasion_name"),
        Column(_("Version"), "version"),
        Column(_("Holders"), "figures.holders"),
        Column(_("Units"), "figures.units"),
        Column(_("Top ten (%)"), "figures.top_ten_percent"),
        Column(_("Has names"), lambda snapshot: _("Yes") if snapshot.figures.has_names else _("No")),
        Column(_("Status"), lambda snapshot: badges.status(snapshot, matching.get)),
    ]
    actions = [Link(_("Download the template"), reverse("register_template"))] * user.can(Ability.SEND_REGISTERS)
    announced = [Column(_("Date"), "date"), Column(_("Occasion"), lambda each: OCCASION_NAMES[each.occasion])]
    coded = [Column(_("The registrar's code"), lambda pair: pair[0]), Column(_("Class"), lambda pair: pair[1])]
    others = [
        Grid(_("Record dates"), announced, mandate.record_dates.order_by("-date")).table(),
        Grid(_("Class codes"), coded, sorted(vetting.class_codes(mandate).items())).table(),
    ]
    return list_page(
        request,
        Grid(
            _("Holder registers"),
            columns,
            rows,
            _("No register has been sent yet. The registrar or an archivist sends one on this page."),
            actions=actions,
        ),
        "holders/registers.html",
        tables=[table for table in others if table["body"]],
        **_deliveries(request),
        **FUNDS.offers(user, mandate, "registers"),
    )


@fund_page(Ability.READ_REGISTERS)
def deliveries(request: FundRequest) -> HttpResponse:
    """Polled while a register loads. It shows nothing of any register, and so is no look at one."""
    context = _deliveries(request)
    response = render(request, "holders/deliveries.html", context)
    if not context["loading"]:
        response["HX-Refresh"] = "true"
    return response


@page(Ability.SEND_REGISTERS)
def template(request: StaffRequest) -> HttpResponse:
    headings = [column.heading for column in REGISTER.columns]
    return download(write_workbook(headings, []), f"{REGISTER.title}.xlsx", XLSX)
