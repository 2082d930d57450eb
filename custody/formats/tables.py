"""The one reader of plain tables: a layout says what the columns are, and this finds and types them."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from itertools import zip_longest
from typing import Any

from custody.core.messages import Message, Problem, Refusal, msg
from custody.core.money import places_of, trimmed
from custody.core.text import fold
from custody.formats import limits
from custody.formats.cells import Cell, as_number, as_text, bare_digits
from custody.formats.sheets import Row, Sheet, cell_at

HEADER_DEPTH = 40
_SCALES = {"万元": 10**4, "万份": 10**4, "万股": 10**4, "万张": 10**4, "万": 10**4, "千元": 10**3}
_SCALES |= {"百万元": 10**6, "亿元": 10**8, "亿份": 10**8, "亿股": 10**8, "亿": 10**8}
_UNIT = "|".join([*_SCALES, "元", "份", "股", "张", "%", "天", "次", "cny", "rmb", "yuan", "人民币元?"])
_HEADING_MARKS = re.compile(r"[_*:\-]")
_HEADING_UNIT = re.compile(rf"[(\[](?:单位)?({_UNIT})[)\]]$|/({_UNIT})$|(%|万元|亿元)$")
_FIGURES = re.compile(r"[\d.,:/ -]*", re.ASCII)
_FOOTER = re.compile(r"合计|总计|小计|共计?\d|备注|注[:\d]|说明|声明|免责|制表|打印|导出|数据来源|(sub|grand)?total")
_REMARK = re.compile("note|source|#")
# A row of data that was typed with another separator, and so lies in one cell.
_UNSPLIT = re.compile(r"[\w./-]*\d[\w./-]*(\s*[,，;；|\t][^,，;；|\t]*){2,}", re.ASCII)
# A line drawn across a report, or the fence around a table that was pasted.
_RULE = re.compile(r"[-=_`~+─—]{3}[-=_`~+─— ]*")
_MAY_BE_FOOTER = re.compile("|".join(each.pattern for each in (_FOOTER, _REMARK, _RULE)))
_FORMULA_ERROR = re.compile(r"#(N/A|(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC)!|NAME\?)")

CUT_SHORT = msg("The last row is incomplete: the file was cut short.")
TOO_WIDE = msg("The row has more cells than the header. A number with commas needs quotation marks.")


@dataclass(frozen=True)
class Column:
    name: str
    #: The first heading is the template's; the others are accepted too, and so is the name.
    headings: Sequence[str]
    read: Callable[[Cell], Any]
    required: bool = True
    #: For numbers: the most decimals that can be stored, and the sign allowed.
    places: int | None = None
    positive: bool = False
    signed: bool = False
    length: int = 64

    @property
    def heading(self) -> str:
        return self.headings[0]


@dataclass(frozen=True)
class Layout:
    kind: str
    title: Message
    columns: Sequence[Column]
    #: Columns that only this kind has; a header needs one of them to be taken for it.
    telltales: Sequence[str]
    #: What is wrong between the fields of one row, as (column name, message).
    check: Callable[[Mapping[str, Any]], Iterator[tuple[str, Message]]] = lambda values: iter(())
    keeps_other_columns: bool = False

    @cached_property
    def by_heading(self) -> dict[str, tuple[Column, int]]:
        """Each accepted heading's column, and its rank: with both 价格 and 收盘价 present, the first listed wins."""
        return {
            split_heading(heading)[0]: (column, rank)
            for column in self.columns
            for rank, heading in reversed(list(enumerate([*column.headings, column.name])))
        }


def fixed_layout(kind: str, title: Message, names: str) -> Layout:
    """For a format with fields of its own, which is never told or read by heading."""
    return Layout(kind, title, [Column(name, (name,), as_text) for name in names.split()], telltales=())


@dataclass(frozen=True)
class Record:
    row: int
    #: Only the columns that the file has. An empty cell is None.
    values: dict[str, Any]


