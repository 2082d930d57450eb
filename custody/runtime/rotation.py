"""Rotating and retiring keys. Whatever step a crash ends at, every key that something needs is on disk."""

import secrets
from collections import Counter
from contextlib import suppress
from typing import NamedTuple

from cryptography.hazmat.primitives.keywrap import InvalidUnwrap
from django.db import connection, transaction
from django.db.models import Count, Model

from custody.access.actors import Actor
from custody.audit import anchors, trail
from custody.audit.models import Event
from custody.core.messages import msg, refuse_any
from custody.runtime import disk, home, keys, locks, verification

_LOCK = "keys"
_BATCH = 1000


class Listed(NamedTuple):
    kind: str
    id: str
    #: `current`, `earlier`, `retired`, or `missing` for one that is needed and is not on this machine.
    status: str
    #: How many keys a master key wraps.
    wraps: int | None


def listing() -> list[Listed]:
    wraps, current = _wraps(), keys.current().id
    masters = dict.fromkeys(_retired("master"), "retired") | dict.fromkeys(wraps, "missing")
    masters |= {each.id: "earlier" for each in keys.ring()} | {current: "current"}
    signing = dict.fromkeys(_retired("secret"), "retired")
    signing |= {home.key_id(each): "earlier" for each in home.earlier_keys("secret")}
    signing[home.key_id(home.read_key("secret"))] = "current"
    found = [Listed("master", each, status, wraps[each]) for each, status in masters.items()]
    found += [Listed("secret", each, status, None) for each, status in signing.items()]
    return sorted(found, key=lambda each: (each.kind, each.status))


def rotate_master(actor: Actor) -> Listed:
    """Makes a new key current, and rewraps every key with it. No archived file is read or written."""
    with locks.held(_LOCK):
        old = keys.current()
        refuse_any(
            msg("The master key {key} is not in this machine's keys folder.", key=each)
            for each in _wraps()
            if not keys.find(each)
        )
        new = secrets.token_hex(32)
        _keep_numbered("master", new)
        with locks.held(keys.SWITCHING):
            with transaction.atomic():
                for prepare in keys.before_rotation:
                    prepare()
                trail.record(actor, keys.ROTATED, trail.PLATFORM, key=home.key_id(new), previous=old.id)
            _put_in_place("master", new)
        master = keys.current()
        _rewrap_all(master)
        return Listed("master", master.id, "current", _wraps()[master.id])


def retire_master(actor: Actor) -> list[str]:
    """Finishes any rotation that was cut short, and destroys every master key but the current one."""
    with locks.held(_LOCK):
        master = keys.current()
        earlier = sorted(each.id for each in keys.ring() if each != master)
        if not earlier:
            return []
        _put_in_place("master", master.key.hex())
        _rewrap_all(master)
        anchors.advance()
        verification.require_no_readers()
        for prepare in keys.before_retirement:
            prepare()
        _record_retirement(actor, "master", earlier)
        verification.wait_for_readers()
        _destroy("master", earlier)
        return earlier


def rotate_secret(actor: Actor) -> Listed:
    """Processes take the new key when they start. Until it is retired, what the old one signed stays good."""
    with locks.held(_LOCK), transaction.atomic():
        old, new = home.read_key("secret"), secrets.token_hex(32)
        trail.record(actor, "secret_key.rotated", trail.PLATFORM, key=home.key_id(new), previous=home.key_id(old))
        _put_in_place("secret", new)
    return Listed("secret", home.key_id(new), "current", None)


def retire_secret(actor: Actor) -> list[str]:
    with locks.held(_LOCK):
        earlier = sorted(map(home.key_id, home.earlier_keys("secret")))
        _record_retirement(actor, "secret", earlier)
        _destroy("secret", earlier)
        return earlier


def _keep_numbered(kind: str, key: str) -> None:
    home.write_key_file(f"{kind}-{home.key_id(key)}.key", key.encode())


def _put_in_place(kind: str, key: str) -> None:
    if (present := home.read_key(kind)) != key:
        if present:
            _keep_numbered(kind, present)
        home.write_key_file(f"{kind}.key", key.encode())


def _destroy(kind: str, ids: list[str]) -> None:
    for each in ids:
        (home.keys_folder() / f"{kind}-{each}.key").unlink(missing_ok=True)
    disk.sync(home.keys_folder())


def _retired(kind: str) -> list[str]:
    events = Event.objects.filter(scope=trail.PLATFORM, name=f"{kind}_key.retired").order_by("sequence")
    return [each for data in events.values_list("data", flat=True) for each in data["keys"]]


@transaction.atomic
def _record_retirement(actor: Actor, kind: str, ids: list[str]) -> None:
    if unrecorded := sorted(set(ids) - set(_retired(kind))):
        trail.record(actor, f"{kind}_key.retired", trail.PLATFORM, keys=unrecorded)


def _wraps() -> Counter[str]:
    found = Counter[str]()
    for model in keys.wrapped_in:
        found.update(dict(model._default_manager.values_list("master_id").annotate(Count("pk"))))
    return found


def _rewrap_all(master: keys.Master) -> None:
    with locks.held(keys.WRAPPING):
        pass  # every transaction that had taken an earlier key has ended
    for model in keys.wrapped_in:
        _rewrap(model, master)
    for reseal in keys.resealers:
        reseal(master)
    refuse_any(
        msg("{count} keys under the master key {key} cannot be opened. Run custody verify.", count=count, key=each)
        for each, count in _wraps().items()
        if each != master.id
    )


def _rewrap(model: type[Model], master: keys.Master) -> None:
    """A statement for each batch, so that work goes on meanwhile. Rows that cannot be opened are left as they are."""
    ring, last = {each.id: each for each in keys.ring()}, 0
    waiting = model._default_manager.exclude(master_id=master.id).order_by("pk")
    while batch := list(waiting.filter(pk__gt=last).values_list("pk", "master_id", "wrapped_key")[:_BATCH]):
        last, fresh = batch[-1][0], {}
        for pk, master_id, wrapped in batch:
            with suppress(KeyError, InvalidUnwrap):
                fresh[pk] = master.wrap(ring[master_id].unwrap(wrapped))
        with connection.cursor() as cursor:
            cursor.execute(
                f"""UPDATE {model._meta.db_table} kept SET master_id = %s, wrapped_key = fresh.wrapped
                    FROM unnest(%s::bigint[], %s::bytea[]) fresh (id, wrapped) WHERE kept.id = fresh.id""",
                [master.id, list(fresh), list(fresh.values())],
            )
