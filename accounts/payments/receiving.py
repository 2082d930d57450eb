"""Taking an instruction in, by whatever way it comes, and judging it again as things change."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any

from django.utils import timezone

from accounts.payments import authority, checks, progress
from accounts.payments.checks import Assessment
from accounts.payments.models import Instruction
from accounts.payments.models.instructions import CONTENT, Status
from accounts.payments.rules import kinds
from accounts.payments.rules.findings import Outcome
from custody.access.actors import Actor
from custody.access.models import User
from custody.core.messages import Refusal, msg
from custody.core.money import fen
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.terms.parts import joined

_NUMBERS = ("quantity", "price", "maturity")
_ONLY_DEAL = {"deposit": "deposit", "new_issue": "buy", "purchase": "buy"}


def draft(mandate: Mandate, values: Mapping[str, Any]) -> Instruction:
    """Not saved. What a sender left out is read from the purpose, and what does not belong to the kind is refused."""
    content: dict[str, Any] = {name: values.get(name) or (None if name in _NUMBERS else "") for name in CONTENT}
    purpose = content["purpose"]
    kind = content["kind"] = content["kind"] or kinds.kind_of(purpose)
    if content["deal"] not in ("", _ONLY_DEAL.get(kind)) and (kind != "interbank" or content["deal"] == "deposit"):
        raise Refusal(msg("This kind of instruction cannot settle that kind of deal."))
    for name, owner in (("fee", "fee"), ("period", "fee"), ("expense", "expense")):
        if content[name] and kind != owner:
            raise Refusal(msg("“{field}” does not belong to this kind of instruction.", field=checks.LABELS[name]))
    if kind == "interbank":
        content["deal"] = content["deal"] or kinds.deal_of(purpose)
    elif kind == "fee":
        content["fee"] = content["fee"] or kinds.fee_of(purpose)
        content["period"] = content["period"] or kinds.month_of(purpose)
    elif kind == "expense":
        content["expense"] = content["expense"] or kinds.expense_of(purpose)
    content |= {"deal": _ONLY_DEAL.get(kind, content["deal"]), "amount": fen(content["amount"])}
    return Instruction(mandate=mandate, manager=funds.current_manager(mandate), **content)


def earlier(new: Instruction) -> Instruction | None:
    """The same instruction, if it came before. Another under its number is refused."""
    old = new.mandate.instructions.filter(manager=new.manager, reference=new.reference).first()
    if old and old.digest != new.digest:
        differing = [checks.LABELS[name] for name in CONTENT if getattr(old, name) != getattr(new, name)]
        raise Refusal(
            msg(
                "Instruction {name} came before with other content ({fields}). A new one needs a new number.",
                name=new,
                fields=joined(*differing),
            )
        )
    return old


def receive(
    actor: Actor,
    new: Instruction,
    channel: str,
    people: tuple[User, User] | tuple[None, None] = (None, None),
    arrived_at: datetime | None = None,
) -> Instruction:
    """With the fund's lock held. One that fails its checks is stored too, as refused."""
    if old := earlier(new):
        return old
    new.channel, (new.sender, new.signer) = channel, people
    new.arrived_at = new.received_at = arrived_at or timezone.now()
    new.notice = authority.in_force(new.mandate, new.arrived_at)
    new.save()
    assessment = checks.assess(new)
    progress.move(actor, new, Status.RECEIVED, *assessment.reasons(Outcome.LATE))
    _follow(actor, new, assessment)
    return new


def reconsider(actor: Actor, instruction: Instruction) -> None:
    """For one that is not yet approved, with the fund's lock held. A hold that ends makes it received anew."""
    assessment = checks.assess(instruction)
    if instruction.status == Status.HELD and not instruction.is_stopped and not assessment.obstacles:
        instruction.received_at = timezone.now()
        assessment = checks.assess(instruction)
        reasons = msg("Its hold has ended."), *assessment.reasons(Outcome.LATE)
        progress.move(actor, instruction, Status.RECEIVED, *reasons, received_at=instruction.received_at)
    elif instruction.status == Status.CHECKED and not assessment.obstacles and new_doubts(instruction, assessment):
        progress.move(actor, instruction, Status.RECEIVED, msg("It has to be checked again."), checker=None)
    _follow(actor, instruction, assessment)


def new_doubts(instruction: Instruction, assessment: Assessment) -> bool:
    """Whether the checks raise something that its checker did not see."""
    seen = replace(assessment, findings=instruction.findings).reasons(Outcome.DOUBT)
    return any(reason not in seen for reason in assessment.reasons(Outcome.DOUBT))


def _follow(actor: Actor, instruction: Instruction, assessment: Assessment) -> None:
    progress.keep(instruction, assessment)
    if faults := assessment.reasons(Outcome.FAIL, Outcome.UNLAWFUL):
        progress.move(actor, instruction, Status.REFUSED, *faults)
        if unlawful := [finding for finding in assessment.findings if finding.outcome == Outcome.UNLAWFUL]:
            progress.report_unlawful(actor, instruction, unlawful)
    elif assessment.outcome == Outcome.HOLD and instruction.status != Status.HELD:
        progress.move(actor, instruction, Status.HELD, *assessment.reasons(Outcome.HOLD), checker=None)
