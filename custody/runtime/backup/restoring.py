"""Restoring a backup into an empty home.

The file is proved whole before anything is written. The rows go in one transaction, which commits after the keys and
the archive are in place. From the first write to the end a note stands in the home: other commands refuse to run, and
this one, run again, carries on.
"""

import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from django.conf import settings
from django.db import DataError, IntegrityError, ProgrammingError, connection, transaction

from custody.access.actors import Actor
from custody.audit import anchors, trail
from custody.audit.models import Event
from custody.core.digests import digest
from custody.core.messages import Message, Refusal, msg
from custody.runtime import disk, home, locks, schema, shelf, verification
from custody.runtime.backup import container, tables

_EVENT = "backup.restored"


class Restored(NamedTuple):
    id: str
    made_at: str
    #: What each verifier found afterwards.
    damage: dict[str, list[Message]]
    notes: list[Message]


def restore(actor: Actor, path: Path, *, tell: Callable[[Message], None] = lambda _: None) -> Restored:
    note, broken = home.restore_note(), list[Message]()
    with locks.held(schema.LOCK):
        if not note.exists():
            _require_empty()  # before reading what may take an hour
        tell(msg("Checking the backup…"))
        manifest, key_files = _checked(path)
        place = [str(connection.settings_dict.get(name)) for name in ("HOST", "PORT", "NAME")]
        task = digest([manifest["id"], place, settings.ARCHIVE_URL])
        try:
            if not note.exists() or note.read_text() != task:
                _require_empty()
                home.write_file(note, task.encode())
            if not tables.first_in_use():
                tell(msg("Restoring the keys, the database and the archive…"))
                _install_keys(key_files)
                tables.build(_migrations(manifest))
                _load(path, manifest, broken)
        except OSError as error:
            cause = msg("{home} cannot be used as the home: {cause}", home=home.path(), cause=error.strerror)
            raise Refusal(cause) from None
        except (DataError, IntegrityError, ProgrammingError) as error:
            raise Refusal(msg("The database refused the backup: {cause}", cause=str(error).splitlines()[0])) from None
        schema.migrate()
        notes = [
            msg("The table {table} is not part of this release, and is not in the restored database.", table=table)
            for table in sorted(manifest["tables"].keys() - tables.columns().keys())
        ]
        _record(actor, manifest)
        with suppress(Refusal):  # verification says why
            anchors.advance()
        tell(msg("Verifying…"))
        damage = verification.verify() | ({"database": broken} if broken else {})
        note.unlink()
        disk.sync(note.parent)
    return Restored(manifest["id"], manifest["made_at"], damage, notes)


def _require_empty() -> None:
    _require_no_records()
    if not shelf.get().is_empty():
        raise Refusal(msg("The archive is not empty. Restore into a new home, folder or bucket prefix."))


def _require_no_records() -> None:
    if table := tables.first_in_use():
        raise Refusal(
            msg("The database is not empty: its table {table} is in use. Restore into a new one.", table=table)
        )


def _migrations(manifest: dict[str, Any]) -> set[tables.Migration]:
    return {(app, name) for app, name in manifest["migrations"]}


def _checked(path: Path) -> tuple[dict[str, Any], dict[str, bytes]]:
    """Reads it to its end. Gives the manifest and the keys."""
    try:
        members = container.members(path)
        manifest = container.manifest_in(next(members))
        key_files = {Path(each.name).name: each.content() for each in members if each.name.startswith("keys/")}
        if tables.unknown(_migrations(manifest)):
            raise Refusal(msg("The backup was made by a later release. Restore it with that release, or a newer one."))
    except Refusal as refusal:
        raise refusal.in_file(str(path)) from None
    return manifest, key_files


def _install_keys(key_files: dict[str, bytes]) -> None:
    """Other keys are set aside, never destroyed: they may be all that opens something else."""
    present = home.key_files()
    if others := [name for name, content in present.items() if key_files.get(name) != content]:
        aside = Path(tempfile.mkdtemp(prefix="replaced-", dir=home.keys_folder()))
        for name in others:
            home.write_file(aside / name, present[name])
        disk.sync(aside.parent)
        for name in set(others) - key_files.keys():
            (home.keys_folder() / name).unlink()
    for name, content in key_files.items():
        if present.get(name) != content:
            home.write_key_file(name, content)


@transaction.atomic
def _load(path: Path, manifest: dict[str, Any], damage: list[Message]) -> None:
    tables.prepare_session()
    known = tables.columns()
    with tables.unguarded(damage):
        _require_no_records()  # again, now that the tables are locked
        for member in container.members(path):
            folder, _, name = member.name.partition("/")
            if member.name == container.MANIFEST and container.manifest_in(member) != manifest:
                raise Refusal(msg("The file changed while it was being read."))
            elif folder == "database" and (table := name.partition("/")[0]) in known:
                tables.load(table, manifest["tables"][table], member.pieces())
            elif folder == "archive":
                shelf.get().replace(name, member.pieces())
            elif member.name == "anchor.json":
                anchors.put_back(member.content())
    tables.set_sequences(manifest["sequences"])


@transaction.atomic
def _record(actor: Actor, manifest: dict[str, Any]) -> None:
    if not Event.objects.filter(scope=trail.PLATFORM, name=_EVENT, data__backup=manifest["id"]).exists():
        shelf.get().restored()
        trail.record(actor, _EVENT, trail.PLATFORM, backup=manifest["id"], made_at=manifest["made_at"])
