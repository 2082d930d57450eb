"""The breaks that are a person's own, or nobody's yet."""

from collections.abc import Iterator

from django.db.models import F, Q
from django.urls import reverse

from accounts.reconciliation.models import Break
from accounts.reconciliation.steps import BREAKS
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.messages import msg
from funds.duties.work import Queue, Task, Urgency, requested


def _task(each: Break) -> Task:
    what = msg("{subject}: {news}", subject=each.feed_title, news=each.what)
    urgency = Urgency.OVERDUE if each.escalated_on else Urgency.PROMPTLY
    return Task(urgency, what, each.get_absolute_url(), each.mandate, each.date)


def queues(user: User) -> Iterator[Queue[Break]]:
    if user.can(Ability.RECONCILE):
        found = BREAKS.visible(user).filter(Q(owner=user) | Q(owner=None), status=Break.Status.OPEN)
        found = found.exclude(requested(user, BREAKS.name)).order_by(
            F("escalated_on").asc(nulls_last=True), "date", "pk"
        )
        yield Queue(msg("Reconciliation breaks"), found.defer("items"), _task, reverse("reconciliation"))
