"""A registrar's confirmations (type 04), dividends (06) and NAVs (07), as rows in the product's own names."""

from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from custody.core.messages import Problem, Refusal, msg
from custody.core.money import ZERO, fen, trimmed
from custody.formats import limits
from custody.formats.cells import as_date
from custody.formats.ofd import DataFile, Value
from custody.formats.sheets import Row, Sheet
from custody.formats.tables import Layout, PlainTable, Record, fixed_layout

#: `amount` is the value of the units, without the investor's fee. `type` is `adjustment` where no money moves.
CONFIRMATIONS = fixed_layout(
    "registrar_confirmations",
    msg("The registrar's confirmations"),
    "reference code type application_date confirmation_date settlement_date units amount fee_to_fund is_one_leg",
)
DIVIDENDS = fixed_layout("registrar_dividends", msg("The registrar's dividends"), "reference code date amount")
NAVS = fixed_layout("registrar_navs", msg("The registrar's NAVs"), "code date unit_nav units")

_TYPES = {
    "130": "initial",
    **dict.fromkeys(("122", "123", "139"), "subscription"),
    **dict.fromkeys(("124", "125", "142", "163"), "redemption"),
    "137": "switch_in",
    **dict.fromkeys(("136", "138"), "switch_out"),
}
_SWITCH = "136"
#: They change the units in issue and are no subscription or redemption, so they are compared and never booked.
_ADJUSTMENTS = {"143": 1, "144": 1, "145": -1, "150": -1, "151": -1}
_SUCCESS = "0000"
#: They say who the investor is, and are left out of the rows that staff are shown.
_PRIVATE = ("AccountID", "DepositAcct", "CustomerNo", "Certificate", "InvestorName")

Values = dict[str, Any]


class _Fields(NamedTuple):
    values: dict[str, Value]
    file_date: date

    def text(self, name: str) -> str:
        return str(self.values.get(name) or "")

    def required(self, name: str) -> Any:
        if (value := self.values.get(name)) is None:
            raise Refusal(Problem(msg("The cell is empty."), column=name))
        return value

    def number(self, *names: str) -> Decimal:
        return sum((value for name in names if isinstance(value := self.values.get(name), Decimal)), ZERO)

    def day(self, *names: str) -> date | None:
        for name in (name for name in names if self.text(name).strip("0")):
            try:
                return as_date(self.text(name))
            except Refusal as refusal:
                raise Refusal(Problem(refusal.problems[0].message, column=name)) from None
        return None

    @property
    def counts(self) -> bool:
        return self.values.get("ReturnCode", _SUCCESS) == _SUCCESS


def _value(row: _Fields, kind: str, units: Decimal) -> Decimal:
    """Registrars differ on whether the amount includes the fee. The units at the NAV say which this one means."""
    amount, fee = row.required("ConfirmedAmount"), row.number("Charge")
    readings = [amount + fee, amount] if kind in ("redemption", "switch_out") else [amount - fee, amount]
    if kind == "initial":
        readings = [each + interest for interest in (row.number("Interest"), ZERO) for each in readings]
    worth = units * (row.number("NAV") or (kind == "initial"))
    return min(readings, key=lambda each: abs(each - worth)) if worth else readings[0]


def _confirmation(row: _Fields) -> Iterator[Values]:
    business = row.required("BusinessCode")
    if not row.counts or not (business in _TYPES or business in _ADJUSTMENTS):
        return
    if not (units := row.required("ConfirmedVol")):
        return
    kind, confirmed = _TYPES.get(business, "adjustment"), row.day("TransactionCfmDate") or row.file_date
    values = {
        "reference": row.required("TASerialNO"),
        "code": row.required("FundCode"),
        "type": kind,
        "application_date": row.day("TransactionDate"),
        "confirmation_date": confirmed,
        "settlement_date": row.day("TransferDateThroughClearingAgency"),
        "units": _ADJUSTMENTS[business] * abs(units) if kind == "adjustment" else abs(units),
        "amount": ZERO if kind == "adjustment" else abs(_value(row, kind, abs(units))),
        "fee_to_fund": row.number("OtherFee1", "BreachFeeBackToFund") if kind in ("redemption", "switch_out") else ZERO,
        "is_one_leg": business == _SWITCH,
    }
    yield values
    if business == _SWITCH:  # one record for both legs, of which the custodian may hold only one
        received = row.required("CfmVolOfTargetFund")
        yield values | {
            "reference": f"{values['reference']}-IN",
            "code": row.required("CodeOfTargetFund"),
            "type": "switch_in",
            "units": received,
            "amount": fen(received * row.required("TargetNAV")),
            "fee_to_fund": ZERO,
        }


def _dividend(row: _Fields) -> Iterator[Values]:
    if row.counts:
        yield {
            "reference": row.text("TASerialNO"),
            "code": row.required("FundCode"),
            "date": row.day("XRDate", "RegistrationDate", "TransactionCfmDate") or row.file_date,
            "amount": row.required("DividendAmount"),
        }


def _nav(row: _Fields) -> Iterator[Values]:
    if row.text("NetValueType") in ("", "0"):  # the others are prices for subscription and redemption
        yield {
            "code": row.required("FundCode"),
            "date": row.day("UpdateDate") or row.file_date,
            "unit_nav": trimmed(row.required("NAV")),
            "units": row.values.get("TotalFundVol"),
        }


class _Type(NamedTuple):
    layout: Layout
    read: Callable[[_Fields], Iterator[Values]]
    needs: str


TYPES = {
    "04": _Type(
        CONFIRMATIONS, _confirmation, "TASerialNO FundCode BusinessCode ReturnCode ConfirmedVol ConfirmedAmount"
    ),
    "06": _Type(DIVIDENDS, _dividend, "FundCode DividendAmount"),
    "07": _Type(NAVS, _nav, "FundCode NAV"),
}
_HEADINGS = {
    "reference": "TASerialNO",
    "code": "FundCode",
    "type": "BusinessCode",
    "application_date": "TransactionDate",
    "confirmation_date": "TransactionCfmDate",
    "units": "ConfirmedVol",
}


def read_registrar_file(file: DataFile) -> PlainTable:
    """Its sheet has a row for each line of the file, with the fields' names just above the first record."""
    layout, read, needs = TYPES[file.file_type]
    shown = [name for name in file.fields if not any(part in name for part in _PRIVATE)]
    rows: list[Row] = [*([] for _ in range(file.lines - 1)), shown]
    table = PlainTable(layout, Sheet("", rows), file.lines, {n: f for n, f in _HEADINGS.items() if f in file.fields})
    missing = [name for name in needs.split() if name not in file.fields]
    table.problems += [Problem(msg("The column is missing."), file.lines, name) for name in missing]
    for number, record in file.records():
        count = max(file.count, number - file.lines)  # the header's is proved only at the end
        limits.check_table(count, len(file.fields), count * len(file.fields))
        limits.check_problems(table.problems)
        values = file.values(number, record)
        rows.append([values[name] for name in shown])
        try:
            table.records += [Record(number, each) for each in (() if missing else read(_Fields(values, file.date)))]
        except Refusal as refusal:
            table.problems += [Problem(problem.message, number, problem.column) for problem in refusal.problems]
    return table
