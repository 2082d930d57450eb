"""The instructions and notices of authorisation that wait for settlement, or for the manager."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils import timezone

from accounts.payments.models import Authorisation, Instruction
from accounts.payments.models.instructions import UNPAID, Status
from accounts.payments.review import CHASED_FOR
from accounts.payments.steps.authority import NOTICES
from accounts.payments.steps.instructions import INSTRUCTIONS
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.dates import DAY, business_today
from custody.core.messages import Message, msg
from funds.duties import queues as duties
from funds.duties.models import Duty
from funds.duties.selectors import visible as notices_of
from funds.duties.work import Queue, Task, Urgency, requested

_NEXT: dict[str, Message] = {
    Status.RECEIVED: msg("Check the instruction"),
    Status.CHECKED: msg("Check the instruction"),
    Status.APPROVED: msg("Execute"),
    Status.EXECUTED: msg("Confirm its settlement"),
    Status.HELD: msg("On hold"),
    Status.REFUSED: msg("Refused"),
    Status.FAILED: msg("Failed"),
}
#: How long an instruction that was not paid stays on the page.
_RECENT = 3 * DAY


def _task(each: Instruction) -> Task:
    facts = {"name": each.reference, "party": each.other_party, "amount": f"{each.amount:,f}"}
    what = msg("{step}: {name}, {amount} yuan, {party}", step=_NEXT[each.status], **facts)
    urgency = Urgency.by_date(each.pay_on) if each.status in UNPAID else Urgency.PROMPTLY
    return Task(urgency, what, each.get_absolute_url(), each.mandate, each.pay_on, 2 if each.pay_by else 0)


def _followed(each: Instruction) -> Task:
    return replace(_task(each), urgency=Urgency.TO_FOLLOW)


def _of_notice(notice: Authorisation) -> Task:
    step = NOTICES.steps["send" if notice.status == Authorisation.Status.DRAFT else "confirm"]
    return Task(Urgency.PROMPTLY, msg("{step}: {name}", step=step.title, name=notice), notice.get_absolute_url())


def _of_fees(duty: Duty) -> Task:
    """One duty covers all of a month's fees, so an instruction for one does not end it."""
    if getattr(duty, "is_begun", False):
        what = msg("See that every fee of {period} has its instruction", period=duty.period)
    else:
        what = msg("Send the instructions for the fees of {period}", period=duty.period)
    return replace(duties.of_duty(duty), what=what)


def queues(user: User) -> Iterator[Queue[Any]]:
    settles, sends = user.can(Ability.SETTLE), user.can(Ability.SEND_INSTRUCTIONS)
    if not (settles or sends):
        return
    found = INSTRUCTIONS.visible(user).order_by("pay_on", "pk")
    held, address = found.filter(status=Status.HELD), reverse("instructions", query={"status": "open"})
    if settles:
        free = found.exclude(requested(user, INSTRUCTIONS.name))
        to_pay = free.filter(status__in=(Status.RECEIVED, Status.CHECKED, Status.APPROVED))
        yield Queue(msg("Instructions to check or pay"), to_pay, _task, address)
        yield Queue(
            msg("Payments to confirm"), free.filter(status=Status.EXECUTED).exclude(executor=user), _task, address
        )
        yield Queue(msg("Instructions on hold"), held, _followed, address)
    else:
        yield Queue(msg("Instructions on hold"), held, _task, address)
        unpaid = found.filter(status__in=(Status.REFUSED, Status.FAILED), pay_on__gte=business_today() - _RECENT)
        yield Queue(msg("Instructions that were not paid"), unpaid, _followed, reverse("instructions"))
        sent = Q(mandate=OuterRef("mandate"), kind="fee", period=OuterRef("period"), status__in=UNPAID)
        fees = duties.outstanding(user).filter(kind="fee_payment")
        fees = fees.annotate(is_begun=Exists(Instruction.objects.filter(sent)))
        yield Queue(msg("Fees to instruct"), fees, _of_fees, reverse("duties"))
    late = notices_of(user).filter(topic__startswith="late:", cleared_at=None)
    late = duties.with_fund(late.filter(raised_at__gte=timezone.now() - CHASED_FOR)).order_by("-pk")
    yield Queue(msg("Money that is late"), late, partial(duties.of_notice, Urgency.PROMPTLY), reverse("notices"))
    if settles or user.can(Ability.AUTHORISE_SENDERS):
        status = Authorisation.Status.SENT if settles else Authorisation.Status.DRAFT
        notices = NOTICES.visible(user).filter(status=status).exclude(requested(user, NOTICES.name))
        yield Queue(msg("Notices of authorisation"), notices.order_by("pk"), _of_notice)
