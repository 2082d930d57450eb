"""A list of counterparties, banks, related parties or securities, from a file or as typed."""

import re
from collections.abc import Iterator

from custody.core.messages import Problem, Refusal, msg, refuse_any
from custody.core.securities import market_of
from custody.formats.cells import as_security_code, as_text, clean
from custody.formats.layouts import SETTLEMENT_METHOD
from custody.formats.sheets import Sheet, read_sheets
from custody.formats.tables import HEADER_DEPTH, Column, Layout, read_table, split_heading

_NAMES = ("名称", "机构名称", "交易对手", "交易对手名称", "存款银行", "银行名称", "关联方", "关联方名称", "公司名称")


def _as_code(cell: object) -> str:
    if not market_of(code := as_security_code(clean(cell))):
        raise Refusal(msg("The code needs its market: .SH, .SZ, .BJ, .HK, .IB or .OF."))
    return code


def _layout(*columns: Column) -> Layout:
    return Layout("list", msg("List"), columns, ("name",), lambda values: iter(()))


PARTIES = _layout(Column("name", _NAMES, as_text, length=200), SETTLEMENT_METHOD)
SECURITIES = _layout(Column("name", ("证券代码", "代码", "债券代码", "股票代码", "security code", "code"), _as_code))

#: A name or a code, and a settlement method or "".
Entry = tuple[str, str]


def _entries(sheet: Sheet, layout: Layout, header: int) -> list[Entry]:
    table = read_table(sheet, layout, header)
    refuse_any(table.problems)
    return list(dict.fromkeys((r.values["name"], r.values.get("settlement_method") or "") for r in table.records))


def _headers(sheets: list[Sheet], layout: Layout) -> Iterator[tuple[Sheet, int]]:
    naming = {word for word, (column, _) in layout.by_heading.items() if column.name == "name"}
    for sheet in sheets:
        rows = enumerate(sheet.rows[:HEADER_DEPTH])
        index = next((n for n, row in rows if naming.intersection(split_heading(cell)[0] for cell in row)), None)
        if index is not None:
            yield sheet, index


def read_list(content: bytes, layout: Layout) -> list[Entry]:
    found = list(_headers(read_sheets(content), layout))
    if len(found) != 1:
        raise Refusal(
            msg("The file must hold one list, under the heading {heading}.", heading=layout.columns[0].heading)
        )
    return _entries(found[0][0], layout, found[0][1])


def read_typed(text: str, layout: Layout) -> list[Entry]:
    """An entry on each line, with any settlement method after a semicolon or a tab."""
    rows = [[clean(cell) for cell in re.split("[;；\t]", line)] for line in text.splitlines()]
    try:
        return _entries(Sheet("", [[column.heading for column in layout.columns], *rows]), layout, 0)
    except Refusal as refusal:  # the header is not one of the typed lines
        raise Refusal(*(Problem(p.message, p.row and p.row - 1) for p in refusal.problems)) from None
