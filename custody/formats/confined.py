"""Reading a file in a process of its own, with its memory and time capped.

A few bytes of a workbook, a PDF or a picture can ask a native library for gigabytes, and it then aborts the process
or runs for hours. No look at the bytes beforehand foresees every way, so the library gets a process that it may lose.
The process is kept for the next file, and ends when its parent does. It bounds resources, and is no sandbox.
"""

import atexit
import os
import pickle
import resource
import signal
import subprocess
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar

from custody.core.messages import Refusal, msg
from custody.formats import limits

P = ParamSpec("P")
T = TypeVar("T")

#: The keys and the database's address are not among them.
_INHERITED = ("HOME", "LANG", "LD_LIBRARY_PATH", "PATH", "PYTHONDONTWRITEBYTECODE", "PYTHONHOME")
_CRASHES = (signal.SIGABRT, signal.SIGBUS, signal.SIGFPE, signal.SIGILL, signal.SIGSEGV, signal.SIGTRAP)
_TIMERS = (signal.SIGPROF, signal.SIGALRM)
#: A reader that waits, and so uses no processor time, is ended after this many times its allowance.
_PATIENCE = 10
_LARGEST_KEPT = 128 * limits.MB


class OutOfMemory(limits.TooLarge):
    """Or the library crashed, which cannot be told apart."""


class ReaderFailed(RuntimeError):
    """A fault of the product or the machine. It is no refusal, since the file may be sound."""


class _Process:
    def __init__(self) -> None:
        environment = {name: os.environ[name] for name in _INHERITED if name in os.environ}
        self.child = subprocess.Popen(
            [sys.executable, "-c", f"import sys; sys.path[:] = sys.argv[1:]; import {__name__} as m; m._serve()"]
            + [str(entry) for entry in sys.path],
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,  # a library's last words may quote the file
        )

    def ask(self, question: object) -> tuple[Any, bool]:
        """The result or the exception, and whether the process is fit for another file."""
        assert self.child.stdin and self.child.stdout
        try:
            pickle.dump(question, self.child.stdin)
            self.child.stdin.flush()
            outcome, is_fit = pickle.load(self.child.stdout)
        except (BrokenPipeError, EOFError, pickle.UnpicklingError):
            ending = -self.child.wait()
            if ending in _TIMERS:
                return TimeoutError(), False
            return MemoryError() if ending in _CRASHES else ReaderFailed(f"The reader ended with {-ending}."), False
        return outcome, is_fit

    def end(self) -> None:
        with suppress(BrokenPipeError), self.child:
            self.child.kill()


_idle: list[_Process] = []
os.register_at_fork(after_in_child=_idle.clear)


@atexit.register
def _end_idle() -> None:
    while _idle:
        _idle.pop().end()


def _take() -> _Process:
    """Each thread that reads has one to itself."""
    with suppress(IndexError):
        while (process := _idle.pop()).child.poll() is not None:
            process.end()
        return process
    return _Process()


def run(read: Callable[Concatenate[bytes, P], T], content: bytes, /, *arguments: P.args, **named: P.kwargs) -> T:
    """`read` is a function at the top of a module that needs no Django. Its refusals are raised here."""
    memory, seconds = limits.memory_for(len(content)), limits.seconds_for(len(content))
    process, is_fit = _take(), False
    try:
        outcome, is_fit = process.ask((read, (content, *arguments), named, memory, seconds))
    finally:
        if is_fit:
            _idle.append(process)
        else:
            process.end()
    if isinstance(outcome, MemoryError):
        raise OutOfMemory(msg("The file is damaged, or too large to read in {size} MB of memory.", size=memory >> 20))
    if isinstance(outcome, TimeoutError):
        raise limits.TooLarge(msg("The file is damaged, or too large to read in {count} seconds.", count=seconds))
    if isinstance(outcome, Exception):
        raise outcome
    result: T = outcome
    return result


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints is no answer
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    for timer in _TIMERS:
        signal.signal(timer, signal.SIG_DFL)
    questions = os.fdopen(0, "rb")
    while questions.peek(1):
        answers.write(_answer(*pickle.load(questions)))
        answers.flush()


def _answer(read: Callable[..., Any], arguments: Any, named: Any, memory: int, seconds: float) -> bytes:
    before = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (min([memory, *(cap for cap in before if cap > 0)]), before[1]))
    signal.setitimer(signal.ITIMER_PROF, seconds)
    signal.setitimer(signal.ITIMER_REAL, seconds * _PATIENCE)
    try:
        return pickle.dumps((read(*arguments, **named), _is_small()))
    except Refusal as refusal:
        return pickle.dumps((refusal, _is_small()))
    except MemoryError:
        os.abort()  # as a native library does; there may be no room even for an answer
    except Exception:
        return pickle.dumps((ReaderFailed(traceback.format_exc()), False))
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.setitimer(signal.ITIMER_REAL, 0)
        resource.setrlimit(resource.RLIMIT_AS, before)


def _is_small() -> bool:
    """Memory that a large file took is seldom given back."""
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() < _LARGEST_KEPT
