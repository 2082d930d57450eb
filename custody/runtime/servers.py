"""The embedded PostgreSQL and broker.

Every process that uses a server holds a shared file lock. The first starts the server, the last stops it, and one that
a killed command left running is taken over by the next.
"""

import errno
import fcntl
import logging
import os
import pwd
import shlex
import shutil
import socket
import stat
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Protocol

import psycopg
import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from custody.core.messages import Refusal, msg
from custody.runtime import home, programs

logger = logging.getLogger(__name__)

_PATIENCE = 120  # seconds; recovery after a crash can be slow


class _Server(Protocol):
    name: str

    def start(self) -> None:
        """Does nothing if it is running."""

    def stop(self) -> None: ...


def database() -> AbstractContextManager[None]:
    return nullcontext() if os.environ.get("DATABASE_URL") else _shared(_Postgres())


def broker() -> AbstractContextManager[None]:
    return nullcontext() if os.environ.get("REDIS_URL") else _shared(_Broker())


def revive() -> None:
    """Starts an embedded server that has died. For a process that holds both, which keeps others from stopping them."""
    for variable, kind in (("DATABASE_URL", _Postgres), ("REDIS_URL", _Broker)):
        if not os.environ.get(variable) and not _is_listening(home.socket_folder(kind.name) / kind.socket):
            logger.warning("The embedded server %s has stopped, and is started again", kind.name)
            with _shared(kind()):
                pass


def _is_listening(path: Path) -> bool:
    with socket.socket(socket.AF_UNIX) as probe:
        probe.setblocking(False)
        return probe.connect_ex(str(path)) not in (errno.ENOENT, errno.ECONNREFUSED)


def stop_abandoned_broker() -> None:
    """Only `serve` uses the broker, so after a killed one no other command would come to take it over."""
    server = _Broker()
    if (server.folder / "socket").exists():
        with _shared(server, start=False):
            pass


@contextmanager
def _shared(server: _Server, *, start: bool = True) -> Iterator[None]:
    folder = home.path() / "run"
    with (folder / f"{server.name}.control").open("w") as control, (folder / f"{server.name}.users").open("w") as users:
        try:
            fcntl.flock(control, fcntl.LOCK_EX)
            fcntl.flock(users, fcntl.LOCK_SH)
            if start:
                server.start()
            fcntl.flock(control, fcntl.LOCK_UN)
            yield
        finally:
            fcntl.flock(control, fcntl.LOCK_EX)
            with suppress(BlockingIOError):
                fcntl.flock(users, fcntl.LOCK_EX | fcntl.LOCK_NB)
                server.stop()


def _private_folder(folder: Path, owner: int) -> None:
    folder.mkdir(mode=0o700, exist_ok=True)
    if folder.is_symlink() or folder.stat().st_uid not in (owner, os.geteuid()):
        raise Refusal(msg("{folder} belongs to another user.", folder=folder))
    os.chown(folder, owner, -1)


def _wait_for(name: str, log: Path, condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + _PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            raise Refusal(msg("The embedded server {name} does not answer. See {log}.", name=name, log=log))
        time.sleep(0.05)


class _Postgres:
    name, socket = "postgres", ".s.PGSQL.5432"

    def __init__(self) -> None:
        self.folder = home.path() / "postgres"
        self.data, self.log = self.folder / "data", self.folder / "log"
        self.binaries = programs.postgres(self.data)
        self.sockets = home.socket_folder(self.name)
        self.user = _service_account() if os.geteuid() == 0 else None

    def start(self) -> None:
        for folder in (self.folder, self.sockets):
            _private_folder(folder, self.user.pw_uid if self.user else os.geteuid())
        if self.user:
            _let_pass(self.folder, self.sockets, self.binaries / "postgres")
        if not self.data.exists():
            self._initialise()
        _wait_for(self.name, self.log, self._is_up)

    def stop(self) -> None:
        self._run("pg_ctl", "stop", "-D", str(self.data), "-m", "fast")
        with suppress(OSError):
            self.sockets.rmdir()

    def _initialise(self) -> None:
        draft = self.folder / "draft"
        shutil.rmtree(draft, ignore_errors=True)
        done = self._run("initdb", "-D", str(draft), "-U", "postgres", "-A", "trust", "-E", "UTF8", "--locale=C")
        if done.returncode:
            raise Refusal(msg("The embedded database cannot be created: {cause}", cause=done.stderr.strip()))
        draft.rename(self.data)

    def _is_up(self) -> bool:
        if self._run("pg_ctl", "status", "-D", str(self.data)).returncode:
            options = shlex.join(["-h", "", "-p", "5432", "-k", str(self.sockets), "-c", "jit=off"])
            self._run("pg_ctl", "start", "-D", str(self.data), "-l", str(self.log), "-o", options)
        try:
            with psycopg.connect(
                host=str(self.sockets), port=5432, user="postgres", dbname="postgres", autocommit=True
            ) as connection:
                if not connection.execute("SELECT 1 FROM pg_database WHERE datname = 'custody'").fetchone():
                    connection.execute("CREATE DATABASE custody")
        except psycopg.OperationalError:
            return False
        return True

    def _run(self, program: str, *arguments: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            [self.binaries / program, *arguments],
            cwd="/",
            capture_output=True,
            text=True,
            start_new_session=True,
            user=self.user.pw_uid if self.user else None,
            group=self.user.pw_gid if self.user else None,
            extra_groups=[] if self.user else None,
        )


def _service_account() -> pwd.struct_passwd:
    """PostgreSQL refuses to run as root."""
    # Two `useradd`s at once both succeed, and the second takes the first one's id away: homes take turns.
    with Path(shutil.which("useradd") or __file__).open("rb") as turn:
        fcntl.flock(turn, fcntl.LOCK_EX)
        with suppress(KeyError):
            return pwd.getpwnam("pgserver")
        subprocess.run(["useradd", "--system", "--no-create-home", "--shell", "/bin/false", "pgserver"], check=False)
        return pwd.getpwnam("pgserver")


def _let_pass(*targets: Path) -> None:
    """Let the service account through the folders above these paths, without letting it list them."""
    for folder in {parent for target in targets for parent in target.resolve().parents}:
        if not (mode := folder.stat().st_mode) & stat.S_IXOTH:
            folder.chmod(mode | stat.S_IXOTH)


class _Broker:
    """Keeps nothing on disk: the work to be done is in the database."""

    name, socket = "broker", "socket"

    def __init__(self) -> None:
        self.folder = home.socket_folder(self.name)
        self.log = home.path() / "run" / "broker.log"
        self.client = redis.Redis(unix_socket_path=str(self.folder / "socket"), retry=Retry(NoBackoff(), 0))

    def start(self) -> None:
        if self._answers():
            return
        _private_folder(self.folder, os.geteuid())
        options = {"port": 0, "unixsocket": self.folder / "socket", "save": "", "daemonize": "yes"}
        options |= {"dir": self.folder, "logfile": self.log, "pidfile": self.folder / "pid"}
        arguments = [part for name, value in options.items() for part in (f"--{name}", str(value))]
        subprocess.run([programs.broker(), *arguments], check=True, stdout=subprocess.DEVNULL)
        _wait_for(self.name, self.log, self._answers)

    def stop(self) -> None:
        with suppress(redis.RedisError):
            self.client.shutdown(nosave=True)
        with suppress(OSError):
            self.folder.rmdir()

    def _answers(self) -> bool:
        with suppress(redis.RedisError):
            return bool(self.client.ping())
        return False
