"""A subscription's secret, kept wrapped by the master key, and the headers that are signed with it."""

import hmac
import secrets
from base64 import b64encode

from cryptography.hazmat.primitives.keywrap import InvalidUnwrap
from django.utils import timezone

from custody.runtime import keys
from reporting.webhooks.models import Delivery, Secret, Subscription
from reporting.webhooks.transport import Unsent


def draw(subscription: Subscription) -> str:
    """In the caller's transaction. It replaces the last, and is given this once."""
    master, secret = keys.for_wrapping(), secrets.token_bytes(32)
    destroy(subscription)
    Secret.objects.create(subscription=subscription, wrapped_key=master.wrap(secret), master_id=master.id)
    return f"whsec_{b64encode(secret).decode()}"


def destroy(subscription: Subscription) -> None:
    Secret.objects.filter(subscription=subscription).delete()


def _open(subscription: int) -> bytes:
    kept = Secret.objects.filter(subscription=subscription).first()
    try:
        if kept and (master := keys.find(kept.master_id)):
            return master.unwrap(kept.wrapped_key)
    except InvalidUnwrap:
        pass
    raise Unsent(Delivery.Cause.SECRET)


def headers(delivery: Delivery, body: bytes) -> dict[str, str]:
    now = str(int(timezone.now().timestamp()))
    signed = hmac.digest(_open(delivery.subscription_id), f"{delivery.key}.{now}.".encode() + body, "sha256")
    return {
        "Content-Type": "application/json",
        "User-Agent": "fund-custody",
        "Webhook-Id": str(delivery.key),
        "Webhook-Timestamp": now,
        "Webhook-Signature": f"v1,{b64encode(signed).decode()}",
    }
