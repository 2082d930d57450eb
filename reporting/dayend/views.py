"""The board, a fund's day-end, and taking a fund on."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.books import selectors as books
from accounts.books.models import Book
from accounts.valuation import badges
from custody.access.actors import require
from custody.access.models import Approval
from custody.access.roles import Ability
from custody.core.dates import business_today
from custody.core.messages import Refusal, msg
from custody.portal.forms import bind, form_page
from custody.portal.grid import Column, Grid, Link, list_page
from custody.portal.pages import StaffRequest, page
from custody.portal.values import Badge
from custody.runtime import jobs
from funds import terms
from funds.duties.selectors import alarms
from funds.registry import selectors as funds
from funds.registry.models import Stage
from funds.registry.pages import FundRequest, fund_page
from funds.terms import answers
from reporting.dayend import services, takeon
from reporting.dayend.board import Board, Standing
from reporting.dayend.forms import DayEndForm, TakeOnForm, read_period
from reporting.dayend.models import Hold

_ALARMS_SHOWN = 5


def _progress(hold: Hold | None, is_running: bool) -> Badge:
    if hold and hold.is_failure:
        return Badge(f"{_('Failed')} {hold.date}", "danger")
    if hold:
        return Badge(f"{_('Waiting')} {hold.date}", "warning")
    return Badge(_("Running"), "info") if is_running else Badge(_("Nothing held up"), "success")


def _worst(row: Standing) -> Badge | None:
    if (fund := row.book.mandate.fund).stage != Stage.OPERATING:
        return Badge(fund.get_stage_display(), "info")
    if not row.breaks:
        return Badge(_("Handed over"), "secondary") if row.book.mandate.has_ended else None
    badge, more = badges.verdict(row.breaks[0].verdict), len(row.breaks) - 1
    return badge._replace(text=f"{row.breaks[0].date} {badge.text}" + f" (+{more})" * bool(more))


def _worst_address(row: Standing) -> str:
    return row.breaks[0].get_absolute_url() if row.breaks else row.book.mandate.url("launch")


def _unsigned(row: Standing) -> str:
    return row.book.mandate.url("reviews") + "?unsigned=on"


@page(Ability.ENTER, ("GET", "POST"))
def board(request: StaffRequest) -> HttpResponse:
    user = request.user
    if request.method == "POST":
        require(user, Ability.KEEP_BOOKS)
        for book in Book.objects.filter(name=Book.MAIN, mandate__in=funds.visible_mandates(user)):
            services.request_run(user, book)
        messages.success(
            request, _("The day-end has been started. Each fund closes the days whose sources have arrived.")
        )
        return redirect("board")
    if not user.can(Ability.READ_FUNDS) and user.can(Ability.MANAGE_STAFF):
        return redirect("staff")
    columns = [
        Column(_("Fund"), "book.mandate", lambda row: row.book.mandate.get_absolute_url()),
        Column(_("Needs attention"), _worst, _worst_address),
        Column(
            _("Closed through"),
            lambda row: row.latest and row.latest.date,
            lambda row: row.latest and row.latest.get_absolute_url(),
            "tight",
        ),
        Column(
            _("Unit NAV"),
            lambda row: "\n".join(f"{n.share_class} {n.published or '—'}" for n in row.navs),
            style="lines",
        ),
        Column(
            _("That day's review"),
            lambda row: (
                row.latest
                and (badges.outcome(row.latest.outcome) if row.latest.outcome else badges.verdict(row.latest.verdict))
            ),
        ),
        Column(_("Days to sign"), lambda row: row.to_sign or None, _unsigned),
        Column(_("Tables awaited"), lambda row: row.tables_awaited or None, _unsigned),
    ]
    if user.is_custodian:
        columns += [
            Column(
                _("Day-end"),
                lambda row: _progress(row.hold, row.is_running),
                lambda row: row.book.mandate.url("dayend"),
                "tight",
            ),
            Column(_("Waiting for"), lambda row: row.hold and row.hold.problems[0], style="details"),
        ]
    actions = [Link(_("Upload a file"), reverse("upload"))] * user.can(Ability.SEND_FILES)
    actions += [Link(_("Take on a fund"), reverse("take_on"))] * user.can(Ability.MANAGE_FUNDS)
    actions += [Link(_("Apply for custody"), reverse("organisations.apply", args=[user.organisation_id]))] * user.can(
        Ability.APPLY
    )
    grid = Grid(
        f"{_('Board')} {business_today()}",
        columns,
        Board(user, request.GET.get("q", "").strip()),
        empty=_("No fund was found. You see a fund once your staff administrator has granted it to you."),
        searchable=True,
        actions=actions,
        page_size=50,
    )
    return list_page(request, grid, "dayend/board.html", refresh=10, alarms=alarms(user).order_by("pk")[:_ALARMS_SHOWN])


@fund_page(Ability.READ_BOOKS, ("GET", "POST"))
def dayend(request: FundRequest) -> HttpResponse:
    if request.method == "POST":
        require(request.user, Ability.KEEP_BOOKS)
    book = books.book_of(request.mandate)
    hold, last = Hold.objects.filter(book=book).first(), books.days(book).defer("snapshot").last()

    @transaction.atomic
    def start(data: dict[str, Any]) -> str:
        services.declare(request.user, book, data["through"], data["complete"])
        services.request_run(request.user, book)
        return request.path

    floating = funds.latest_terms(request.mandate).has_fee("floating")
    running = jobs.pending().filter(kind=services.JOB, subject=book.pk).exists()
    return form_page(
        request,
        _("Day-end"),
        bind(request, DayEndForm, floating_fee=floating, initial={"through": hold.date if hold else business_today()}),
        start,
        button=_("Run the day-end"),
        template="dayend/dayend.html",
        hold=hold,
        running=running,
        standing=[
            (_("Status"), _progress(None if running else hold, running)),
            (_("Closed through"), last and last.date),
        ],
    )


@page(Ability.MANAGE_FUNDS, ("GET", "POST"))
def take_on(request: StaffRequest) -> HttpResponse:
    def apply(data: dict[str, Any]) -> Approval:
        agreed = terms.bundled(data["bundled"]) if data["bundled"] else terms.parse(data["terms_file"][1])
        agreed = answers.answered(agreed, data["management_fee"], *answers.read_classes(data["classes"]))
        if not (data["manager"] or agreed.manager) or not (data["name"] or agreed.fund_name):
            raise Refusal(msg("These terms name no fund or no manager. Fill them in."))
        periods = [read_period(text) for text in data["open_periods"]]
        application = takeon.Application(
            agreed, data["code"], data["effective"], data["name"], data["manager"], "", periods
        )
        return takeon.request(request.user, application, data["opening"])

    intro = _("For a fund that is already running. You and the person who approves it get a grant on it.")
    return form_page(request, _("Take on a fund"), bind(request, TakeOnForm), apply, intro=intro)
