"""One home at a fixed path, which each scenario fills from a copy of an undisturbed run's."""

import shutil
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import date
from pathlib import Path
from random import Random

from django.db import connections, transaction
from django.utils import translation

from accounts.books.models import Book, Day
from custody.access.actors import System
from custody.access.models import Organisation
from custody.access.roles import Side
from custody.celery import app
from custody.runtime import home, jobs, schema, servers, serving
from faults import Differs, Failure, content, expect, workload
from faults.processes import PATIENCE, Process
from funds.intake.folders import Folder
from funds.intake.models import SourceFile
from reporting.dayend import services as dayend

#: The stages of a run: funds taken on; the main input loaded; its days closed; the late day loaded and closed too.
EMPTY, LOADED, CLOSED, FINAL = "empty", "loaded", "closed", "final"
#: What the installed `custody` runs.
_CUSTODY = ["-c", "from custody.cli import main; main()"]
_SERVICE = {"DJANGO_SETTINGS_MODULE": "faults.settings", "CUSTODY_PUBLISH_JOBS": "true"}
POLL = 0.01


def days_closed() -> int:
    return Day.objects.count()


def files_loaded() -> int:
    return SourceFile.objects.exclude(loaded_at=None).count()


class Lab:
    def __init__(self, folder: Path) -> None:
        self.folder, self.home = folder, home.path()
        self.input, self.late = folder / "input", folder / "late"
        for each in (self.input, self.late, folder / "logs", folder / "stages"):
            each.mkdir()
        self.undisturbed: dict[str, content.Content] = {}
        self._started = 0
        translation.activate("en")
        self.begin("undisturbed", 0, 0)

    def begin(self, scenario: str, seed: int, kills: int) -> None:
        """A scenario draws the same moments from a seed whether it is run alone or with others."""
        self.scenario, self.random, self.kills = scenario, Random(f"{seed} {scenario}"), kills

    def prepare(self) -> str:
        with self.running():
            schema.migrate()
            workload.take_on()
            workload.write(self.input, self.late)
        self._keep(EMPTY)
        with self.running():
            self.load().ends()
            self.files = files_loaded()
        self._keep(LOADED)
        with self.running():
            self.close().ends()
            self.days, self.undisturbed[CLOSED] = days_closed(), content.read()
        self._keep(CLOSED)
        with self.running():
            self.load(self.late).ends()
            self.close(workload.LAST).ends()
            self.undisturbed[FINAL] = content.read()
            self.custody("verify").ends()
        counts = {part: rows.total() for part, rows in self.undisturbed[CLOSED].items()}
        expect(all(counts.values()), f"a part that is compared is empty: {counts}")
        return f"{len(workload.FUNDS)} funds, {self.files} files, {self.days} days closed, {counts['lines']} lines"

    def _keep(self, stage: str) -> None:
        subprocess.run(["cp", "-a", self.home, self.folder / "stages" / stage], check=True)  # with its owners

    @contextmanager
    def at(self, stage: str) -> Iterator[None]:
        shutil.rmtree(self.home, ignore_errors=True)
        subprocess.run(["cp", "-a", self.folder / "stages" / stage, self.home], check=True)
        with self.running():
            yield

    @contextmanager
    def running(self) -> Iterator[None]:
        """The home's database is up."""
        with servers.database(), self.processes():
            yield

    @contextmanager
    def processes(self) -> Iterator[None]:
        """What is started inside is ended on the way out."""
        with ExitStack() as self._stack:
            self._stack.callback(connections.close_all)
            yield

    def start_broker(self) -> None:
        self._stack.enter_context(servers.broker())
        self._stack.callback(lambda: app.pool.resize(app.pool.limit, force=True, reset=True))

    def start(
        self, name: str, *arguments: object, confine: Callable[[], None] | None = None, **environment: str
    ) -> Process:
        self._started += 1
        log = self.folder / "logs" / f"{self._started:03}-{self.scenario}-{name}.log"
        process = Process(log, arguments, environment, confine)
        self._stack.callback(process.discard)
        return process

    def custody(self, *arguments: object, confine: Callable[[], None] | None = None, **environment: str) -> Process:
        return self.start(str(arguments[0]), *_CUSTODY, *arguments, confine=confine, **environment)

    def load(self, folder: Path | None = None) -> Process:
        return self.custody("load", folder or self.input)

    def close(self, through: date = workload.THROUGH) -> Process:
        return self.custody("close", f"--through={through}")

    def serve(self) -> Process:
        self._stack.callback(servers.stop_abandoned_broker)
        return self.custody("serve", "--port=0")

    def worker(self, **environment: str) -> Process:
        return self.start("worker", "-m", *serving.WORKER, confine=None, **_SERVICE, **environment)

    def scheduler(self, **environment: str) -> Process:
        return self.start("scheduler", "-m", *serving.SCHEDULER, confine=None, **_SERVICE, **environment)

    def deliver(self, files: Path) -> Folder:
        """Into the custodian's watched folder, a fund's files under its code."""
        folder = Folder(Organisation.objects.get(side=Side.CUSTODIAN))
        for file in files.iterdir():
            code = next((fund.code for fund in workload.FUNDS if fund.code in file.name), "")
            (folder.path / code).mkdir(parents=True, exist_ok=True)
            shutil.copy(file, folder.path / code)
        return folder

    def declare(self) -> None:
        for book in workload.main_books():
            dayend.declare(System.OPERATOR, book, workload.THROUGH)

    def request_dayend(self, books: list[Book] | None = None) -> None:
        """Rows alone, as a command leaves them: nothing is sent to the broker."""
        self.declare()
        with transaction.atomic():
            for book in books or workload.main_books():
                dayend.request_run(System.OPERATOR, book)

    def until(self, what: str, condition: Callable[[], object], *needed: Process, poll: float = 0.1) -> None:
        deadline = time.monotonic() + PATIENCE
        while True:
            ended = [process for process in needed if not process.is_alive]
            if condition():
                return
            if ended:
                raise Failure(f"{ended[0].name} ended before {what}: {ended[0].output[-2000:]}")
            expect(time.monotonic() < deadline, f"{PATIENCE} s have passed without {what}")
            time.sleep(poll)

    def moment(self, progress: Callable[[], int], most: int, total: int, process: Process) -> None:
        """Waits for a random number of further steps, and then for a random part of the time that a step takes."""
        steps, share = self.random.randint(2, max(2, most)), self.random.random()
        before = progress()
        self.until("the work's start", lambda: progress() >= min(before + 1, total), process, poll=POLL)
        began = time.monotonic()
        self.until("the work's progress", lambda: progress() >= min(before + steps, total), process, poll=POLL)
        time.sleep(share * min((time.monotonic() - began) / (steps - 1), 0.1))

    def drain(self, *needed: Process, sweeping: bool = False) -> None:
        """Until the workers have done every job. None may fail on the way. The lab sweeps where no scheduler does."""

        def is_drained() -> bool:
            if sweeping:
                jobs.sweep()
            if failed := jobs.pending().filter(failures__gt=0).first():
                raise Failure(f"the job {failed.kind} failed: {failed.error}")
            return not jobs.pending().exists()

        self.until("the end of the jobs", is_drained, *needed, poll=0.3)

    def check(self, stage: str = CLOSED, **environment: str) -> None:
        """What must hold after every fault."""
        verify = self.custody("verify", confine=None, **environment)
        parts = content.differences(content.read(), self.undisturbed[stage])
        verify.ends()
        if parts:
            raise Differs(parts)
