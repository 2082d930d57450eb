"""The registrar's allocation of a day's income to a money fund's holders, read a row at a time."""

import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import islice
from typing import Any

from custody.core.messages import Message, Problem, Refusal, msg, refuse_any
from custody.formats import tables
from custody.formats.cells import as_number, clean
from custody.formats.registers.delimited import END, Delimited
from custody.formats.registers.layout import REGISTER
from custody.formats.sheets import Sheet, cell_at, is_delimited, read_sheets
from custody.formats.tables import Column, Layout

_OF_REGISTER = {column.name: column for column in REGISTER.columns}
_ACCOUNT = _OF_REGISTER["account"]
_INCOME = ("分配收益", "当日收益", "收益金额", "分配金额", "收益", "allocated income")

ALLOCATION = Layout(
    "income_allocation",
    msg("Allocation of income"),
    (
        Column("account", _ACCOUNT.headings, _ACCOUNT.read),
        _OF_REGISTER["units"],
        Column("income", _INCOME, as_number, places=2, signed=True),
        _OF_REGISTER["share_class"],
        _OF_REGISTER["id_number"],
    ),
    telltales=("income", "units"),
)
#: The row, the account, the class or nothing, and the units and the income in hundredths.
Share = tuple[int, str, str, int, int]

_MOST_PROBLEMS = 20
_IS_PLAIN = re.compile(r"[0-9]{1,12}\.[0-9][0-9] -?[0-9]{1,12}\.[0-9][0-9] [0-9A-Za-z]{0,63}[0-9]").fullmatch


def read_allocation(content: bytes) -> Iterator[Share]:
    """Refuses, at the end or after a few faults, a file with any row that cannot be read."""
    if not is_delimited(content[:4096]):
        sheets = [sheet for sheet in read_sheets(content) if tables.find_header(sheet, [ALLOCATION])]
        if len(sheets) > 1:
            raise tables.several_tables(sheets)
        head = sheets[0] if sheets else Sheet("", [])
        return _Reader(head).shares([*head.rows, [END]])
    text = Delimited(io.BytesIO(content))
    return _Reader(text.head()).shares(text.rows())


class _Reader:
    def __init__(self, head: Sheet) -> None:
        if not (found := tables.find_header(head, [ALLOCATION])):
            raise Refusal(msg("No header was recognised. An allocation has 基金账号, 持有份额 and 分配收益."))
        self.header, span = tables.stacked_header(head, ALLOCATION, found[1])
        self.table, self.first = tables.PlainTable(ALLOCATION, head, found[1] + 1), span.stop
        self.places = tables.locate_columns(self.table, self.header)
        if "id_number" in self.table.headings:
            self._object(self.table.header_row, "id_number", msg("Leave out ID numbers: the check needs none."))
        refuse_any(self.table.problems)

    def _object(self, row: int, column: str, message: Message) -> None:
        self.table.problems.append(self.table.problem(row, column, message))

    def shares(self, rows: Iterable[Sequence[Any]]) -> Iterator[Share]:
        at = {column.name: index for column, index, _ in self.places}
        account, units, income, named = at["account"], at["units"], at["income"], at.get("share_class")
        width = len(self.header) if all(scale == 1 for *_, scale in self.places) else -1
        class_of: Callable[[Any], str] = cache(self._class_of)
        number, is_ended = self.first, False
        for number, row in enumerate(islice(rows, self.first, None), self.first + 1):
            if len(row) == width and _IS_PLAIN(f"{row[units]} {row[income]} {row[account]}"):
                held, paid = int(str(row[units]).replace(".", "")), int(str(row[income]).replace(".", ""))
                yield number, str(row[account]), "" if named is None else class_of(row[named]), held, paid
            elif not (is_ended := list(row) == [END]):
                yield from self._slowly(number, [clean(cell) for cell in row])
                if len(self.table.problems) >= _MOST_PROBLEMS:
                    break
        if not is_ended and not self.table.problems:
            self.table.problems.append(Problem(msg("A quotation mark is opened and never closed."), number))
        refuse_any(self.table.problems)

    @staticmethod
    def _class_of(cell: Any) -> str:
        return "" if (cleaned := clean(cell)) is None else _OF_REGISTER["share_class"].read(cleaned)

    def _slowly(self, number: int, row: Sequence[Any]) -> Iterator[Share]:
        if all(cell is None for cell in row) or list(row) == list(self.header) or tables.is_footer(row, self.places):
            return
        if any(cell_at(row, index) is not None for index in range(len(self.header), len(row))):
            self.table.problems.append(Problem(tables.TOO_WIDE, number))
            return
        tables.read_row(self.table, self.header, self.places, number, row)
        if self.table.records:
            values = self.table.records.pop().values
            held, paid = (int(100 * values[name]) for name in ("units", "income"))
            yield number, values["account"], values.get("share_class") or "", held, paid
