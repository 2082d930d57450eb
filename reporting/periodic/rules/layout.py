"""Which tables, lines and columns a fund's report of a period has."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from custody.core.dates import DAY, add_months
from reporting.periodic.rules import lines
from reporting.periodic.rules.lines import Line
from reporting.periodic.rules.periods import Span

HOLDINGS = "holdings"


class Place(NamedTuple):
    """Names one figure. Among the holdings, the line is a security's code."""

    table: str
    line: str
    column: str


#: None for a figure that the record cannot give.
Figures = dict[Place, Decimal | None]


class Table(NamedTuple):
    key: str
    zh: str
    en: str
    lines: Sequence[Line]
    columns: Sequence[Line]

    @property
    def places(self) -> list[Place]:
        return [Place(self.key, line.key, column.key) for line in self.lines for column in self.columns]

    def line(self, key: str) -> Line:
        return next((line for line in self.lines if line.key == key), Line(key, key, key))


_NOW, _YEAR_END = Line("now", "本期末", "End of the period"), Line("before", "上年度末", "End of last year")
_FLOW, _EARLIER = Line("now", "本期", "This period"), Line("before", "上年度可比期间", "A year before")
_EQUITY = (
    Line("paid_in", "实收基金", "Paid-in capital"),
    Line("undistributed", "未分配利润", "Undistributed profit"),
    Line("total", "净资产合计", "Net assets"),
)
_VALUE, _OF_NAV = Line("value", "公允价值", "Fair value"), Line("percent", "占基金资产净值比例（%）", "% of net assets")
_OF_ASSETS = (Line("value", "金额", "Amount"), Line("percent", "占基金总资产比例（%）", "% of total assets"))
_CHARGED = (Line("charged", "本期发生额", "Charged"), Line("payable", "期末应付", "Payable at the end"))

_STATEMENTS = "balance profit changes"
_QUARTERLY = f"indicators growth deviation allocation bonds {HOLDINGS} units"
_FULL = f"{_STATEMENTS} changes_before {_QUARTERLY} fees distributions holders"
_CONTENTS = {"monthly": f"{_STATEMENTS} indicators units", "quarterly": _QUARTERLY, "interim": _FULL, "annual": _FULL}


@dataclass(frozen=True)
class Layout:
    span: Span
    effective: date
    classes: Sequence[str]
    #: Of the unit NAV.
    decimals: int
    #: A money fund's way of turning income into units: `daily` or `monthly`.
    carry_forward: str = ""

    @property
    def is_full(self) -> bool:
        return self.span.kind in ("interim", "annual")

    @property
    def has_year_end(self) -> bool:
        return self.effective.year < self.span.first.year

    @property
    def has_year_before(self) -> bool:
        return self.is_full and self.effective <= self.span.year_before.last

    @property
    def windows(self) -> dict[Line, date]:
        """Those that the fund is old enough for, each with its eve."""
        eves = {line: add_months(self.span.last + DAY, -months) - DAY for months, line in lines.WINDOWS.items()}
        past = {line: eve for line, eve in eves.items() if self.effective <= eve + DAY}
        return {lines.THIS_PERIOD: self.span.first - DAY, **past, lines.SINCE_LAUNCH: self.effective - DAY}

    @property
    def tables(self) -> list[Table]:
        every = self.every_table()
        wanted = _CONTENTS[self.span.kind].split()
        return [every[key] for key in wanted if key != "changes_before" or self.has_year_before]

    def every_table(self) -> dict[str, Table]:
        classes, windows = [Line(name, name, name) for name in self.classes], list(self.windows)
        indicators = [
            line._replace(places=self.decimals) if line.key == "unit_nav" else line
            for line in (*lines.INDICATORS, *lines.FURTHER_INDICATORS * self.is_full)
        ]
        sales = [Line(f"sales_service {n}", f"{n}类销售服务费", f"Sales service fee, class {n}") for n in self.classes]
        paid, zh, en = lines.DISTRIBUTIONS[bool(self.carry_forward) :], "增长率", "growth"
        if self.carry_forward:
            windows, zh, en = [line._replace(places=4) for line in windows], "收益率", "return"
        tables = (
            Table("balance", "资产负债表", "Balance sheet", lines.BALANCE, [_NOW, _YEAR_END][: 1 + self.has_year_end]),
            Table("profit", "利润表", "Income statement", lines.PROFIT, [_FLOW, _EARLIER][: 1 + self.has_year_before]),
            Table("changes", "净资产变动表", "Changes in net assets", lines.CHANGES, _EQUITY),
            Table("changes_before", "上年同期净资产变动表", "Changes a year before", lines.CHANGES, _EQUITY),
            Table("indicators", "主要财务指标", "Financial indicators", indicators, classes),
            Table("growth", f"份额净值{zh}（%）", f"{en.title()} of the unit NAV (%)", windows, classes),
            Table("deviation", f"净值{zh}标准差（%）", f"Standard deviation of daily {en} (%)", windows, classes),
            Table("allocation", "基金资产组合", "Asset allocation", lines.ALLOCATION, _OF_ASSETS),
            Table("bonds", "按券种分类的债券投资", "Bonds by kind", lines.BOND_KINDS, [_VALUE, _OF_NAV]),
            Table(
                HOLDINGS, "主要持仓明细", "Top holdings", [], [Line("quantity", "数量", "Quantity"), _VALUE, _OF_NAV]
            ),
            Table("units", "基金份额变动", "Changes in units", lines.UNITS, classes),
            Table("fees", "基金费用", "Fees", [*lines.FEES, *sales], _CHARGED),
            Table("distributions", "利润分配情况", "Distributions", paid, classes),
            Table("holders", "持有人结构", "Holders", lines.HOLDERS, [_NOW]),
        )
        return {table.key: table for table in tables}
