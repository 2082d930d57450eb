"""A fund's distributions, and one of them."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from custody.access.roles import Ability
from custody.core.messages import Refusal
from custody.portal.grid import Column, Grid, list_page
from custody.portal.pages import page
from custody.portal.values import Badge
from custody.workflows import history
from funds.holders import checks as registers
from funds.registry import selectors as funds
from funds.registry.pages import FundRequest, fund_page
from funds.registry.workflows import FUNDS
from reporting.distributions import allotting, forms, rules, selectors
from reporting.distributions.models import Distribution
from reporting.distributions.workflows import DISTRIBUTIONS
from reporting.periodic.views.lists import papers_about

_TONES = {"proposed": "warning", "dissent": "danger", "withdrawn": "secondary", "earlier": "secondary"}
_TONES |= {rules.KEPT: "success", rules.DOUBT: "warning", rules.FORBIDDEN: "danger"}


def _status(found: Distribution, *, is_complete: bool) -> Badge:
    if is_complete:
        return Badge(_("Carried out"), "success")
    if found.offer:
        return Badge(_("Result awaiting the custodian"), "warning")
    return Badge(found.get_status_display(), _TONES.get(found.status, "info"))


@fund_page(Ability.READ_REPORTS)
def fund_distributions(request: FundRequest) -> HttpResponse:
    user, mandate, terms = request.user, request.mandate, funds.terms_today(request.mandate)
    rows = list(selectors.visible(user).filter(mandate=mandate).order_by("-ex_date", "-pk"))
    complete = selectors.complete_among(mandate, rows)
    columns = [
        Column(_("Distribution plan"), "reference", Distribution.get_absolute_url),
        Column(_("Status"), lambda each: _status(each, is_complete=each in complete)),
        Column(forms.PER_TEN, lambda each: " · ".join(f"{p.share_class} {p.per_ten}" for p in each.parts.all())),
        Column(_("Base date"), "base_date", style="tight"),
        Column(_("Record date"), "record_date", style="tight"),
        Column(_("Ex-date"), "ex_date", style="tight"),
        Column(_("Payment date"), "pay_date", style="tight"),
    ]
    daily = _("A money fund distributes its income every day, and makes no plan.")
    intro = daily if terms.money else str(next(terms.distributions.describe()).value)
    empty = _("No distribution has been proposed. The manager's plans appear here for review.")
    grid = Grid(_("Distributions"), columns, rows, empty, intro)
    return list_page(request, grid, **FUNDS.offers(user, mandate, "fund_distributions"))


def _register(found: Distribution) -> object:
    if (register := selectors.register_of(found)) is None:
        return Badge(_("Not received"), "secondary")
    if (matches := registers.matches_books(register)) is None:
        return Badge(_("Received"), "info")
    return Badge(_("Agrees with the books"), "success") if matches else Badge(_("Differs from the books"), "danger")


def _facts(found: Distribution) -> list[tuple[object, object]]:
    if found.status == found.Status.EARLIER:
        return [(_("Ex-date"), found.ex_date)]
    facts = [
        (_("Base date"), found.base_date),
        (_("Record date"), found.record_date),
        (_("Ex-date"), found.ex_date),
        (_("Payment date"), found.pay_date),
        (_("Reinvested at the NAV of"), found.priced_on),
        (_("Received on"), found.received_on),
        (_("Review concluded on"), found.reviewed_on),
        (_("Filed with the regulator on"), found.filed_on),
        (_("Announced on"), found.announced_on),
        (_("Register of the record date"), found.announced_on and _register(found)),
        (_("New units confirmed on"), found.units_from),
        (_("Cash paid on"), any(part.cash for part in found.parts.all()) and selectors.paid_on(found)),
    ]
    return [(label, value) for label, value in facts if value]


def _classes(found: Distribution) -> Grid:
    columns = [
        Column(_("Class"), "part.share_class"),
        Column(forms.PER_TEN, "part.per_ten"),
        Column(_("Units on the record date"), "entitled"),
        Column(_("Amount"), "declared"),
        *(Column(label, f"part.{name}") for name, label in (forms.AMOUNTS | {"units": forms.UNITS}).items()),
        Column(_("Cash paid so far"), "paid"),
    ]
    return Grid(_("Each class"), columns, list(selectors.progress(found)))


def _checks(checks: list[rules.Check]) -> Grid:
    columns = [
        Column(_("Rule"), "rule"),
        Column(_("Class"), "share_class"),
        Column(_("Clause"), lambda check: check.clause and check.clause.number, style="tight"),
        Column(_("The plan"), "planned"),
        Column(_("Custodian"), "bound"),
        Column(_("Verdict"), lambda check: Badge(rules.VERDICTS[check.verdict], _TONES[check.verdict])),
    ]
    return Grid(_("The plan against the terms"), columns, checks)


@page(Ability.READ_REPORTS)
def distribution(request: FundRequest, pk: int) -> HttpResponse:
    user, found = request.user, get_object_or_404(selectors.visible(request.user), pk=pk)
    DISTRIBUTIONS.frame(request, found)
    context, grids = DISTRIBUTIONS.offers(user, found), [_classes(found)]
    if found.offer:
        columns = [Column(_("Item"), lambda fact: fact[0]), Column(_("The registrar"), lambda fact: fact[1])]
        grids.append(Grid(_("Result awaiting the custodian"), columns, allotting.offered(found)))
    try:
        grids.append(_checks(selectors.checks_for(user, found)))
    except Refusal as refusal:
        context["warnings"] = refusal.problems
    grids += [*papers_about(user, found.mandate, found.topic), history.grid(DISTRIBUTIONS.taken(found))]
    status = _status(found, is_complete=selectors.is_complete(found))
    context |= {"title": found.title, "status": status, "facts": _facts(found)}
    return render(request, "portal/record.html", context | {"tables": [grid.table() for grid in grids if grid.rows]})
