"""Making a backup while work goes on."""

import hashlib
import os
import uuid
from collections.abc import Callable
from contextlib import ExitStack, suppress
from glob import escape
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import IO, Any, NamedTuple

from django.db import transaction
from django.utils import timezone

from custody.access.actors import Actor
from custody.audit import anchors, trail
from custody.core.messages import Message, Refusal, msg
from custody.runtime import disk, home, keys, locks, shelf, verification
from custody.runtime.backup import container, tables

_TELL_EVERY = 10_000


class Made(NamedTuple):
    id: str
    made_at: str
    rows: int
    files: int
    #: About archived files that were copied as they are, or are missing.
    damage: list[Message]
    size: int = 0
    sha256: str = ""


def make(
    actor: Actor, path: Path, *, despite_damage: bool = False, tell: Callable[[Message], None] = lambda _: None
) -> Made:
    """The file is whole or absent, readable by its owner alone, and never written over another."""
    try:
        _require_free(path)
        for left in path.parent.glob(f".{escape(path.name)}.*.partial"):  # by a backup that was killed
            left.unlink(missing_ok=True)
        with ExitStack() as stack:
            draft = stack.enter_context(
                NamedTemporaryFile(dir=path.parent, prefix=f".{path.name}.", suffix=".partial", delete=False)
            )
            stack.callback(Path(draft.name).unlink, missing_ok=True)
            made = _write(draft, despite_damage, tell)
            draft.flush()
            os.fsync(draft.fileno())
            with Path(draft.name).open("rb") as written:
                made = made._replace(size=draft.tell(), sha256=hashlib.file_digest(written, "sha256").hexdigest())
            _require_free(path)
            with transaction.atomic():  # first, so that no copy of the keys is there without its event
                facts = {"backup": made.id, "sha256": made.sha256, "size": made.size, "damaged": len(made.damage)}
                trail.record(actor, "backup.made", trail.PLATFORM, **facts)
            Path(draft.name).rename(path)
        disk.sync(path.parent)
    except OSError as error:
        raise Refusal(msg("The file cannot be written: {cause}", cause=error.strerror)).in_file(str(path)) from None
    return made


def _require_free(path: Path) -> None:
    if os.path.lexists(path):
        raise Refusal(msg("The file exists already, and a backup overwrites nothing.")).in_file(str(path))


def _release() -> str | None:
    with suppress(PackageNotFoundError):
        return version("fund-custody")
    return None


def _write(target: IO[bytes], despite_damage: bool, tell: Callable[[Message], None]) -> Made:
    damage: list[Message] = []

    def damaged(finding: Message) -> None:
        if not despite_damage:
            raise Refusal(finding, msg("No backup was made. To copy what there is, add --despite-damage."))
        if len(damage) < verification.MOST_NAMED:
            damage.append(finding)

    with ExitStack() as stack:
        with locks.held(anchors.LOCK), locks.held(keys.SWITCHING):  # so that all three are of one moment
            stack.enter_context(verification.one_snapshot())
            now, key_files, anchor = timezone.now(), home.key_files(), anchors.taken_out()
        keys.current()  # a copy without it would be worthless
        tables.prepare_session()
        manifest: dict[str, Any] = {"id": uuid.uuid4().hex, "made_at": now.isoformat(), "release": _release()}
        manifest |= tables.description()
        backup = stack.enter_context(container.writing(target, manifest, int(now.timestamp())))
        for name, content in key_files.items():
            backup.add(f"keys/{name}", content)
        if anchor:
            backup.add("anchor.json", anchor)
        tell(msg("Copying the database…"))
        rows = files = 0
        for table, columns in manifest["tables"].items():
            for number, piece in enumerate(tables.dump(table, columns)):
                backup.add(f"database/{table}/{number:06d}.tsv", piece)
                rows += piece.count(b"\n")
        tell(msg("Copying the archive…"))
        for files, (location, sealed) in enumerate(shelf.get().kept(damaged), 1):
            backup.add(f"archive/{location}", sealed)
            if files % _TELL_EVERY == 0:
                tell(msg("Archived files so far: {count}", count=files))
    return Made(manifest["id"], manifest["made_at"], rows, files, damage)
