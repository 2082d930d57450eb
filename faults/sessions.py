"""What the database sees of the lab's processes. Each names its connections, and a pool's process adds its id."""

from typing import Any

from django.db import connection

from faults.processes import Process

_OWN = "split_part(application_name, ' ', 1) = %s"
_PID = "coalesce(nullif(split_part(application_name, ' ', 2), '')::int, %s)"


def _ask(query: str, *parameters: int | str) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_stat_clear_snapshot()")
        cursor.execute(query, parameters)
        return cursor.fetchall()


def at_work(process: Process) -> dict[int, str | None]:
    """Its processes that hold one of the product's locks, each with its transaction if that has written."""
    locking = "SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND granted"
    query = f"SELECT {_PID}, backend_xid::text FROM pg_stat_activity WHERE {_OWN} AND pid IN ({locking})"
    return dict(_ask(query, process.pid, process.name))


def fate(transaction: str) -> str:
    """One of "in progress", "committed" and "aborted"."""
    return _ask("SELECT pg_xact_status(%s::xid8)", transaction)[0][0]


def is_waiting(process: Process) -> bool:
    """For a lock that this session holds."""
    query = f"SELECT FROM pg_stat_activity WHERE {_OWN} AND pg_backend_pid() = ANY(pg_blocking_pids(pid))"
    return bool(_ask(query, process.name))


def is_copying(process: Process) -> bool:
    return bool(_ask(f"SELECT FROM pg_stat_activity WHERE {_OWN} AND query ^@ 'COPY'", process.name))
