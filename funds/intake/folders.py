"""An organisation's watched folder on disk. Outsiders write to it, so no link in it is ever followed."""

import os
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePath
from typing import IO, NamedTuple

from django.conf import settings

from custody.access.models import Organisation

REFUSED, REASONS = ".refused", ".refused.txt"
#: What a transfer calls a file until it is whole.
_UNFINISHED = (".part", ".partial", ".filepart", ".tmp", ".crdownload")
#: In seconds: how long the folder must have been left alone, and how long a file waits for that at most.
QUIET, LONGEST_WAIT = 10, 120
#: In bytes, so that a refused file's name still fits with its ending.
_LONGEST_STEM = 200


class Entry(NamedTuple):
    #: Within the folder.
    path: PurePath
    #: Its inode, its size and when it last changed, in nanoseconds.
    state: tuple[int, int, int]


def _state(status: os.stat_result) -> tuple[int, int, int]:
    """A transfer may set the time of modification to the sender's own. It cannot set this one."""
    return status.st_ino, status.st_size, status.st_ctime_ns


def _is_passed_over(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower().endswith((REFUSED, REASONS, *_UNFINISHED))


class Folder:
    def __init__(self, organisation: Organisation) -> None:
        self.path = Path(settings.INBOX) / f"{organisation.side}-{organisation.pk}"

    def entries(self) -> list[Entry]:
        """Creates the folder if it is not there."""
        self.path.mkdir(parents=True, exist_ok=True)
        found, root = [], str(self.path.resolve())
        for parent, folders, names, descriptor in os.fwalk(root):
            folders[:] = (name for name in folders if not _is_passed_over(name))
            for name in (name for name in names if not _is_passed_over(name)):
                with suppress(FileNotFoundError):
                    if stat.S_ISREG((status := os.lstat(name, dir_fd=descriptor)).st_mode):
                        found.append(Entry(PurePath(f"{parent}/{name}"[len(root) + 1 :]), _state(status)))
        return sorted(found, key=lambda entry: entry.path.parts)

    def ready(self) -> list[Entry]:
        """Files of one batch need one another, so none is ready while another is still being written."""
        ages = {entry: time.time() - entry.state[2] / 1e9 for entry in self.entries()}
        whole = [entry for entry, age in ages.items() if age >= QUIET]
        return whole if len(whole) == len(ages) or max(ages.values()) >= LONGEST_WAIT else []

    @contextmanager
    def _parent(self, entry: Entry) -> Iterator[int]:
        descriptor = os.open(self.path, os.O_DIRECTORY)
        try:
            for name in entry.path.parent.parts:
                outer, descriptor = descriptor, os.open(name, os.O_DIRECTORY | os.O_NOFOLLOW, dir_fd=descriptor)
                os.close(outer)
            yield descriptor
        finally:
            os.close(descriptor)

    def open(self, entry: Entry) -> IO[bytes]:
        """One that has changed since it was listed counts as gone, and the next look finds it again."""
        with self._parent(entry) as parent:
            descriptor = os.open(entry.path.name, os.O_NOFOLLOW | os.O_NONBLOCK, dir_fd=parent)
        if _state(os.fstat(descriptor)) != entry.state:
            os.close(descriptor)
            raise FileNotFoundError(entry.path)
        return os.fdopen(descriptor, "rb")

    def remove(self, entry: Entry) -> None:
        with suppress(FileNotFoundError), self._parent(entry) as parent:
            if _state(os.lstat(entry.path.name, dir_fd=parent)) == entry.state:
                os.unlink(entry.path.name, dir_fd=parent)

    def set_aside(self, entry: Entry, reasons: str) -> None:
        """It stays where its sender looks, with the reasons beside it."""
        name = entry.path.name
        stem = os.fsencode(name)[:_LONGEST_STEM].decode(errors="ignore")
        with suppress(FileNotFoundError), self._parent(entry) as parent:
            if _state(os.lstat(name, dir_fd=parent)) != entry.state:
                return
            os.rename(name, stem + REFUSED, src_dir_fd=parent, dst_dir_fd=parent)
            with suppress(FileNotFoundError):
                os.unlink(stem + REASONS, dir_fd=parent)
            new = os.open(stem + REASONS, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666, dir_fd=parent)
            with os.fdopen(new, "w", encoding="utf-8", errors="replace") as file:
                file.write(f"{reasons}\n")
