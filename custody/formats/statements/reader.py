"""Reading a statement's rows into lines, and holding them to the statement's own figures."""

import re
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any

from custody.core.messages import Message, Problem, Refusal, msg
from custody.core.money import fen
from custody.core.text import fold
from custody.formats import limits
from custody.formats.cells import Cell, as_date, as_identifier, as_text, half_width, number_or_none
from custody.formats.sheets import Row, Sheet, cell_at
from custody.formats.statements.chain import Chain, Line, best_chain
from custody.formats.statements.headings import STATEMENT, Header, meaning_of
from custody.formats.statements.notes import CLOSING, OPENING, Notes, read_notes
from custody.formats.tables import CUT_SHORT, TOO_WIDE, PlainTable, Record, is_ruled, read_cell, title_scale, width_of

_MONEY = ("amount", "debit", "credit")
_FIGURE = replace(STATEMENT.columns[1], required=False)
_TOTAL = re.compile(r"(本[日页月期年]|当日|[借贷]方)?(发生额)?(合计|小计|总计|累计)(金额)?:?|(sub|grand)?totals?:?")
_BALANCE_ROW = re.compile(f"{OPENING}|{CLOSING}|[本当]日余额|日终余额|过次页", re.IGNORECASE)
_YUAN = re.compile(r"人民币|cny|rmb|^(156|0?0?1|10|¥|元)$")


@dataclass
class Statement(PlainTable):
    """Its records are in the file's order, and have every one of the layout's columns."""

    notes: Notes = field(default_factory=Notes)
    #: The account's number, from the titles or the lines. Empty if the file does not say.
    account: str = ""
    in_time_order: list[Record] = field(default_factory=list)


def read_statement(sheet: Sheet, header: Header) -> Statement:
    return _Reader(sheet, header).read()


