"""Writing deliveries, in the transaction of the event that they tell of."""

from collections.abc import Iterable
from datetime import timedelta

from django.utils import timezone

from custody.runtime import jobs, prepared
from reporting.webhooks.kinds import BY_EVENT, KINDS, Facts
from reporting.webhooks.models import Delivery, Subscription

JOB = "webhook"
#: How long a delivery is tried for.
PATIENCE = timedelta(days=3)


def hear(event: str, scope: str, facts: Facts) -> None:
    """It only inserts, so it waits for no other transaction and has no place in the order of locks."""
    if (name := BY_EVENT.get(event)) is None or not _is_wanted(name):
        return
    kind = KINDS[name]
    if concerned := list(Subscription.objects.live().filter(kind.audience(scope, facts), kinds__contains=[name])):
        queue(concerned, name, list(kind.events[event](scope, facts)))


def _is_wanted(kind: str) -> bool:
    """A day-end asks this for every fund, and building a query set would cost more than the answer."""
    with prepared.cursor() as cursor:
        cursor.execute("SELECT 1 FROM webhooks_subscription WHERE ended_at IS NULL AND %s = ANY(kinds) LIMIT 1", [kind])
        return cursor.fetchone() is not None


def queue(subscriptions: Iterable[Subscription], kind: str, subjects: list[int]) -> None:
    now = timezone.now()
    deliveries = (
        Delivery(subscription=each, kind=kind, subject=subject, next_try=now, give_up_at=now + PATIENCE)
        for each in subscriptions
        for subject in subjects
    )
    for delivery in Delivery.objects.bulk_create(deliveries):
        jobs.request(JOB, delivery.pk)
