from calendar import Calendar as Weeks
from collections import defaultdict
from contextlib import suppress
from datetime import date
from typing import Any

from django import forms
from django.conf import settings
from django.db.models import QuerySet
from django.forms import model_to_dict
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from custody.access.models import User
from custody.access.roles import Ability
from custody.core.dates import add_months, business_today
from custody.portal.filters import FundFilter
from custody.portal.forms import DayField
from custody.portal.grid import Column, Grid, Link, list_page
from custody.portal.pages import StaffRequest, page, within_reach
from custody.portal.values import Badge
from funds.duties import mail, selectors, subscriptions
from funds.duties.api import CALENDAR
from funds.duties.models import STANDING, Duty, Mail, Notice, Subscription
from funds.duties.today import today as today
from funds.duties.workflows import DUTIES, WAIVE
from funds.registry import selectors as funds
from funds.registry.pages import FundRequest, fund_page
from funds.registry.workflows import FUNDS

_MOST_IN_A_DAY = 6


def _status(notice: Notice) -> Badge:
    if notice.is_standing:
        return Badge(_("Alarm"), "danger")
    if notice.cleared_at:
        return Badge(_("Alarm cleared") if notice.is_alarm else _("Notice cleared"), "secondary")
    return Badge(_("Notice"), "info")


def _notice_columns(user: User) -> list[Column]:
    return [
        Column(_("Status"), _status),
        Column(_("Time"), "raised_at", style="tight"),
        Column(_("Message"), "text", link=lambda notice: within_reach(user, notice.link)),
    ]


@page(Ability.READ_FUNDS)
def notices(request: StaffRequest) -> HttpResponse:
    filters = FundFilter(request.GET)
    found = selectors.visible(request.user).filter(filters.in_scopes(request.user)).alias(standing=STANDING)
    empty = _("There is no notice. Alarms and news of your funds will appear here.")
    grid = Grid(_("Notices"), _notice_columns(request.user), found.order_by("-standing", "-pk"), empty)
    return list_page(request, grid, filters=filters)


class DutyFilter(FundFilter):
    ours = forms.BooleanField(label=gettext_lazy("Only our side's"), required=False)
    due = DayField(label=gettext_lazy("Due"), required=False)
    settled = forms.BooleanField(label=gettext_lazy("With those that are done"), required=False)


def duty_status(duty: Duty) -> Badge:
    return {
        "open": Badge(_("To do"), "warning"),
        "overdue": Badge(_("Overdue"), "danger"),
        "done": Badge(f"{_('Done')} {duty.done_on}", "success"),
        "waived": Badge(_("Waived"), "secondary"),
        "lapsed": Badge(_("No longer owed"), "secondary"),
    }[duty.status]


def due_in_words(duty: Duty) -> object:
    if duty.moved_from:
        return _("{day}, moved from {before}").format(day=duty.due_in_words, before=duty.moved_from)
    return duty.due_in_words


def _columns(user: User, *leading: Column) -> list[Column]:
    return [
        Column(_("Due"), due_in_words, style="tight", order="due"),
        Column(_("Status"), duty_status),
        *leading,
        Column(_("Duty"), "title", lambda duty: within_reach(user, duty.link)),
        Column(_("Owed by"), Duty.get_party_display, style="tight", order="party"),
        Column(_("Arose on"), "arises", style="tight"),
        Column(_("Clause"), "clause"),
    ]


def _views() -> list[Link]:
    return [Link(_("Month view"), reverse("duty_month")), Link(_("Mail and calendar feed"), reverse("subscription"))]


def _calendar(request: StaffRequest, found: QuerySet[Duty], columns: list[Column], **context: Any) -> HttpResponse:
    user, filters = request.user, DutyFilter(request.GET)
    if hasattr(request, "mandate"):
        del filters.fields["fund"]
    elif code := request.GET.get("fund", "").strip():
        found = found.filter(mandate__fund__code__startswith=code)
    if user.can(WAIVE.ability):
        columns.append(
            Column(
                _("Action"),
                lambda d: WAIVE.title if WAIVE.when(d) else None,
                lambda d: DUTIES.url(WAIVE.name, d),
                style="tight",
                is_action=True,
            )
        )
    found = found.filter(party=user.employer.side) if request.GET.get("ours") else found
    found = found if request.GET.get("settled") else found.filter(selectors.OUTSTANDING)
    if filters.is_valid() and filters.cleaned_data["due"]:
        found = found.filter(due=filters.cleaned_data["due"])
    empty = _("Nothing is owed. Tick “With those that are done” to see earlier duties.")
    grid = Grid(_("Duties"), columns, found.order_by(*selectors.BY_DATE), empty, actions=_views())
    return list_page(request, grid, filters=filters, **context)