@dataclass
class PlainTable:
    layout: Layout
    sheet: Sheet
    header_row: int
    headings: dict[str, str] = field(default_factory=dict)
    records: list[Record] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    @property
    def kind(self) -> str:
        return self.layout.kind

    def problem(self, row: int, name: str, message: Message) -> Problem:
        """A problem in a column, named as the file names it."""
        default = next((column.heading for column in self.layout.columns if column.name == name), None)
        return Problem(message, row, self.headings.get(name, default))


def split_heading(cell: Cell) -> tuple[str, int]:
    """A heading's words and the scale that it sets: 本金（万元） is 本金, times 10,000."""
    text = _HEADING_MARKS.sub("", fold(as_text(cell)))
    if unit := _HEADING_UNIT.search(text):
        return text[: unit.start()], _SCALES.get(unit[1] or unit[2] or unit[3], 1)
    return text, 1


def top_words(sheet: Sheet) -> list[set[str]]:
    """The words of each row that may be a header. Every kind of table asks in its turn, so the sheet keeps them."""
    if not sheet.words:
        for row in sheet.rows[:HEADER_DEPTH]:
            texts = (cell for cell in row if isinstance(cell, str) and not _FIGURES.fullmatch(cell))
            sheet.words.append({split_heading(text)[0] for text in texts})
    return sheet.words


def title_scale(rows: Sequence[Row]) -> int:
    """The scale that a line such as 单位：万元 sets above a header."""
    return _SCALES.get(_title_unit(rows, "元"), 1)


def _title_unit(rows: Sequence[Row], of: str) -> str:
    lines = (fold("".join(map(as_text, row))) for row in rows)
    found = (re.search(rf"单位:?(?:人民币)?((?:百万|[万亿千]){of})", line) for line in lines)
    return next((unit[1] for unit in found if unit), "")


def find_header(sheet: Sheet, layouts: Sequence[Layout]) -> tuple[Layout, int] | None:
    """The layout and the index of the row that match best."""
    best, most = None, 1
    for index, words in enumerate(top_words(sheet)):
        for layout in layouts:
            if layout.by_heading.keys().isdisjoint(words):
                continue
            names = {layout.by_heading[word][0].name for word in words if word in layout.by_heading}
            if len(names) > most and names.intersection(layout.telltales):
                best, most = (layout, index), len(names)
    return best


def read_table(sheet: Sheet, layout: Layout, header_index: int) -> PlainTable:
    header, header_rows = stacked_header(sheet, layout, header_index)
    table = PlainTable(layout, sheet, header_index + 1)
    places = locate_columns(table, header)
    if table.problems:
        return table
    width = width_of(header)
    repeats = [sheet.rows[index] for index in header_rows]
    for number, row in sheet.numbered(header_rows.stop):
        if row in repeats or is_footer(row, places):
            continue
        if number == len(sheet.rows) and (sheet.unended_width or width) < width:
            table.problems.append(Problem(CUT_SHORT, number))
        elif len(row) > len(header) and any(cell is not None for cell in row[len(header) :]):
            table.problems.append(Problem(TOO_WIDE, number))
        else:
            read_row(table, header, places, number, row)
        limits.check_problems(table.problems)
    if not table.records and not table.problems:
        table.problems.append(Problem(msg("The file is empty below its header."), table.header_row))
    return table


def width_of(header: Row) -> int:
    """Up to its last heading."""
    return max(index for index, cell in enumerate(header) if cell is not None) + 1


def several_tables(sheets: Iterable[Sheet]) -> Refusal:
    names = ", ".join(sheet.name for sheet in sheets)
    return Refusal(msg("The workbook holds several tables ({names}). Save each in its own file.", names=names))


