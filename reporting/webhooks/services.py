"""What staff do to their own subscriptions."""

from collections.abc import Collection

from django.db import transaction
from django.utils import timezone

from custody.access.actors import require
from custody.access.models import User
from custody.access.roles import Ability
from custody.access.services import record_own
from custody.core.messages import Refusal, msg
from custody.runtime import jobs, locks
from reporting.webhooks import outbox, selectors, sending, signatures
from reporting.webhooks.kinds import PING
from reporting.webhooks.models import Delivery, Destination, Subscription

MOST = 10


@transaction.atomic
def subscribe(user: User, destination: Destination, kinds: Collection[str], language: str) -> tuple[Subscription, str]:
    """Gives its secret too."""
    require(user, Ability.READ_FUNDS)
    locks.hold(f"subscriptions:{user.pk}")
    if not selectors.destinations(user).filter(pk=destination.pk).exists():
        raise Refusal(msg("The platform administrator has not allowed this address for your organisation."))
    if not kinds or not set(kinds) <= set(selectors.kinds(user)):
        raise Refusal(msg("Choose at least one event, of those that your roles may read."))
    if selectors.subscriptions(user).count() >= MOST:
        raise Refusal(msg("You have {count} subscriptions, which is the most. End one first.", count=MOST))
    made = Subscription.objects.create(user=user, destination=destination, kinds=sorted(set(kinds)), language=language)
    secret = signatures.draw(made)
    record_own(user, "webhook.subscribed", subscription=made.pk, url=destination.url, kinds=made.kinds)
    return made, secret


def _locked(user: User, pk: int) -> Subscription:
    require(user, Ability.READ_FUNDS)
    if found := selectors.subscriptions(user).select_for_update(of=["self"], no_key=True).filter(pk=pk).first():
        return found
    raise Refusal(msg("This subscription has ended."))


def _wake(subscription: Subscription) -> None:
    """Its owner believes that the receiver is ready."""
    Subscription.objects.filter(pk=subscription.pk).update(rests_until=None)


@transaction.atomic
def renew_secret(user: User, pk: int) -> str:
    secret = signatures.draw(_locked(user, pk))
    record_own(user, "webhook.secret_renewed", subscription=pk)
    return secret


@transaction.atomic
def end(user: User, pk: int) -> None:
    subscription = _locked(user, pk)
    subscription.ended_at = timezone.now()
    subscription.save(update_fields=["ended_at"])
    signatures.destroy(subscription)
    sending.abandon(subscription)
    record_own(user, "webhook.ended", subscription=pk)


@transaction.atomic
def ping(user: User, pk: int) -> None:
    _wake(subscription := _locked(user, pk))
    outbox.queue([subscription], PING, [pk])
    record_own(user, "webhook.pinged", subscription=pk)


@transaction.atomic
def send_again(user: User, pk: int, delivery: int | None = None) -> int:
    """One of the subscription's deliveries, or all that have not been taken. Gives how many."""
    _wake(subscription := _locked(user, pk))
    found, now = selectors.deliveries(user).filter(subscription=subscription), timezone.now()
    found = found.exclude(status=Delivery.Status.DELIVERED) if delivery is None else found.filter(pk=delivery)
    if count := found.update(status=Delivery.Status.WAITING, next_try=now, give_up_at=now + outbox.PATIENCE):
        jobs.request(outbox.JOB, found.earliest("pk").pk)
        record_own(user, "webhook.redelivered", subscription=pk, delivery=delivery, count=count)
    return count
