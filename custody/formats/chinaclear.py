"""ChinaClear's DBF files, told apart by their fields. Each gives rows in the product's own names."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple, TypeVar

from custody.core.messages import Problem, Refusal, msg
from custody.core.money import ZERO, fen, places_of, trimmed
from custody.formats import dbf, limits
from custody.formats.cells import Cell, as_date, as_number, as_security_code, as_text
from custody.formats.depositories import CLEARED_HOLDINGS, CLEARED_TRADES, RESERVE_BALANCES, RESERVE_MONEY
from custody.formats.tables import Layout, PlainTable, Record

T = TypeVar("T")
Values = dict[str, Any]


class _Fields:
    """One record, read by the names of its fields."""

    def __init__(self, cells: dict[str, Cell], market: str) -> None:
        self.cells, self.market = cells, market

    def text(self, name: str) -> str:
        return as_text(self.cells.get(name))

    def required(self, name: str, read: Callable[[Cell], T]) -> T:
        try:
            if self.cells.get(name) is None:
                raise Refusal(msg("The cell is empty."))
            return read(self.cells[name])
        except Refusal as refusal:
            raise Refusal(Problem(refusal.problems[0].message, column=name)) from None

    def number(self, name: str, places: int = 2, *, required: bool = False) -> Decimal:
        value = self.required(name, as_number) if required or self.text(name) else ZERO
        if places_of(value) > places:
            cause = msg("{value} has more than {places} decimals.", value=value, places=places)
            raise Refusal(Problem(cause, column=name))
        return fen(value) if places == 2 else value

    def day(self, *names: str) -> date | None:
        return next((self.required(name, as_date) for name in names if self.text(name).strip("0")), None)

    def security(self, name: str) -> str:
        return self.required(name, lambda cell: as_security_code(f"{as_text(cell)}.{self.market}"))


def _trade(values: Values, sign: int, quantity: Decimal, price: Decimal, principal: Decimal, net: Decimal) -> Values:
    """The codes for kinds of business are not relied on: a trade is a row whose money is its quantity at its price.

    A bond's may be up to a fifth more, for its interest, and Shanghai may count it in yuan of face. A repo's price is
    a rate, and so fails the test.
    """
    principal, quantity = abs(principal), abs(quantity)
    values |= {"side": None, "quantity": quantity, "price": price, "accrued_interest": None, "charges": None}
    for units in (quantity, trimmed(quantity / 100)) if sign and price > 0 else ():
        gross = fen(units * price)
        if gross and gross <= principal <= gross * Decimal("1.2") and places_of(units) <= 2:
            net = -sign * abs(net or principal)
            figures = {"accrued_interest": principal - gross, "charges": -sign * principal - net}
            side = "buy" if sign > 0 else "sell"
            return values | figures | {"side": side, "quantity": units, "principal": -sign * principal, "net": net}
    return values | {"principal": None, "net": net}


def _shanghai_trade(row: _Fields) -> Values:
    values = {
        "reference": row.text("CJBH") or row.text("JSBH") or row.text("SQBH"),
        "account": row.text("ZQZH"),
        "business": row.text("YWLX"),
        "security": row.security("ZQDM1") if row.text("ZQDM1") else None,
        "trade_date": row.day("JYRQ", "QSRQ"),
        "settlement_date": row.day("JSRQ"),
    }
    failed = row.text("JGDM").strip("0")
    sign = 0 if failed else {"B": 1, "S": -1}.get(row.text("MMBZ").upper(), 0)
    quantity = row.number("CJSL") or row.number("SL")
    prices = [price for name in ("JG1", "JG2") if (price := row.number(name, 9)) > 0]  # a bond's clean and full
    return _trade(values, sign, quantity, min(prices, default=ZERO), row.number("QSJE"), row.number("SJSF"))


def _shenzhen_trade(row: _Fields) -> Values:
    """There is no field for the side: a buyer pays, and a seller's quantity is negative."""
    values = {
        "reference": row.text("MXZXBH") or row.text("MXYWLSH") or row.text("MXDDBH"),
        "account": row.text("MXZQZH"),
        "business": row.text("MXYWLB"),
        "security": row.security("MXZQDM") if row.text("MXZQDM") else None,
        "trade_date": row.day("MXCJRQ", "MXQSRQ"),
        "settlement_date": row.day("MXJSRQ"),
    }
    quantity, principal, net = row.number("MXCJSL") or row.number("MXQSSL"), row.number("MXQSBJ"), row.number("MXSFJE")
    sign = 0 if row.text("MXCWDH").strip("0") else 1 if (net or principal) < 0 else -1
    return _trade(values, sign, quantity, row.number("MXCJJG", 9) or row.number("MXQSJG", 9), principal, net)


