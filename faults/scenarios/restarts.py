"""A server goes away in the middle of the work, and comes back."""

import os
import signal
import time
from contextlib import suppress

import redis
from django.db import OperationalError, connections

from custody.runtime import home, jobs, servers
from faults import expect, workload
from faults.lab import LOADED, Lab, days_closed

#: PostgreSQL's fast shutdown, and its immediate one, after which it recovers as from a crash.
_ORDERLY, _CRASH = signal.SIGINT, signal.SIGQUIT
_MARK = "faults.mark"


def database(lab: Lab) -> str:
    """Twice under `custody close`, which must refuse, and then under `custody serve`, which must carry on."""
    seen = []
    with lab.at(LOADED):
        for how in (_ORDERLY, _CRASH):
            close = lab.close()
            lab.moment(days_closed, lab.days // 6, lab.days, close)
            _stop_database(lab, how)
            with servers.database():
                close.ends(1, "The database cannot be used")
            seen.append(days_closed())
        lab.request_dayend()
        serve = lab.serve()
        lab.moment(days_closed, lab.days // 6, lab.days, serve)
        _stop_database(lab, _CRASH)
        lab.until("the database's return", _answers, serve)
        seen.append(days_closed())
        lab.drain(serve)
        serve.stop()
        expect("was cut short" in serve.output, "no job was running when the database stopped")
        lab.check()
    return f"stopped with {seen[0]}, {seen[1]} and {seen[2]} of {lab.days} days closed"


def _stop_database(lab: Lab, how: signal.Signals) -> None:
    file = lab.home / "postgres/data/postmaster.pid"
    pid = file.read_text().split()[0]

    def has_stopped() -> bool:
        with suppress(FileNotFoundError):
            return file.read_text().split()[:1] != [pid]
        return True

    os.kill(int(pid), how)
    connections.close_all()
    lab.until("the database's end", has_stopped)


def _answers() -> bool:
    try:
        days_closed()
    except OperationalError:
        connections.close_all()
        return False
    return True


def broker(lab: Lab) -> str:
    """It is killed under `custody serve`, and keeps nothing. The last fund is asked for only after that."""
    with lab.at(LOADED):
        *first, last = workload.main_books()
        lab.request_dayend(first)
        serve = lab.serve()
        lab.moment(days_closed, lab.days // 4, lab.days, serve)
        folder = home.socket_folder("broker")
        client = redis.Redis(unix_socket_path=str(folder / "socket"))
        client.set(_MARK, 1)
        os.kill(int((folder / "pid").read_text()), signal.SIGKILL)
        done, began = days_closed(), time.monotonic()
        expect(jobs.pending().exists(), "the work was over before the broker was killed")
        lab.drain(serve)
        lab.request_dayend([last])  # now that no worker is in the middle of a turn, it needs the new broker
        lab.drain(serve)
        took = time.monotonic() - began
        expect(not client.exists(_MARK), "the broker has not lost what it held")
        client.close()
        serve.stop()
        expect("broker has stopped" in serve.output, "the broker was not started again")
        lab.check()
    return f"killed with {done} of {lab.days} days closed; the same worker finished {took:.0f} s later"
