"""Papers to accept, fee accounts to record, and a liquidation's payments."""

from collections.abc import Iterator
from typing import Any

from custody.access.models import User
from custody.access.roles import Ability
from custody.core.messages import msg
from funds.duties.work import Queue, Task, Urgency, requested
from reporting.succession import owed
from reporting.succession.models import Delivery, Liquidation
from reporting.succession.workflows.deliveries import DELIVERIES
from reporting.succession.workflows.liquidations import LIQUIDATIONS


def _of_delivery(each: Delivery) -> Task:
    is_account = each.kind == owed.FEE_ACCOUNT
    step = DELIVERIES.steps["designate" if is_account else "accept"]
    what = msg("{step}: {name}", step=step.title, name=each.title)
    return Task(Urgency.PROMPTLY, what, each.get_absolute_url(), each.mandate, each.sent_on)


def _of_liquidation(case: Liquidation) -> Task:
    urgency = min(Urgency.by_date(case.finish_by), Urgency.PROMPTLY)
    what = msg("Pay the liquidation's costs, tax, debts and holders")
    return Task(urgency, what, case.get_absolute_url(), case.mandate, case.finish_by)


def queues(user: User) -> Iterator[Queue[Any]]:
    if not (user.can(Ability.SETTLE) or user.can(Ability.REPRESENT)):
        return
    sent = DELIVERIES.visible(user).filter(status="sent").exclude(party=user.employer.side).order_by("pk")
    sent = sent.exclude(requested(user, DELIVERIES.name))
    if user.can(Ability.REPRESENT):
        yield Queue(msg("Papers to accept"), sent.exclude(kind=owed.FEE_ACCOUNT), _of_delivery)
    if user.can(Ability.SETTLE):
        yield Queue(msg("Fee accounts to record"), sent.filter(kind=owed.FEE_ACCOUNT), _of_delivery)
        paying = LIQUIDATIONS.visible(user).filter(status="published", paid_out_on=None)
        paying = paying.exclude(requested(user, LIQUIDATIONS.name)).order_by("finish_by", "pk")
        yield Queue(msg("Liquidations to pay"), paying, _of_liquidation)
