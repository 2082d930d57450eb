"""What every loader of advices does."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any, ClassVar

from accounts.reconciliation import services
from accounts.reconciliation.loaders.routes import Routes, Unknown
from accounts.reconciliation.models import Advice, Arrival
from custody.core.messages import Message, Refusal, msg
from custody.formats.tables import PlainTable, Record
from funds.intake.plans import Context, Plan
from funds.intake.rows import Change, Fields, RowLoader
from funds.registry import services as registry
from funds.registry.models import Mandate

Values = Mapping[str, Any]
_MOST_NAMED = 5


def advice(mandate: Mandate | None, feed: str, day: date, name: str, **fields: object) -> Fields:
    """`name` tells it from the fund's other advices of that feed and day."""
    key = f"{mandate.pk if mandate else ''}|{day}|{name}"
    return {"mandate": mandate, "feed": feed, "date": day, "key": key, **fields}


class Advices(RowLoader[Advice]):
    model, identity, dated_by = Advice, ("custodian_id", "feed", "key"), "date"
    #: A file has all that there is of its accounts and days, so that what it leaves out is taken back.
    is_complete: ClassVar[bool] = False
    #: Rows of one name are parts of one figure. Otherwise they are different things, and are numbered.
    adds_up: ClassVar[bool] = False
    #: A later file replaces an earlier one with no approval, as the manager's valuation tables do.
    has_versions: ClassVar[bool] = False
    #: Its rows may be for days to come.
    looks_ahead: ClassVar[bool] = False

    @abstractmethod
    def advices(self, routes: Routes, table: Any, values: Values) -> Iterable[Fields]:
        """From one row of the file."""

    def reader(self, context: Context) -> Callable[[Values], Fields]:
        return lambda values: {n: v for n, v in values.items() if n != "deal"} | {"custodian": context.custodian}

    def label(self, row: Advice) -> str:
        return f"{row.date} {row.reference or row.subject or row.account}"

    def mandate_of(self, row: Advice) -> Mandate | None:
        return row.mandate

    def closed_days(self, changes: Sequence[Change[Advice]]) -> Iterable[tuple[int, Mandate, date]]:
        return ()

    def overwrites(self, old: Advice, new: Advice, name: str) -> bool:
        return not self.has_versions

    def left_out(self, rows: Sequence[Advice]) -> Iterator[Advice]:
        if not self.is_complete or not rows:
            return
        covered, keys = {(r.mandate_id, r.feed, r.account, r.date) for r in rows}, {(r.feed, r.key) for r in rows}
        near = {f"{name}__in": {getattr(row, name) for row in rows} for name in ("custodian_id", "feed", "date")}
        for old in Advice.objects.current().filter(**near).order_by("pk"):
            if (old.mandate_id, old.feed, old.account, old.date) in covered and (old.feed, old.key) not in keys:
                yield old

    def plan(self, context: Context, table: PlainTable) -> Plan:
        registry.lock(context.custodian.pk, market=self.is_market)
        routes, read = Routes(context), replace(table, records=[], problems=list(table.problems))
        unknown = self._route(routes, table, read)
        read.records = self.named(routes, read)
        plan, arrivals = super().plan(context, read), list(self.arrivals(routes, read))
        plan.mandates |= {arrival.mandate for arrival in arrivals if arrival.mandate}
        registry.lock(context.custodian.pk, plan.mandates)
        self._pass_over(plan, table, unknown, has_others=bool(read.records))
        plan.apply = partial(self._store, context, plan.apply, arrivals)
        if len(plan.mandates) == 1 and context.file.origin == context.custodian:
            plan.link = next(iter(plan.mandates)).url("fund_reconciliation")
        if not plan.problems:
            self.extend(plan, routes, read)
        return plan

    def extend(self, plan: Plan, routes: Routes, read: PlainTable) -> None:
        """Whatever else the file does."""
        return

    def _route(self, routes: Routes, table: PlainTable, read: PlainTable) -> dict[str, int]:
        """Fills `read`, and gives the first row of each account that no fund has."""
        unknown: dict[str, int] = {}
        for record in table.records:
            try:
                for fields in self.advices(routes, table, record.values):
                    if not self.looks_ahead:
                        routes.check_day(fields["mandate"], fields["date"])
                    read.records.append(Record(record.row, fields))
            except Unknown as error:
                unknown.setdefault(str(error), record.row)
            except Refusal as refusal:
                read.problems += [table.problem(record.row, p.column or "", p.message) for p in refusal.problems]
        return unknown

    def _pass_over(self, plan: Plan, table: PlainTable, unknown: dict[str, int], *, has_others: bool) -> None:
        if not unknown:
            return
        numbers = ", ".join([*unknown][:_MOST_NAMED]) + " …" * (len(unknown) > _MOST_NAMED)
        at = partial(table.problem, min(unknown.values()), "account")
        plan.is_shared = True
        if has_others:
            plan.warnings.append(at(msg("The rows of {numbers} are passed over: no fund has it.", numbers=numbers)))
        else:
            plan.problems.append(at(no_such_account(numbers)))

    def named(self, routes: Routes, read: PlainTable) -> list[Record]:
        """The records, each with a key of its own."""
        first, seen = dict[tuple[str, str], Record](), Counter[tuple[str, str]]()
        for record in read.records:
            values = record.values
            seen[name := (values["feed"], values["key"])] += 1
            if self.adds_up and name in first:
                for figure in values.keys() & {"amount", "quantity"}:
                    first[name].values[figure] += values[figure]
            else:
                values["key"] += f"#{seen[name]}" * (seen[name] > 1)
                first[values["feed"], values["key"]] = record
        return list(first.values())

    def arrivals(self, routes: Routes, read: PlainTable) -> Iterator[Arrival]:
        covered = ((v["mandate"], v["feed"], v.get("account", ""), v["date"]) for v in (r.values for r in read.records))
        for mandate, feed, account, day in dict.fromkeys(covered):
            yield Arrival(mandate=mandate, feed=feed, account=account, first=day, last=day)

    def _store(self, context: Context, apply: Callable[[], object], arrivals: list[Arrival]) -> None:
        apply()
        for arrival in arrivals:
            arrival.custodian, arrival.file = context.custodian, context.file
        Arrival.objects.bulk_create(arrivals)
        for mandate in dict.fromkeys(arrival.mandate for arrival in arrivals):
            services.request(mandate or context.custodian)


def no_such_account(numbers: str) -> Message:
    return msg("No fund has the account {numbers}. Record it under the fund's accounts first.", numbers=numbers)
