"""Someone who leaves loses everything in one transaction, and none of it comes back if they return."""

from collections.abc import Callable

from django.db import transaction
from django.utils import timezone

from custody.access import approvals, factors, tokens
from custody.access.actors import Actor
from custody.access.models import User
from custody.access.services import scope_of
from custody.audit import trail

#: Each takes from a leaver what an app above this one gave them.
takers: list[Callable[[Actor, User], None]] = []


@transaction.atomic
def leave(actor: Actor, user: User) -> None:
    """Their record stays, with its roles, since the trail and the approvals name it."""
    user.is_active, user.left_at = False, timezone.now()
    user.set_unusable_password()  # a calendar feed's address is sealed with it
    user.save(update_fields=["is_active", "left_at", "password"])
    factors.reset(actor, user)
    tokens.revoke(user, actor=actor)
    for take in takers:
        take(actor, user)
    trail.record(actor, "staff.left", scope_of(user), username=user.username)
    if isinstance(actor, User):
        approvals.withdraw_all(actor, user)
