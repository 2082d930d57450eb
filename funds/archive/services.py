"""Keeping bytes, and getting them back."""

import hashlib
import hmac
import io
import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import IO

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.keywrap import InvalidUnwrap
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet

from custody.access.actors import Actor
from custody.access.models import Organisation
from custody.audit import trail
from custody.core.messages import Refusal, msg
from custody.core.text import printable
from custody.runtime import bulk, jobs, keys, locks
from custody.runtime.compiled import compiled, first_of
from custody.workflows.payloads import Attachment
from funds.archive import cipher, storage
from funds.archive.models import StoredFile

LOCK_JOB = "archive.lock"
_MARK_LENGTH = 12
_written: ContextVar[list[str]] = ContextVar("written")


def _marked(stem: str, master: keys.Master) -> str:
    return stem + hmac.new(master.key, stem.encode(errors="replace"), "sha256").hexdigest()[:_MARK_LENGTH]


def is_own_name(location: str, masters: Sequence[keys.Master] | None = None) -> bool:
    """Whether this product chose the name. It tells what an interrupted write left from what someone else put there."""
    masters = keys.ring() if masters is None else masters
    return any(location == _marked(location[:-_MARK_LENGTH], master) for master in masters)


def hold_bytes(organisation: int, digest: str) -> None:
    locks.hold(f"archive:{organisation}:{digest}")


@contextmanager
def erasing_if_refused() -> Iterator[None]:
    """Within a transaction that a refusal rolls back: the rows go, and the bytes that were written for them too."""
    written: list[str] = []
    token = _written.set(written)
    try:
        yield
    except (Refusal, PermissionDenied):
        for location in written:
            with suppress(Refusal):  # bytes that stay cannot be read: their key goes with the row
                storage.erase(location)
        raise
    finally:
        _written.reset(token)


@compiled
def _kept(organisation: Organisation, digest: str) -> QuerySet[StoredFile]:
    return StoredFile.objects.filter(organisation=organisation, sha256=digest, disposal=None).order_by("pk")


@transaction.atomic
def store(actor: Actor, organisation: Organisation, content: bytes | IO[bytes]) -> StoredFile:
    """A file is read from its start, in pieces. The bytes are written before the row, so no row is without them."""
    source = io.BytesIO(content) if isinstance(content, bytes) else content
    source.seek(0)
    hasher = hashlib.sha256()
    while piece := source.read(cipher.CHUNK):
        hasher.update(piece)
    digest, size = hasher.hexdigest(), source.tell()
    hold_bytes(organisation.pk, digest)
    if stored := first_of(_kept(organisation, digest)):
        return stored
    master, key = keys.for_wrapping(), secrets.token_bytes(32)
    location = _marked(f"{organisation.pk}/{digest[:2]}/{digest}-{secrets.token_hex(4)}", master)
    source.seek(0)
    storage.write(location, cipher.seal(key, source))
    _written.get([]).append(location)
    stored = StoredFile(
        organisation=organisation,
        sha256=digest,
        size=size,
        location=location,
        wrapped_key=master.wrap(key),
        master_id=master.id,
    )
    bulk.save(stored)
    trail.record(actor, "archive.stored", organisation.scope, stored=stored.pk, sha256=digest, size=size)
    request_lock(stored.pk)
    return stored


def request_lock(stored: int) -> None:
    if storage.is_bucket():
        jobs.request(LOCK_JOB, stored)


def attach(actor: Actor, organisation: Organisation, name: str, content: bytes | IO[bytes]) -> Attachment:
    if not (len(content) if isinstance(content, bytes) else content.seek(0, io.SEEK_END)):
        raise Refusal(msg("The file is empty.")).in_file(name)
    stored = store(actor, organisation, content)
    return Attachment(printable(name)[-255:], stored.pk, stored.sha256)


def pieces(stored: StoredFile) -> Iterator[bytes]:
    """Each piece is proved before it is given, and the whole by its hash at the end."""
    if stored.disposal_id:
        raise Refusal(msg("The file was disposed of when its retention had ended."))
    with storage.opened(stored.location) as sealed:
        if sealed is None:
            raise Refusal(msg("The archived file {name} is missing.", name=stored.location))
        yield from unsealed(stored, sealed)


def unsealed(stored: StoredFile, sealed: IO[bytes]) -> Iterator[bytes]:
    if (master := keys.find(stored.master_id)) is None:  # it may have been retired since the row was read
        stored.refresh_from_db(fields=["wrapped_key", "master_id"])
        if (master := keys.find(stored.master_id)) is None:
            raise Refusal(msg("The archived file {name} was sealed under another master key.", name=stored.location))
    hasher, whole = hashlib.sha256(), True
    try:
        for piece in cipher.unseal(master.unwrap(stored.wrapped_key), sealed):
            hasher.update(piece)
            yield piece
    except (InvalidTag, InvalidUnwrap):
        whole = False
    if not whole or hasher.hexdigest() != stored.sha256:
        raise Refusal(msg("The archived file {name} is damaged.", name=stored.location))


def read(stored: StoredFile) -> bytes:
    return b"".join(pieces(stored))