def stacked_header(sheet: Sheet, layout: Layout, index: int) -> tuple[Row, range]:
    """One heading for each column, and the rows that they fill: a header may have a second row, above or below."""

    def known(cell: Cell) -> bool:
        return split_heading(cell)[0] in layout.by_heading

    def is_unit(cell: Cell) -> bool:
        return re.fullmatch(rf"\(?({_UNIT})\)?", fold(as_text(cell))) is not None

    def heading(upper: Cell, lower: Cell) -> Cell:
        if upper is not None and is_unit(lower):
            word, scale = split_heading(upper)
            unit = f"({fold(as_text(lower)).strip('()')})"
            if split_heading(f"{upper}{unit}")[0] == word:
                return f"{upper}{unit}"
            if split_heading(unit)[1] != scale:
                raise Refusal(
                    Problem(msg("The heading and the row below it give different units."), index + 1, str(upper))
                )
            return upper
        joined = as_text(upper) + as_text(lower)
        return next(filter(known, (joined, lower, upper)), lower or upper)

    for first, other in ((index, index + 1), (index - 1, index - 1)):
        cells = [cell for cell in sheet.rows[other] if cell is not None] if 0 <= other < len(sheet.rows) else []
        has_figures = any(re.search(r"\d", as_text(cell)) and not known(cell) for cell in cells)
        if not has_figures and any(known(cell) or (other > index and is_unit(cell)) for cell in cells):
            stacked = [heading(*pair) for pair in zip_longest(*sheet.rows[first : first + 2])]
            # Above a full header, a line such as 基金管理人 | 某某 is a title.
            fills_gap = any(known(cell) and own is None for cell, own in zip_longest(stacked, sheet.rows[index]))
            if other > index or fills_gap:
                return stacked, range(first, first + 2)
    return sheet.rows[index], range(index, index + 1)


def spanned_header(sheet: Sheet, index: int, is_part: Callable[[Cell], bool]) -> list[Cell] | None:
    """Two rows as one, where a heading is merged over its parts: 发生额 over 借方 and 贷方. None if it has none."""
    lower = sheet.rows[index + 1] if index + 1 < len(sheet.rows) else []
    if not any(map(is_part, lower)) or any(re.search(r"\d", as_text(cell)) for cell in lower):
        return None
    header: list[Cell] = []
    above = ""
    for upper, part in zip_longest(sheet.rows[index], lower):
        above = as_text(upper) or (above if part is not None else "")
        header.append((above if part in (None, above) else above + as_text(part)) or None)
    return header


_Places = list[tuple[Column, int, int]]  # each column, its index and its scale


def locate_columns(table: PlainTable, header: Row) -> _Places:
    found: dict[str, list[tuple[int, int, int]]] = {}
    for index, cell in enumerate(header):
        word, scale = split_heading(cell)
        if word in table.layout.by_heading:
            column, rank = table.layout.by_heading[word]
            found.setdefault(column.name, []).append((rank, index, scale))
    places = []
    for column in table.layout.columns:
        if candidates := sorted(found.get(column.name, [])):
            rank, index, scale = candidates[0]
            places.append((column, index, scale))
            table.headings[column.name] = as_text(header[index])
            if len(candidates) > 1 and candidates[1][0] == rank:
                table.problems.append(table.problem(table.header_row, column.name, msg("The column appears twice.")))
            if column.places == 2 and "%" in fold(heading := as_text(header[index])):
                message = msg("“{value}” is in the wrong unit for this field.", value=heading)
                table.problems.append(table.problem(table.header_row, column.name, message))
        elif column.required:
            table.problems.append(table.problem(table.header_row, column.name, msg("The column is missing.")))
    if _title_unit(table.sheet.rows[: table.header_row - 1], "[元份股张]"):
        message = msg("A unit above the header does not say which columns it scales. Put it in their headings.")
        table.problems.append(Problem(message, table.header_row))
    return places


def is_ruled(row: Row) -> bool:
    return all(cell is None or _RULE.fullmatch(as_text(cell)) for cell in row)


