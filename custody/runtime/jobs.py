"""Jobs are rows, and workers take them from the table. The broker only wakes a worker, so losing a message, or hearing
one twice, changes nothing.

One call to work waits in the broker while any job is due, however many there are. A worker that takes a job leaves the
next call for another, so every free worker joins in. A job is running while a process holds its lock.
"""

import logging
import time
import traceback
from collections.abc import Callable
from datetime import datetime, timedelta

from celery import current_task
from django.conf import settings
from django.db import connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from kombu.exceptions import OperationalError
from psycopg.errors import DeadlockDetected
from redis import RedisError

from custody.celery import app
from custody.operations.background import logged
from custody.runtime import bulk, locks, prepared
from custody.runtime.compiled import compiled, first_of
from custody.runtime.models import Job

logger = logging.getLogger(__name__)

#: The wait after a first failure. It doubles with each further one.
REDELIVERY = timedelta(seconds=60)
_LONGEST_WAIT = timedelta(hours=1)
#: A run that was cut short is repeated at once. This many in a row are a failure: the job may be what kills its worker.
MOST_STARTS = 5
#: Seconds after which a worker takes no further job, and lets the schedule's own tasks have a turn.
_TURN = 2
#: How far down the line a worker looks for a job that nobody is running. More than there are worker processes.
_LOOK_AHEAD = 500
_LAST = 9  # the broker's lowest priority
_handlers: dict[str, Callable[[int], object]] = {}


def register(kind: str, handler: Callable[[int], object]) -> None:
    """The handler gets the subject's id, and must be safe to run again."""
    _handlers[kind] = handler


def request(kind: str, subject: int) -> None:
    """Part of the caller's transaction. What the portal asks for goes before what commands and workers ask for."""
    now = timezone.now()
    is_awaited = settings.PUBLISH_JOBS and not current_task
    with connection.cursor() as cursor:
        cursor.execute(
            """INSERT INTO runtime_job AS job
               (kind, subject, requested, completed, requested_at, due_at, awaited_since, failures, error)
               VALUES (%s, %s, 1, 0, %s, %s, %s, 0, '')
               ON CONFLICT (kind, subject) DO UPDATE
               SET requested = job.requested + 1,
                   requested_at = excluded.requested_at,
                   awaited_since = coalesce(excluded.awaited_since, job.awaited_since),
                   due_at = CASE WHEN job.requested > job.completed  -- it keeps its place in the line
                                 THEN least(job.due_at, excluded.due_at) ELSE excluded.due_at END""",
            [kind, subject, now, now, now if is_awaited else None],
        )
    # Once for a transaction, so that a broker that does not answer is waited for once.
    if settings.PUBLISH_JOBS and not any(callback is _wake for _, callback, *_ in connection.run_on_commit):
        transaction.on_commit(_wake)


def pending() -> QuerySet[Job]:
    return Job.objects.filter(requested__gt=F("completed"))


def due(now: datetime | None = None) -> QuerySet[Job]:
    """In the order of their turns: what people wait for, the latest first, and then the rest, the oldest first."""
    found = pending().filter(due_at__lte=now or timezone.now())
    return found.order_by(F("awaited_since").desc(nulls_last=True), "due_at")


@compiled
def _line(now: datetime) -> QuerySet[Job, int]:
    return due(now).values_list("pk", flat=True)[:_LOOK_AHEAD]


@compiled
def _if_due(job: int, now: datetime) -> QuerySet[Job]:
    return due(now).filter(pk=job)


def sweep() -> None:
    """For the jobs of commands, of killed workers and of a lost broker, and those whose wait is over."""
    if due().exists():
        _wake()


def _wake() -> None:
    try:
        if not _calls_waiting():
            app.send_task("custody.runtime.tasks.work", queue=settings.JOBS_QUEUE, priority=_LAST)
    except (OperationalError, RedisError) as error:
        logger.warning("The broker is away, so jobs wait for a sweep: %s", error)


def _calls_waiting() -> int:
    with app.pool.acquire(block=True) as broker:
        return broker.default_channel.queue_declare(settings.JOBS_QUEUE).message_count


def work() -> None:
    """One turn of a worker."""
    end = time.monotonic() + _TURN
    while _run_next():
        if time.monotonic() > end:
            sweep()
            return


def _run_next() -> bool:
    for job_id in _line(timezone.now()):
        with locks.held(f"job:{job_id}", wait=False) as ours:
            if ours and (job := first_of(_if_due(job_id, timezone.now()))):
                _wake()
                _attempt(job)
                return True
    return False


def run(job_id: int) -> None:
    """This one job, due or not, unless another process is running it."""
    with locks.held(f"job:{job_id}", wait=False) as ours:
        while ours and (job := pending().filter(pk=job_id).first()) and _attempt(job):
            pass


@logged
def _attempt(job: Job) -> bool:
    """With the job's lock held. Gives whether it was completed."""
    session = locks.Session()
    if job.starts >= MOST_STARTS:
        logger.error("The job %s for %s was cut short %s times in a row", job.kind, job.subject, job.starts)
        _put_off(job, f"Cut short {job.starts} times in a row: by a worker's end, a lost database or a deadlock.")
        return False
    bulk.update(Job(pk=job.pk, starts=job.starts + 1), "starts")
    try:
        _handlers[job.kind](job.subject)
    except Exception as error:
        if session.has_ended or isinstance(error.__cause__, DeadlockDetected):
            logger.warning("The job %s for %s was cut short: %s", job.kind, job.subject, type(error).__name__)
        else:
            logger.exception("The job %s for %s failed", job.kind, job.subject)
            _put_off(job, traceback.format_exc())
        return False
    if session.has_ended:  # and the lock with it, so the job may be another worker's by now
        return False
    # A request that came meanwhile goes to the back of the line, unless it is a person's.
    with prepared.cursor() as cursor:
        cursor.execute(
            """UPDATE runtime_job SET completed = %s, starts = 0, failures = 0, error = '',
               awaited_since = nullif(awaited_since, %s), due_at = %s WHERE id = %s""",
            [job.requested, job.awaited_since, timezone.now(), job.pk],
        )
    return True


def _put_off(job: Job, error: str) -> None:
    wait = min(REDELIVERY * 2 ** min(job.failures, 10), _LONGEST_WAIT)
    Job.objects.filter(pk=job.pk).update(
        starts=0,
        failures=job.failures + 1,
        error=error.replace("\0", ""),
        due_at=timezone.now() + wait,
        awaited_since=None,
    )
