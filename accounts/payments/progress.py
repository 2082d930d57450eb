"""The one way that an instruction's status changes. Callers hold the fund's lock."""

from collections.abc import Iterable

from django.db.models import Q
from django.utils import timezone

from accounts.payments import hooks
from accounts.payments.checks import Assessment
from accounts.payments.models import Instruction, Progress
from accounts.payments.models.instructions import Status, Tie
from accounts.payments.rules.findings import Finding
from custody.access import approvals
from custody.access.actors import Actor
from custody.access.models import Approval
from custody.access.roles import Ability
from custody.audit import trail
from custody.core.dates import business_today
from custody.core.digests import jsonable
from custody.core.messages import Message, msg
from funds.duties import services as duties
from funds.terms.parts import joined

STATUSES = {
    Status.RECEIVED: msg("Received"),
    Status.HELD: msg("On hold"),
    Status.CHECKED: msg("Checked"),
    Status.APPROVED: msg("Approved"),
    Status.EXECUTED: msg("Executed"),
    Status.CONFIRMED: msg("Confirmed"),
    Status.REFUSED: msg("Refused"),
    Status.CANCELLED: msg("Cancelled"),
    Status.FAILED: msg("Failed"),
}
#: The manager has to act on these, and the custodian on those.
_MAILED = (Status.HELD, Status.REFUSED, Status.FAILED)
_FOR_CUSTODIAN = (Status.RECEIVED, Status.CANCELLED, Status.FAILED)
_ENDED = (Status.REFUSED, Status.CANCELLED, Status.FAILED)


def save(instruction: Instruction, **changes: object) -> None:
    for name, value in changes.items():
        setattr(instruction, name, value)
    instruction.save(update_fields=list(changes))


def stored_ties(ties: Iterable[Tie]) -> object:
    return jsonable(list(ties))


def keep(instruction: Instruction, assessment: Assessment) -> None:
    """What the checks found last is what both sides are shown."""
    findings, ties = [each.to_json() for each in assessment.findings], stored_ties(assessment.ties)
    if (findings, ties) != (instruction.stored_findings, instruction.stored_ties):
        save(instruction, stored_findings=findings, stored_ties=ties)


def move(actor: Actor, instruction: Instruction, status: Status, *reasons: Message, **changes: object) -> None:
    save(instruction, status=status, **changes)
    mandate, reason = instruction.mandate, joined(*reasons) if reasons else None
    step = Progress.objects.create(
        instruction=instruction, status=status, message=reason and reason.to_json(), at=timezone.now()
    )
    facts = {"instruction": instruction.pk, "digest": instruction.digest, "status": status.value}
    trail.record(actor, "instruction.moved", mandate.scope, reference=instruction.reference, **facts)
    _withdraw_requests(instruction)
    news = joined(STATUSES[status], reason)
    message = msg("{fund}, instruction {name}: {news}", fund=mandate, name=instruction, news=news)
    told = (instruction.subject, str(step.pk), message, instruction.get_absolute_url())
    if status in _FOR_CUSTODIAN:
        duties.notify(actor, [mandate.scope], *told, ability=Ability.SETTLE)
    mail_to = [Ability.SEND_INSTRUCTIONS] if status in _MAILED else []
    duties.notify(actor, [f"mandate:{instruction.manager_id}"], *told, ability=Ability.READ_PAYMENTS, mail_to=mail_to)


def _withdraw_requests(instruction: Instruction) -> None:
    """A check's request holds only until the next move. Once it has ended unpaid, no request about it does."""
    about = Q(action__startswith="instructions.") if instruction.status in _ENDED else Q(action="instructions.approve")
    scopes = instruction.mandate.scope, f"mandate:{instruction.manager_id}"
    approvals.lapse(Approval.objects.filter(about, scope__in=scopes, subject__startswith=f"{instruction.pk}:"))


def report_unlawful(actor: Actor, instruction: Instruction, findings: list[Finding]) -> None:
    message = msg(
        "Instruction {name} for {amount} was refused as unlawful: {reason}",
        name=instruction,
        amount=f"{instruction.amount:,f}",
        reason=joined(*(finding.reason for finding in findings)),
    )
    case = hooks.Case(
        mandate=instruction.mandate,
        kind="unlawful_instruction",
        key=instruction.subject,
        subject=instruction.reference,
        day=business_today(),
        message=message,
        clause=findings[0].clause_number,
        deadline=None,
        link=instruction.get_absolute_url(),
    )
    hooks.open_case(actor, case)
