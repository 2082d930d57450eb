"""Whether this process can serve. The checks run side by side, and one that hangs holds up nothing."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db import connection

from custody.operations import pulse, registry

logger = logging.getLogger(__name__)

OK = "ok"
#: Seconds that a check may take.
LIMIT = 3.0
#: Seconds for which a result is given again, since anyone may ask.
FRESH = 2.0


class _Attempt(threading.Thread):
    def __init__(self, name: str, check: Callable[[], object]) -> None:
        super().__init__(name=name, daemon=True)
        self.check, self.began = check, time.monotonic()
        self.state = "timeout"
        self.value: Any = None

    def run(self) -> None:
        # The connection is this thread's own. Its limits end the thread, so that a later attempt can begin.
        limits = {"connect_timeout": 5, "tcp_user_timeout": 5000, "keepalives_idle": 5}
        connection.settings_dict = connection.settings_dict | {"OPTIONS": connection.settings_dict["OPTIONS"] | limits}
        try:
            self.value = self.check()
            self.state = OK
        except registry.Unready as unready:
            self.state = str(unready)
        except Exception:
            self.state = "failed"
            logger.warning("A check failed", exc_info=True, extra={"safe_fields": {"check": self.name}})
        finally:
            connection.close()


_attempts: dict[str, _Attempt] = {}
_starting = threading.Lock()


def _attempt(name: str, check: Callable[[], object]) -> _Attempt:
    """Never two at once, so that a server that hangs costs one thread however often it is asked about."""
    with _starting:
        last = _attempts.get(name)
        if last is None or (not last.is_alive() and time.monotonic() - last.began >= FRESH):
            last = _attempts[name] = _Attempt(name, check)
            last.start()
        return last


@dataclass(frozen=True)
class Report:
    #: A word for each thing that the portal needs.
    needed: dict[str, str]
    #: The same for the broker, the workers and the scheduler. Jobs are rows, so pages work without them.
    background: dict[str, str]
    silences: dict[str, int | None]

    @property
    def is_ready(self) -> bool:
        return all(state == OK for state in self.needed.values())


def report() -> Report:
    attempts = {name: _attempt(name, check) for name, check in {**registry.checks(), "broker": pulse.silences}.items()}
    for attempt in attempts.values():
        attempt.join(max(attempt.began + LIMIT - time.monotonic(), 0))
    broker = attempts.pop("broker")
    background = {"broker": broker.state}
    silences = broker.value if background["broker"] == OK else {}
    for service, patience in pulse.PATIENCE.items():
        heard = silences.get(service) is not None and silences[service] <= patience
        background[service] = OK if heard else "silent" if silences else "unknown"
    return Report({name: attempt.state for name, attempt in attempts.items()}, background, silences)
