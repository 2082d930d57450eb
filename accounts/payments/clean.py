"""Which instructions may be approved for payment in bulk."""

from collections.abc import Sequence

from accounts.payments.models import Instruction
from accounts.payments.models.instructions import Status
from accounts.payments.rules.findings import Outcome
from custody.access.models import Approval
from custody.core.messages import Message, msg
from custody.workflows.models import Taken


def instructions(requests: Sequence[Approval]) -> dict[Approval, object]:
    """Sent through the portal or the API, with every check passed, and nothing that the checker noted or chose."""
    targets = [each.payload["target"] for each in requests]
    checked = Instruction.objects.filter(status=Status.CHECKED, charged_to="").in_bulk(targets)
    checks = Taken.objects.filter(workflow="instructions", step="check", target__in=targets).order_by("pk")
    notes = {each.target: each.data.get("note") for each in checks}
    clean = {pk: each for pk, each in checked.items() if _has_passed(each) and not notes.get(pk)}
    return {each: _line(clean[each.payload["target"]]) for each in requests if each.payload["target"] in clean}


def _has_passed(instruction: Instruction) -> bool:
    return not instruction.is_on_paper and {each["outcome"] for each in instruction.stored_findings} == {Outcome.PASS}


def _line(each: Instruction) -> Message:
    return msg(
        "{amount} to {payee} ({account}) on {day}, for {purpose}",
        amount=f"{each.amount:,f}",
        payee=each.payee_name,
        account=each.payee_account,
        day=each.pay_on,
        purpose=each.purpose,
    )
