"""A manager's trial balance (科目余额表): the closing balance of each four-digit account, a debit positive."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from custody.core.messages import Problem, Refusal, msg
from custody.core.money import ZERO, fen, total
from custody.formats.cells import Cell, as_account_code, as_date, as_number, as_text, half_width
from custody.formats.layouts import FUND
from custody.formats.sheets import Row, Sheet
from custody.formats.tables import (
    Column,
    Layout,
    PlainTable,
    Record,
    one_of,
    read_table,
    spanned_header,
    split_heading,
    top_words,
)
from custody.formats.valuation.header import find_date

_money = partial(Column, read=as_number, places=2, required=False, signed=True)
_DEBIT, _CREDIT = (
    (f"期末{side}余额", f"期末余额{side}", f"期末{side}", f"{side}余额", f"余额{side}", f"本日余额{side}", english)
    for side, english in (("借方", "closing debit"), ("贷方", "closing credit"))
)


def _code(cell: Cell) -> str:
    if not re.match(r"\d{4}", text := as_account_code(cell)):
        raise Refusal(msg("“{value}” is not an account's code.", value=text))
    return text


TRIAL_BALANCE = Layout(
    "trial_balance",
    msg("The manager's trial balance"),
    (
        Column("date", ("日期", "会计日期", "业务日期"), as_date, required=False),
        FUND,
        Column("account", ("科目代码", "科目编码", "科目编号", "科目号", "account code"), _code),
        Column("name", ("科目名称", "account name"), as_text, required=False, length=200),
        _money("debit", _DEBIT),
        _money("credit", _CREDIT),
        Column(
            "direction",
            ("期末方向", "期末余额方向", "余额方向", "借贷方向", "方向"),
            one_of({1: ("借", "借方", "Dr", "D"), -1: ("贷", "贷方", "Cr", "C"), 0: ("平",)}),
            required=False,
        ),
        _money("balance", ("期末余额", "期末余额金额", "本日余额", "余额", "closing balance")),
    ),
    telltales=("debit", "credit", "balance"),
)


@dataclass
class TrialBalance(PlainTable):
    """Its records are the four-digit accounts, each with `balance`."""

    day: date | None = None
    titles: list[str] = field(default_factory=list)


def _names(row: Row) -> set[str]:
    known = TRIAL_BALANCE.by_heading
    return {known[word][0].name for cell in row if (word := split_heading(cell)[0]) in known}


def find_header(sheet: Sheet) -> tuple[Sheet, int] | None:
    """The sheet with its header in one row, and that row's index. A table with market values is a valuation table."""
    for index, (words, row) in enumerate(zip(top_words(sheet), sheet.rows, strict=False)):
        if words.isdisjoint(TRIAL_BALANCE.by_heading) or "account" not in _names(row):
            continue
        spanned = spanned_header(sheet, index, lambda cell: as_text(cell) in ("借方", "贷方", "方向"))
        header = spanned or list(row)
        if _names(header).isdisjoint(TRIAL_BALANCE.telltales) or any("市值" in as_text(cell) for cell in header):
            return None
        # Where opening and closing balances each have a 方向, the later is the closing one's.
        repeated = [place for place, cell in enumerate(header) if as_text(cell) == "方向"][:-1]
        header = [None if place in repeated else cell for place, cell in enumerate(header)]
        rows = [*sheet.rows[:index], header, *([[]] if spanned else []), *sheet.rows[index + 1 + bool(spanned) :]]
        return Sheet(sheet.name, [_unless_total(row) for row in rows], sheet.unended_width), index
    return None


def _unless_total(row: Row) -> Row:
    is_total = any(re.fullmatch(r"\w{0,6}[合小总]计:?", half_width(cell)) for cell in row[:3] if isinstance(cell, str))
    return [] if is_total else row


def _balance(values: Mapping[str, Any]) -> Decimal:
    if "debit" in values or "credit" in values:
        return (values.get("debit") or ZERO) - (values.get("credit") or ZERO)
    return (values.get("balance") or ZERO) * (values.get("direction") or 1)


def read_trial_balance(sheet: Sheet, index: int) -> TrialBalance:
    read, above = read_table(sheet, TRIAL_BALANCE, index), list(sheet.rows[:index])
    table = TrialBalance(read.layout, sheet, read.header_row, read.headings, [], read.problems, _last_date(above))
    table.titles = [as_text(cell) for row in above for cell in row if cell is not None]
    groups: dict[tuple[object, ...], list[Record]] = {}
    for record in read.records:
        values = record.values
        groups.setdefault((values.get("fund"), values.get("date"), values["account"][:4]), []).append(record)
    for (fund, day, account), records in groups.items():
        codes = {record.values["account"] for record in records}
        tops = [
            r for r in records if not any(r.values["account"][:n] in codes for n in range(4, len(r.values["account"])))
        ]
        name = tops[0].values.get("name") if tops[0].values["account"] == account else None
        balance = fen(total(_balance(record.values) for record in tops))
        values = {"fund": fund, "date": day, "account": account, "name": name, "balance": balance}
        table.records.append(Record(tops[0].row, values))
    if not table.problems and (excess := total(record.values["balance"] for record in table.records)):
        cause = msg("The debits and credits differ by {amount}: rows are missing or wrong.", amount=f"{abs(excess):,f}")
        table.problems.append(Problem(cause, read.records[-1].row))
    return table


def _last_date(titles: list[Row]) -> date | None:
    """The end of a period, where the title gives one."""
    lines = [" ".join(map(half_width, row)) for row in titles]
    ends: list[Row] = [[found[1]] for line in lines if (found := re.search(r"[\d日]\s*(?:至|到|~|—+| - )(.+)", line))]
    return find_date(ends) or find_date(titles)
