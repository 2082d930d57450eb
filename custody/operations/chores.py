"""What the platform administrator has to do now. It leads a new installation to its first custodian."""

from collections.abc import Iterator
from typing import NamedTuple

from django.conf import settings
from django.db.models import Q
from django.urls import reverse

from custody.access import services
from custody.access.models import Organisation
from custody.access.roles import Side
from custody.core.messages import Message, msg
from custody.operations import registry, selectors
from custody.runtime.models import Job

_MOST_ORGANISATIONS = 10


class Chore(NamedTuple):
    text: Message
    address: str = ""


def outstanding() -> list[Chore]:
    return [*_organisations(), *(chore for source in registry.chores().values() for chore in source()), *_servers()]


def _organisations() -> Iterator[Chore]:
    if not Organisation.objects.filter(side=Side.CUSTODIAN).exists():
        address = reverse("admin:access_organisation_add", query={"side": Side.CUSTODIAN.value})
        yield Chore(msg("Add the first custodian."), address)
    short = services.with_administrators().filter(Q(administrators__lt=2)).order_by("side", "name")
    for each in short[:_MOST_ORGANISATIONS]:
        count = vars(each)["administrators"]
        text = msg("Invite a staff administrator for {name}, which has {count} of two.", name=each, count=count)
        yield Chore(text, reverse("admin:access_user_add", query={"organisation": each.pk}))


def _servers() -> Iterator[Chore]:
    if failed := Job.objects.filter(selectors.in_state(selectors.State.FAILED)).count():
        address = reverse("admin:runtime_job_changelist", query={"state": selectors.State.FAILED.value})
        yield Chore(msg("Look at the jobs that have failed: {count}.", count=failed), address)
    if settings.EMAIL_BACKEND.endswith(".FolderBackend"):
        text = msg(
            "No mail server is set (CUSTODY_SMTP_URL), so invitations and alarms are files in {folder}.",
            folder=settings.MAIL_OUTBOX,
        )
        yield Chore(text)
