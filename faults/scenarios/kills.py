"""`kill -9`. A round starts the work afresh, kills and restarts it several times, lets it finish, and is checked.

A kill counts only if it ended a live process that had begun the work, and work was left afterwards. Some wait for a
transaction that has written, and the database is asked whether it had to roll that back.
"""

import os
import signal
from collections.abc import Callable
from dataclasses import dataclass

from custody.runtime import jobs
from custody.runtime.models import Job
from faults import expect, sessions
from faults.lab import EMPTY, LOADED, POLL, Lab, days_closed, files_loaded
from faults.processes import Process
from reporting.dayend import inboxes

#: A round's work is divided into this many strides at most, and each kill comes within a stride of the last.
_MOST_STRIDES = 12


@dataclass
class _Killer:
    lab: Lab
    progress: Callable[[], int]
    total: int
    kills: int = 0
    rollbacks: int = 0
    #: Kills of one process of a worker's pool, and not of the worker.
    in_pool: int = 0

    def play(self, stage: str, round_: Callable[[], None]) -> str:
        rounds = 0
        while self._owes():
            expect(rounds < self.lab.kills + 3, "the kills do not land: the work is over too soon")
            with self.lab.at(stage):
                round_()
                self.lab.check()
            rounds += 1
        pool = f" ({self.in_pool} of one pool process)" if self.in_pool else ""
        return f"{self.kills} kills{pool}, {self.rollbacks} with writes rolled back, in {rounds} rounds"

    def _owes(self) -> bool:
        return self.kills < self.lab.kills or not self.rollbacks

    def _has_room(self) -> bool:
        return self._owes() and self.progress() < self.total - self._stride

    @property
    def _stride(self) -> int:
        return self.total // min(self.lab.kills + 1, _MOST_STRIDES)

    def command(self, start: Callable[[], Process]) -> None:
        while self._has_room():
            process = start()
            self._wait(process)
            self._kill(process, process.pid, self._aim(process))
        start().ends()

    def worker(self) -> None:
        """By turns the worker itself, which is then started again, and one process of its pool, which it replaces."""
        self.lab.start_broker()
        scheduler, process = self.lab.scheduler(), self.lab.worker()
        jobs.sweep()
        while self._has_room():
            self._wait(process)
            # A job that is cut short too often in a row is taken for the cause, and put off for a minute.
            if jobs.pending().filter(starts__gte=jobs.MOST_STARTS - 1).exists():
                continue
            if not (busy := self._aim(process, needs_lock=True)):
                break
            if self.kills % 2:
                pid = sorted(busy)[int(self.lab.random.random() * len(busy))]
                self.in_pool += self._kill(process, pid, {pid: busy[pid]})
            else:
                self._kill(process, process.pid, busy)
                process = self.lab.worker()
        self.lab.drain(scheduler, process)
        for each in (scheduler, process):
            each.stop()

    def _wait(self, process: Process) -> None:
        self.lab.moment(self.progress, self._stride, self.total, process)

    def _aim(self, process: Process, *, needs_lock: bool = False) -> dict[int, str | None]:
        """Who is at work now. While fewer than half the kills have cut writes short, it waits for a writer."""
        needs_writes, busy = self.rollbacks * 2 <= self.kills, dict[int, str | None]()

        def is_there() -> bool:
            nonlocal busy
            busy = sessions.at_work(process)
            found = any(busy.values()) if needs_writes else bool(busy) or not needs_lock
            return found or self.progress() == self.total

        self.lab.until("a moment to kill", is_there, process, poll=POLL)
        return busy

    def _kill(self, process: Process, pid: int, busy: dict[int, str | None]) -> bool:
        if not process.is_alive:
            return False
        os.kill(pid, signal.SIGKILL)
        if pid == process.pid and process.wait() != -signal.SIGKILL:
            return False
        writes = [each for each in busy.values() if each]
        self.lab.until("its transactions' end", lambda: "in progress" not in map(sessions.fate, writes), poll=POLL)
        if self.progress() == self.total:
            return False
        self.kills += 1
        self.rollbacks += "aborted" in map(sessions.fate, writes)
        return True


def close(lab: Lab) -> str:
    killer = _Killer(lab, days_closed, lab.days)
    return killer.play(LOADED, lambda: killer.command(lab.close))


def load(lab: Lab) -> str:
    killer = _Killer(lab, files_loaded, lab.files)

    def round_() -> None:
        killer.command(lab.load)
        lab.close().ends()

    return killer.play(EMPTY, round_)


def worker(lab: Lab) -> str:
    killer = _Killer(lab, days_closed, lab.days)

    def round_() -> None:
        lab.request_dayend()
        killer.worker()

    return killer.play(LOADED, round_)


def inbox(lab: Lab) -> str:
    """A worker again, while it takes in the watched folder."""
    killer = _Killer(lab, files_loaded, lab.files)

    def round_() -> None:
        folder = lab.deliver(lab.input)
        lab.until("the folder's rest", folder.ready)
        inboxes.watch()
        killer.worker()
        expect(Job.objects.filter(kind=inboxes.PART_JOB).exists(), "the batch was not shared out")
        left = [path.name for path in folder.path.rglob("*") if path.is_file()]
        expect(not left, f"files were left in the watched folder: {left}")
        lab.close().ends()

    return killer.play(EMPTY, round_)
