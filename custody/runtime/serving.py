"""Running the portal, a worker and the scheduler as children of one command."""

import ctypes
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from django.db import connections

from custody.core.messages import Refusal, msg
from custody.runtime import home, servers

_CELERY = ["celery", "--app", "custody.celery", "--quiet"]
WORKER = [*_CELERY, "worker", "--concurrency", "2", "--without-gossip", "--without-mingle", "--without-heartbeat"]
SCHEDULER = [*_CELERY, "beat", "--scheduler", "celery.beat:Scheduler"]


def portal(listener: socket.socket) -> list[str]:
    return ["gunicorn", "custody.wsgi", "--bind", f"fd://{listener.fileno()}", "--workers", "4", "--threads", "4",
            "--timeout", "300", "--graceful-timeout", "5", "--preload", "--log-level", "warning"]  # fmt: skip


def serve(host: str, port: int, announce: Callable[[str], None]) -> None:
    """Until interrupted, or until one of the children ends. An embedded server that dies is started again."""
    connections.close_all()
    try:
        listener = socket.create_server((host, port))
    except (OSError, OverflowError) as error:
        raise Refusal(msg("Port {port} cannot be used: {cause}", port=port, cause=error)) from None
    programs = {"portal": portal(listener), "worker": WORKER, "scheduler": SCHEDULER}
    with listener, servers.broker(), ExitStack() as stack:
        children = {
            name: stack.enter_context(child(arguments, (listener.fileno(),) if name == "portal" else ()))
            for name, arguments in programs.items()
        }
        announce(f"http://{host}:{listener.getsockname()[1]}/")
        try:
            while not (ended := [name for name, process in children.items() if process.poll() is not None]):
                time.sleep(0.5)
                servers.revive()
        except (KeyboardInterrupt, SystemExit):
            return
        finally:
            for process in children.values():
                process.terminate()
    raise Refusal(msg("The {name} ended unexpectedly, so everything was stopped.", name=ended[0]))


@contextmanager
def child(module: list[str], descriptors: tuple[int, ...] = ()) -> Iterator[subprocess.Popen[bytes]]:
    """A Python module as a child process, ended on the way out."""
    environment = os.environ | {"CUSTODY_PUBLISH_JOBS": "true", "CUSTODY_HOME": str(home.path())}
    environment |= {"PYTHONWARNINGS": "ignore:You're running the worker with superuser,ignore:No directory at"}
    process = subprocess.Popen(
        [sys.executable, "-m", *module],
        env=environment,
        stdout=2,  # standard output is for the command's own answer
        pass_fds=descriptors,
        start_new_session=True,
        preexec_fn=_end_with_parent,
    )
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(30)
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)


def _end_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(1, signal.SIGTERM)  # PR_SET_PDEATHSIG
