"""Loading a bank statement. Overlapping ones store each line once, and two equal payments stay two."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from accounts.opening.kinds import plain_number
from accounts.reconciliation.feeds import BANK
from accounts.reconciliation.loaders.base import Advices, Values, advice, no_such_account
from accounts.reconciliation.loaders.routes import Routes, Unknown
from accounts.reconciliation.models import Advice, Arrival
from accounts.reconciliation.rules import balances
from custody.core.dates import business_today
from custody.core.messages import Problem, Refusal, msg, refuse_any
from custody.core.money import total
from custody.core.text import fold
from custody.formats.statements import STATEMENT, Statement
from custody.formats.tables import PlainTable, Record
from funds.intake.plans import Context, Plan
from funds.intake.rows import Fields
from funds.registry import services as registry
from funds.registry.models import Mandate

_TEXTS = ("reference", "counterparty", "counterparty_account", "memo")


def _fund(routes: Routes, table: Statement) -> Mandate:
    context, name = routes.context, fold(table.notes.holder)
    try:
        if table.account:
            return routes.holder(table.account, ("custody_bank",), (BANK,))
    except Unknown as error:
        if context.file.given_fund:
            fund = context.file.given_fund.fund.code
            raise Refusal(msg("{number} is not the custody account of {code}.", number=error, code=fund)) from None
        named = [each for each in context.mandates.values() if name and fold(each.fund.name) == name]
        if not named or named[0].accounts.filter(kind="custody_bank").exclude(number=None).exists():
            raise Refusal(no_such_account(str(error))) from None
        return context.mandate(named[0].fund.code)
    return context.mandate(None)


def _span(context: Context, table: Statement) -> tuple[date, date]:
    """The days that its title or its sender says it is for, and those of its lines."""
    notes, given = table.notes, context.file.given_date
    stated = [min(day, business_today()) for day in (notes.first, notes.last) if day] or ([given] if given else [])
    if not (days := [day for day in (*stated, *(record.values["date"] for record in table.records)) if day]):
        raise Refusal(Problem(msg("The statement has no lines and no period. Give its date."), table.header_row))
    return min(days), max(days)


def _lines(mandate: Mandate, days: Iterable[date]) -> dict[date, list[Advice]]:
    found = defaultdict(list)
    for line in Advice.objects.current().filter(mandate=mandate, feed=BANK, date__in=set(days)).order_by("pk"):
        found[line.date].append(line)
    return found


def _name_day(lines: Sequence[Values], stored: Sequence[Advice], *, by_reference: bool) -> list[str]:
    """A key for each of one day's lines: that of the stored line which it repeats, or a new one.

    Money that goes out, comes back and goes out again gives two lines alike in amount and balance. The bank's own
    references tell those apart, if both statements print the same kind.
    """
    alike, taken, keys = defaultdict(list), {line.key for line in stored}, []
    for old in stored:
        alike[old.amount, old.balance].append(old)
    for line in lines:
        others, own = alike[line["amount"], line["balance"]], set(line["reference"].split())
        same = [old for old in others if own & set(old.reference.split())]
        if same := same or [old for old in others if not (by_reference and own and old.reference)]:
            others.remove(same[0])
            keys.append(same[0].key)
        else:
            number = next(n for n in range(len(taken) + 1) if f"{line['key']}|{n}" not in taken)
            keys.append(f"{line['key']}|{number}")
            taken.add(keys[-1])
    return keys


def _joins(lines: Iterable[tuple[str, Any]], stored: Sequence[Advice]) -> bool:
    """Whether a day's new lines and its stored ones make one chain."""
    return balances.chains(list((dict(lines) | {line.key: line for line in stored}).values()))


def _opening(table: Statement) -> Decimal | None:
    line = table.in_time_order[0].values if table.in_time_order else None
    return line["balance"] - line["amount"] if line else table.notes.opening


