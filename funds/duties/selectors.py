from datetime import date, timedelta
from typing import Any

from django.db.models import BooleanField, Count, ExpressionWrapper, F, Q, QuerySet, Window
from django.db.models.functions import RowNumber

from custody.access import scopes
from custody.access.models import User
from custody.core.dates import business_today
from funds.duties.models import Duty, Notice
from funds.registry.models import Mandate
from funds.registry.selectors import party_to


def visible(user: User) -> QuerySet[Notice]:
    return Notice.objects.filter(scope__among=list(scopes.visible(user)), ability__in=user.abilities)


def alarms(user: User) -> QuerySet[Notice]:
    return visible(user).filter(is_alarm=True, cleared_at=None)


OUTSTANDING = Q(done_on=None, waiver=None, is_lapsed=False)
SETTLED = Q(done_on__isnull=False) | Q(waiver__isnull=False)
BY_DATE = (F("due").asc(nulls_last=True), "arises", "pk")
_NEAR = timedelta(days=7)


def visible_duties(user: User) -> QuerySet[Duty]:
    return Duty.objects.filter(party_to(user)).select_related("mandate__fund")


def overdue(user: User) -> QuerySet[Duty]:
    """What the user's own side is late with."""
    return visible_duties(user).filter(OUTSTANDING, party=user.employer.side, due__lt=business_today())


def work_today(user: User) -> QuerySet[Duty]:
    """What the user can do of their side's duties: the late, the near or reminded of, and the undated."""
    ours = visible_duties(user).filter(OUTSTANDING, party=user.employer.side, ability__in=user.abilities)
    pressing = Q(told__gt=Duty.Told.NOTHING) | Q(due__lte=business_today() + _NEAR) | Q(due=None)
    return ours.filter(pressing).order_by(*BY_DATE)


def due_between(user: User, first: date, last: date) -> QuerySet[Duty]:
    return visible_duties(user).filter(due__range=(first, last), is_lapsed=False).order_by(*BY_DATE)


def first_each_day(found: QuerySet[Duty], most: int) -> tuple[QuerySet[Duty], dict[date, int]]:
    """The first few that are due on each day, those outstanding before the rest, and how many each day has."""
    order = (ExpressionWrapper(OUTSTANDING, BooleanField()).desc(), "arises", "pk")
    ranked = found.order_by().annotate(place=Window(RowNumber(), "due", order), of=Window(Count("pk"), "due"))
    first = list(ranked.filter(place__lte=most).values_list("pk", "due", "of"))
    shown = Duty.objects.filter(pk__in=[pk for pk, _, _ in first]).select_related("mandate__fund").order_by(*order)
    return shown, {day: count for _, day, count in first if day}


def missed(mandate: Mandate, first: date, last: date, *, waived: bool = False) -> QuerySet[Duty]:
    """Due on one of these days, and done late or not yet. Those that were waived are counted apart."""
    late = Q(done_on__gt=F("due")) | Q(done_on=None, due__lt=business_today())
    found = mandate.duties.filter(late, due__range=(first, last), waiver__isnull=not waived, is_lapsed=False)
    return found.order_by(*BY_DATE)


def duty_data(duty: Duty) -> dict[str, Any]:
    """As commands and the API give it."""
    names = ("id", "kind", "period", "party", "due", "status", "is_provisional", "done_on", "arises", "moved_from")
    facts = {"fund": duty.mandate.fund.code, "title": str(duty.title), "clause": duty.clause or None}
    return {name: getattr(duty, name) for name in names} | facts
