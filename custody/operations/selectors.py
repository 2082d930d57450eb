"""Jobs as people see them: whose each is, and how it stands."""

from datetime import datetime, timedelta

from django.db.models import Case, CharField, F, Q, QuerySet, TextChoices, When
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from custody.access import scopes
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.messages import Message, verbatim
from custody.operations import registry
from custody.runtime.models import Job

#: Finished jobs are kept for good, and are listed for this long.
RECENT = timedelta(days=7)


class State(TextChoices):
    FAILED = "failed", _("Failed")
    WAITING = "waiting", _("Waiting")
    #: Running, or cut short and about to be run again.
    STARTED = "started", _("Under way")
    DONE = "done", _("Finished")


def state_of(job: Job) -> State:
    if job.requested <= job.completed:
        return State.DONE
    return State.STARTED if job.starts else State.FAILED if job.failures else State.WAITING


def in_state(state: str) -> Q:
    """Any other word means all that are not finished."""
    if state == State.DONE:
        return Q(requested__lte=F("completed"), requested_at__gte=timezone.now() - RECENT)
    narrower: dict[str, Q] = {
        State.FAILED: Q(starts=0, failures__gt=0),
        State.WAITING: Q(starts=0, failures=0),
        State.STARTED: Q(starts__gt=0),
    }
    return Q(requested__gt=F("completed")) & narrower.get(state, Q())


def next_try(job: Job) -> datetime | None:
    return job.due_at if state_of(job) == State.FAILED else None


def name_of(kind: str) -> Message:
    """A row may outlive the version that knew its kind."""
    return known.name if (known := registry.kinds().get(kind)) else verbatim(kind)


def owned_by(owners: list[str]) -> QuerySet[Job]:
    """Each job with its `scope`."""
    whose = (When(kind=code, then=kind.owner) for code, kind in registry.kinds().items() if kind.owner is not None)
    return Job.objects.annotate(scope=Case(*whose, output_field=CharField())).filter(scope__among=owners)


def visible_jobs(user: User) -> QuerySet[Job]:
    """A custodian's own, and those of the funds that the user has a grant on."""
    return owned_by(list(scopes.visible(user)) if user.can(Ability.READ_BOOKS) else [])


def may_retry(user: User, job: Job) -> bool:
    """By role alone, for a job that they see."""
    kind = registry.kinds().get(job.kind)
    return bool(kind and kind.ability and user.can(kind.ability))


def scope_of(job: Job) -> str:
    """For a job from `owned_by`."""
    return vars(job)["scope"]
