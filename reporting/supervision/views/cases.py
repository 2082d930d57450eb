"""The desk of open cases, a fund's cases, and one case."""

from typing import Any
from urllib.parse import urlencode

from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.books.models import Book, Day
from custody.access.models import User
from custody.access.roles import Ability, Side
from custody.core.deadlines import due_on
from custody.core.messages import Message, Refusal
from custody.portal.grid import Column, Grid, Link, list_page
from custody.portal.pages import StaffRequest, download, page
from custody.workflows import history
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.registry.pages import FundRequest, fund_page
from funds.registry.workflows import FUNDS
from funds.terms.limits import words
from reporting.supervision import letters, selectors
from reporting.supervision.models import Case, Consent, Exchange, Letter, NameList
from reporting.supervision.rules.results import BREACH, NO_DATA, STATUSES, WARNING
from reporting.supervision.views.exchanges import exchange_columns
from reporting.supervision.views.parts import badge, case_badge, sections
from reporting.supervision.workflows.cases import workflow_for

_MOST_IN_A_PANEL = 100


def _kind(case: Case) -> str:
    if case.is_incident:
        return _("Incident") if case.raised_by == Side.CUSTODIAN else _("Raised by the manager")
    return _("Active breach") if case.active_on else _("Passive breach")


def _next(user: User, case: Case) -> object:
    """What the case waits for."""
    is_raiser = selectors.is_raiser(user, case)
    if is_raiser and case.needs_report:
        return badge(BREACH, _("Report to the regulator"))
    if case.is_withdrawn or case.closed_on:
        return None
    if not case.noticed_on:
        return badge(WARNING, _("Give written notice"))
    if not case.replied_on:
        return badge(BREACH if case.is_unanswered else WARNING, _("Reply by {day}").format(day=case.reply_by))
    return _("Cure") if case.status == "open" else None


def _grid(user: User, title: str, cases: QuerySet[Case], **options: Any) -> Grid:
    calendar = funds.calendar()
    columns = [
        Column(_("Case"), "number", Case.get_absolute_url, "tight"),
        Column(_("Status"), case_badge),
        Column(_("Waiting for"), lambda case: _next(user, case)),
        Column(_("Item"), "item"),
        Column(_("Limit"), "title", Case.get_absolute_url),
        Column(_("Subject"), "subject"),
        Column(_("Kind"), _kind, style="tight"),
        Column(_("Arose on"), "opened", style="tight"),
        Column(_("Due"), lambda case: case.deadline(calendar), style="tight"),
        Column(_("Cured on"), "cured_on", style="tight"),
    ]
    return Grid(title, columns, cases.defer("first", "latest", "corrections"), **options)


def _funds(user: User) -> Grid:
    """Those whose last closed day has something to look at, the worst first."""
    days = Day.objects.filter(book__mandate=OuterRef("pk"), book__name=Book.MAIN, reversal=None)
    mandates = funds.visible_mandates(user)
    last = dict(mandates.values_list("pk", Subquery(days.order_by("-date").values("date")[:1])))
    counts = selectors.latest_counts(mandates, {pk: day for pk, day in last.items() if day})
    flags = (BREACH, WARNING, NO_DATA)
    flagged = {pk: [found[status] for status in flags] for pk, found in sorted(counts.items())}
    worst = sorted((pk for pk in flagged if any(flagged[pk])), key=flagged.__getitem__, reverse=True)[:_MOST_IN_A_PANEL]
    shown = Mandate.objects.select_related("fund").in_bulk(worst)
    columns = [
        Column(_("Fund"), shown.get, lambda pk: shown[pk].url("limits")),
        Column(_("Date"), last.get),
        *(Column(STATUSES[s], lambda pk, n=n: flagged[pk][n] or None) for n, s in enumerate(flags)),  # type: ignore[misc]
    ]
    return Grid(_("Funds with limits to look at"), columns, worst, _("No fund has one."))


@page(Ability.READ_LIMITS)
def desk(request: StaffRequest) -> HttpResponse:
    user, text, is_all = request.user, request.GET.get("q", "").strip(), "all" in request.GET
    cases = (
        selectors.visible_cases(user).order_by("-opened", "-pk")
        if is_all or text
        else selectors.live_cases(user).order_by("cure_by", "pk")
    )
    grid = _grid(
        user,
        _("Supervision"),
        cases.filter(Q(subject__icontains=text) | Q(mandate__fund__code__icontains=text)),
        empty=_("No case is open. The day-end opens one when a limit is broken; “All cases” has the earlier ones."),
        searchable=True,
        actions=[Link(_("Open cases"), "?") if is_all else Link(_("All cases"), "?all")],
    )
    waiting = [
        *selectors.visible_exchanges(user, NameList).filter(status=Exchange.Status.SENT).defer("entries"),
        *selectors.visible_exchanges(user, Consent).filter(status=Exchange.Status.SENT),
    ]
    tables = (
        [Grid(_("Awaiting an answer"), [Column(_("Fund"), "mandate"), *exchange_columns()], waiting)] if waiting else []
    )
    tables += [_funds(user)] if user.is_custodian else []
    return list_page(request, grid, tables=[each.table() for each in tables])


