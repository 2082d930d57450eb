"""The workbook that comes with a manager's report: its template, and reading it back.

Tables are found by their titles, lines and columns by their names, so sheets may be renamed, reordered or stacked.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal

from custody.core.messages import Message, Problem, Refusal, msg, refuse_any
from custody.core.money import round_to
from custody.core.text import fold
from custody.formats import cells, limits
from custody.formats.cells import Cell, as_text
from custody.formats.sheets import Row, cell_at, read_sheets
from custody.formats.workbooks import Tab, write_tabs
from reporting.periodic.rules.layout import HOLDINGS, Layout, Place, Table
from reporting.periodic.rules.lines import Line
from reporting.periodic.rules.periods import Span

_CODE, _PERIOD, _ITEM, _SECURITY = "基金代码", "报告期", "项目", "证券代码"
_COVER = (_CODE, "基金名称", _PERIOD, "金额单位")
_UNREAD = ("序号", "附注", "附注号", "备注", "证券名称")
_MOST_GAPS_NAMED = 5
_OTHER_UNIT = re.compile(r"(?:^|单位.*?|\((?:人民币)?)((?:百万|[万亿千])[元份])\)?$")
_DECORATION = re.compile(r"^(?:[一二三四五]、|\([一二三四五]\)|\d[.、]|其中:|减:)+|\([^()]*\)$")
_ADVICE = (
    "金额以元为单位，保留两位小数；比例以百分数填列，如 1.25 表示 1.25%。",
    "每格均须填写，无发生额或无份额的填 0。净资产变动表中的减少额以负数填列。",
    "主要持仓明细至少列示前十名股票、前五名债券、前十名资产支持证券和前十名基金；公允价值含应计利息。",
)


def write(layout: Layout, code: str, name: str, figures: Mapping[Place, Decimal | None] | None = None) -> bytes:
    """The template, or with figures the workbook as a manager would send it."""
    given = figures or {}
    cover = [*zip(_COVER, (code, name, str(layout.span), "元"), strict=True), (), *zip(_ADVICE)]
    tabs = [Tab("封面", [], cover, [f"{layout.span.in_chinese}报告数据"])]
    for table in layout.tables:
        held = dict.fromkeys(place.line for place in given if place.table == table.key == HOLDINGS)
        rows = [
            [line.zh, *(given.get(Place(table.key, line.key, column.key)) for column in table.columns)]
            for line in (*table.lines, *map(table.line, held))
        ]
        headings = [_SECURITY if table.key == HOLDINGS else _ITEM, *(column.zh for column in table.columns)]
        tabs.append(Tab(table.zh, headings, rows, [table.zh]))
    return write_tabs(tabs)


def _name(cell: Cell) -> str:
    """Without its numbering, and what follows it in brackets."""
    return _DECORATION.sub("", fold(as_text(cell))).rstrip(":")


def read(content: bytes, layout: Layout, code: str) -> dict[Place, Decimal]:
    """Each figure rounded half up to its line's decimals. Refuses with all that is wrong or missing."""
    reader, sheets = _Reader(layout), read_sheets(content)
    _check_cover([row for sheet in sheets for _, row in sheet.numbered()], layout.span, code)
    for sheet in sheets:
        reader.table = None
        for number, row in sheet.numbered():
            reader.take(number, row)
    refuse_any([*dict.fromkeys(reader.problems), *reader.empty(), *reader.missing()])
    return reader.figures


def _check_cover(rows: Sequence[Row], span: Span, code: str) -> None:
    filled = [[cell for cell in row if cell is not None] for row in rows]
    facts = {_name(row[0]): row[1] for row in reversed(filled) if len(row) > 1}
    if _CODE not in facts or _PERIOD not in facts:
        raise Refusal(msg("The workbook does not say its 基金代码 and 报告期. Start from the template."))
    if (stated := cells.as_fund_code(facts[_CODE])) not in (code, code.zfill(6)):
        raise Refusal(msg("The workbook is for the fund {stated}, not {code}.", stated=stated, code=code))
    period = facts[_PERIOD]  # Excel makes a date of 2024-11
    if (found := Span.parse(f"{period:%Y-%m}" if isinstance(period, date) else as_text(period))) != span:
        raise Refusal(msg("The workbook is for the period {stated}, not {period}.", stated=found, period=span))
    for cell in (cell for row in filled for cell in row if isinstance(cell, str)):
        if unit := _OTHER_UNIT.search(fold(cell)):
            raise Refusal(
                msg("The workbook is in {unit} (“{text}”). Give it in yuan, to the fen.", unit=unit[1], text=cell)
            )


