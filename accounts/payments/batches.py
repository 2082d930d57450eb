"""The plain table of instructions: as a manager's signed batch, or as a file that the custodian loads."""

from collections.abc import Callable
from datetime import date
from functools import partial

from accounts.payments import receiving
from accounts.payments.models import Instruction
from custody.core.messages import Problem, Refusal, msg
from custody.formats.instructions import INSTRUCTIONS
from custody.formats.tables import PlainTable, Record
from funds.intake.plans import Context, Plan
from funds.intake.rows import in_column
from funds.registry import services as registry
from funds.registry.models import Mandate

MandateOf = Callable[[str | None], Mandate]


def _draft(record: Record, mandate_of: MandateOf) -> Instruction:
    values = dict(record.values)
    day, _, hour = str(values["pay_on"]).partition(" ")
    values |= {"pay_on": date.fromisoformat(day), "pay_by": values.get("pay_by") or hour}
    return receiving.draft(in_column("fund", mandate_of, values.get("fund")), values)


def read(table: PlainTable, mandate_of: MandateOf) -> tuple[dict[int, Instruction], list[Problem]]:
    """Each row's instruction, not saved, and what is wrong."""
    drafts: dict[int, Instruction] = {}
    problems, first = list(table.problems), dict[tuple[int, str], int]()
    for record in table.records:
        try:
            new = drafts[record.row] = _draft(record, mandate_of)
        except Refusal as refusal:
            problems += [table.problem(record.row, p.column or "kind", p.message) for p in refusal.problems]
            continue
        if (row := first.setdefault((new.mandate_id, new.reference), record.row)) != record.row:
            message = msg("{name} appears twice: also in row {row}.", name=new, row=row)
            problems.append(table.problem(record.row, "reference", message))
    return drafts, problems


def unseen(table: PlainTable, drafts: dict[int, Instruction], problems: list[Problem]) -> list[Instruction]:
    """With the funds' locks held. A number that came before with other content is added to the problems."""
    found = []
    for row, new in drafts.items():
        try:
            if not receiving.earlier(new):
                found.append(new)
        except Refusal as refusal:
            problems.append(table.problem(row, "reference", refusal.problems[0].message))
    problems.sort(key=lambda problem: problem.row or 0)
    return found


class Loader:
    """Nobody has signed such a file in the portal, so its instructions are checked as paper ones are."""

    kind, title = INSTRUCTIONS.kind, INSTRUCTIONS.title

    def plan(self, context: Context, table: PlainTable) -> Plan:
        drafts, problems = read(table, context.mandate)
        mandates = {new.mandate for new in drafts.values()}
        registry.lock(context.custodian.pk, mandates)
        new = unseen(table, drafts, problems)
        plan = Plan(
            mandates, len(new), len(drafts) - len(new), problems=problems, apply=partial(self.apply, context, new)
        )
        if len(mandates) == 1:
            plan.link = next(iter(mandates)).url("fund_instructions")
        return plan

    def apply(self, context: Context, new: list[Instruction]) -> None:
        for each in new:
            receiving.receive(context.actor, each, Instruction.Channel.FILE)
