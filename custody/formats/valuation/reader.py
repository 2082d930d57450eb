"""Reading a valuation table's rows into the account tree and the summary figures."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from custody.core.messages import Problem, Refusal, msg
from custody.core.money import ZERO, fen, total
from custody.formats import limits
from custody.formats.cells import (
    FLOAT_DIGITS,
    as_account_code,
    as_number,
    as_text,
    bare_digits,
    half_width,
    number_or_none,
)
from custody.formats.sheets import Row, Sheet
from custody.formats.valuation import summary
from custody.formats.valuation.checks import find_inconsistencies
from custody.formats.valuation.header import Header, find_date, find_fund_name, find_header
from custody.formats.valuation.positions import find_positions, standard_code
from custody.formats.valuation.records import AccountRow, ClassFigures, ValuationTable

# Below its second level a code may hold anything, such as a contract's name. The last form is a code that Excel spoilt.
_ACCOUNT_CODE = re.compile(r"[1-6]\d{3}(?:[A-Z\d._ -]*|(?:\.\w\w\.|\w{4}).*)|[1-3](?:\.\d+)?E\+\d+", re.ASCII)
_LONGEST_CODE = 100
_MOST_CAUSES = 20
_FIGURE_IN_LABEL = re.compile(r"(.+):\s*(-?[\d,]+\.\d+)")
# Where each summary figure stands, in the order to look. The 成本 column of a unit NAV's row holds another figure.
_WHERE = {
    "units": ("quantity", "value", "name", "cost"),
    "paid_in": ("quantity", "value"),
    "unit_nav": ("name", "value", "quantity"),
    "income_per_10k": ("name", "value"),
}


def read_valuation_table(sheet: Sheet) -> ValuationTable | None:
    """None if the sheet is not a valuation table."""
    header = find_header(sheet)
    return _Reader(sheet, header).read() if header else None


class _Reader:
    def __init__(self, sheet: Sheet, header: Header) -> None:
        self.sheet, self.header = sheet, header
        self.defects: list[Problem] = []
        self.rows: list[AccountRow] = []
        #: Cells that may be why a unit NAV is missing.
        self.unread_navs: list[tuple[int, Row, str]] = []
        self.figures: dict[str, ClassFigures] = {"": ClassFigures("")}

    def read(self) -> ValuationTable:
        for number, row in self.sheet.numbered(self.header.body):
            limits.check_problems(self.defects)
            code, name = bare_digits(half_width(self._cell(row, "code"))), half_width(self._cell(row, "name"))
            if not _ACCOUNT_CODE.fullmatch(code.upper()):
                self._read_summary(number, row, name if not code or code.isdecimal() else code)
            elif code[0] in "123":
                if name or self._cell(row, "value") is not None:  # with neither, it is a date or a page number
                    self._read_account(number, row)
            elif code == "4001":
                self._read_summary(number, row, "实收基金金额")
        above = list(self.sheet.rows[: self.header.index])
        titles = [as_text(cell) for row in above for cell in row if cell is not None]
        whole, classes = self._whole_and_classes()
        table = ValuationTable(
            sheet=self.sheet,
            header_row=self.header.index + 1,
            date=find_date(above),
            titles=titles,
            fund_name=find_fund_name(titles),
            whole=whole,
            classes=classes,
            accounts=_build_tree(self.rows),
            positions=find_positions(self.rows),
            defects=self.defects,
        )
        self._require_figures(table)
        table.inconsistencies = list(find_inconsistencies(table, self.rows))
        return table

    def _cell(self, row: Row, column: str) -> str | Decimal | None:
        if (index := self.header.columns.get(column)) is None or index >= len(row):
            return None
        return str(cell) if isinstance(cell := row[index], date) else cell

    def _number(self, number: int, row: Row, column: str) -> Decimal | None:
        if (cell := self._cell(row, column)) is None:
            return None
        try:
            value = as_number(cell)
            if (scale := self.header.scales[column]) != 1 and abs(value := value * scale) >= 10**FLOAT_DIGITS:
                raise Refusal(msg("{value} is too large.", value=value))
        except Refusal as refusal:
            self.defects.append(Problem(refusal.problems[0].message, number, self.header.headings[column]))
            return None
        return fen(value) if column in ("cost", "value", "gain") else value

    def _read_account(self, number: int, row: Row) -> None:
        try:
            code = as_account_code(self._cell(row, "code"))
            if len(code) > _LONGEST_CODE:
                raise Refusal(msg("The text is longer than {length} characters.", length=_LONGEST_CODE))
        except Refusal as refusal:
            self.defects.append(Problem(refusal.problems[0].message, number, self.header.headings["code"]))
            return
        rate = self._cell(row, "exchange_rate")
        self.rows.append(
            AccountRow(
                row=number,
                code=standard_code(code),
                name=as_text(self._cell(row, "name"))[:200],
                quantity=self._number(number, row, "quantity"),
                cost=self._number(number, row, "cost"),
                price=self._number(number, row, "price") or None,
                value=self._number(number, row, "value") or ZERO,
                gain=self._number(number, row, "gain"),
                exchange_rate=number_or_none(rate),
            )
        )

    def _read_summary(self, number: int, row: Row, text: str) -> None:
        inline = _FIGURE_IN_LABEL.fullmatch(text)
        if not (labelled := summary.read_label(inline[1] if inline else text)):
            return
        figure, label = labelled
        columns = [c for c in _WHERE.get(figure, ("value", "name")) if self._cell(row, c) is not None]
        numeric = [c for c in columns if c != "name" or number_or_none(self._cell(row, c)) is not None]
        if inline:
            values = [number_or_none(inline[2])]
        elif figure in ("unit_nav", "income_per_10k"):  # an amount column's scale and rounding do not apply
            values = [number_or_none(self._cell(row, column)) for column in numeric]
        else:
            values = [self._number(number, row, column) for column in numeric]
        value = next(filter(None, values), ZERO if ZERO in values else None)
        if value is None and figure == "unit_nav":
            unread = [column for column in columns if re.match(r"[#\d]", half_width(self._cell(row, column)))]
            self.unread_navs += [(number, row, column) for column in unread]
        figures = self._figures_for(label)
        name = "units" if figure == "paid_in" else figure
        # 实收资本金额 stands in for the units only until 实收资本 itself is met.
        if value is not None and (name not in figures.rows or (figure == "units" and value)):
            setattr(figures, name, value if name in ("unit_nav", "income_per_10k") else fen(value))
            figures.rows[name] = number

    def _figures_for(self, label: str) -> ClassFigures:
        name = summary.class_name(label) if label else ""
        known = self.figures.get(name)
        if known and known.label != label and re.search(r"\d{4}", known.label) and re.search(r"\d{4}", label):
            name = label.strip("[]()")[:16]  # two coded classes that end in one letter are still two
        return self.figures.setdefault(name, ClassFigures(name, label))

    def _whole_and_classes(self) -> tuple[ClassFigures, list[ClassFigures]]:
        whole = self.figures.pop("")
        classes = [
            figures for figures in self.figures.values() if figures.units or figures.net_assets or figures.unit_nav
        ]
        for name in ("units", "net_assets"):
            parts = [getattr(figures, name) for figures in classes]
            if getattr(whole, name) is None and parts and None not in parts:
                setattr(whole, name, total(parts))
        if classes and not whole.unit_nav:
            whole.unit_nav = classes[0].unit_nav if len(classes) == 1 else None
        return whole, classes

    def _require_figures(self, table: ValuationTable) -> None:
        last = len(self.sheet.rows)
        if table.whole.net_assets is None or not table.accounts:
            absent = Problem(msg("The table has no accounts or no net assets (资产净值): it is cut short."), last)
            raise Refusal(*self.defects[:_MOST_CAUSES], absent)
        if not table.whole.units:
            self.defects.append(Problem(msg("The table gives no units (实收资本)."), last))
        priced = [f for f in table.classes if f.units or f.net_assets] or [table.whole]
        if any(not f.unit_nav and f.income_per_10k is None for f in priced):
            for number, row, column in self.unread_navs:
                self._number(number, row, column)
            self.defects.append(Problem(msg("A unit NAV (单位净值) is missing: the table may be cut short."), last))


def _build_tree(rows: list[AccountRow]) -> list[AccountRow]:
    """Link each row to the longest other code that starts its own, and return the rows that have none."""
    # A priced row is a security: 239901 is no parent of 2399011.
    parents = {row.code: row for row in rows if not (row.price and len(row.code) > 10)}
    for row in rows:
        for prefix in _prefixes(row.code):
            if prefix in parents:
                row.parent = parents[prefix]
                row.parent.children.append(row)
                break
    return [row for row in rows if row.parent is None]


def _prefixes(code: str) -> Iterator[str]:
    """The codes that could stand above this one, longest first."""
    if "." in code.partition(" ")[0]:
        while len(code := code.rpartition(".")[0]) > 3:
            yield code
    else:
        yield from (code[:end] for end in range(len(code) - 1, 3, -1) if end <= 10 or len(code) - end > 3)