@page(Ability.READ_FUNDS)
def duties(request: StaffRequest) -> HttpResponse:
    return _calendar(
        request,
        selectors.visible_duties(request.user),
        _columns(request.user, Column(_("Fund"), "mandate", order="mandate__fund__code")),
    )


@fund_page(Ability.READ_FUNDS)
def fund_duties(request: FundRequest) -> HttpResponse:
    user, mandate = request.user, request.mandate
    found = selectors.visible_duties(user).filter(mandate=mandate)
    return _calendar(request, found, _columns(user), **FUNDS.offers(user, mandate, "fund_duties"))


def _first_of_month(text: str) -> date:
    with suppress(ValueError):
        if 1990 <= (first := date.fromisoformat(f"{text}-01")).year < 3000:
            return first
    return business_today().replace(day=1)


@page(Ability.READ_FUNDS)
def month(request: StaffRequest) -> HttpResponse:
    first, calendar = _first_of_month(request.GET.get("month", "")), funds.calendar()
    weeks, by_day = Weeks().monthdatescalendar(first.year, first.month), defaultdict(list)
    found = selectors.due_between(request.user, weeks[0][0], weeks[-1][-1])
    found = found.filter(party=request.user.employer.side) if request.GET.get("ours") else found
    shown, counts = selectors.first_each_day(found, _MOST_IN_A_DAY)
    for duty in shown:
        by_day[duty.due].append(duty)

    def cell(day: date) -> dict[str, object]:
        return {
            "day": day,
            "is_closed": not calendar.is_working_day(day),
            "duties": [(duty, duty_status(duty)) for duty in by_day[day]],
            "more": counts.get(day, 0) - len(by_day[day]),
        }

    context = {
        "title": f"{_('Duties')} {first:%Y-%m}",
        "first": first,
        "today": business_today(),
        "weeks": [list(map(cell, week)) for week in weeks],
        "earlier": f"{add_months(first, -1):%Y-%m}",
        "later": f"{add_months(first, 1):%Y-%m}",
        "is_covered": calendar.covers(first),
    }
    return render(request, "duties/month.html", context)


class SubscriptionForm(forms.Form):
    level = forms.ChoiceField(label=gettext_lazy("What is mailed to me"), choices=Subscription.Level.choices)
    language = forms.ChoiceField(label=gettext_lazy("Language of mail and the feed"), choices=settings.LANGUAGES)


def _mail_status(sent: Mail) -> Badge:
    return {
        "sent": Badge(_("Mailed"), "success"),
        "waiting": Badge(_("Delayed") if sent.failures else _("Waiting to be sent"), "warning"),
        "withheld": Badge(_("Withheld"), "secondary"),
    }[sent.status]


@page(Ability.READ_FUNDS, ("GET", "POST"))
def subscription(request: StaffRequest) -> HttpResponse:
    user, action = request.user, request.POST.get("action")
    chosen = mail.subscription_of(user)
    form = SubscriptionForm(request.POST if action == "choose" else None, initial=model_to_dict(chosen))
    if form.is_valid():
        subscriptions.choose(user, **form.cleaned_data)
        return redirect("subscription")
    if action == "revoke":
        subscriptions.revoke_feed(user)
        return redirect("subscription")
    address = request.build_absolute_uri(subscriptions.issue_feed(user)) if action == "issue" else None
    columns = [
        Column(_("Status"), _mail_status),
        Column(_("Time"), "notice.raised_at", style="tight"),
        Column(_("Message"), "notice.text"),
        Column(_("Cause"), "error"),
    ]
    recent = user.mails.filter(notice__in=selectors.visible(user)).select_related("notice").order_by("-pk")[:20]
    context = {"title": _("Mail and calendar feed"), "form": form, "address": address, "has_feed": chosen.feed_sha256}
    table = Grid(_("Recent mail"), columns, recent, _("Nothing has been mailed to you.")).table()
    return render(request, "duties/subscription.html", context | {"table": table})


@never_cache
@require_safe
def feed(request: HttpRequest, pk: int, secret: str) -> HttpResponse:
    if (user := subscriptions.feed_owner(pk, secret)) is None:
        raise Http404
    with translation.override(mail.subscription_of(user).language):
        return HttpResponse(subscriptions.feed(user), content_type=CALENDAR)
