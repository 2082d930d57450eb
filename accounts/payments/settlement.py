"""Money that settles without an instruction of ours: confirming it, failing it, and telling of it when it is late."""

from datetime import date

from django.db import transaction

from accounts.books import cash
from accounts.books import services as posting
from accounts.payments import execution, expected, review
from accounts.payments.expected import Expected
from accounts.payments.telling import tell_both
from custody.access.actors import Actor
from custody.audit import trail
from custody.core.dates import business_today
from custody.core.messages import Refusal, msg
from funds.registry import services as registry
from funds.registry.models import Mandate


@transaction.atomic
def confirm(actor: Actor, mandate: Mandate, movement: Expected, day: date, evidence: str) -> None:
    """The money has moved. One that failed before moves in the books now."""
    if movement.instruction:
        execution.confirm(actor, movement.instruction, day, evidence)
        return
    registry.lock_fund(mandate)
    now = expected.find(mandate, movement.key)
    if now is None or now.group is None or now.is_confirmed:
        return
    posting.record_payments(mandate, day, [tie.payment() for tie in now.group.ties])
    trail.record(actor, "settlement.confirmed", mandate.scope, key=now.key, amount=now.amount, evidence=evidence)
    review.request(mandate)


def require_failable(movement: Expected) -> None:
    assert movement.group
    if movement.group.members[0].item.kind == cash.INCOME:
        raise Refusal(msg("A coupon or a dividend that is not paid is written down by a voucher."))
    if movement.has_failed:
        raise Refusal(msg("It is already recorded as failed."))
    if movement.day > business_today():
        raise Refusal(msg("{day} has not come yet.", day=movement.day))


def fail(actor: Actor, mandate: Mandate, movement: Expected, reason: str, occasion: str) -> None:
    """With the fund's lock held. The books take the money back, on its own day if that is still open."""
    assert movement.group
    taken_back = (each.tie._replace(amount=each.instructed - each.paid) for each in movement.group.members)
    rows = [tie.payment(is_failure=True) for tie in taken_back]
    posting.record_payments(mandate, movement.day, rows)
    trail.record(actor, "settlement.failed", mandate.scope, key=movement.key, amount=movement.amount)
    facts = {"what": movement.title, "day": movement.day, "reason": reason}
    message = msg("The settlement of {what} on {day} failed, and is open again: {reason}", **facts)
    tell_both(actor, mandate, f"failed:{mandate.pk}", occasion, message, mandate.url("settlement"))
    review.request(mandate)
