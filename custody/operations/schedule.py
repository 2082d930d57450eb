"""The scheduler's tasks, as the platform administrator sees them. Each only looks for work, and is safe at any time."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from celery.schedules import crontab
from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from kombu.exceptions import OperationalError
from redis import RedisError

from custody.access.models import User
from custody.audit import trail
from custody.celery import app
from custody.core.messages import Message, Refusal, msg, verbatim
from custody.operations import pulse

#: For each task of `CELERY_BEAT_SCHEDULE`.
NAMES = {
    "custody.runtime.tasks.sweep": msg("Waking workers for jobs that are due"),
    "custody.audit.tasks.anchor": msg("Anchoring the audit trail outside the database"),
    "reporting.dayend.tasks.schedule": msg("Looking for days to close"),
    "reporting.dayend.tasks.watch_inboxes": msg("Taking in the watched folder"),
    "accounts.valuation.tasks.raise_alarms": msg("Raising alarms for open NAV breaks"),
    "accounts.money.tasks.chase": msg("Chasing money funds' reports of their largest holders"),
    "accounts.payments.tasks.sweep": msg("Checking waiting instructions"),
    "accounts.reconciliation.tasks.reconcile": msg("Reconciling with outside sources"),
    "reporting.supervision.tasks.sweep": msg("Checking investment limits"),
    "funds.duties.tasks.refresh": msg("Updating the calendar of duties"),
    "funds.duties.tasks.send_mail": msg("Sending notices by e-mail"),
    "reporting.periodic.tasks.draft": msg("Drafting the reports that are due"),
    "reporting.webhooks.tasks.sweep": msg("Sending webhooks that are due"),
    "reporting.webhooks.tasks.forget": msg("Removing old webhook deliveries"),
    "custody.api.tasks.forget": msg("Removing old idempotency keys"),
    "funds.archive.tasks.verify": msg("Verifying the records"),
}
AWAY = msg("The broker does not answer, so no scheduled task can run.")


@dataclass(frozen=True)
class Entry:
    task: str
    name: Message
    when: Message
    last_run: datetime | None
    has_failed: bool


def _timings() -> dict[str, int | crontab]:
    return {entry["task"]: entry["schedule"] for entry in settings.CELERY_BEAT_SCHEDULE.values()}


def _describe(timing: int | crontab) -> Message:
    if isinstance(timing, crontab):
        if len(timing.hour) == len(timing.minute) == 1 and (
            (len(timing.day_of_week), len(timing.day_of_month), len(timing.month_of_year)) == (7, 31, 12)
        ):
            return msg("Every day at {time}", time=f"{min(timing.hour):02}:{min(timing.minute):02}")
        return verbatim(str(timing))
    return msg("Every {count} s", count=timing) if timing % 60 else msg("Every {count} min", count=timing // 60)


def entries() -> tuple[list[Entry], bool]:
    """And whether the broker answered, which alone knows when each last ran."""
    try:
        runs, is_there = pulse.runs(list(_timings())), True
    except (OperationalError, RedisError):
        runs, is_there = {}, False
    now, found = timezone.now(), []
    for task, timing in _timings().items():
        seconds, has_failed = runs.get(task, (None, False))
        last_run = None if seconds is None else now - timedelta(seconds=seconds)
        found.append(Entry(task, NAMES.get(task) or verbatim(task), _describe(timing), last_run, has_failed))
    return found, is_there


@transaction.atomic
def run_now(user: User, task: str) -> None:
    if not (user.is_active and user.is_superuser):
        raise PermissionDenied
    if task not in _timings():
        raise Refusal(msg("The schedule has no such task."))
    try:
        app.send_task(task)
    except (OperationalError, RedisError):
        raise Refusal(AWAY) from None
    trail.record(user, "schedule.run", trail.PLATFORM, task=task)