@fund_page(Ability.READ_LIMITS)
def fund_cases(request: FundRequest) -> HttpResponse:
    user, mandate = request.user, request.mandate
    cases = selectors.visible_cases(user).filter(mandate=mandate).order_by("-opened", "-pk")
    context = FUNDS.offers(user, mandate, "fund_cases") | sections(request, "fund_cases")
    return list_page(
        request,
        _grid(user, _("Cases"), cases, empty=_("There is no case. The day-end opens one when a limit is broken.")),
        "supervision/list.html",
        **context,
    )


def _figures(request: FundRequest, case: Case) -> Grid:
    seen = set(selectors.checked_days(request.user, case.mandate).filter(date__in=[case.opened, case.seen_on]))
    rows = list({case.opened: case.first["figures"], case.seen_on: case.latest}.items())

    def address(row: tuple[Any, Any]) -> str | None:
        is_there = row[0] == case.opened and row[0] in seen and not case.is_withdrawn
        return (
            f"{case.mandate.url('limit', row[0], case.limit)}?{urlencode({'subject': case.key})}" if is_there else None
        )

    def figure(heading: str, name: str) -> Column:
        return Column(heading, lambda row: selectors.figure(row[1], name))

    columns = [
        Column(_("Date"), lambda row: row[0], address),
        figure(_("Value, % or days"), "value"),
        Column(_("Bound"), lambda row: words.shown(row[1]["bounds"])),
        figure(_("Numerator"), "numerator"),
        figure(_("Denominator"), "denominator"),
    ]
    shown = rows if request.user.is_custodian else [row for row in rows if row[0] in seen]
    return Grid(_("On its first day and its last"), columns, shown, _("The notice gives the figures."))


def _letters(user: User, case: Case) -> Grid:
    columns = [
        Column(_("Date"), "issued_on", style="tight"),
        Column(_("Letter"), Letter.get_kind_display, style="tight"),
        Column("PDF", "number", lambda letter: reverse("document_file", args=[letter.document_id, 1]), "tight"),
        Column(_("Text of the letter"), "text", style="prose"),
        Column(_("Enclosure"), "enclosure", lambda letter: letter.enclosure and letter.enclosure.get_absolute_url()),
    ]
    return Grid(_("Letters"), columns, selectors.visible_letters(user, case), _("None has been issued."))


@page(Ability.READ_LIMITS)
def case(request: FundRequest, pk: int) -> HttpResponse:
    user, found = request.user, get_object_or_404(selectors.visible_cases(request.user), pk=pk)
    workflow, is_raiser = workflow_for(found), selectors.is_raiser(user, found)
    workflow.frame(request, found)
    cure_by = found.cure_by and due_on(funds.calendar(), found.cure_by)
    facts = [
        (_("Case"), found.number),
        (_("Waiting for"), _next(user, found)),
        (_("Subject"), found.subject),
        (_("Clause"), found.clause),
        (_("Kind"), _kind(found)),
        (_("Arose on"), found.opened),
        (_("Active from"), found.active_on if found.active_on != found.opened else None),
        (_("Cure by"), cure_by.shown if cure_by else _("No date; no more may be bought")),
        (_("Put right by"), found.correct_by if found.correct_by != found.cure_by else None),
        (_("Cured on"), found.cured_on),
        (_("Case closed on"), found.closed_on),
        (_("Conclusion"), found.conclusion),
    ]
    tables = [_figures(request, found)] if found.first and not found.is_incident else []
    tables.append(_letters(user, found))
    if found.corrections:
        columns = [Column(_("Date"), lambda row: row[0]), Column(_("Details"), lambda row: Message.from_json(row[1]))]
        tables.append(Grid(_("Corrected when days were checked again"), columns, found.corrections))
    context = workflow.offers(user, found)
    if is_raiser and not found.is_withdrawn:
        drafts = {Letter.Kind.NOTICE: _("Draft notice (PDF)"), Letter.Kind.REPORT: _("Draft report (PDF)")}
        context["steps"] += [Link(text, reverse("case_draft", args=[pk, kind])) for kind, text in drafts.items()]
    if found.link and user.can(Ability.READ_PAYMENTS):
        context["steps"].append(Link(_("Where it arose"), found.link))
    context |= {
        "title": found.title,
        "status": case_badge(found),
        "facts": [(label, value) for label, value in facts if value],
        "tables": [grid.table() for grid in (*tables, history.grid(workflow.steps_seen(user, found)))],
    }
    return render(request, "portal/record.html", context | sections(request, "fund_cases"))


@page(Ability.READ_LIMITS)
def draft(request: StaffRequest, pk: int, kind: str) -> HttpResponse:
    found = get_object_or_404(selectors.visible_cases(request.user), pk=pk, raised_by=request.user.employer.side)
    texts = {"notice": letters.notice_text, "report": letters.report_text}
    if kind not in texts:
        raise Http404
    try:
        content = letters.render(found, kind, texts[kind](found))
    except Refusal as refusal:
        return render(request, "portal/record.html", {"title": found.title, "warnings": refusal.problems}, status=400)
    return download(content, f"{found.number}-{kind}-draft.pdf", "application/pdf")
