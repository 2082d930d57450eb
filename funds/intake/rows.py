"""The one way that a plain table's rows are loaded: new, unchanged, or a correction."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property, partial
from typing import Any, ClassVar, Generic, TypeVar, cast

from django.db.models import QuerySet

from custody.core.messages import Message, Problem, Refusal, msg
from custody.core.money import trimmed
from custody.formats.tables import Layout, PlainTable
from custody.runtime import bulk
from custody.runtime.compiled import compiled
from funds.intake.models import SourcedRow
from funds.intake.plans import Context, Correction, Plan
from funds.registry import services as registry
from funds.registry.models import Mandate

M = TypeVar("M", bound=SourcedRow)
T = TypeVar("T")
Fields = dict[str, Any]
Fault = tuple[int, str, Message]  # the row, the column's name and what is wrong


def fault(column: str, message: Message) -> Refusal:
    return Refusal(Problem(message, column=column))


def in_column(column: str, find: Callable[..., T], *arguments: object) -> T:
    try:
        return find(*arguments)
    except Refusal as refusal:
        raise fault(column, refusal.problems[0].message) from None


@dataclass
class Change(Generic[M]):
    """With no `old` the row is new, and with no `new` it is cancelled."""

    row: int
    old: M | None
    new: M | None
    differing: list[str] = field(default_factory=list)

    @property
    def sides(self) -> list[M]:
        return [side for side in (self.old, self.new) if side is not None]


#: Each is told of the changes, in the transaction that makes them.
on_change: list[Callable[[Sequence[Change[Any]]], None]] = []
#: Each gives what should make a second person look at the changes before they are made.
cautions: list[Callable[[Sequence[Change[Any]]], Iterable[Fault]]] = []


class RowLoader(ABC, Generic[M]):
    layout: ClassVar[Layout]
    model: type[M]
    #: The fields that identify a row.
    identity: ClassVar[Sequence[str]]
    #: The column that a closed day is reported in.
    dated_by: ClassVar[str]
    #: Market data belongs to the custodian, and not to one of its funds.
    is_market: ClassVar[bool] = False

    def __init__(self) -> None:
        self.kind, self.title = self.layout.kind, self.layout.title

    @abstractmethod
    def reader(self, context: Context) -> Callable[[Mapping[str, Any]], Fields]:
        """From a row's values to the model's fields. A field that is left out keeps the value it had."""

    @abstractmethod
    def label(self, row: M) -> str:
        """What people call the row."""

    @abstractmethod
    def closed_days(self, changes: Sequence[Change[M]]) -> Iterable[tuple[int, Mandate, date]]:
        """The row, fund and day wherever a change would alter a closed day."""

    def mandate_of(self, row: M) -> Mandate | None:
        return None

    def check(self, changes: Sequence[Change[M]]) -> Iterable[Fault]:
        """What is wrong with the changes taken together."""
        return ()

    def doubts(self, rows: Sequence[M]) -> Iterable[Fault]:
        """What looks mistyped in rows that can be loaded."""
        return ()

    def overwrites(self, old: M, new: M, name: str) -> bool:
        """Whether another value in this field is a correction, and not just the filling of a blank.

        With no name: whether removing the row, or bringing it back, is one.
        """
        return True

    def left_out(self, rows: Sequence[M]) -> Iterable[M]:
        """The stored rows that a file takes back by not having them."""
        return ()

    def plan(self, context: Context, table: PlainTable) -> Plan:
        registry.lock(context.custodian.pk, market=self.is_market)
        plan, read = Plan(problems=list(table.problems)), self.reader(context)
        rows = self._distinct(plan, table, self._read(plan, table, read, context))
        plan.mandates = {mandate for row, _ in rows if (mandate := self.mandate_of(row))}
        registry.lock(context.custodian.pk, plan.mandates)
        changes = [*self._changes(plan, table, rows), *self._withdrawals(plan, table, [row for row, _ in rows])]
        self.judge(plan, changes, table.problem)
        plan.needs_approval += [table.problem(*found) for caution in cautions for found in caution(changes)]
        added = [change.new for change in changes if change.new]
        if added and not plan.problems:
            plan.warnings += [table.problem(*found) for found in self.doubts(added)]
        for problems in (plan.problems, plan.needs_approval, plan.warnings):
            problems.sort(key=lambda problem: problem.row or 0)
        plan.apply = partial(self.apply, changes)
        return plan

    def judge(self, plan: Plan, changes: Sequence[Change[M]], locate: Callable[[int, str, Message], Problem]) -> None:
        if not changes:
            return
        told = set()
        for row, mandate, day in self.closed_days(changes):
            plan.reopen_from(mandate, day)
            if row not in told:
                told.add(row)
                message = msg(
                    "{day} is a closed day for {code}. Reopening it needs approval in the portal.",
                    day=day,
                    code=mandate.fund.code,
                )
                plan.needs_approval.append(locate(row, self.dated_by, message))
        if not plan.problems:
            plan.problems += [locate(*found) for found in self.check(changes)]

    def apply(self, changes: Sequence[Change[M]]) -> None:
        rows = self.model._default_manager
        if replaced := [change.old.pk for change in changes if change.old]:
            rows.filter(pk__in=replaced).update(superseded=True)
        bulk.create([change.new for change in changes if change.new])
        for listener in on_change:
            listener(changes)

    @cached_property
    def _stored(self) -> Callable[..., list[M]]:
        """Given the values wanted in each field of the identity."""

        def build(*wanted: object) -> QuerySet[M]:
            lookups = {f"{name}__among": values for name, values in zip(self.identity, wanted, strict=True)}
            # Apart, since each half has an index of its own.
            current, earlier = (self.model._default_manager.filter(superseded=s, **lookups) for s in (False, True))
            return cast(QuerySet[M], current.union(earlier, all=True).order_by("pk"))

        return compiled(build)

    def _key(self, row: M) -> tuple[object, ...]:
        return tuple(getattr(row, name) for name in self.identity)

    def _read(
        self, plan: Plan, table: PlainTable, read: Callable[[Mapping[str, Any]], Fields], context: Context
    ) -> Iterator[tuple[M, Fields]]:
        for record in table.records:
            try:
                fields = read(record.values)
            except Refusal as refusal:
                plan.problems += [table.problem(record.row, p.column or "", p.message) for p in refusal.problems]
            else:
                yield self.model(source=context.file, row=record.row, **fields), fields

    def _distinct(self, plan: Plan, table: PlainTable, rows: Iterable[tuple[M, Fields]]) -> list[tuple[M, Fields]]:
        """Market data may repeat itself. A fund's row given twice might be two deals, so it is refused."""
        first: dict[object, tuple[M, Fields]] = {}
        for row, fields in list(rows):
            earlier, same = first.setdefault(self._key(row), (row, fields))
            if earlier is not row and not (self.is_market and same == fields):
                message = msg("{name} appears twice: also in row {row}.", name=self.label(row), row=earlier.row)
                plan.problems.append(table.problem(row.row, self.layout.columns[0].name, message))
        return list(first.values())

    def _changes(self, plan: Plan, table: PlainTable, rows: list[tuple[M, Fields]]) -> Iterator[Change[M]]:
        wanted = [{getattr(row, name) for row, _ in rows} for name in self.identity]
        stored = {self._key(old): old for old in self._stored(*wanted)}  # the latest of each
        for row, fields in rows:
            old = stored.get(self._key(row))
            if old is None or old.superseded:
                self._note_new(plan, table, row, was_cancelled=old is not None)
                yield Change(row.row, None, row)
                continue
            for name in self.content() - fields.keys():
                setattr(row, name, getattr(old, name))
            self.merge(old, row)
            differing = sorted(name for name in self.content() if getattr(old, name) != getattr(row, name))
            if differing:
                self._note_corrections(plan, table, old, row, differing)
                yield Change(row.row, old, row, differing)
            else:
                plan.unchanged += 1

    def _withdrawals(self, plan: Plan, table: PlainTable, rows: Sequence[M]) -> Iterator[Change[M]]:
        for old in self.left_out(rows):
            if self.overwrites(old, old, ""):
                message = msg(
                    "{name} was loaded before, and is not in this file. Removing it needs approval in the portal.",
                    name=self.label(old),
                )
                plan.needs_approval.append(Problem(message, table.header_row))
                plan.corrections.append(Correction(old.row, self.label(old), "", msg("Loaded"), msg("Cancelled")))
            else:
                plan.new += 1
            yield Change(table.header_row, old, None)

    def content(self) -> set[str]:
        fields = {each.name for each in self.model._meta.concrete_fields if not each.is_relation}
        return fields - {"id", "row", "superseded"}

    def merge(self, old: M, new: M) -> None:
        """Carry over whatever else the old row knew."""
        return

    def _note_new(self, plan: Plan, table: PlainTable, row: M, *, was_cancelled: bool) -> None:
        """Two people cancelled the row, so one person sending its file again does not bring it back."""
        if not (was_cancelled and self.overwrites(row, row, "")):
            plan.new += 1
            return
        message = msg("{name} was cancelled. Loading it again needs approval in the portal.", name=self.label(row))
        problem = table.problem(row.row, self.layout.columns[0].name, message)
        plan.needs_approval.append(problem)
        plan.corrections.append(
            Correction(row.row, self.label(row), problem.column or "", msg("Cancelled"), msg("Loaded"))
        )

    def _note_corrections(self, plan: Plan, table: PlainTable, old: M, new: M, differing: list[str]) -> None:
        overwritten = [name for name in differing if self.overwrites(old, new, name)]
        plan.new += not overwritten
        for name in overwritten:
            before, after = (_readable(getattr(side, name)) for side in (old, new))
            message = msg(
                "{name} was loaded with {before}, and here has {after}. A correction needs approval in the portal.",
                name=self.label(new),
                before=before,
                after=after,
            )
            problem = table.problem(new.row, name, message)
            plan.needs_approval.append(problem)
            plan.corrections.append(Correction(new.row, self.label(new), problem.column or name, before, after))


def _readable(value: Any) -> object:
    if isinstance(value, dict):
        return ", ".join(f"{name}: {text}" for name, text in sorted(value.items()))
    return "—" if value is None else trimmed(value) if isinstance(value, Decimal) else value