class _Reader:
    def __init__(self, sheet: Sheet, header: Header) -> None:
        self.sheet, self.header = sheet, header
        self.table = Statement(STATEMENT, sheet, header.rows.start + 1)
        self.table.headings = {meaning: as_text(header.cells[at[0]]) for meaning, at in header.columns.items()}
        self.scale = title_scale(sheet.rows[: header.rows.start])
        self.money = _MONEY[1:] if header.has("debit", "credit") else _MONEY[:1]

    def read(self) -> Statement:
        table = self.table
        if not self.header.has("balance"):
            self.object_to(table.header_row, "balance", msg("The column is missing."))
            return table
        lines, remarks = self._sort_rows()
        table.notes = read_notes([*self.sheet.rows[: self.header.rows.start], *remarks])
        self._find_account(lines)
        if not table.problems and (chain := self._chain(lines)):
            table.in_time_order = [self._record(*each) for each in chain.lines]
            table.records = sorted(table.in_time_order, key=lambda record: record.row)
        if not table.problems:
            self._check_notes()
        return table

    def object_to(self, row: int, meaning: str, message: Message) -> None:
        self.table.problems.append(self.table.problem(row, meaning, message))
        limits.check_problems(self.table.problems)

    def _cells(self, row: Row, meaning: str) -> list[Cell]:
        return [cell for index in self.header.columns.get(meaning, ()) if (cell := cell_at(row, index)) is not None]

    def _sort_rows(self) -> tuple[list[Line], list[Row]]:
        lines, remarks = [], list[Row]()
        repeats = [self.sheet.rows[index] for index in self.header.rows]
        width = width_of(self.header.cells)
        for number, row in self.sheet.numbered(self.header.rows.stop):
            if row in repeats or is_ruled(row):
                continue
            if (remark := self._as_remark(row)) is not None:
                remarks.append(remark)
            elif number == len(self.sheet.rows) and (self.sheet.unended_width or width) < width:
                self.object_to(number, "", CUT_SHORT)
            elif any(cell is not None for cell in row[len(self.header.cells) :]):
                self.object_to(number, "", TOO_WIDE)
            elif line := self._line(number, row):
                lines.append(line)
        return lines, remarks

    def _as_remark(self, row: Row) -> Row | None:
        """A total, a balance brought forward or a footer, as `read_notes` takes it. None for a line."""
        texts, balances = [cell for cell in row if isinstance(cell, str)], self._cells(row, "balance")
        moved = any(number_or_none(cell) for meaning in self.money for cell in self._cells(row, meaning))
        if any(len(text) < 16 and _TOTAL.fullmatch(fold(text)) for text in texts):
            return row
        if not moved and balances and (label := next(filter(_BALANCE_ROW.fullmatch, texts), None)):
            return [label, balances[0]]
        dated = any(re.match(r"\d", half_width(cell)) for cell in self._cells(row, "date"))
        first = next(cell for cell in row if cell is not None)
        is_labelled = isinstance(first, str) and re.search(r"[:：]|笔数|余额|金额|[合总]计|^\D*共", first.split()[0])
        if is_labelled or not (dated or (moved and balances) or re.fullmatch(r"[\w.-]+", as_text(first), re.ASCII)):
            return row if not (dated and moved and balances and self._is_dated(row)) else None
        return None

    def _is_dated(self, row: Row) -> bool:
        try:
            return bool(self._date(row))
        except Refusal:
            return False

    def _date(self, row: Row) -> date:
        """A column called 交易时间 may hold the day, or only the time of it."""
        days = [cell for cell in self._cells(row, "date") if not re.fullmatch(r"\d\d?:[\d:.]+|\d{6}", half_width(cell))]
        if not days:
            raise Refusal(msg("The cell is empty."))
        return as_date(days[0])

    def _figure(self, row: Row, meaning: str) -> Decimal | None:
        index = self.header.columns[meaning][0]
        scale = meaning_of(self.header.cells[index])[2]
        return read_cell(_FIGURE, cell_at(row, index), scale if scale != 1 else self.scale)

    def _line(self, number: int, row: Row) -> Line | None:
        faults = len(self.table.problems)
        values: dict[str, Any] = dict.fromkeys(_MONEY)
        for meaning in ("date", "balance", *self.money):
            try:
                values[meaning] = self._date(row) if meaning == "date" else self._figure(row, meaning)
            except Refusal as refusal:
                self.object_to(number, meaning, refusal.problems[0].message)
        words = {meaning: self._words(row, meaning) for meaning in self.header.columns.keys() - values.keys()}
        if words.get("currency") and not _YUAN.search(words["currency"]):
            self.object_to(number, "currency", msg("Only an account in yuan can be reconciled."))
        if len(self.table.problems) == faults and all(values[meaning] is None for meaning in self.money):
            self.object_to(number, self.money[0], msg("The cell is empty."))
        return Line(number, words=words, **values) if len(self.table.problems) == faults else None

    def _words(self, row: Row, meaning: str) -> str:
        """A long number that Excel rounded is dropped: the line stands without it."""
        cells = self._cells(row, meaning)
        if meaning in ("direction", "kind", "currency"):
            return fold(as_text(cells[0])) if cells else ""
        if meaning.endswith("account") or meaning == "reference":
            cells = [_identifier(cell) for cell in cells]
        texts = list(dict.fromkeys(filter(None, (" ".join(as_text(cell).split()) for cell in cells))))
        return " ".join(texts if meaning in ("memo", "reference") else texts[:1])

    def _find_account(self, lines: list[Line]) -> None:
        numbered = [line for line in lines if re.fullmatch(r"[\d -]+", line.words.get("account", ""))]
        if other := next((n for n in numbered if n.words["account"] != numbered[0].words["account"]), None):
            self.object_to(
                other.row, "account", msg("The statement holds several accounts. Save each in its own file.")
            )
        self.table.account = numbered[0].words["account"] if numbered else self.table.notes.account

    def _chain(self, lines: list[Line]) -> Chain | None:
        table = self.table
        if not lines:
            return None
        if all(line.balance is None for line in lines):
            self.object_to(lines[0].row, "balance", msg("The cell is empty."))
            return None
        own = {table.account, table.notes.holder, lines[0].words.get("holder", "")} - {""}
        if (chain := best_chain(lines, own, table.notes.opening)) is None:
            self.object_to(lines[0].row, "amount", msg("Nothing shows whether the money came in or went out."))
            return None
        for line, before, amount in chain.faults:
            figures = {"before": before, "sum": before + amount, "found": line.balance or Decimal(0)}
            cause = msg(
                "The balances do not chain: {before} and {amount} make {sum}, but the balance is {found}.",
                amount=f"{fen(amount):+,f}",
                **{name: f"{fen(value):,f}" for name, value in figures.items()},
            )
            self.object_to(line.row, "balance", cause)
        return chain

    def _record(self, line: Line, amount: Decimal, balance: Decimal) -> Record:
        words, (own, other) = line.words, ("payee", "payer") if amount > 0 else ("payer", "payee")
        if not self.table.account and line.side(other):
            self.table.account = words.get(f"{own}_account", "")
        texts = {
            "counterparty": words.get("counterparty") or words.get(other),
            "counterparty_account": words.get("counterparty_account") or words.get(f"{other}_account"),
            "memo": words.get("memo"),
            "reference": words.get("reference"),
            "account": self.table.account,
        }
        figures = {"date": line.date, "amount": fen(amount), "balance": fen(balance)}
        return Record(line.row, figures | {name: text or None for name, text in texts.items()})

    def _check_notes(self) -> None:
        """A file that was cut between two rows still chains. Its own count or closing balance gives it away."""
        table, notes, records = self.table, self.table.notes, self.table.in_time_order
        if notes.count is not None and notes.count != len(records):
            cause = msg(
                "The header promises {count} records, and the file has {found}.", count=notes.count, found=len(records)
            )
            table.problems.append(Problem(cause, table.records[-1].row if records else table.header_row))
        elif records and notes.closing not in (None, (found := records[-1].values["balance"])):
            cause = msg(
                "The statement closes at {closing}, but its last line at {found}: lines are missing.",
                closing=f"{notes.closing:,f}",
                found=f"{found:,f}",
            )
            self.object_to(records[-1].row, "balance", cause)


def _identifier(cell: Cell) -> str:
    try:
        return as_identifier(cell)
    except Refusal:
        return ""