def _holding(account: str, security: str, quantity: str, day: str) -> Callable[[_Fields], Values]:
    return lambda row: {
        "account": row.required(account, as_text),
        "date": row.day(day),
        "security": row.security(security),
        "quantity": trimmed(row.number(quantity, required=True)),
    }


def _balance(account: str, balance: str, minimum: str, day: str) -> Callable[[_Fields], Values]:
    return lambda row: {
        "account": row.required(account, as_text),
        "date": row.day(day),
        "balance": row.number(balance, required=True),
        "minimum": row.number(minimum) if row.text(minimum) else None,
    }


def _money(account: str, amount: str, days: str, references: str, memo: str) -> Callable[[_Fields], Values]:
    return lambda row: {
        "reference": "/".join(filter(None, map(row.text, references.split()))),
        "account": row.required(account, as_text),
        "date": row.day(*days.split()),
        "amount": row.number(amount, required=True),
        "memo": row.text(memo) or None,
    }


class _File(NamedTuple):
    layout: Layout
    market: str
    #: The fields that it must have, by the column that a problem in each is reported under.
    fields: dict[str, str]
    read: Callable[[_Fields], Values]


def _file(layout: Layout, market: str, read: Callable[[_Fields], Values], **fields: str) -> _File:
    return _File(layout, market, fields, read)


_FILES = {
    "jsmx": _file(
        CLEARED_TRADES, "SH", _shanghai_trade, account="ZQZH", security="ZQDM1", side="MMBZ", principal="QSJE"
    ),
    "sjsmx": _file(CLEARED_TRADES, "SZ", _shenzhen_trade, account="MXZQZH", security="MXZQDM", principal="MXQSBJ"),
    "zqye": _file(CLEARED_HOLDINGS, "SH", _holding("ZQZH", "ZQDM", "YE1", "JZRQ"), account="ZQZH", quantity="YE1"),
    "sjsdz": _file(
        CLEARED_HOLDINGS, "SZ", _holding("DZZQZH", "DZZQDM", "DZZYGS", "DZFSRQ"), account="DZZQZH", quantity="DZZYGS"
    ),
    "zjye": _file(RESERVE_BALANCES, "SH", _balance("ZJZH", "ZJYE", "ZDBF", "RQ"), account="ZJZH", balance="ZJYE"),
    "sjsye": _file(
        RESERVE_BALANCES, "SZ", _balance("YEZJZH", "YEDQYE", "YEZDBF", "YEFSRQ"), account="YEZJZH", balance="YEDQYE"
    ),
    "zjhz": _file(
        RESERVE_MONEY,
        "SH",
        _money("ZJZH", "SJSF", "JSRQ QSRQ", "QSRQ QSBH XWH JLLX JSFS QSBZ", "BCSM"),
        account="ZJZH",
        amount="SJSF",
    ),
    "sjszj": _file(
        RESERVE_MONEY, "SZ", _money("ZJZJZH", "ZJFSJE", "ZJJZRQ", "ZJLSH", "ZJBZSM"), account="ZJZJZH", amount="ZJFSJE"
    ),
}


def read_chinaclear(content: bytes) -> PlainTable:
    """A file with no records is whole: a quiet day gives one."""
    sheet = dbf.read_dbf(content)
    names = [as_text(name) for name in sheet.rows[0]]
    file = next((each for each in _FILES.values() if set(each.fields.values()) <= set(names)), None)
    if file is None:
        raise Refusal(msg("This DBF file is none of ChinaClear's that can be read: {names}.", names=", ".join(_FILES)))
    table = PlainTable(file.layout, sheet, 1, dict(file.fields))
    for number, row in sheet.numbered(1):
        try:
            values = file.read(_Fields(dict(zip(names, row, strict=True)), file.market))
        except Refusal as refusal:
            table.problems += [Problem(problem.message, number, problem.column) for problem in refusal.problems]
            limits.check_problems(table.problems)
        else:
            table.records.append(Record(number, values | {"market": file.market}))
    return table
