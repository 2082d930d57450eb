"""Tables saved as HTML, MHTML or Excel 2003 XML, which systems often name `.xls`."""

import email
import re
from typing import Any

from lxml import etree, html

from custody.core.messages import Refusal, msg
from custody.formats import limits
from custody.formats.encodings import decode

Table = tuple[str, list[list[object]]]
_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"
_WIDEST_SPAN = 256
_LONGEST_GAP = 10_000
_RESOURCE_LIMIT = 114  # libxml2's XML_ERR_RESOURCE_LIMIT


def is_web_archive(content: bytes) -> bool:
    return re.search(rb"(?im)^content-type:\s*multipart/related", content[:2000]) is not None


def unpack_web_archive(content: bytes) -> str:
    try:
        parts = list(email.message_from_bytes(content.lstrip(b"\xef\xbb\xbf")).walk())
    except RecursionError:
        raise limits.too_deep(limits.DEEPEST_MARKUP) from None
    pages = [part.get_payload(decode=True) for part in parts if part.get_content_type() == "text/html"]
    bodies = (re.sub(r"(?i)</?(html|body)[^>]*>", "", decode(page)) for page in pages if isinstance(page, bytes))
    return f"<html><body>{''.join(bodies)}</body></html>"


def read_tables(text: str) -> list[Table]:
    text = re.sub(r"^\s*<\?xml[^>]*\?>", "", text)  # the text is already decoded, whatever this declares
    if text.count("<") - text.count("</") > limits.MOST_ELEMENTS:
        raise limits.TooLarge(msg("The file has more than {count} elements.", count=f"{limits.MOST_ELEMENTS:,}"))
    try:
        return _spreadsheet_ml(text) if re.search(r"<(\w+:)?Workbook\b", text[:4000]) else _html(text)
    except (etree.LxmlError, ValueError) as error:
        if getattr(error, "code", None) == etree.ErrorTypes.ERR_NO_MEMORY:
            raise MemoryError from None
        if "Excessive depth" in str(error):
            raise limits.too_deep(limits.DEEPEST_MARKUP) from None
        raise Refusal(msg("The file's HTML or XML is cut short or damaged.")) from None


def _count(text: str | None, default: int, most: int = _WIDEST_SPAN) -> int:
    return min(int(text), most) if text and text.isdecimal() else default


class _Tally:
    """Spans and indexes make many cells of a few bytes."""

    rows = cells = 0

    def counted(self, row: list[object]) -> list[object]:
        self.rows, self.cells = self.rows + 1, self.cells + len(row)
        limits.check_table(self.rows, len(row), self.cells)
        return row


def _spreadsheet_ml(text: str) -> list[Table]:
    root = etree.fromstring(text.strip(), etree.XMLParser(resolve_entities=False, no_network=True))
    tables, tally = [], _Tally()
    for sheet in root.iter(f"{_SS}Worksheet"):
        rows: list[list[object]] = []
        for element in sheet.iter(f"{_SS}Row"):
            index = _count(element.get(f"{_SS}Index"), 0, len(rows) + _LONGEST_GAP)
            rows += [tally.counted([]) for _ in range(index - 1 - len(rows))]
            rows.append(tally.counted(_spreadsheet_row(element)))
        tables.append((sheet.get(f"{_SS}Name", ""), rows))
    return tables


def _spreadsheet_row(element: Any) -> list[object]:
    row: list[object] = []
    for cell in element.iter(f"{_SS}Cell"):
        row += [None] * (_count(cell.get(f"{_SS}Index"), 0) - 1 - len(row))
        data = cell.find(f"{_SS}Data")
        row.append(None if data is None else "".join(data.itertext()))
        row += [None] * _count(cell.get(f"{_SS}MergeAcross"), 0)
    return row


def _html(text: str) -> list[Table]:
    """All of a page's tables as one sheet, since its title often stands in a table of its own."""
    if len(re.findall(r"(?i)<table\b", text)) > len(re.findall(r"(?i)</table", text)):
        raise ValueError("a table is never closed")
    rows: list[list[object]] = []
    covered: dict[int, int] = {}  # for each column, the first row that no cell above reaches into
    parser, tally = html.HTMLParser(), _Tally()
    root = html.document_fromstring(text, parser)
    for error in parser.error_log:  # at a limit of its own, libxml2 gives what it has read as if that were all
        if error.type in (etree.ErrorTypes.ERR_NO_MEMORY, _RESOURCE_LIMIT) or "Excessive depth" in error.message:
            raise etree.ParseError(error.message, error.type, error.line, error.column)
    for element in root.iter("tr", "caption", "h1", "h2", "h3", "p"):
        if element.tag != "tr":
            if not element.xpath("ancestor::tr"):
                rows.append(tally.counted([str(element.text_content())]))
        elif element.find(".//table") is None:
            rows.append(tally.counted(_html_row(element, len(rows), covered)))
    return [("", rows)]


def _html_row(element: Any, index: int, covered: dict[int, int]) -> list[object]:
    row: list[object] = []
    for cell in element.iterchildren("td", "th"):
        while covered.get(len(row), 0) > index:
            row.append(None)
        width, height = _count(cell.get("colspan"), 1), _count(cell.get("rowspan"), 1)
        for column in range(len(row), len(row) + width) if height > 1 else ():
            covered[column] = max(covered.get(column, 0), index + height)
        row += [str(cell.text_content()), *[None] * (width - 1)]
        limits.check_table(1, len(row), len(row))
    return row
