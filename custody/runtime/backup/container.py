"""A backup's stored form: a gzipped tar that starts with `manifest.json` and ends with `SHA256SUMS`.

Every later release must read it. Both directions stream, and hold nothing for each member in memory.
"""

import gzip
import hashlib
import io
import json
import re
import tarfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any

from custody.core.messages import Refusal, msg

FORMAT = 1
MANIFEST, SUMS = "manifest.json", "SHA256SUMS"
_MANIFEST_FIELDS = {"id": str, "made_at": str, "migrations": list, "tables": dict, "sequences": dict}
_PIECE = 2**20
_BUFFER = 2**16
_NAME = re.compile(r"[^/\\\0\n]+(/[^/\\\0\n]+)*")


class Member:
    """Hashes what is read through it."""

    def __init__(self, name: str, source: IO[bytes]) -> None:
        self.name, self._source, self._hasher = name, source, hashlib.sha256()

    def read(self, size: int = -1) -> bytes:
        self._hasher.update(piece := self._source.read(size))
        return piece

    def pieces(self) -> Iterator[bytes]:
        while True:
            with _reading():
                piece = self.read(_PIECE)
            if not piece:
                return
            yield piece

    def content(self) -> bytes:
        return b"".join(self.pieces())

    def line(self) -> bytes:
        """As `sha256sum` writes it."""
        return f"{self._hasher.hexdigest()}  {self.name}\n".encode(errors="surrogateescape")


class Writer:
    def __init__(self, tar: tarfile.TarFile, sums: IO[bytes], moment: int) -> None:
        self._tar, self._sums, self._moment = tar, sums, moment

    def add(self, name: str, content: bytes | IO[bytes]) -> None:
        self._sums.write(self.append(name, io.BytesIO(content) if isinstance(content, bytes) else content).line())

    def append(self, name: str, source: IO[bytes]) -> Member:
        """Without a line in the sums."""
        header = tarfile.TarInfo(name)
        header.size, header.mode, header.mtime = source.seek(0, io.SEEK_END), 0o600, self._moment
        source.seek(0)
        self._tar.addfile(header, member := Member(name, source))
        self._tar.members.clear()  # type: ignore[attr-defined]
        return member


@contextmanager
def writing(target: IO[bytes], manifest: dict[str, Any], moment: int) -> Iterator[Writer]:
    with (
        TemporaryFile() as sums,
        gzip.GzipFile("", "wb", compresslevel=1, fileobj=target, mtime=0) as packed,
        tarfile.open(fileobj=packed, mode="w|", bufsize=_BUFFER) as tar,
    ):
        writer = Writer(tar, sums, moment)
        writer.add(MANIFEST, json.dumps({"format": FORMAT} | manifest, indent=1).encode())
        yield writer
        writer.append(SUMS, sums)


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except EOFError:
        raise Refusal(msg("The backup is cut short.")) from None
    except (gzip.BadGzipFile, zlib.error, tarfile.TarError):
        raise Refusal(msg("The file is damaged, or is not a backup.")) from None
    except OSError as error:
        raise Refusal(msg("The file cannot be read: {cause}", cause=error.strerror)) from None


def members(path: Path) -> Iterator[Member]:
    """The manifest first. Trust none of them before the last has been given: the sums are compared after it."""
    with (
        _reading(),
        TemporaryFile() as sums,
        gzip.open(path) as packed,
        tarfile.open(fileobj=packed, mode="r|", bufsize=_BUFFER) as tar,
    ):
        while header := tar.next():
            tar.members.clear()  # type: ignore[attr-defined]
            is_plain = header.isreg() and _NAME.fullmatch(header.name) and not {".", ".."} & {*header.name.split("/")}
            if not is_plain or (header.name == MANIFEST) != (sums.tell() == 0):
                raise tarfile.ReadError
            source = tar.extractfile(header)
            assert source, "it is a plain file"
            if header.name == SUMS:
                _compare(sums, source)
                if tar.next():
                    raise tarfile.ReadError
                while packed.read(_PIECE):
                    pass  # gzip checks its own sum at the end
                return
            yield (member := Member(header.name, source))
            for _ in member.pieces():
                pass
            sums.write(member.line())
        raise EOFError


def _compare(found: IO[bytes], listed: IO[bytes]) -> None:
    found.seek(0)
    for ours, theirs in zip_longest(found, listed, fillvalue=b""):
        if ours != theirs:
            name = (theirs or ours).partition(b"  ")[2].strip().decode(errors="replace")
            raise Refusal(msg("The backup is damaged: {name} is not what its list of hashes says.", name=name))


def manifest_in(member: Member) -> dict[str, Any]:
    try:
        manifest = json.loads(member.content())
        if manifest["format"] > FORMAT:
            raise Refusal(msg("The backup was made by a later release. Restore it with that release, or a newer one."))
        if all(isinstance(manifest[name], kind) for name, kind in _MANIFEST_FIELDS.items()):
            return manifest
    except (ValueError, LookupError, TypeError):
        pass
    raise Refusal(msg("The file is damaged, or is not a backup."))