def _unjoined(mandate: Mandate, first: date, table: Statement) -> Iterator[Problem]:
    """It stops nothing: the statement that comes between may be the next to arrive."""
    arrived = Arrival.objects.filter(mandate=mandate, feed=BANK, is_withdrawn=False, first__lt=first)
    before, opening = arrived.order_by("last", "pk").last(), _opening(table)
    if before and before.last < first and opening is not None and before.closing not in (None, opening):
        cause = msg(
            "It opens at {opening}, but the statement to {day} closed at {closing}. Lines between them are missing.",
            opening=f"{opening:,f}",
            day=before.last,
            closing=f"{before.closing:,f}",
        )
        yield Problem(cause, table.header_row)


class Statements(Advices):
    layout = STATEMENT

    def plan(self, context: Context, table: PlainTable) -> Plan:
        assert isinstance(table, Statement)
        refuse_any(table.problems)
        mandate, (first, last) = _fund(Routes(context), table), _span(context, table)
        registry.lock_fund(mandate)
        lines = [Record(record.row, record.values | {"mandate": mandate}) for record in table.in_time_order]
        plan = super().plan(context, replace(table, records=lines))
        amounts = [record.values["amount"] for record in lines]
        plan.warnings += _unjoined(mandate, first, table)
        plan.facts = [
            (msg("Fund"), mandate),
            (msg("Account number"), table.account),
            (msg("Period"), f"{first} – {last}"),
            (msg("Money in"), total(amount for amount in amounts if amount > 0)),
            (msg("Money out"), total(-amount for amount in amounts if amount < 0)),
            (msg("Closing balance"), lines[-1].values["balance"] if lines else table.notes.closing),
            *plan.counts,
        ]
        return plan

    def advices(self, routes: Routes, table: Statement, values: Values) -> Iterator[Fields]:
        figures = {name: values[name] for name in ("amount", "balance")}
        texts = {name: values[name] or "" for name in _TEXTS} | {"account": plain_number(table.account)[:64]}
        name = "{amount}|{balance}".format(**figures)
        yield advice(values["mandate"], BANK, values["date"], name, **figures, **texts)

    def named(self, routes: Routes, read: PlainTable) -> list[Record]:
        days = defaultdict(list)
        for record in read.records:
            days[record.values["date"]].append(record.values)
        stored = _lines(read.records[0].values["mandate"], days) if days else {}
        for day, lines in days.items():
            keys = _name_day(lines, stored[day], by_reference=True)
            if stored[day] and not _joins(zip(keys, (Advice(**line) for line in lines), strict=True), stored[day]):
                keys = _name_day(lines, stored[day], by_reference=False)
            for line, key in zip(lines, keys, strict=True):
                line["key"] = key
        return read.records

    def content(self) -> set[str]:
        """The same line is worded differently from one export to the next."""
        return set()

    def label(self, row: Advice) -> str:
        return f"{row.date} {row.amount:+,f}"

    def left_out(self, rows: Sequence[Advice]) -> Iterator[Advice]:
        """If a day's lines do not chain with those loaded for it, the file is a correction that replaces them."""
        days: dict[date, dict[str, Advice]] = defaultdict(dict)
        for row in rows:
            days[row.date][row.key] = row
        for day, stored in _lines(rows[0].mandate, days).items() if rows and rows[0].mandate else ():
            if not _joins(days[day].items(), stored):
                yield from (line for line in stored if line.key not in days[day])

    def arrivals(self, routes: Routes, read: PlainTable) -> Iterator[Arrival]:
        assert isinstance(read, Statement)
        (first, last), lines = _span(routes.context, read), [record.values for record in read.in_time_order]
        routes.check_day(None, first)
        yield Arrival(
            mandate=_fund(routes, read),
            feed=BANK,
            account=plain_number(read.account)[:64],
            first=first,
            last=last,
            opening=_opening(read),
            closing=lines[-1]["balance"] if lines else read.notes.closing,
        )
