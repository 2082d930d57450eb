"""What is remembered of a request with an idempotency key.

The request keeps its own transactions: one around them all would take locks out of their order. Instead every change
marks the attempt as it writes its audit event, which tells a request that died before its effect from one that died
after it.
"""

from contextlib import ExitStack
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import timedelta

from django.utils import timezone

from custody.api.models import Attempt

KEPT = timedelta(days=7)


@dataclass
class Running:
    #: Holds the key's lock until the answer is stored.
    locks: ExitStack
    attempt: int | None = None


running: ContextVar[Running | None] = ContextVar("attempt", default=None)


def note_effect(event: str, scope: str, facts: object) -> None:
    if (now := running.get()) and now.attempt:
        Attempt.objects.filter(pk=now.attempt, has_effect=False).update(has_effect=True)


def forget_old() -> None:
    Attempt.objects.filter(made_at__lt=timezone.now() - KEPT).delete()
