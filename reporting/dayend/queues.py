"""The day-ends that wait for a fund accountant."""

from collections.abc import Iterator

from django.urls import reverse

from custody.access.models import User
from custody.access.roles import Ability
from custody.core.messages import msg
from funds.duties.work import Queue, Task, Urgency
from funds.registry.selectors import own_ids
from reporting.dayend.models import Hold


def _task(hold: Hold) -> Task:
    mandate, urgency = hold.book.mandate, Urgency.ALARM if hold.is_failure else Urgency.TODAY
    return Task(urgency, hold.problems[0], mandate.url("dayend"), mandate, hold.date)


def queues(user: User) -> Iterator[Queue[Hold]]:
    if user.can(Ability.KEEP_BOOKS):
        held = Hold.objects.filter(book__mandate__in=own_ids(user)).select_related("book__mandate__fund")
        yield Queue(msg("Day-ends held up"), held.order_by("-is_failure", "date", "pk"), _task, reverse("board"))
