"""A fund's lists and prior reviews, and one of either."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from custody.access.roles import Ability, Side
from custody.core.attributes import SETTLEMENT_METHODS
from custody.core.dates import business_today
from custody.portal.grid import Column, Grid, Link, list_page
from custody.portal.pages import page
from custody.workflows import history
from funds.registry.pages import FundRequest, fund_page
from funds.registry.workflows import FUNDS
from reporting.supervision.models import NameList
from reporting.supervision.views.parts import badge, sections
from reporting.supervision.workflows.exchanges import CONSENT_REQUESTS, NAME_LISTS, Exchanges


def _status(sent: Any) -> object:
    return badge(sent.status, sent.get_status_display())


def exchange_columns() -> list[Column]:
    return [
        Column(_("Kind"), "title", lambda sent: sent.get_absolute_url()),
        Column(_("Sending party"), lambda sent: Side(sent.side).label),
        Column(_("Status"), _status),
        Column(_("Sent on"), "sent_on", style="tight"),
        Column(_("In force from"), "in_force_from", style="tight"),
    ]


def _consent_columns() -> list[Column]:
    return [
        Column(_("Security or institution"), "subject"),
        Column(_("Up to this amount in all"), "amount"),
        Column(_("Last day"), "last", style="tight"),
    ]


@fund_page(Ability.READ_LIMITS)
def lists(request: FundRequest) -> HttpResponse:
    user, mandate = request.user, request.mandate
    sent = NAME_LISTS.visible(user).filter(mandate=mandate).defer("entries")
    begun = sent.filter(in_force_from__lte=business_today()).order_by("kind", "side", "-in_force_from", "-pk")
    in_force = set(begun.distinct("kind", "side").values_list("pk", flat=True))
    columns = [*exchange_columns(), Column(_("In force today"), lambda each: _("Yes") if each.pk in in_force else "")]
    grid = Grid(
        _("Lists"),
        columns,
        sent.order_by("-pk"),
        _("No list has been sent, so deals that need one cannot be judged. Send one on this page."),
    )
    asked = CONSENT_REQUESTS.visible(user).filter(mandate=mandate).order_by("-pk")
    none = _("None was asked for. The manager asks here before a deal that needs the custodian's consent.")
    tables = [Grid(_("Prior reviews"), [*exchange_columns(), *_consent_columns()], asked, none).table()]
    context = FUNDS.offers(user, mandate, "lists") | sections(request, "lists")
    return list_page(request, grid, "supervision/list.html", tables=tables, **context)


def _record(request: FundRequest, workflow: Exchanges, pk: int, more: list[Column]) -> tuple[Any, dict[str, Any]]:
    found = get_object_or_404(workflow.visible(request.user), pk=pk)
    workflow.frame(request, found)
    columns = [*exchange_columns()[1:], *more, Column(_("Note"), "note"), Column(_("Answer"), "answer")]
    context = workflow.offers(request.user, found)
    if found.document:
        context["steps"] = [*context.get("steps", ()), Link(_("The file"), found.document.get_absolute_url())]
    facts = [(column.heading, value) for column in columns if (value := column.of(found))]
    tables = [history.grid(workflow.taken(found)).table()]
    return found, context | {"facts": facts, "tables": tables} | sections(request, "lists")


@page(Ability.READ_LIMITS)
def name_list(request: FundRequest, pk: int) -> HttpResponse:
    found: NameList
    found, context = _record(request, NAME_LISTS, pk, [Column(_("Asked to be in force from"), "first")])
    columns = [Column(_("Security") if found.kind == "pool" else _("Name"), lambda entry: entry[0])]
    if found.kind == "counterparties":
        columns.append(Column(_("Settlement method"), lambda entry: SETTLEMENT_METHODS.get(entry[1], _("Any"))))
    empty = _("This list names nobody. To change that, send a new one from the fund's lists.")
    return list_page(request, Grid(found.title, columns, found.entries, empty), "supervision/list.html", **context)


@page(Ability.READ_LIMITS)
def consent(request: FundRequest, pk: int) -> HttpResponse:
    found, context = _record(request, CONSENT_REQUESTS, pk, _consent_columns())
    return render(request, "portal/record.html", context | {"title": found.title})
