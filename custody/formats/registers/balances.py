"""A register that comes as a JR/T 0017 file of type 05. It has accounts and units, and no names."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from itertools import islice

from custody.core.messages import Problem, Refusal, msg
from custody.formats import limits
from custody.formats.cells import as_date
from custody.formats.ofd import DataFile
from custody.formats.registers.batches import BATCH, Batch, Register

_FIELDS = {"account": "TAAccountID", "units": "TotalVolOfDistributorInTA", "fund": "FundCode"}


class BalanceRegister(Register):
    def __init__(self, file: DataFile) -> None:
        self._file, self._done = file, 0.0
        self.headings, self.problems = _FIELDS | {"date": "TransactionCfmDate"}, []

    def progress(self) -> float:
        return self._done

    def _read(self) -> Iterator[Batch]:
        try:
            summarised, day = self._survey()
            records = self._file.records()
            while some := list(islice(records, BATCH)):
                self._done = (some[-1][0] - self._file.lines) / max(self._file.count, 1)
                yield self._batch(some, summarised, day)
        except Refusal as refusal:
            self.problems += refusal.problems

    def _text(self, name: str, row: int, record: bytes) -> str:
        field = self._file.fields.get(name)
        text = str(field.read(row, record) or "") if field else ""
        if not text.isprintable():
            raise Refusal(Problem(msg("The field is not text in GB18030."), row, name))
        return text

    def _units(self, row: int, record: bytes) -> Decimal:
        units = self._file.fields[_FIELDS["units"]].read(row, record)
        if not isinstance(units, Decimal):
            raise Refusal(Problem(msg("The cell is empty."), row, _FIELDS["units"]))
        return units

    def _survey(self) -> tuple[set[str], date]:
        """The codes that have summary rows, whose detail rows would count the same units again, and the day."""
        if missing := [name for name in _FIELDS.values() if name not in self._file.fields]:
            raise Refusal(*(Problem(msg("The column is missing."), self._file.lines, name) for name in missing))
        summaries, details = defaultdict[str, Decimal](Decimal), defaultdict[str, Decimal](Decimal)
        days: set[str] = set()
        for row, record in self._file.records():
            if self._text("WholeFlag", row, record) == "0":
                cause = msg("The file holds only the balances that changed. A register needs them all.")
                raise Refusal(Problem(cause, row, "WholeFlag"))
            sums = details if self._text("DetailFlag", row, record) == "1" else summaries
            sums[self._text("FundCode", row, record)] += self._units(row, record)
            if len(sums) > limits.MOST_REGISTER_CODES:
                cause = msg("The file has more than {count} fund codes.", count=f"{limits.MOST_REGISTER_CODES:,}")
                raise limits.TooLarge(Problem(cause, row, "FundCode"))
            if len(days) < 2:
                days.add(self._text("TransactionCfmDate", row, record))
        if not days:
            raise Refusal(Problem(msg("The file is empty below its header."), self._file.lines))
        for code, units in summaries.items():
            if code in details and details[code] > units:
                cause = msg("The detail rows of {code} hold more units than its summary rows.", code=code)
                raise Refusal(Problem(cause, column="DetailFlag"))
        with suppress(Refusal):
            return set(summaries), as_date(days.pop()) if len(days) == 1 else self._file.date
        return set(summaries), self._file.date

    def _batch(self, records: list[tuple[int, bytes]], summarised: set[str], day: date) -> Batch:
        rows, accounts, amounts, codes = [], [], [], []
        for row, record in records:
            code, account = self._text("FundCode", row, record), self._text("TAAccountID", row, record)
            if (units := self._units(row, record)) < 0:
                self.object_to(row, "units", msg("{value} must not be negative.", value=units))
            elif not code or not account:
                self.object_to(row, "account" if code else "fund", msg("The cell is empty."))
            elif code not in summarised or self._text("DetailFlag", row, record) != "1":
                rows.append(row)
                accounts.append(account)
                amounts.append(f"{units:.2f}")
                codes.append(code)
        return Batch.of(rows, {"account": accounts, "units": amounts, "fund": codes, "date": [day] * len(rows)})
