"""Wrong passwords and wrong codes share one count for each sign-in name, whether or not anyone has that name."""

from collections.abc import Callable
from datetime import timedelta
from math import ceil

from django.db import transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac

from custody.access.actors import Actor, System
from custody.access.models import Authenticator, Failures, User
from custody.access.services import scope_of
from custody.audit import trail
from custody.core.messages import Refusal, msg
from custody.runtime import locks

Locked = Callable[[User], bool]
TRIES = 5
#: How long a failure is remembered after the last one, and so how long a lock-out lasts.
PERIOD = timedelta(minutes=30)


def _key(name: str) -> str:
    """People type passwords into the wrong box, so a name is not kept as it was typed."""
    return salted_hmac("sign-in name", name, algorithm="sha256").hexdigest()


def _recent(name: str) -> Failures | None:
    return Failures.objects.filter(key=_key(name), last_at__gt=timezone.now() - PERIOD).first()


def locked() -> Locked:
    """Tells who is locked out now, from one query."""
    found = Failures.objects.filter(count__gte=TRIES, last_at__gt=timezone.now() - PERIOD)
    keys = set(found.values_list("key", flat=True))
    return lambda user: _key(user.username) in keys


def is_hindered(user: User) -> bool:
    """Locked out, or made to wait after wrong codes."""
    device = Authenticator.objects.filter(user=user).first()
    return bool(locked()(user) or (device and not device.verify_is_allowed()[0]))


def attempt(name: str, what: str, address: str, is_right: Callable[[], bool]) -> bool:
    """One at a time for a name, so that guesses sent together get no more tries. Call it outside any transaction."""
    with transaction.atomic():
        locks.hold(f"sign-in:{_key(name)}")
        failures = _recent(name)
        if failures and failures.count >= TRIES:
            minutes = ceil((failures.last_at + PERIOD - timezone.now()) / timedelta(minutes=1))
            raise Refusal(
                msg(
                    "Too many wrong tries. Wait {minutes} minutes, or ask your staff administrators to unlock you.",
                    minutes=minutes,
                )
            )
        if is_right():
            return True
        _count(name, what, address, failures.count + 1 if failures else 1)
        return False


def _count(name: str, what: str, address: str, count: int) -> None:
    Failures.objects.update_or_create(key=_key(name), defaults={"count": count, "last_at": timezone.now()})
    user = User.objects.filter(username=name).first()
    scope, facts = scope_of(user) if user else trail.PLATFORM, {"username": user and user.username, "address": address}
    trail.record(System.VISITOR, "staff.sign_in_failed", scope, wrong=what, **facts)
    if count == TRIES:
        trail.record(System.VISITOR, "staff.locked_out", scope, **facts)


def forget(user: User) -> None:
    """After a whole sign-in. A right password alone would give its holder endless tries at the code."""
    Failures.objects.filter(key=_key(user.username)).delete()


def forget_old() -> None:
    Failures.objects.filter(last_at__lte=timezone.now() - PERIOD).delete()


@transaction.atomic
def unlock(actor: Actor, user: User) -> None:
    forget(user)
    Authenticator.objects.filter(user=user).update(throttling_failure_count=0, throttling_failure_timestamp=None)
    trail.record(actor, "staff.unlocked", scope_of(user), username=user.username)