class _Reader:
    def __init__(self, layout: Layout) -> None:
        self.tables = {_name(table.zh): table for table in layout.tables}
        self.table: Table | None = None
        #: Where the lines are named, and the columns of figures. None until the table's headings have come.
        self.labels: int | None = None
        self.columns: dict[int, Line] = {}
        self.headed: set[str] = set()
        self.seen: set[Place] = set()
        self.figures: dict[Place, Decimal] = {}
        self.problems: list[Problem] = []
        #: The cells with no figure, by their table's title.
        self.gaps: dict[str, list[Problem]] = {}

    def take(self, number: int, row: Row) -> None:
        names = [_name(cell) for cell in row]
        first = next(filter(None, names), "")
        if first in self.tables:
            self.table, self.labels = self.tables[first], None
        elif _ITEM in names or _SECURITY in names:
            self._take_headings(number, row, names)
        elif self.table and self.labels is not None and first not in _COVER:
            self._take_line(self.table, number, row, cell_at(row, self.labels))

    def _fault(self, message: Message, number: int | None, column: str | None = None) -> None:
        self.problems.append(self._placed(message, number, column))
        limits.check_problems(self.problems)

    def _placed(self, message: Message, number: int | None, column: str | None) -> Problem:
        place = msg("{subject}: {news}", subject=self.table.zh, news=message) if self.table else message
        return Problem(place, number, column)

    def _take_headings(self, number: int, row: Row, names: list[str]) -> None:
        if self.table is None or self.labels is not None:
            self.table = None
            self._fault(msg("These headings follow no title of a table that this report has."), number)
            return
        self.labels, self.columns = names.index(_ITEM if _ITEM in names else _SECURITY), {}
        self.headed.add(self.table.key)
        known = {_name(column.zh) + suffix: column for column in self.table.columns for suffix in ("", "类")}
        for index, name in enumerate(names):
            if name in known:
                self.columns[index] = known[name]
            elif name and index != self.labels and name not in _UNREAD:
                self._fault(msg("There is no column “{name}”.", name=as_text(row[index])), number)

    def _take_line(self, table: Table, number: int, row: Row, label: Cell) -> None:
        values = {column: cell_at(row, index) for index, column in self.columns.items()}
        line = next((line for line in table.lines if _name(line.zh) == _name(label)), None)
        if line is None and all(cell is None for cell in values.values()):
            return  # a heading or a note
        try:
            line = table.line(cells.as_security_code(label)) if table.key == HOLDINGS else line
        except Refusal as refusal:
            self._fault(refusal.problems[0].message, number)
            return
        if line is None:
            self._fault(msg("There is no line “{name}”.", name=as_text(label)), number)
            return
        for column, cell in values.items():
            try:
                self._take_figure(Place(table.key, line.key, column.key), line, cell)
            except Refusal as refusal:
                self._fault(refusal.problems[0].message, number, column.zh)
            else:
                if cell is None:
                    cause = msg("“{name}” has no figure. Write 0 if it is nothing.", name=line.zh)
                    self.gaps.setdefault(table.zh, []).append(self._placed(cause, number, column.zh))
                    limits.check_problems(self.gaps[table.zh])

    def _take_figure(self, place: Place, line: Line, cell: Cell) -> None:
        if place in self.seen:
            raise Refusal(msg("“{name}” is given twice.", name=line.zh))
        self.seen.add(place)
        if cell is not None:
            self.figures[place] = round_to(cells.as_number(cell), line.places)

    def empty(self) -> Iterator[Problem | Message]:
        """A few empty cells are named one by one, and many by their table."""
        if self.gaps and not self.figures:
            yield msg("The workbook has no figures: it is the empty template. Fill it in, with 0 for nothing.")
            return
        for first, *others in self.gaps.values():
            if len(others) < _MOST_GAPS_NAMED:
                yield from (first, *others)
            else:
                cause = msg("{first} The table has {count} more empty cells.", first=first.message, count=len(others))
                yield Problem(cause, first.row, first.column)

    def missing(self) -> Iterator[Message]:
        for table in self.tables.values():
            if table.key not in self.headed:
                yield msg("The table “{table}” is missing.", table=table.zh)
                continue
            found = [place for place in self.seen if place.table == table.key]
            lines, columns = {place.line for place in found}, {place.column for place in found}
            absent = [line for line in table.lines if line.key not in lines]
            absent += [column for column in table.columns if column.key not in columns and (found or table.lines)]
            for each in absent:
                yield msg("The table “{table}” lacks “{name}”.", table=table.zh, name=each.zh)
