"""A register that comes as a table, in a workbook or as delimited text."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import islice

from custody.core.messages import Problem, msg
from custody.formats import tables
from custody.formats.cells import clean
from custody.formats.registers.batches import BATCH, MOST_PROBLEMS, Batch, Register
from custody.formats.registers.delimited import END, Delimited
from custody.formats.registers.id_numbers import ROUNDED, RoundingWatch, without_numbers
from custody.formats.registers.layout import REGISTER
from custody.formats.registers.plain import read_plain
from custody.formats.sheets import Row, Sheet

#: So few rows are read one by one, rather than halved again in search of the one that is not plain.
_FEW = 32


class SheetRegister(Register):
    def __init__(self, sheet: Sheet, header_index: int) -> None:
        self._sheet, self._done = sheet, 0.0
        self._header, span = tables.stacked_header(sheet, REGISTER, header_index)
        self._first, self._repeats = span.stop, [sheet.rows[index] for index in span]
        table = tables.PlainTable(REGISTER, sheet, header_index + 1)
        self._places = tables.locate_columns(table, self._header)
        if not table.headings.keys() & {"holder", "account"}:
            table.problems.append(table.problem(table.header_row, "holder", msg("The column is missing.")))
        titles = "".join(str(cell) for row in sheet.rows[:header_index] for cell in row)
        if not table.problems and ("万份" in titles or "亿份" in titles):
            message = msg("A unit above the header does not say which columns it scales. Put it in their headings.")
            table.problems.append(Problem(message, table.header_row))
        self.headings, self.header_problems, self.problems = table.headings, table.problems, []

    def progress(self) -> float:
        return self._done

    def _read(self) -> Iterator[Batch]:
        if self.header_problems:
            self.problems += self.header_problems
            return
        watch, count = RoundingWatch(MOST_PROBLEMS), 0
        for batch in self._body():
            watch.see(batch.row, batch.id_number)
            count += len(batch.row)
            yield batch
        for row in watch.rounded_rows():
            self.object_to(row, "id_number", ROUNDED)
        if not count and not self.problems:
            self.problems.append(Problem(msg("The file is empty below its header."), self._first))

    def _body(self) -> Iterator[Batch]:
        rows = self._sheet.rows
        for start in range(self._first, len(rows), BATCH):
            self._done = start / len(rows)
            yield self._one_by_one(start + 1, rows[start : start + BATCH])

    def _one_by_one(self, first: int, rows: Sequence[Row]) -> Batch:
        table = tables.PlainTable(REGISTER, self._sheet, self._first, dict(self.headings))
        for number, row in enumerate(rows, first):
            if all(cell is None for cell in row) or row in self._repeats or tables.is_footer(row, self._places):
                continue
            if any(cell is not None for cell in row[len(self._header) :]):
                table.problems.append(Problem(tables.TOO_WIDE, number))
            else:
                tables.read_row(table, self._header, self._places, number, row)
        self.problems += [Problem(without_numbers(p.message), p.row, p.column) for p in table.problems]
        columns = {
            name: [record.values[name] or (None if name == "date" else "") for record in table.records]
            for name in self.headings
        }
        columns["units"] = [f"{abs(record.values['units']):.2f}" for record in table.records]
        return Batch.of([record.row for record in table.records], columns)


class TextRegister(SheetRegister):
    def __init__(self, text: Delimited, head: Sheet, header_index: int, size: int) -> None:
        super().__init__(head, header_index)
        self._text, self._size = text, size

    def _body(self) -> Iterator[Batch]:
        with closing(self._text.rows()) as every:
            rows, number = islice(every, self._first, None), self._first + 1
            # The last row and the end mark are held back, to be judged as the file's end.
            held: list[list[str]] = []
            while more := list(islice(rows, BATCH)):
                held += more
                ready, held = held[:-2], held[-2:]
                self._done = self._text.source.tell() / self._size
                yield from self._halving(number, ready)
                number += len(ready)
        if held[-1:] != [[END]]:
            self.problems.append(Problem(msg("A quotation mark is opened and never closed."), number + len(held) - 1))
        elif len(held) == 2 and self._is_cut(held[0]):
            self.problems.append(Problem(tables.CUT_SHORT, number))
        else:
            yield from self._halving(number, held[:-1])

    def _is_cut(self, last: list[str]) -> bool:
        row = [clean(cell) for cell in last]
        if self._text.is_ended or len(row) >= tables.width_of(self._header) or all(cell is None for cell in row):
            return False
        return not tables.is_footer(row, self._places)

    def _halving(self, first: int, rows: list[list[str]]) -> Iterator[Batch]:
        if columns := read_plain(rows, len(self._header), self._places):
            yield Batch.of(range(first, first + len(rows)), columns)
        elif len(rows) <= _FEW:
            yield self._one_by_one(first, [[clean(cell) for cell in row] for row in rows])
        else:
            half = len(rows) // 2
            yield from self._halving(first, rows[:half])
            yield from self._halving(first + half, rows[half:])
