"""The cases that their raiser has yet to notify, report or close. A reply and a cure are duties."""

from collections.abc import Iterator

from django.db.models import F
from django.urls import reverse

from custody.access.models import User
from custody.core.messages import msg
from funds.duties.work import Queue, Task, Urgency, requested
from funds.terms.parts import joined
from reporting.supervision import selectors
from reporting.supervision.cases import ACTORS
from reporting.supervision.models import Case
from reporting.supervision.workflows.cases import CASES, COMPLAINTS


def _task(case: Case) -> Task:
    if case.needs_report:
        urgency, step = Urgency.OVERDUE, msg("Report to the regulator")
    elif not case.noticed_on:
        urgency, step = Urgency.TODAY, msg("Give written notice")
    elif case.cured_on:
        urgency, step = Urgency.PROMPTLY, msg("Close the case")
    else:
        urgency, step = Urgency.TO_FOLLOW, msg("Watch for the cure")
    what = msg("{step}: {name}", step=step, name=joined(case.title, case.subject))
    return Task(urgency, what, case.get_absolute_url(), case.mandate, case.correct_by or case.opened)


def queues(user: User) -> Iterator[Queue[Case]]:
    if user.can(ACTORS[side := user.employer.side]):
        live = selectors.visible_cases(user).filter(raised_by=side, is_withdrawn=False, closed_on=None)
        live = live.exclude(requested(user, (CASES if user.is_custodian else COMPLAINTS).name)).defer("first", "latest")
        in_order = live.order_by(F("correct_by").asc(nulls_first=True), "opened", "pk")
        yield Queue(msg("Cases"), in_order, _task, reverse("supervision"))
