"""Writing Excel files."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

import xlsxwriter

from custody.core.dates import business_now

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class Tab(NamedTuple):
    """One sheet. With no name, it gets Excel's own."""

    name: str
    headings: Sequence[str]
    rows: Iterable[Sequence[object]]
    titles: Sequence[str] = ()


def write_workbook(headings: Sequence[str], rows: Iterable[Sequence[object]], titles: Sequence[str] = ()) -> bytes:
    return write_tabs([Tab("", headings, rows, titles)])


def write_tabs(tabs: Iterable[Tab]) -> bytes:
    """Text is always written as text, so a leading `=` never becomes a formula."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        book.set_properties({"created": business_now()})
        for tab in tabs:
            _write_tab(book, tab)
    return output.getvalue()


def _write_tab(book: Any, tab: Tab) -> None:
    name, headings, rows, titles = tab
    sheet = book.add_worksheet(re.sub(r"[][:*?/\\']", " ", name)[:31] or None)
    bold = book.add_format({"bold": True})
    head = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E9EEF4"})
    day = book.add_format({"num_format": "yyyy-mm-dd"})
    numbers = [book.add_format({"num_format": "#,##0" + "." * bool(n) + "0" * n}) for n in range(9)]
    for index, title in enumerate(titles):
        sheet.write_string(index, 0, title, bold)
    for index, heading in enumerate(headings):
        sheet.write_string(len(titles), index, heading, head)
    for number, row in enumerate(rows, len(titles) + 1):
        for index, value in enumerate(row):
            if isinstance(value, Decimal | int):
                places = len(f"{Decimal(value):f}".partition(".")[2])
                sheet.write_number(number, index, value, numbers[min(places, 8)])
            elif type(value) is date:
                sheet.write_datetime(number, index, value, day)
            elif value is not None:
                sheet.write_string(number, index, str(value))
    sheet.set_column(0, 1, 28)
    sheet.set_column(2, max(len(headings) - 1, 2), 18)
    sheet.freeze_panes(len(titles) + 1, 0)
