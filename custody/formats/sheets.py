"""Any table file as rows of cells. The bytes decide what it is, never the file's name."""

import csv
import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import xlrd
from python_calamine import CalamineWorkbook

from custody.core.messages import Problem, Refusal, msg
from custody.formats import markup
from custody.formats.cells import Cell, clean
from custody.formats.encodings import decode

Row = Sequence[Cell]
ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SEPARATORS = ",\t;|"
_END_OF_TEXT = "\uffff"
_MOST_CELLS = 20_000_000
_MOST_UNPACKED = 500 << 20
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^<>]*?\br="([A-Za-z]+)(\d+)"[^<>]*(?<!/)>')
_ERROR_CELL = re.compile(rb'(<(?:\w+:)?c\s[^<>]*?\bt=)"e"')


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


def read_sheets(content: bytes) -> list[Sheet]:
    """The sheets that hold something."""
    sheets = _workbook(content) if content.startswith((ZIP, OLE)) else _text(content)
    if filled := [sheet for sheet in sheets if any(sheet.numbered())]:
        return filled
    raise Refusal(msg("The file is empty."))


def _cleaned(rows: Iterable[Iterable[object]]) -> list[Row]:
    return [list(map(clean, row)) for row in rows]


def _workbook(content: bytes) -> list[Sheet]:
    for reader in (_with_calamine, _with_xlrd):
        try:
            return reader(content)
        except (KeyboardInterrupt, SystemExit, Refusal):
            raise
        except BaseException:  # damaged bytes raise anything, down to a panic in calamine's Rust
            continue
    raise Refusal(msg("The workbook cannot be opened: it is cut short, damaged or protected by a password."))


def _prepared(content: bytes) -> bytes:
    """An xlsx that calamine can be trusted with: it reads #REF! as empty, and ends the process if memory runs out."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        too_large = sum(entry.file_size for entry in archive.infolist()) > _MOST_UNPACKED
        parts = {} if too_large else {name: archive.read(name) for name in archive.namelist()}
    if too_large or sum(map(_cells_spanned, parts.values())) > _MOST_CELLS:
        raise Refusal(msg("The workbook is too large to read. Delete any stray cells far from the table."))
    if not any(b't="e"' in part for part in parts.values()):
        return content
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, _ERROR_CELL.sub(rb'\1"str"', part))
    return output.getvalue()


def _cells_spanned(part: bytes) -> int:
    columns, height = set(), 0
    for found in _FILLED_CELL.finditer(part):
        columns.add(found[1].upper())
        height = max(height, int(found[2]))
    widths = (sum((letter - 64) * 26**place for place, letter in enumerate(name[::-1])) for name in columns)
    return max(widths, default=0) * height


def _with_calamine(content: bytes) -> list[Sheet]:
    if content.startswith(ZIP):
        content = _prepared(content)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return [
        Sheet(name, _cleaned(book.get_sheet_by_name(name).to_python(skip_empty_area=False)))
        for name in book.sheet_names
    ]


def _with_xlrd(content: bytes) -> list[Sheet]:
    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO())

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:  # its value is the error's number
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE and 0 < cell.value < 10**6:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return cell.value

    return [Sheet(sheet.name, _cleaned(map(value, row) for row in sheet.get_rows())) for sheet in book.sheets()]


def _text(content: bytes) -> list[Sheet]:
    text = markup.unpack_web_archive(content) if markup.is_web_archive(content) else decode(content)
    if text.lstrip().startswith("<"):
        return [Sheet(name, _cleaned(rows)) for name, rows in markup.read_tables(text)]
    return [_delimited(text)]


def _delimited(text: str) -> Sheet:
    text = text.rstrip("\x1a")
    if declared := re.match(r"sep=([,\t;|])(?=[\r\n])", text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = find_separator(text)
    # An open quotation mark swallows every later row without complaint, and the end mark with them.
    lines = [*io.StringIO(text, newline=""), _END_OF_TEXT]
    rows: list[list[str]] = []
    try:
        rows.extend(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        rows.append([])
    if rows.pop() != [_END_OF_TEXT]:
        raise Refusal(Problem(msg("A quotation mark is opened and never closed."), len(rows) + 1))
    unended = bool(rows) and not text.endswith(("\n", "\r"))
    return Sheet("", _cleaned(rows), len(rows[-1]) if unended else None)


def find_separator(text: str) -> str:
    """The one that splits some early line into the most words. Headings are words; grouped digits are not."""
    # Banks put a tab beside each value, so that Excel keeps it as text.
    head = text[:20_000]
    if not any(other in head for other in _SEPARATORS[1:]):
        return _SEPARATORS[0]
    lines = re.sub(r"\t*([,;|])\t*", r"\1", head).splitlines()[:60]

    def words(separator: str) -> int:
        return max((sum(bool(re.search(r"[^\W\d]", f)) for f in line.split(separator)) for line in lines), default=0)

    return max(_SEPARATORS, key=words)
