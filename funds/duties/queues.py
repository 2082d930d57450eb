"""The work that every role has: duties, approvals and alarms."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import partial
from typing import Any, TypeVar

from django.db.models import BigIntegerField, Exists, Func, OuterRef, Q, QuerySet, Subquery, Value
from django.db.models.functions import Cast, Concat
from django.urls import reverse
from django.utils import timezone

from custody.access import approvals
from custody.access.models import Approval, User
from custody.access.roles import Ability
from custody.core.dates import SHANGHAI
from custody.core.messages import msg
from funds.duties import selectors, work
from funds.duties.models import Duty, Notice
from funds.duties.reminders import OVERSEERS
from funds.duties.work import Queue, Task, Urgency
from funds.registry.models import Mandate

#: How long a request that was sent back stays on its maker's page, unless they ask again.
_RETURNED_FOR = timedelta(days=7)
_MANDATE = Cast(Func(OuterRef("scope"), Value(r"^mandate:(\d+)$"), function="substring"), BigIntegerField())
_FUND_NAME = Subquery(Mandate.objects.filter(pk=_MANDATE).values(name=Concat("fund__code", Value(" "), "fund__name")))
Scoped = TypeVar("Scoped", Approval, Notice)


def day_of(moment: datetime) -> date:
    return moment.astimezone(SHANGHAI).date()


def with_fund(rows: QuerySet[Scoped]) -> QuerySet[Scoped]:
    """Names the fund of each row's scope, in the same query. An organisation's scope has none."""
    return rows.annotate(fund_name=_FUND_NAME)


def outstanding(user: User) -> QuerySet[Duty]:
    return selectors.visible_duties(user).filter(selectors.OUTSTANDING).order_by(*selectors.BY_DATE)


def of_duty(duty: Duty) -> Task:
    return Task(Urgency.by_date(duty.due), duty.title, duty.link, duty.mandate, duty.due)


def to_follow(duty: Duty) -> Task:
    """Its own page may be closed to those who do not do it."""
    return replace(of_duty(duty), urgency=Urgency.TO_FOLLOW, link=duty.get_absolute_url())


def _of_request(approval: Approval) -> Task:
    fund, day = vars(approval)["fund_name"], day_of(approval.made_at)
    return Task(Urgency.TODAY, approval.title, approval.get_absolute_url(), fund, day, weight=1)


def of_notice(urgency: Urgency, notice: Notice) -> Task:
    """For one from `with_fund`."""
    return Task(urgency, notice.text, notice.link, vars(notice)["fund_name"], day_of(notice.raised_at))


def _returned(user: User) -> QuerySet[Approval]:
    again = Approval.objects.filter(scope=OuterRef("scope"), action=OuterRef("action"), pk__gt=OuterRef("pk"))
    recent = Q(decision=Approval.Decision.RETURNED, decided_at__gt=timezone.now() - _RETURNED_FOR)
    return approvals.visible(user).filter(recent, ~Exists(again.filter(maker=user)), maker=user)


def queues(user: User) -> Iterator[Queue[Any]]:
    inbox, awaiting = reverse("inbox"), approvals.awaiting(user).defer("payload")
    yield Queue(msg("Awaiting my approval"), with_fund(awaiting).order_by("pk"), _of_request, inbox)
    yield Queue(msg("Sent back to me"), with_fund(_returned(user)).order_by("pk"), _of_request, inbox)
    if not user.can(Ability.READ_FUNDS):
        return
    address, mine = reverse("duties", query={"ours": "on"}), Q(ability__in=user.abilities)
    ours = outstanding(user).filter(party=user.employer.side)
    undated = ours.filter(mine, due=None)
    yield Queue(msg("Duties with a date"), ours.filter(mine, due__isnull=False), of_duty, address)
    yield Queue(msg("Duties to do promptly"), undated, of_duty, address)
    if any(map(user.can, (*OVERSEERS, Ability.READ_TRAIL))):
        late = selectors.overdue(user).exclude(mine).order_by(*selectors.BY_DATE)
        yield Queue(msg("Colleagues' overdue duties"), late, to_follow, address)
    alarms, others = selectors.alarms(user).order_by("pk"), work.alarms_of_others(user)
    for title, urgency, found in (
        (msg("Standing alarms"), Urgency.ALARM, alarms.exclude(others)),
        (msg("Colleagues' alarms"), Urgency.TO_FOLLOW, alarms.filter(others)),
    ):
        yield Queue(title, with_fund(found), partial(of_notice, urgency), reverse("notices"), is_of_alarms=True)
