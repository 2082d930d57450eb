"""The cells of an xlsx or xls workbook, as its library gives them."""

import io
import re
import zipfile
from collections.abc import Callable
from typing import Any

import xlrd
from python_calamine import CalamineWorkbook

from custody.core.messages import Refusal, msg
from custody.formats import limits
from custody.formats.ordinary import ordinary_parts
from custody.formats.packages import check_package

#: A sheet's name and its rows.
Table = tuple[str, list[list[Any]]]
ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ERROR_CELL = re.compile(rb'(<(?:\w+:)?c\s[^<>]*?\bt=)"e"')


def read_ordinary_workbook(content: bytes) -> list[Table] | None:
    """Safe in any process. None if the file must go to `read_workbook`."""
    parts = ordinary_parts(content) if content.startswith(ZIP) else None
    return None if parts is None else _first_that_reads(_packed(parts), _with_calamine)


def read_workbook(content: bytes) -> list[Table]:
    """Run it confined."""
    tables = _first_that_reads(content, lambda content: _with_calamine(_checked(content)), _with_xlrd)
    if tables is None:
        raise Refusal(msg("The workbook cannot be opened: it is cut short, damaged or protected by a password."))
    return tables


def _first_that_reads(content: bytes, *readers: Callable[[bytes], list[Table]]) -> list[Table] | None:
    for reader in readers:
        try:
            return reader(content)
        except (KeyboardInterrupt, SystemExit, MemoryError, Refusal):
            raise
        except BaseException as error:  # damaged bytes raise anything, down to a panic in calamine's Rust
            if "Cell limit exceeded" in str(error):  # its own, which is higher
                raise limits.too_many_cells() from None
    return None


def _checked(content: bytes) -> bytes:
    if not content.startswith(ZIP):
        return content
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_package(archive, limits.MOST_UNPACKED)
        sheets = [name for name in archive.namelist() if not re.search(r"(?i)/(theme|media)/|^docProps/|\.rels$", name)]
        if not any(b't="e"' in archive.read(name) for name in sheets):
            return content
        return _packed({name: archive.read(name) for name in archive.namelist()})


def _packed(parts: dict[str, bytes]) -> bytes:
    """With errors as text: calamine reads #REF! as an empty cell."""
    with zipfile.ZipFile(output := io.BytesIO(), "w") as package:
        for name, part in parts.items():
            package.writestr(name, _ERROR_CELL.sub(rb'\1"str"', part) if b't="e"' in part else part)
    return output.getvalue()


class _Span:
    """Of all the sheets so far, each from A1 to its last cell."""

    rows = cells = 0

    def add(self, height: int, width: int) -> None:
        self.rows, self.cells = self.rows + height, self.cells + height * width
        limits.check_table(self.rows, width, self.cells)


def _with_calamine(content: bytes) -> list[Table]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    tables, span = [], _Span()
    for name in book.sheet_names:
        sheet = book.get_sheet_by_name(name)
        if sheet.end:
            span.add(sheet.end[0] + 1, sheet.end[1] + 1)
        tables.append((name, sheet.to_python(skip_empty_area=False)))
    return tables


def _with_xlrd(content: bytes) -> list[Table]:
    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO())

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:  # its value is the error's number
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE and 0 < cell.value < 10**6:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment if cell.value >= 1 else moment.time()
        return cell.value

    span = _Span()
    for sheet in book.sheets():
        span.add(sheet.nrows, sheet.ncols)
    return [(sheet.name, [list(map(value, row)) for row in sheet.get_rows()]) for sheet in book.sheets()]
