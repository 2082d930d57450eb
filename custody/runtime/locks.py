"""Advisory locks by name. Take one before reading what a decision rests on.

To avoid deadlock they are always taken in one order: the custodian, its mandates by id, then audit chains.
"""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection

from custody.runtime import prepared, transactions


def _call(function: str, name: str) -> object:
    key = int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], "big", signed=True)
    with prepared.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s::bigint)", [key])
        return cursor.fetchone()[0]


def hold(name: str, *, shared: bool = False) -> None:
    """Until the transaction ends."""
    if not connection.in_atomic_block:
        raise RuntimeError(f"The lock {name} needs a transaction.")
    function = "pg_advisory_xact_lock_shared" if shared else "pg_advisory_xact_lock"
    transactions.once((function, name), lambda: _call(function, name))


class Session:
    """The connection of this moment. Django replaces a lost one unasked, and the new one holds none of its locks."""

    def __init__(self) -> None:
        self._connection = connection.connection

    @property
    def has_ended(self) -> bool:
        return self._connection.closed


@contextmanager
def held(name: str, *, wait: bool = True, shared: bool = False) -> Iterator[bool]:
    """Across transactions, and gone if the process dies. Gives whether the lock was had."""
    mode = "_shared" if shared else ""
    had = _call(f"pg_advisory_lock{mode}" if wait else f"pg_try_advisory_lock{mode}", name) is not False
    session = Session()
    try:
        yield had
    finally:
        if had and not session.has_ended:
            _call(f"pg_advisory_unlock{mode}", name)
