"""The product's real processes, each in a session of its own, so that all that it starts can be ended with it."""

import ctypes
import json
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from faults import expect

#: In seconds. It only keeps a failure from hanging.
PATIENCE = 240
_TRACEBACK = "Traceback (most recent call last)"
ROOT = Path(__file__).resolve().parent.parent
_PRODUCT = ("custody.", "funds.", "accounts.", "reporting.")
_PR_SET_PDEATHSIG = 1
prctl = ctypes.CDLL(None).prctl


class Process:
    def __init__(
        self, log: Path, arguments: Sequence[object], environment: Mapping[str, str], confine: Callable[[], None] | None
    ) -> None:
        def prepare() -> None:
            prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
            if confine:
                confine()

        self.name, self._log, self._lines = log.stem, log, list[str]()
        self._process = subprocess.Popen(
            [sys.executable, *map(str, arguments)],
            cwd=ROOT,
            env={**os.environ, **environment, "PGAPPNAME": self.name},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,  # a pipe, which a limit on the size of files does not reach
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
            preexec_fn=prepare,
        )
        self.pid = self._process.pid
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self) -> None:
        assert self._process.stdout
        with self._process.stdout as lines, self._log.open("w", buffering=1) as log:
            for line in lines:
                self._lines.append(line)
                log.write(line)

    @property
    def output(self) -> str:
        return "".join(self._lines)

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def told(self, key: str) -> list[dict[str, Any]]:
        """The lines of its log, and of the witness, that have this key."""
        return [record for line in self._lines if line.startswith('{"') and key in (record := json.loads(line))]

    def wait(self) -> int:
        """Until it has ended, and all that it started: they hold the same pipe."""
        self._reader.join(PATIENCE)
        expect(not self._reader.is_alive(), f"{self.name} hangs, or has left a process behind")
        return self._process.wait()

    def ends(self, status: int = 0, saying: str = "") -> str:
        found = self.wait()
        expect(found == status, f"{self.name} ended with {found}, not {status}: {self.output[-1000:]}")
        expect(_TRACEBACK not in self.output, f"{self.name} shows a traceback: {self.output[-2000:]}")
        expect(saying in self.output, f"{self.name} does not say “{saying}”: {self.output[-1000:]}")
        return self.output

    def stop(self) -> None:
        """As a service manager would. Celery's own exceptions, of a lost child or broker, are let pass."""
        expect(self.is_alive, f"{self.name} has ended by itself: {self.output[-2000:]}")
        self._process.terminate()
        self.wait()
        expect(_TRACEBACK not in self.output, f"{self.name} shows a traceback: {self.output[-2000:]}")
        for record in self.told("exceptions"):
            frames = [frame for error in record["exceptions"] for frame in error["frames"]]
            expect(not any(frame.startswith(_PRODUCT) for frame in frames), f"{self.name} has logged {record}")

    def discard(self) -> None:
        """Leaves nothing running, however the scenario ended."""
        self._process.terminate()
        self._reader.join(40)
        if self._reader.is_alive():
            with suppress(ProcessLookupError):
                os.killpg(self.pid, signal.SIGKILL)
        self._process.wait()
