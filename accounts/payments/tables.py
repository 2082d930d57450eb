"""An instruction in words, for its page, its checker, its approver and its print."""

from django.utils.translation import gettext as _

from accounts.payments.checks import LABELS
from accounts.payments.models import Instruction
from accounts.payments.rules import kinds
from accounts.payments.rules.findings import OUTCOMES, Outcome
from custody.core.messages import Message
from custody.core.money import trimmed
from custody.portal.grid import Column, Grid
from custody.portal.values import Badge
from funds.terms.schema import FEE_NAMES

_NAMES: dict[str, dict] = {"kind": kinds.KINDS, "deal": kinds.DEALS, "fee": FEE_NAMES, "expense": kinds.EXPENSE_KINDS}
_TONES = {Outcome.PASS: "success", Outcome.FAIL: "danger", Outcome.UNLAWFUL: "danger"}


def statement(instruction: Instruction) -> list[tuple[Message, object]]:
    """What the manager stated."""
    content = instruction.content
    content |= {name: trimmed(content[name]) for name in ("quantity", "price") if content[name]}
    return [(LABELS[name], _NAMES.get(name, {}).get(value, value)) for name, value in content.items() if value]


def findings_grid(instruction: Instruction) -> Grid:
    columns = [
        Column(_("Check on the instruction"), "title", style="tight"),
        Column(_("Result"), lambda each: Badge(OUTCOMES[each.outcome], _TONES.get(each.outcome, "warning"))),
        Column(_("Reason"), "reason", style="prose"),
        Column(_("Clause"), "clause_number", style="tight"),
    ]
    return Grid(_("Checks"), columns, instruction.findings)
