"""The top of a valuation table: its titles, date and columns."""

import re
from dataclasses import dataclass
from datetime import date

from custody.core.messages import Problem, Refusal, msg
from custody.core.text import fold
from custody.formats.cells import as_date, as_text, half_width
from custody.formats.sheets import Row, Sheet, cell_at
from custody.formats.tables import split_heading, title_scale, top_words

_HEADINGS = {
    "code": ("科目代码", "科目编码", "科目编号", "科目号", "accountcode"),
    "name": ("科目名称", "科目简称", "accountname"),
    "quantity": ("数量", "证券数量", "持仓数量", "quantity"),
    "cost": ("成本", "证券成本", "成本金额", "持仓成本", "cost"),
    "price": ("市价", "行情", "行情价格", "行情收市价", "估值价格", "收盘价", "市场价格", "price"),
    "value": ("市值", "证券市值", "持仓市值", "市值金额", "公允价值", "marketvalue"),
    "gain": ("估值增值", "浮动盈亏", "估值增值金额"),
    "exchange_rate": ("汇率",),
}
_FIELD = {heading: name for name, headings in _HEADINGS.items() for heading in headings}
_CURRENCY = re.compile(r"\(?(本位币|本币|原币)\)?")
_DATE = r"(\d{4}\s*[-/.年]\s*\d{1,2}\s*[-/.月]\s*\d{1,2}|(?<!\d)(?:19|20)\d{6}(?!\d))"
#: After a label: also a serial, and the forms that end with the year.
_LABELLED = rf"({_DATE}|\d{{5}}\b|\w{{1,9}}[-/. ]\w{{1,9}},?[-/. ]\d{{4}}\b)"
_LONGEST_HEADER = 4


@dataclass(frozen=True)
class Header:
    index: int
    #: The index of the first row below the header.
    body: int
    columns: dict[str, int]
    headings: dict[str, str]
    scales: dict[str, int]


def find_header(sheet: Sheet) -> Header | None:
    for index, words in enumerate(top_words(sheet)):
        if {"code", "name"} <= set(map(_FIELD.get, words)):
            return _read_header(sheet, index)
    return None


def _read_header(sheet: Sheet, index: int) -> Header:
    body = index + 1
    while body < min(index + _LONGEST_HEADER, len(sheet.rows)) and _continues_header(sheet.rows[body]):
        body += 1
    rows = sheet.rows[index:body]
    header = Header(index, body, {}, {}, {})
    money_scale = title_scale(sheet.rows[:index])
    above = ""
    ranks: dict[str, int] = {}
    for column in range(max(map(len, rows))):
        stacked = fold("".join(as_text(cell_at(row, column)) for row in rows))
        # A heading merged over 原币 and 本币 is stored in its first cell alone.
        above = as_text(cell_at(rows[0], column)) or (above if _CURRENCY.search(stacked) else "")
        # Where the top row holds only a group's name, such as 本币, the heading stands under it.
        candidates = [above, *(as_text(cell_at(row, column)) for row in rows[1:])]
        heading = next((text for text in candidates if _split(text)[0] in _FIELD), None)
        if heading is None or "%" in stacked or "占" in stacked:
            continue
        word, scale = _split(heading)
        name = _FIELD[word]
        group = next((as_text(cell) for cell in reversed(rows[0][: column + 1]) if cell is not None), "")
        rank = 0 if "原币" in stacked + group else 2 if _CURRENCY.search(stacked + group) else 1
        if rank > ranks.get(name, -1):
            ranks[name], header.columns[name], header.headings[name] = rank, column, heading
            header.scales[name] = money_scale if scale == 1 and name in ("cost", "value", "gain") else scale
    if "value" not in header.columns:
        raise Refusal(Problem(msg("The column is missing."), index + 1, "市值"))
    return header


def _split(heading: str) -> tuple[str, int]:
    return split_heading(_CURRENCY.sub("", fold(heading)))


def _continues_header(row: Row) -> bool:
    return not any(re.search(r"\d", half_width(cell)) for cell in row)


def find_date(rows: list[Row]) -> date | None:
    """A labelled valuation date first, and only then any date in a title. Never the day it was printed."""
    lines = [
        re.sub(rf"(打印|制表|导出|生成|成立)(日期|时间|日)\W*{_DATE}", "", " ".join(map(half_width, row)))
        for row in rows
    ]
    for pattern in (rf"(?:估值|净值|业务)日期?\W*{_LABELLED}", rf"日期\W*{_LABELLED}", _DATE):
        for line in lines:
            for found in re.finditer(pattern, line):
                try:
                    return as_date(found[1])
                except Refusal:
                    continue
    return None


def find_fund_name(titles: list[str]) -> str | None:
    """From `house___fund___专用表`, from `基金名称：fund`, or from `fund估值表`."""
    for pattern in (
        r"^[^_]*_+(.+?)_+专用表$",
        r"^(?:基金|产品|组合|账套)名称\s*[:：]\s*(.+)$",
        r"^(?:\d{6}\D??)?(.{4,}?)[_ ]*(?:委托资产)?(?:资产)?估值表[_\d -]*$",
    ):
        for title in titles:
            if (found := re.search(pattern, title)) and not _is_generic(found[1]):
                return found[1]
    return None


def _is_generic(name: str) -> bool:
    return not re.sub(r"证券|投资|私募|基金|资产|产品|组合|委托|集合|管理|计划|科目|每日|[\d一二三四五]级", "", name)
