"""The originals that an archivist waits for."""

from collections.abc import Iterator
from dataclasses import replace

from django.urls import reverse

from custody.access.models import User
from custody.access.roles import Ability
from custody.core.messages import msg
from funds.duties import queues as duties
from funds.duties.models import Duty
from funds.duties.work import Queue, Task


def _task(duty: Duty) -> Task:
    return replace(duties.of_duty(duty), what=msg("Record it once the manager has done this: {duty}", duty=duty.title))


def queues(user: User) -> Iterator[Queue[Duty]]:
    if user.can(Ability.KEEP_ARCHIVE):
        yield Queue(
            msg("Originals awaited"), duties.outstanding(user).filter(kind="original"), _task, reverse("duties")
        )
