"""Who does something: a person, or the system on someone's behalf."""

from enum import StrEnum, auto

from django.core.exceptions import PermissionDenied

from custody.access.models import User
from custody.access.roles import Ability


class System(StrEnum):
    OPERATOR = auto()
    SCHEDULER = auto()
    #: Whoever gave a wrong password or code. It names them in the trail, and is never passed to a service.
    VISITOR = auto()


Actor = User | System


def trail_name(actor: Actor) -> str:
    """The prefix keeps a user named `operator` apart from the operator."""
    return f"user:{actor.username}" if isinstance(actor, User) else actor.value


def require(actor: Actor, ability: Ability) -> None:
    if actor is System.VISITOR or (isinstance(actor, User) and not actor.can(ability)):
        raise PermissionDenied
