import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile
from urllib.parse import unquote, urlsplit

from django.conf import settings
from django.db import Error

from custody.access.roles import Ability
from custody.audit import trail
from custody.audit.models import Event
from custody.core.messages import msg
from custody.operations.registry import Kind, Reading, Unready, mandate, organisation
from funds.archive import clearing, disposal, documents, services, storage, watch
from funds.archive.models import Disposal, StoredFile


def _archive() -> None:
    """It must also be this database's archive: a share that is not mounted is an empty folder that can be written."""
    newest: list[str] = []
    with suppress(Error):  # the database has a check of its own
        newest = list(StoredFile.objects.filter(disposal=None).order_by("-pk").values_list("location", flat=True)[:3])
    if newest and not any(map(_is_there, newest)):
        raise Unready("files_missing")
    if not storage.is_bucket():
        _try_writing()
    elif not newest:
        next(storage.locations(), None)


def _is_there(location: str) -> bool:
    with storage.opened(location) as file:
        return file is not None


def _try_writing() -> None:
    """A file with no name, which neither a backup nor `verify` can meet. The first upload makes a missing folder."""
    url = urlsplit(settings.ARCHIVE_URL)
    if url.scheme not in ("", "file"):
        raise Unready("misconfigured")
    folder = Path(unquote(url.path) if url.scheme else settings.ARCHIVE_URL).absolute()
    try:
        with TemporaryFile(dir=next(each for each in (folder, *folder.parents) if each.exists()), buffering=0) as file:
            file.write(b"ready")
            os.fsync(file.fileno())
    except OSError:
        raise Unready("not_writable") from None


def _verification() -> Iterator[Reading]:
    if last := Event.objects.filter(scope=trail.PLATFORM, name="records.verified").order_by("sequence").last():
        yield Reading("verify_problems", "What the last scheduled verification found", last.data["problems"])
        yield Reading("verify_timestamp_seconds", "When it ended", last.at.timestamp())


_KEEPER = Ability.KEEP_ARCHIVE
KINDS = {
    services.LOCK_JOB: Kind(msg("Locking an archived file"), organisation(StoredFile, "organisation"), _KEEPER),
    disposal.JOB: Kind(msg("Disposing of documents"), mandate(Disposal, "mandate"), _KEEPER),
    clearing.JOB: Kind(
        msg("Disposing of unfiled uploads"), organisation(Disposal, "approval__maker__organisation"), _KEEPER
    ),
    documents.FOLLOW_JOB: Kind(msg("Updating retention periods"), mandate(), _KEEPER),
    watch.JOB: Kind(msg("Verifying the records")),
}
CHECKS = {"archive": _archive}
GAUGES = {"verification": _verification}
