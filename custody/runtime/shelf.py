"""The archive's storage, as anchors and backups need it. The archive's own app plugs it in."""

from collections.abc import Callable, Iterable, Iterator
from typing import IO, Protocol

from custody.core.messages import Message


class Shelf(Protocol):
    def read(self, location: str) -> bytes | None:
        """A small file, or None where there is none."""

    def replace(self, location: str, pieces: Iterable[bytes]) -> None:
        """Durable once it returns. If it is cut short, a part of the new bytes may be all that is left."""

    def is_empty(self) -> bool: ...

    def kept(self, damaged: Callable[[Message], None]) -> Iterator[tuple[str, IO[bytes]]]:
        """The place and the sealed bytes of every file that the database names. Each is proved before it is given."""

    def restored(self) -> None:
        """In the transaction that ends a restore."""


_shelves: list[Shelf] = []


def plug_in(shelf: Shelf) -> None:
    _shelves[:] = [shelf]


def get() -> Shelf:
    return _shelves[0]
