"""Any table file as rows of cells. The bytes decide what it is, never the file's name."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from custody.core.messages import Problem, Refusal, msg
from custody.formats import confined, limits, markup
from custody.formats.cells import Cell, clean
from custody.formats.encodings import decode, likely_encodings
from custody.formats.excel import OLE, ZIP, Table, read_ordinary_workbook, read_workbook

Row = Sequence[Cell]
_SEPARATORS = ",\t;|"
_END_OF_TEXT = "\uffff"
#: Up to this, HTML and XML are bounded well enough by the count of their cells.
_SMALL_MARKUP = limits.MB // 2


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Sequence[Row]
    #: Set for text whose last line has no ending: how many fields that line has.
    unended_width: int | None = None
    #: Filled by `tables.top_words`.
    words: list[set[str]] = field(default_factory=list, init=False, repr=False, compare=False)

    def numbered(self, start: int = 0) -> Iterator[tuple[int, Row]]:
        """The rows that hold something, from index `start`, with their spreadsheet numbers."""
        for number, row in enumerate(self.rows[start:], start + 1):
            for cell in row:
                if cell is not None:
                    yield number, row
                    break


def cell_at(row: Row, index: int | None) -> Cell:
    return row[index] if index is not None and index < len(row) else None


def is_delimited(head: bytes) -> bool:
    """From a file's first few thousand bytes: whether it is plain text, which can be read as a stream."""
    start = head.decode(likely_encodings(head)[0], "ignore").lstrip("\ufeff").lstrip()
    return not (head.startswith((ZIP, OLE)) or markup.is_web_archive(head) or start.startswith("<"))


def read_sheets(content: bytes) -> list[Sheet]:
    """The sheets that hold something."""
    if content.startswith((ZIP, OLE)):
        sheets = [Sheet(name, _cleaned(rows)) for name, rows in _workbook(content)]
    elif markup.is_web_archive(content) or (text := decode(content)).lstrip().startswith("<"):
        tables = _markup(content) if len(content) <= _SMALL_MARKUP else confined.run(_markup, content)
        sheets = [Sheet(name, _cleaned(rows)) for name, rows in tables]
    else:
        sheets = [_delimited(text)]
    if filled := [sheet for sheet in sheets if any(sheet.numbered())]:
        return filled
    raise Refusal(msg("The file is empty."))


def _cleaned(rows: list[list[Any]]) -> list[list[Cell]]:
    """In place, so that a large table is not held twice."""
    for row in rows:
        row[:] = [None if cell == "" else clean(cell) for cell in row]
    return rows


def _workbook(content: bytes) -> list[Table]:
    if (tables := read_ordinary_workbook(content)) is not None:
        return _within_limits(tables)
    try:
        return confined.run(_any_workbook, content)
    except confined.OutOfMemory as refusal:  # calamine makes room for every cell between the first and the last
        raise limits.TooLarge(*refusal.problems, msg("Delete any stray cells far from the table.")) from None


def _any_workbook(content: bytes) -> list[Table]:
    return _within_limits(read_workbook(content))


def _markup(content: bytes) -> list[Table]:
    text = markup.unpack_web_archive(content) if markup.is_web_archive(content) else decode(content)
    return _within_limits(markup.read_tables(text))


def _within_limits(tables: list[Table]) -> list[Table]:
    characters = 0
    for _, rows in tables:  # a workbook keeps a text once, however many cells show it
        lengths = [len(cell) for row in rows for cell in row if type(cell) is str]
        if max(lengths, default=0) > limits.LONGEST_CELL:
            _check_cells(rows)
        limits.check_characters(characters := characters + sum(lengths))
    return tables


def _check_cells(rows: list[list[Any]]) -> None:
    for number, row in enumerate(rows, 1):
        if any(isinstance(cell, str) and len(cell) > limits.LONGEST_CELL for cell in row):
            raise limits.long_cell(number)


def _delimited(text: str) -> Sheet:
    text = text.rstrip("\x1a")
    if declared := re.match(r"sep=([,\t;|])(?=[\r\n])", text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = find_separator(text)
    height = text.count("\n") + text.count("\r") - text.count("\r\n")
    limits.check_table(height, 0, height + text.count(separator))
    # An open quotation mark swallows every later row without complaint, and the end mark with them.
    lines = [*io.StringIO(text, newline=""), _END_OF_TEXT]
    rows: list[list[str]] = []
    try:
        rows.extend(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:  # a cell is past the library's own limit
        if '"' not in text:
            raise limits.long_cell(len(rows) + 1) from None
        rows.append([])
    if rows.pop() != [_END_OF_TEXT]:
        raise Refusal(Problem(msg("A quotation mark is opened and never closed."), len(rows) + 1))
    limits.check_table(len(rows), max(map(len, rows), default=0), 0)
    if '"' in text or max(map(len, lines)) > limits.LONGEST_CELL:
        _check_cells(rows)
    unended = bool(rows) and not text.endswith(("\n", "\r"))
    return Sheet("", _cleaned(rows), len(rows[-1]) if unended else None)


def find_separator(text: str) -> str:
    """The one that splits some early line into the most words. Headings are words; grouped digits are not."""
    # Banks put a tab beside each value, so that Excel keeps it as text.
    head = text[:20_000]
    if not any(other in head for other in _SEPARATORS[1:]):
        return _SEPARATORS[0]
    lines = re.sub(r"(?:(?<!\t)\t++)?([,;|])\t*", r"\1", head).splitlines()[:60]

    def words(separator: str) -> int:
        return max((sum(bool(re.search(r"[^\W\d]", f)) for f in line.split(separator)) for line in lines), default=0)

    return max(_SEPARATORS, key=words)
