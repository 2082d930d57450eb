"""Handing an upload on to a fund accountant, who may load it, pass it on, hand it back or set it aside."""

from collections.abc import Iterator

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import BigIntegerField, Exists, OuterRef
from django.db.models.functions import Cast
from django.urls import reverse

from custody.access.models import Approval, User
from custody.access.roles import Ability
from custody.audit import trail
from custody.core.messages import Refusal, msg
from funds.duties.work import Queue, Task, Urgency
from funds.intake import corrections, plans, selectors, services
from funds.intake.models import Handing, SourceFile
from funds.registry.selectors import own_mandates


def holder(file: SourceFile) -> User | None:
    """Whose it is to deal with. Nobody's once it is loaded or set aside."""
    if file.loaded_at or not (file.sender and file.sender.is_custodian):
        return None
    latest = file.handings.order_by("pk").last()
    return latest.taker if latest else file.sender


def takers(user: User, file: SourceFile) -> list[User]:
    """Its sender, and the accountants with a grant on each fund that it is known to be of."""
    needed = {*services.preview(user, file).mandates, *filter(None, [file.given_fund])}
    return [
        each
        for each in user.employer.staff.exclude(pk=user.pk).select_related("organisation").order_by("username")
        if (each.can(Ability.KEEP_BOOKS) or (each == file.sender and plans.may_send(each)))
        and own_mandates(each).filter(pk__in=[mandate.pk for mandate in needed]).count() == len(needed)
    ]


@transaction.atomic
def hand_on(user: User, file: SourceFile, taker: User | None, note: str) -> None:
    if services.is_loaded(file):
        raise Refusal(msg("The file has already been loaded."))
    if holder(file) != user:
        raise PermissionDenied
    if taker and taker not in takers(user, file):
        raise Refusal(msg("{person} is no fund accountant with a grant on the file's funds.", person=taker))
    file.handings.create(giver=user, taker=taker, note=note)
    trail.record(user, "file.handed", file.custodian.scope, file=file.pk, taker=taker and taker.username)


def _task(handing: Handing) -> Task:
    what = msg("{name}, from {person}: {note}", name=handing.file, person=handing.giver, note=handing.note)
    return Task(Urgency.TODAY, what, handing.file.get_absolute_url())


def queues(user: User) -> Iterator[Queue[Handing]]:
    if user.is_custodian and plans.may_send(user):
        later = Handing.objects.filter(file=OuterRef("file"), pk__gt=OuterRef("pk"))
        asked = Approval.objects.filter(decision="", action=corrections.LOAD.name)
        mine = Handing.objects.filter(~Exists(later), taker=user, file__loaded_at=None)
        mine = mine.exclude(file__in=asked.values(about=Cast("subject", BigIntegerField())))
        found = mine.filter(Exists(selectors.visible_files(user).filter(pk=OuterRef("file")))).select_related(
            "file", "giver"
        )
        yield Queue(msg("Files handed to me"), found.order_by("pk"), _task, reverse("files"))
