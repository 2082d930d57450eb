"""The applications that stand with the user's side."""

from collections.abc import Iterator

from django.urls import reverse

from accounts.registration.models import Application
from accounts.registration.workflows import APPLICATIONS
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.messages import msg
from funds.duties.work import Queue, Task, Urgency, requested

Status = Application.Status


def _task(each: Application) -> Task:
    what = msg("Accept the application, or send it back")
    if each.is_editable:
        what = msg("Complete the application, and submit it")
    return Task(Urgency.PROMPTLY, what, each.get_absolute_url(), each, each.planned_effective)


def queues(user: User) -> Iterator[Queue[Application]]:
    if user.can(Ability.MANAGE_FUNDS) or user.can(Ability.APPLY):
        ours = [Status.SUBMITTED] if user.is_custodian else [Status.DRAFT, Status.RETURNED]
        found = APPLICATIONS.visible(user).filter(status__in=ours).exclude(requested(user, APPLICATIONS.name))
        found = found.defer("terms_data", "draft").order_by("planned_effective", "pk")
        yield Queue(msg("Applications"), found, _task, reverse("applications"))