def is_footer(row: Row, places: _Places) -> bool:
    """A total, a remark or a ruled line. A row that fills its required columns is data, whatever it starts with."""
    filled = [cell for cell in row if cell is not None]
    first = fold(as_text(filled[0]))
    if len(filled) > 1 and not _MAY_BE_FOOTER.match(first):
        return False
    if first.rstrip(":") in ("合计", "总计", "小计", "total") or is_ruled(row):
        return True
    if [column.read for column, _, _ in places if column.required] == [as_text]:  # a name alone is a whole row
        return bool(_FOOTER.match(first) and re.search(r"[:\d]", first))
    complete = all(cell_at(row, index) is not None for column, index, _ in places if column.required)
    is_prose = len(filled) == 1 and len(re.findall(r"[\u4e00-\u9fff]| [a-z]{2}", as_text(filled[0]))) >= 4
    if is_prose:
        return not _UNSPLIT.match(as_text(filled[0]))
    return not complete and bool(_FOOTER.match(first) or (len(filled) <= 2 and _REMARK.match(first)))


def read_row(table: PlainTable, header: Row, places: _Places, number: int, row: Row) -> None:
    values: dict[str, Any] = {}
    faults: list[tuple[str, Message]] = []
    for column, index, scale in places:
        try:
            values[column.name] = read_cell(column, cell_at(row, index), scale)
        except Refusal as refusal:
            faults.append((column.name, refusal.problems[0].message))
    faults = faults or list(table.layout.check(values))
    for name, message in faults:
        table.problems.append(table.problem(number, name, message))
    if table.layout.keeps_other_columns:
        taken = {index for _, index, _ in places}
        others = zip(header, row, strict=False)
        values["attributes"] = {
            as_text(heading): as_text(cell)
            for index, (heading, cell) in enumerate(others)
            if index not in taken and heading is not None and cell is not None and heading != "序号"
        }
    if not faults:
        table.records.append(Record(number, values))


def read_cell(column: Column, cell: Cell, scale: int = 1) -> Any:
    if cell is None:
        if column.required:
            raise Refusal(msg("The cell is empty."))
        return None
    value = column.read(cell)
    if isinstance(value, str):
        if len(value) > column.length:
            raise Refusal(msg("The text is longer than {length} characters.", length=column.length))
        if "#" in value and _FORMULA_ERROR.fullmatch(value):
            raise Refusal(msg("“{value}” is a formula's error. Mend the formula, or type the value.", value=value))
    elif isinstance(value, Decimal):
        if column.places == 2 and isinstance(cell, str) and ("%" in cell or "％" in cell):  # an amount or a quantity
            raise Refusal(msg("“{value}” is in the wrong unit for this field.", value=cell))
        if scale != 1 or column.read is not as_number:  # whose results are already trimmed
            value = trimmed(value * scale)
        if value >= 10 ** (20 - max(column.places or 0, 6)):
            raise Refusal(msg("{value} is too large.", value=value))
        if column.positive and value <= 0:
            raise Refusal(msg("{value} must be above zero.", value=value))
        if value < 0 and not column.signed:
            raise Refusal(msg("{value} must not be negative.", value=value))
        if column.places is not None and places_of(value) > column.places:
            raise Refusal(msg("{value} has more than {places} decimals.", value=value, places=column.places))
    return value


def one_of(choices: Mapping[Any, Sequence[str]]) -> Callable[[Cell], Any]:
    """A reader for a column of set words. Each value's own name is accepted too."""
    lookup = {fold(word): value for value, words in choices.items() for word in (*words, str(value))}

    def read(cell: Cell) -> Any:
        if (word := bare_digits(fold(as_text(cell)))) not in lookup:
            allowed = ", ".join(words[0] for words in choices.values())
            raise Refusal(msg("“{value}” is not one of: {allowed}.", value=as_text(cell), allowed=allowed))
        return lookup[word]

    return read


def optional(column: Column) -> Column:
    return replace(column, required=False)
