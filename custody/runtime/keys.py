"""The master key, which encrypts nothing but other keys and seeds. The audit trail says which one is current."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from cryptography.hazmat.primitives.keywrap import aes_key_unwrap, aes_key_wrap
from django.db.models import Model

from custody.core.messages import Refusal, msg
from custody.runtime import home, locks, prepared

#: The database's guard on wrapped keys knows this event by name.
ROTATED = "master_key.rotated"
#: Shared by every transaction that wraps a key.
WRAPPING = "master key in use"
#: Held while the trail and the keys folder disagree on the current key.
SWITCHING = "master key changing"

#: Models with `wrapped_key` and `master_id`, whose rows a rotation rewraps.
wrapped_in: list[type[Model]] = []
#: Each brings what is sealed in some other way under the given key.
resealers: list[Callable[["Master"], None]] = []
#: Called in the transaction that makes another key current, while the old one still is.
before_rotation: list[Callable[[], None]] = []
#: Called while the earlier keys can still be read.
before_retirement: list[Callable[[], None]] = []


@dataclass(frozen=True)
class Master:
    id: str
    key: bytes = field(repr=False)

    def wrap(self, key: bytes) -> bytes:
        return aes_key_wrap(self.key, key)

    def unwrap(self, wrapped: Any) -> bytes:
        """Raises `InvalidUnwrap` for what this key did not wrap."""
        return aes_key_unwrap(self.key, bytes(wrapped))


def _read(name: str) -> Master | None:
    try:
        key = bytes.fromhex(text := home.read_key(name))
    except ValueError:
        return None
    return Master(home.key_id(text), key) if key else None


def find(master_id: str) -> Master | None:
    """In this order, since a rotation gives a key a file of its own before it replaces `master.key`."""
    found = (_read(name) for name in ("master", f"master-{master_id}"))
    return next((each for each in found if each and each.id == master_id), None)


def ring() -> list[Master]:
    """Every master key that this machine has."""
    found = [_read("master"), *map(_read, home.numbered_keys("master"))]
    return list({each.id: each for each in found if each}.values())


def current() -> Master:
    first = _read("master")  # before the trail is asked: until that tells of a rotation, nothing replaces this file
    with prepared.cursor() as cursor:  # with the name as a parameter, the plan would lose its partial index
        cursor.execute(
            f"SELECT data ->> 'key' FROM audit_event WHERE name = '{ROTATED}' ORDER BY sequence DESC LIMIT 1"
        )
        named = cursor.fetchone()
    if master := find(named[0]) if named else first:
        return master
    if named:
        raise Refusal(msg("The master key {key} is not in this machine's keys folder.", key=named[0]))
    raise Refusal(msg("The master key is missing."))


def for_wrapping() -> Master:
    """The current key, which is not retired before the caller's transaction has ended."""
    locks.hold(WRAPPING, shared=True)
    return current()
