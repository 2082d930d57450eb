"""When a worker and the scheduler were last heard. It is kept in the broker, whose clock is the only one used."""

import logging
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.conf import settings
from kombu import Connection

logger = logging.getLogger(__name__)

#: Seconds of silence after which each counts as gone. A worker is silent while all its processes are on long jobs.
PATIENCE = {"worker": 300, "scheduler": 60}
_EVERY = 5
_KEPT = 30 * 24 * 3600
_last = -math.inf


@contextmanager
def _broker() -> Iterator[Any]:
    options = {"socket_timeout": 1, "socket_connect_timeout": 1, "max_retries": 0}
    with Connection(settings.CELERY_BROKER_URL, transport_options=options) as connection:
        yield connection.default_channel.client


def _key(service: str) -> str:
    return f"{settings.CELERY_TASK_DEFAULT_QUEUE}.pulse.{service}"


def beat(service: str) -> None:
    """Never in the way of the work: it is seldom, brief, and raises nothing."""
    global _last
    if time.monotonic() - _last < _EVERY:
        return
    _last = time.monotonic()
    try:
        with _broker() as client:
            client.set(_key(service), 1, ex=_KEPT)
        if settings.PULSE_FILE:
            Path(settings.PULSE_FILE).touch()
    except Exception as error:
        logger.warning("The pulse could not be recorded: %s", error)


def note_run(task: str, *, has_failed: bool) -> None:
    """Of a scheduled task. It raises nothing."""
    try:
        with _broker() as client:
            client.set(_key(task), int(has_failed), ex=_KEPT)
    except Exception as error:
        logger.warning("The pulse could not be recorded: %s", error)


def runs(tasks: list[str]) -> dict[str, tuple[int, bool]]:
    """Seconds since each last ran, if it has since the broker started, and whether it failed."""
    with _broker() as client:
        found = {task: (client.ttl(_key(task)), client.get(_key(task))) for task in tasks}
    return {task: (_KEPT - left, failed == b"1") for task, (left, failed) in found.items() if left >= 0}


def silences() -> dict[str, int | None]:
    """Seconds since each was heard, or None if not since the broker started. Raises if the broker is away."""
    with _broker() as client:
        left = {service: client.ttl(_key(service)) for service in PATIENCE}
    return {service: _KEPT - seconds if seconds >= 0 else None for service, seconds in left.items()}
