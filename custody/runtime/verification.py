"""`custody verify` runs the verifiers that the apps register."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from itertools import islice

from django.db import InterfaceError, OperationalError, connection, transaction

from custody.core.messages import Message, Refusal, msg
from custody.runtime import locks

logger = logging.getLogger(__name__)

Verifier = Callable[[], Iterator[Message]]
#: Of each verifier's findings, this many are named and the rest counted.
MOST_NAMED = 10_000
_READING = "snapshot being read"
_verifiers: dict[str, Verifier] = {}
_live: set[str] = set()


def register(name: str, verifier: Verifier, *, live: bool = False) -> None:
    """A `live` verifier runs outside the snapshot: it compares the database with something that may be newer."""
    _verifiers[name] = verifier
    if live:
        _live.add(name)


@contextmanager
def one_snapshot() -> Iterator[None]:
    """Read the database as of one moment, so that work in progress is never seen half done.

    The archived files and the keys that it names stay in place until it ends.
    """
    alone = not connection.in_atomic_block
    with transaction.atomic():
        if alone:
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        locks.hold(_READING, shared=True)
        yield


def require_no_readers() -> None:
    """After committing that a file or a key is to go, and before destroying it. Later snapshots know of it."""
    with locks.held(_READING, wait=False) as free:
        if not free:
            raise Refusal(msg("A backup, an export or a verification is reading the archive. Try again after it."))


def wait_for_readers() -> None:
    with locks.held(_READING):
        pass


def verify() -> dict[str, list[Message]]:
    """The damage that each verifier finds."""
    found = {name: _findings(name) for name in _live}
    with one_snapshot():
        return {name: found[name] if name in found else _findings(name) for name in _verifiers}


def _damage(part: str) -> Iterator[Message]:
    """A record may be changed into something that its own code cannot read. That hides nothing in the other parts."""
    try:
        with nullcontext() if part in _live else transaction.atomic():
            yield from _verifiers[part]()
    except (OperationalError, InterfaceError):
        raise
    except Refusal as refusal:
        yield from (problem.message for problem in refusal.problems)
    except Exception as error:
        logger.exception("The check of %s stopped.", part)
        cause = type(error).__name__
        yield msg("The check of {part} stopped at a record that it cannot read ({error}).", part=part, error=cause)


def _findings(part: str) -> list[Message]:
    damage = _damage(part)
    named = list(islice(damage, MOST_NAMED))
    if more := sum(1 for _ in damage):
        named.append(msg("… and {count} more.", count=more))
    return named
