"""A scope names whose something is: an organisation's, or one mandate's.

Audit events, approvals and notices each carry one. Apps above this one add the scopes that they own.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

from django.core.exceptions import PermissionDenied

from custody.access.actors import Actor, require
from custody.access.models import User
from custody.access.roles import Ability

Provider = Callable[[User], Mapping[str, str]]
_providers: list[Provider] = []
_read: ContextVar[dict[int, dict[str, str]]] = ContextVar("scopes")


def register(provider: Provider) -> None:
    _providers.append(provider)


@contextmanager
def read_once() -> Iterator[None]:
    """Around a page that only reads. `authorise` still asks afresh."""
    token = _read.set({})
    try:
        yield
    finally:
        _read.reset(token)


def visible(user: User) -> dict[str, str]:
    """The scopes that a user may see, each with its name."""
    known = _read.get({})
    if user.pk not in known:
        known[user.pk] = _visible(user)
    return known[user.pk]


def _visible(user: User) -> dict[str, str]:
    if not user.can(Ability.ENTER):
        return {}
    found = {user.employer.scope: user.employer.name}
    for provider in _providers:
        found |= provider(user)
    return found


def authorise(actor: Actor, ability: Ability, *needed: str) -> None:
    require(actor, ability)
    if isinstance(actor, User) and not _visible(actor).keys() >= set(needed):
        raise PermissionDenied
