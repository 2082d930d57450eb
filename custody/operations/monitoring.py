"""The checks and gauges of the ground floor."""

from collections.abc import Iterator
from functools import cache

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Count, Min, Q
from django.db.models.functions import Least
from django.utils import timezone

from custody.operations import registry
from custody.operations.registry import Reading, Unready
from custody.runtime import home, jobs


def _database() -> None:
    with connection.cursor() as cursor:
        cursor.execute("SHOW transaction_read_only")
        if cursor.fetchone()[0] == "on":
            raise Unready("read_only")


@cache
def _known_migrations() -> frozenset[tuple[str, str]]:
    return frozenset(MigrationLoader(None).graph.nodes)


def _migrations() -> None:
    if _known_migrations() - MigrationRecorder(connection).applied_migrations().keys():
        raise Unready("pending")


def _keys() -> None:
    """Gunicorn makes none, and reads the secret one only as it starts."""
    try:
        present = settings.SECRET_KEY and home.read_key("master")
    except ImproperlyConfigured:
        present = ""
    if not present:
        raise Unready("missing")


def _jobs() -> Iterator[Reading]:
    since = Least("requested_at", "due_at")  # asking again moves the first, and failing moves the second
    counted = (
        jobs.pending()
        .values("kind")
        .annotate(pending=Count("pk"), failing=Count("pk", filter=Q(failures__gt=0)), oldest=Min(since))
        .values_list("kind", "pending", "failing", "oldest")
    )
    found, now = {row[0]: row[1:] for row in counted}, timezone.now()
    for kind in sorted({*registry.kinds(), *found}):
        (pending, failing, oldest), labels = found.get(kind, (0, 0, now)), {"kind": kind}
        yield Reading("jobs_pending", "Jobs that are waiting, running or failed", pending, labels)
        yield Reading("jobs_failed", "Pending jobs whose last try failed", failing, labels)
        age = max((now - oldest).total_seconds(), 0)
        yield Reading("jobs_oldest_seconds", "How long the oldest pending job has waited", age, labels)


CHECKS = {"database": _database, "migrations": _migrations, "keys": _keys}
GAUGES = {"jobs": _jobs}
