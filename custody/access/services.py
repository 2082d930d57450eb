"""Writes to organisations and staff that need no second person."""

from django.db import transaction
from django.db.models import Count, F, Q, QuerySet

from custody.access.actors import Actor
from custody.access.models import Organisation, Token, User
from custody.access.roles import Role
from custody.audit import trail
from custody.core.messages import Refusal, msg
from custody.core.text import fold
from custody.runtime import locks


def find_organisation(side: str, name: str) -> Organisation | None:
    """Whatever the spaces, and the width of its brackets."""
    return next((found for found in Organisation.objects.filter(side=side) if fold(found.name) == fold(name)), None)


@transaction.atomic
def ensure_organisation(actor: Actor, side: str, name: str, *, is_sample: bool = False) -> Organisation:
    locks.hold("organisations")
    if found := find_organisation(side, name):
        return found
    organisation = Organisation.objects.create(side=side, name=name.strip(), is_sample=is_sample)
    trail.record(actor, "organisation.created", organisation.scope, name=organisation.name, side=side)
    return organisation


def with_administrators() -> QuerySet[Organisation]:
    """Each with the number of its staff `administrators`."""
    serving = Q(staff__is_active=True, staff__roles__contains=[Role.STAFF_ADMIN])
    return Organisation.objects.annotate(administrators=Count("staff", filter=serving))


def require_vacancy(organisation: Organisation) -> None:
    if organisation.staff.filter(is_active=True, roles__contains=[Role.STAFF_ADMIN]).count() >= 2:
        raise Refusal(msg("This organisation has two staff administrators, who appoint its other staff."))


def require_successor(member: User) -> None:
    """Before a member leaves, or stops being a staff administrator."""
    administrators = member.employer.staff.filter(is_active=True, roles__contains=[Role.STAFF_ADMIN])
    if member in administrators and administrators.count() <= 2:
        raise Refusal(msg("Four eyes need two staff administrators. Appoint another first."))


@transaction.atomic
def appoint_administrator(actor: Actor, user: User) -> None:
    """Four eyes need two people to begin with, so the platform appoints an organisation's first two."""
    locks.hold(f"staff:{user.employer.pk}")
    require_vacancy(user.employer)
    user.roles, user.must_change_password = [Role.STAFF_ADMIN], True
    user.save()
    trail.record(actor, "staff.appointed", user.employer.scope, username=user.username, roles=user.roles)


@transaction.atomic
def change_password(user: User, password: str) -> None:
    user.set_password(password)
    user.must_change_password = False
    user.save(update_fields=["password", "must_change_password"])
    revoke_tokens(user, Token.objects.filter(user=user))
    record_own(user, "staff.password_changed")


@transaction.atomic
def revoke_tokens(actor: Actor, tokens: QuerySet[Token]) -> None:
    for token in tokens.select_related("user__organisation"):
        facts = {"username": token.user.username, "token": token.pk, "name": token.name}
        if token.delete()[0]:
            trail.record(actor, "staff.token_revoked", scope_of(token.user), **facts)


def end_sessions(user: User) -> None:
    User.objects.filter(pk=user.pk).update(session_epoch=F("session_epoch") + 1)
    user.refresh_from_db(fields=["session_epoch"])


def scope_of(user: User) -> str:
    return user.organisation.scope if user.organisation else trail.PLATFORM


@transaction.atomic
def record_own(user: User, event: str, **data: object) -> None:
    trail.record(user, event, scope_of(user), **data)
