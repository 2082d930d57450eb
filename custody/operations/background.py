"""What a Celery worker and the scheduler add to their work: the log's fields, and their pulse."""

import logging
import time
from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any

from celery import Task, current_app, signals, states

from custody.operations import logs, pulse, redaction

if TYPE_CHECKING:
    from custody.runtime.models import Job

logger = logging.getLogger("custody.jobs")


@signals.setup_logging.connect
def _keep_our_logging(**_: Any) -> None:
    """Celery leaves the root logger alone if anything listens to this."""


@signals.celeryd_init.connect
def _worker_starts(**_: Any) -> None:
    from custody.operations import registry  # it needs Django's apps, which this module is imported before

    logs.start("worker")
    redaction.vocabulary.update(current_app.tasks, registry.kinds(), ["raised unexpected"])


@signals.beat_init.connect
def _scheduler_starts(**_: Any) -> None:
    logs.start("scheduler")
    redaction.vocabulary.update(current_app.tasks)


@signals.after_task_publish.connect
def _published(**_: Any) -> None:
    if logs.service == "scheduler":
        pulse.beat("scheduler")


@signals.task_prerun.connect
def _task_begins(task: Task, task_id: str, **_: Any) -> None:
    fields = {"task": task.name, "task_id": task_id}
    logs.context.set(lambda: fields)
    if logs.service == "worker":
        pulse.beat("worker")


@signals.task_postrun.connect
def _task_ends(task: Task, state: str | None = None, **_: Any) -> None:
    if logs.service == "worker" and any(each["task"] == task.name for each in task.app.conf.beat_schedule.values()):
        pulse.note_run(task.name, has_failed=state != states.SUCCESS)
    logs.context.set(dict)


def logged(attempt: Callable[["Job"], bool]) -> Callable[["Job"], bool]:
    """Around one try at a job, which gives whether it was completed. Its lines name the job, and one ends them."""

    @wraps(attempt)
    def run(job: "Job") -> bool:
        fields = {**logs.context.get()(), "job": job.pk, "kind": job.kind, "subject": job.subject}
        outer, began, completed = logs.context.set(lambda: fields), time.perf_counter(), False
        try:
            completed = attempt(job)
            return completed
        finally:
            outcome = {"completed": completed, "ms": round((time.perf_counter() - began) * 1000, 1)}
            logger.info("Job", extra={"safe_fields": outcome})
            logs.context.reset(outer)

    return run
