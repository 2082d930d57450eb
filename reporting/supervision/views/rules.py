"""The limits in force, and the two ways of asking the engine: a proposed limit and a proposed deal."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from custody.access.roles import Ability
from custody.core.messages import Refusal
from custody.portal.forms import bind
from custody.portal.grid import Column, Grid, list_page
from custody.workflows import history
from funds.registry import selectors as funds
from funds.registry.pages import FundRequest, fund_page
from funds.registry.workflows import FUNDS
from funds.terms.limits import rulebook as rules
from funds.terms.limits import words
from reporting.supervision import trials
from reporting.supervision.forms import DealForm
from reporting.supervision.rules.results import BREACH, NO_DATA, WARNING
from reporting.supervision.views.parts import badge, figure_columns, sections
from reporting.supervision.workflows.limits import ADD, LimitForm, added


@fund_page(Ability.READ_LIMITS)
def rulebook(request: FundRequest) -> HttpResponse:
    user, mandate = request.user, request.mandate
    terms = funds.latest_terms(mandate)
    columns = [
        Column(_("Clause"), "clause"),
        Column(_("Limit"), lambda limit: f"{limit.name} ({_('Added')})" if limit.added else limit.name),
        Column(_("How it is checked"), words.how),
        Column(_("Cure of a passive breach"), words.cure),
    ]
    empty = _("The terms state no limit of their own. An account officer can take them from a terms file.")
    own = Grid(_("Limits in force"), [Column(_("Item"), "item"), *columns], rules.agreed(terms), empty, page_size=None)
    tables = [Grid(_("The law's limits for this kind of fund"), columns, rules.statutory(terms)).table()]
    tables += [history.grid(FUNDS.taken(mandate, "rulebook")).table()] if user.is_custodian else []
    context = FUNDS.offers(user, mandate, "rulebook") | sections(request, "rulebook")
    return list_page(request, own, "supervision/list.html", tables=tables, **context)


def _refused(form: Any, refusal: Refusal) -> None:
    for problem in refusal.problems:
        form.add_error(None, str(problem))


@fund_page(Ability.SUPERVISE, ("POST",))
def trial(request: FundRequest) -> HttpResponse:
    """The form of `add_limit` again, with what the limit would have found."""
    mandate, table = request.mandate, None
    form = bind(request, LimitForm, user=request.user, target=mandate)
    if form.is_valid():
        data = form.cleaned_data
        try:
            tried = trials.try_limit(mandate, limit := added(data), data["tried_from"], data["tried_to"])
            rows = [(day, result.heading, result.worst()) for day, result in reversed(tried)]
            columns = [
                Column(_("Date"), lambda each: each[0], style="tight"),
                Column(_("Status"), lambda each: badge(each[2].status)),
                Column(_("Worst subject"), lambda each: each[2].subject),
                *figure_columns(lambda each: each[1:]),
            ]
            table = Grid(f"{limit.name} · {words.how(limit)}", columns, rows).table()
        except Refusal as refusal:
            _refused(form, refusal)
    context = {"title": ADD.title, "form": form, "table": table, "button": _("Request approval")}
    return render(request, form.template, context)


@fund_page(Ability.READ_LIMITS, ("GET", "POST"))
def what_if(request: FundRequest) -> HttpResponse:
    form = bind(request, DealForm, user=request.user, target=request.mandate)
    context = {"title": _("What if"), "form": form} | sections(request, "what_if")
    if form.is_valid():
        try:
            context |= _outcome(form.outcome())
        except Refusal as refusal:
            _refused(form, refusal)
    return render(request, "supervision/what_if.html", context)


def _outcome(found: trials.WhatIf) -> dict[str, Any]:
    columns = [
        Column(_("After the deal"), lambda effect: badge(effect.after.status)),
        Column(_("Item"), "heading.item"),
        Column(_("Limit"), "heading.name"),
        Column(_("Subject"), "after.subject"),
        Column(_("Before, %"), lambda effect: effect.before and effect.before.value),
        *figure_columns(lambda effect: (effect.heading, effect.after)),
    ]
    verdicts = {
        BREACH: _("The deal would break a limit, or deepen a breach."),
        NO_DATA: _("Some limits cannot be judged for want of data."),
        WARNING: _("The deal would leave the fund near a bound."),
    }
    grid = Grid(_("The limits that it touches"), columns, found.effects, row_style=lambda e: "differs" * e.is_caused)
    basis = _("From the books of {day}, with {count} deals loaded since. The deal is taken as settled.")
    return {
        "verdict": badge(
            found.verdict, verdicts.get(found.verdict, _("The deal breaks no limit that data can decide."))
        ),
        "basis": basis.format(day=found.based_on, count=found.pending),
        "shortfall": found.shortfall,
        "table": grid.table(),
    }
