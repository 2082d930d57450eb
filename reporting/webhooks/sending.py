"""The workers' part: finding what an owner may be told, trying, trying again, and giving up."""

import json
import time
from datetime import timedelta
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.db import transaction
from django.db.models import F, Min, Q, QuerySet
from django.urls import reverse
from django.utils import timezone, translation

from custody.access.actors import System
from custody.audit import trail
from custody.core.dates import business_today
from custody.core.digests import jsonable
from custody.core.messages import Refusal, msg
from custody.runtime import jobs, locks
from custody.runtime.models import Job
from funds.duties import services as duties
from reporting.webhooks import addresses, signatures, transport
from reporting.webhooks.models import Delivery, Subscription
from reporting.webhooks.outbox import JOB
from reporting.webhooks.transport import Unsent

if TYPE_CHECKING:
    from reporting.webhooks.records import Record

Status, Cause = Delivery.Status, Delivery.Cause
KEPT = timedelta(days=30)
#: After a first failure. It doubles with each further one, up to the longest for a delivery or for its subscription.
_WAIT, _LONGEST_WAIT, _LONGEST_REST = timedelta(seconds=30), timedelta(hours=6), timedelta(minutes=10)
#: Seconds after which a job leaves the rest of a backlog to another.
_TURN = 2


def waiting() -> QuerySet[Delivery]:
    return Delivery.objects.filter(status=Status.WAITING)


def _due() -> QuerySet[Delivery]:
    now = timezone.now()
    is_awake = Q(subscription__rests_until=None) | Q(subscription__rests_until__lte=now)
    found = waiting().filter(is_awake, next_try__lte=now)
    return found.select_related("subscription__user__organisation", "subscription__destination")


def run_job(pk: int) -> None:
    """One worker at a time sends for a subscription, and sends whatever is due. So no older state overtakes a newer."""
    if (delivery := waiting().filter(pk=pk).first()) is None:
        return
    if not delivery.path:
        _read(delivery)
    subscription, end = delivery.subscription_id, time.monotonic() + _TURN
    with locks.held(f"webhooks:{subscription}", wait=False) as ours:
        while ours and (first := _due().filter(subscription=subscription).order_by("next_try", "pk").first()):
            if time.monotonic() > end:
                jobs.request(JOB, first.pk)
                return
            _try(first)


def _read(delivery: Delivery) -> "Record | None":
    """What its owner was never allowed to read leaves no trace."""
    from reporting.webhooks import records  # it imports the API, which commands have no use for

    subscription, row = delivery.subscription, Delivery.objects.filter(pk=delivery.pk)
    with translation.override(subscription.language):
        record = records.read(subscription.user, delivery.kind, delivery.subject)
    if record and not delivery.path:
        row.update(path=record.path)
    elif not record and not row.filter(path="").delete()[0]:
        row.filter(status=Status.WAITING).update(status=Status.FAILED, cause=Cause.ACCESS, next_try=None)
    return record


def _try(delivery: Delivery) -> None:
    subscription = delivery.subscription
    if not Subscription.objects.live().filter(pk=subscription.pk).exists():
        return abandon(subscription)
    if not delivery.tries:  # the record is read after this, so what is sent tells of these events too
        same = waiting().filter(subscription=subscription, kind=delivery.kind, subject=delivery.subject, tries=0)
        same.exclude(pk=delivery.pk).delete()
    if (record := _read(delivery)) is None:
        return None
    try:
        answer = _post(delivery, record)
    except Unsent as unsent:
        return _note(delivery, None, unsent.cause)
    return _note(delivery, answer, "" if 200 <= answer < 300 else Cause.ANSWER)


def _post(delivery: Delivery, record: "Record") -> int:
    destination = delivery.subscription.destination
    if not destination.is_allowed or destination.organisation_id != delivery.subscription.user.organisation_id:
        raise Unsent(Cause.ADDRESS)
    try:
        target = addresses.parse(destination.url, destination.networks)
    except Refusal:
        raise Unsent(Cause.ADDRESS) from None
    told = {"id": str(delivery.key), "type": delivery.kind, "at": delivery.made_at}
    whole = jsonable(told | {"url": settings.PORTAL_URL + record.path, "data": record.data})
    body = json.dumps(whole, ensure_ascii=False).encode()
    return transport.post(target, signatures.headers(delivery, body), body)


def _backoff(failures: int, longest: timedelta) -> timedelta:
    return min(_WAIT * 2 ** min(failures, 10), longest)


@transaction.atomic
def _note(delivery: Delivery, answer: int | None, cause: str) -> None:
    now, subscription = timezone.now(), delivery.subscription
    own, row = Subscription.objects.filter(pk=subscription.pk), Delivery.objects.filter(pk=delivery.pk)
    tried: dict[str, Any] = {"tries": delivery.tries + 1, "tried_at": now, "answer": answer, "cause": cause}
    if cause:
        own.update(failures=F("failures") + 1, rests_until=now + _backoff(subscription.failures, _LONGEST_REST))
        row.filter(status=Status.WAITING).update(next_try=now + _backoff(delivery.tries, _LONGEST_WAIT), **tried)
        return
    own.filter(failures__gt=0).update(failures=0, rests_until=None)
    row.update(status=Status.DELIVERED, next_try=None, **tried)
    facts = {"subscription": subscription.pk, "delivery": str(delivery.key), "kind": delivery.kind}
    trail.record(System.SCHEDULER, "webhook.delivered", subscription.user.employer.scope, **facts)


def abandon(subscription: Subscription) -> None:
    waiting().filter(subscription=subscription).update(status=Status.FAILED, cause=Cause.ENDED, next_try=None)


def sweep() -> None:
    """For the deliveries whose wait is over, and those that came just as their subscription's worker was leaving."""
    _give_up()
    for first in _due().values("subscription").annotate(first=Min("pk")).values_list("first", flat=True):
        jobs.request(JOB, first)


def _give_up() -> None:
    late = waiting().filter(give_up_at__lte=timezone.now()).exclude(path="")
    for pk in late.values_list("subscription", flat=True).distinct():
        with transaction.atomic():
            subscription = Subscription.objects.select_for_update(no_key=True).get(pk=pk)
            count, user = late.filter(subscription=pk).update(status=Status.FAILED, next_try=None), subscription.user
            trail.record(System.SCHEDULER, "webhook.given_up", user.employer.scope, subscription=pk, count=count)
            message = msg("A webhook of {name} has not been taken for three days, and was given up.", name=user)
            told = (f"webhook:{pk}", str(business_today()), message, reverse("webhooks"))
            duties.notify(System.SCHEDULER, [user.employer.scope], *told)


def forget_old() -> None:
    before = timezone.now() - KEPT
    Delivery.objects.filter(made_at__lt=before).exclude(status=Status.WAITING).delete()
    Job.objects.filter(kind=JOB, requested_at__lt=before, requested=F("completed")).delete()
