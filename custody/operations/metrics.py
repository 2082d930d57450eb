"""The text of `/metrics`. What cannot be read is left out and said to be, never given as zero."""

import logging
from collections.abc import Iterable, Iterator

from django.db import connection, transaction
from prometheus_client import Metric, generate_latest

from custody.operations import readiness, registry, traffic
from custody.operations.registry import Reading

logger = logging.getLogger(__name__)


class _Everything:
    def collect(self) -> Iterable[Metric]:
        families: dict[str, Metric] = {}
        for reading in _readings():
            name = f"custody_{reading.name}"
            family = families.setdefault(name, Metric(name, reading.meaning, "gauge"))
            family.add_sample(name, dict(reading.labels), reading.value)
        return [*families.values(), *traffic.collect()]


def text() -> bytes:
    return generate_latest(_Everything())


def _readings() -> Iterator[Reading]:
    report = readiness.report()
    for check, state in (report.needed | report.background).items():
        yield Reading("check_ok", "Whether a check of /readyz passes", state == readiness.OK, {"check": check})
    for service, seconds in report.silences.items():
        if seconds is not None:
            yield Reading("last_heard_seconds", "Since a service was last heard", seconds, {"service": service})
    for source in registry.gauges():
        found = _read(source) if report.needed["database"] == readiness.OK else None
        yield Reading("gauges_ok", "Whether a group of gauges could be read", found is not None, {"group": source})
        yield from found or ()


def _read(source: str) -> list[Reading] | None:
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET LOCAL statement_timeout = 2000")
            return list(registry.gauges()[source]())
    except Exception:
        logger.warning("Gauges could not be read", exc_info=True, extra={"safe_fields": {"group": source}})
        return None
