"""Delimited text of any length, a row at a time."""

import codecs
import csv
import io
import re
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from itertools import chain, islice
from typing import IO

from custody.core.messages import Refusal, msg
from custody.formats import limits
from custody.formats.cells import clean
from custody.formats.encodings import likely_encodings
from custody.formats.registers.batches import BATCH
from custody.formats.sheets import Sheet, find_separator
from custody.formats.tables import HEADER_DEPTH

_HEAD, _PIECE = 1 << 16, 1 << 20
#: Given as a last row, unless an open quotation mark has swallowed it.
END = "\uffff"


def _too_long() -> Refusal:
    return limits.TooLarge(msg("A line is too long to be a row of a table."))


class Delimited:
    def __init__(self, source: IO[bytes]) -> None:
        source.seek(0)
        head, self.source = source.read(_HEAD), source
        self._encodings = likely_encodings(head)
        texts = (head.decode(encoding, "replace") for encoding in self._encodings)
        self.start = min(texts, key=lambda text: text[:-1].count("\ufffd")).lstrip("\ufeff")
        declared = re.match(r"sep=([,\t;|])[\r\n]", self.start)
        self.separator = declared[1] if declared else find_separator(self.start)
        self.is_ended = True

    def head(self) -> Sheet:
        """As deep as a header can lie."""
        rows = csv.reader(io.StringIO(self.start, newline=""), delimiter=self.separator, skipinitialspace=True)
        with suppress(csv.Error):
            return Sheet("", [[clean(cell) for cell in row] for row in islice(rows, HEADER_DEPTH + 1)])
        return Sheet("", [])

    def rows(self) -> Generator[list[str], None, None]:
        encoding = self._encoding()
        self.source.seek(0)
        lines = io.TextIOWrapper(self.source, encoding, newline="")
        taken = 0

        def pieces() -> Iterator[list[str]]:
            """Quotation marks can join any number of lines into one row, so it is the batch that is measured."""
            nonlocal taken
            while some := lines.readlines(_HEAD):
                if (taken := taken + max(_HEAD, len(some[-1]))) > BATCH * limits.LONGEST_REGISTER_ROW + 2 * _HEAD:
                    raise _too_long()
                yield some
            yield [END]

        reader = csv.reader(chain.from_iterable(pieces()), delimiter=self.separator, skipinitialspace=True)
        try:
            with suppress(csv.Error):
                for first in reader:
                    yield first
                    yield from islice(reader, BATCH - 1)
                    taken = 0
        finally:
            lines.detach()  # or it would close the caller's file

    def _encoding(self) -> str:
        """Judged on the whole file: the first name that tells UTF-8 from GB18030 may come late."""
        for encoding in self._encodings:
            with suppress(UnicodeError), closing(self._pieces(encoding)) as pieces:
                count = 0
                for text in pieces:
                    count += text.count("\n") or text.count("\r")
                    limits.check_rows(count, limits.MOST_REGISTER_ROWS)
                    if len(text) > _HEAD and "\n" not in text and "\r" not in text:
                        raise _too_long()
                    self.is_ended = text.rstrip("\x1a\0")[-1:] in ("\n", "\r", "")
                return encoding
        raise Refusal(msg("The file is neither a workbook nor text in UTF-8, GB18030 or UTF-16."))

    def _pieces(self, encoding: str) -> Generator[str, None, None]:
        self.source.seek(0)
        decoder = codecs.getincrementaldecoder(encoding)()
        while piece := self.source.read(_PIECE):
            yield decoder.decode(piece)
        if decoder.getstate()[0]:
            raise Refusal(msg("The file ends in the middle of a character: it was cut short."))
