"""Requests and their times, added up over all of gunicorn's processes."""

import atexit
import logging
import os
import shutil
import tempfile
import threading
from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from prometheus_client import Counter, Histogram, Metric

logger = logging.getLogger(__name__)

_FOLDER = "PROMETHEUS_MULTIPROC_DIR"
_BUCKETS = (0.025, 0.05, 0.1, 0.2, 0.5, 1, 2.5, 10, 60)
_making = threading.Lock()


def share_between_processes() -> None:
    """Before gunicorn forks, and before `prometheus_client` is imported, which is when it reads the variable."""
    if not os.environ.get(_FOLDER):
        os.environ[_FOLDER] = tempfile.mkdtemp(prefix="custody-metrics-")
        atexit.register(_remove, os.environ[_FOLDER], os.getpid())


def _remove(folder: str, owner: int) -> None:
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


@cache
def _made() -> tuple["Counter", "Histogram"]:
    from prometheus_client import Counter, Histogram

    labels = ["route", "method"]
    return (
        Counter("custody_requests", "Requests answered", [*labels, "status"], registry=None),
        Histogram("custody_request_seconds", "Time until the answer began", labels, buckets=_BUCKETS, registry=None),
    )


def count(route: str, method: str, status: int, seconds: float) -> None:
    try:
        with _making:
            requests, times = _made()
        requests.labels(route, method, status).inc()
        times.labels(route, method).observe(seconds)
    except OSError as error:  # the request's work is committed, and its answer must go out
        logger.warning("A request could not be counted: %s", error)


def collect() -> Iterable["Metric"]:
    from prometheus_client.multiprocess import MultiProcessCollector

    if os.environ.get(_FOLDER):
        return MultiProcessCollector(None).collect()
    return [family for metric in _made() for family in metric.collect()]
