"""The archive's part in backups and anchors: `custody.runtime.shelf.Shelf`."""

import shutil
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from tempfile import SpooledTemporaryFile
from typing import IO

from custody.core.messages import Message, Refusal, msg
from funds.archive import cipher, services, storage
from funds.archive.models import CERTIFIED, StoredFile


class Shelf:
    def read(self, location: str) -> bytes | None:
        with storage.opened(location) as file:
            return file.read() if file else None

    def replace(self, location: str, pieces: Iterable[bytes]) -> None:
        if not storage.is_bucket():  # a bucket overwrites, and with versioning keeps what was there
            storage.erase(location)
        storage.write(location, pieces)

    def is_empty(self) -> bool:
        return next(storage.locations(), None) is None

    def kept(self, damaged: Callable[[Message], None]) -> Iterator[tuple[str, IO[bytes]]]:
        """With those whose disposal is approved and not yet carried out, which a hold may still stop."""
        for stored in StoredFile.objects.exclude(CERTIFIED).order_by("pk").iterator():
            with SpooledTemporaryFile(8 * cipher.CHUNK) as copy:
                if _fetched(stored, copy):
                    try:
                        deque(services.unsealed(stored, copy), maxlen=0)
                    except Refusal as refusal:
                        damaged(refusal.problems[0].message)
                    yield stored.location, copy
                elif not stored.disposal_id:
                    damaged(msg("The archived file {name} is missing.", name=stored.location))

    def restored(self) -> None:
        """The new bucket has none of the old one's locks."""
        if storage.is_bucket():
            for stored in StoredFile.objects.filter(disposal=None).values_list("pk", flat=True).iterator():
                services.request_lock(stored)


def _fetched(stored: StoredFile, copy: IO[bytes]) -> bool:
    with storage.opened(stored.location) as sealed:
        if sealed is None:
            return False
        shutil.copyfileobj(sealed, copy, cipher.CHUNK)
    copy.seek(0)
    return True
