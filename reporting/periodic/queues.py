"""The submissions that wait for the manager's answers. A review and a publication are duties."""

from collections.abc import Iterator

from django.urls import reverse

from custody.access.models import User
from custody.access.roles import Ability
from custody.core.messages import msg
from funds.duties.work import Queue, Task, Urgency, requested
from reporting.periodic.models import Submission
from reporting.periodic.workflows import SUBMISSIONS


def _task(each: Submission) -> Task:
    what = msg("Answer the custodian's queries: {report}", report=each.title)
    return Task(Urgency.PROMPTLY, what, each.get_absolute_url(), each.mandate, each.received_on)


def queues(user: User) -> Iterator[Queue[Submission]]:
    if user.can(Ability.SEND_REPORTS):
        found = SUBMISSIONS.visible(user).filter(status=Submission.Status.QUERIED)
        found = found.exclude(requested(user, SUBMISSIONS.name)).order_by("received_on", "pk")
        yield Queue(msg("Reports queried"), found, _task, reverse("reports"))
