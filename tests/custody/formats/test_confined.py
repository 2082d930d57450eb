"""The process that files are read in: what becomes of its parent when it dies, and the other way round."""

import os
import select
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from custody.formats import confined, limits


def run(code):
    return confined.run(eval, code.encode())


def reader():
    return run("__import__('os').getpid()")


def test_one_process_reads_file_after_file():
    assert reader() == reader() != os.getpid()


@pytest.mark.parametrize(
    "code", ["bytearray(600 << 20)", "__import__('os').abort()", "__import__('ctypes').string_at(0)"]
)
def test_a_reader_that_runs_out_of_memory_or_crashes_is_a_refusal_and_is_replaced(code):
    first = reader()
    with pytest.raises(limits.TooLarge, match="damaged, or too large to read in 512 MB"):
        run(code)
    assert reader() != first


@pytest.mark.parametrize("code", ["any(iter(int, 1))", "__import__('signal').pause()"])
def test_a_reader_that_never_ends_is_ended(code, monkeypatch):
    monkeypatch.setattr(limits, "seconds_for", lambda size: 0.05)
    with pytest.raises(limits.TooLarge, match=r"too large to read in 0\.05 seconds"):
        run(code)


@pytest.mark.parametrize(
    ("code", "cause"), [("1 / 0", "ZeroDivisionError"), ("__import__('signal').raise_signal(9)", "ended with -9")]
)
def test_a_fault_of_the_product_or_a_kill_is_not_blamed_on_the_file(code, cause):
    with pytest.raises(confined.ReaderFailed, match=cause):
        run(code)


def test_one_that_was_killed_between_files_is_replaced():
    os.kill(first := reader(), signal.SIGKILL)
    os.waitid(os.P_PID, first, os.WEXITED | os.WNOWAIT)
    assert reader() != first


def test_one_that_has_grown_large_is_not_kept():
    first = reader()
    run("setattr(__import__('sys'), 'kept', b'a' * (130 << 20))")
    assert reader() != first


def test_it_gets_no_secret_and_what_it_prints_is_no_answer(monkeypatch):
    monkeypatch.setenv("A_SECRET", "1")
    confined._end_idle()
    assert run("print('noise', flush=True) or 'A_SECRET' in __import__('os').environ") is False


def test_threads_get_their_own_answers():
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(run, map(str, range(60)))) == list(range(60))


def test_a_fork_starts_its_own_and_none_outlives_a_parent_that_is_killed():
    program = """
import os
from custody.formats import confined
ask = lambda: print(confined.run(eval, b"__import__('os').getpid()"), flush=True)
ask()
if not os.fork():
    ask()
    os._exit(0)
os.wait()
ask()
input()
"""
    with subprocess.Popen([sys.executable, "-c", program], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent:
        before, forked, after = (int(parent.stdout.readline()) for _ in range(3))
        ending = os.pidfd_open(before)
        parent.kill()
    assert before == after != forked
    assert select.select([ending], [], [], 60)[0] == [ending]
    os.close(ending)
