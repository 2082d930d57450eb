"""The log of the portal, the workers and the scheduler: one JSON object a line. Commands keep plain text."""

import json
import logging
import sys
import threading
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from datetime import UTC, datetime

from django.conf import settings

from custody.operations import redaction

logger = logging.getLogger(__name__)

#: Gives the fields of the request or task in hand, for every line that is logged during it.
context: ContextVar[Callable[[], Mapping[str, object]]] = ContextVar("context", default=dict)
#: "web", "worker" or "scheduler". None in a command.
service: str | None = None


def start(name: str) -> None:
    """Makes this process a service, and leads to the log all that would go round it."""
    global service
    service = name
    logging.captureWarnings(True)
    for each in ("gunicorn.error", "multiprocessing"):
        logging.getLogger(each).handlers.clear()
        logging.getLogger(each).propagate = True
    sys.excepthook = lambda kind, error, frames: _uncaught(error)
    sys.unraisablehook = lambda details: _uncaught(details.exc_value)
    threading.excepthook = lambda details: _uncaught(details.exc_value)


def _uncaught(error: BaseException | None) -> None:
    logger.error("An exception was not caught", exc_info=error)


class News(logging.Filter):
    """Django reports each answer from 500 up, which the request's own line has told already."""

    def filter(self, record: logging.LogRecord) -> bool:
        return record.name != "django.request" or bool(record.exc_info)


class Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        if service is None or settings.DEBUG:
            return super().format(record)
        line: dict[str, object] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "service": service,
            "pid": record.process,
            "logger": record.name,
        }
        try:
            line |= {"message": redaction.message(record), **context.get()(), **getattr(record, "safe_fields", {})}
            if line["message"] == redaction.WITHHELD:
                line["source"] = redaction.source()
            if record.exc_info and record.exc_info[1]:
                line["exceptions"] = list(redaction.exceptions(record.exc_info[1]))
            return json.dumps(line)
        except Exception:  # or `logging` would print the record whole
            kept = {name: line[name] for name in ("time", "level", "service", "pid", "logger")}
            return json.dumps(kept | {"message": redaction.WITHHELD, "source": redaction.source()})
