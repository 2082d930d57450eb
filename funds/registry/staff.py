"""Appointing staff and changing their roles, grants and passwords, under four eyes."""

from collections.abc import Iterable

from django.contrib.auth.hashers import make_password

from custody.access import approvals, leavers, links, tokens
from custody.access.actors import Actor
from custody.access.approvals import Action, Payload
from custody.access.models import Approval, Organisation, User
from custody.access.previews import Preview
from custody.access.roles import ABILITIES, ROLE_NAMES, Ability, Role
from custody.access.services import require_successor
from custody.audit import trail
from custody.core.messages import Refusal, msg
from custody.runtime import locks
from funds.registry import services
from funds.registry.models import Fund


def _member(payload: Payload) -> User | None:
    if payload["user"]:
        return User.objects.get(pk=payload["user"], organisation=payload["organisation"])
    if User.objects.filter(username__iexact=payload["username"]).exists():
        raise Refusal(msg("The sign-in name {name} is taken.", name=payload["username"]))
    if not payload["password"] and not payload.get("email"):
        raise Refusal(msg("A new member of staff needs a first password, or an e-mail address for an invitation."))
    return None


def _is_invitation(member: User | None, payload: Payload) -> bool:
    """For someone who comes or returns with no first password, and for a new address of someone who is invited."""
    if payload["password"] or not payload["is_active"] or not payload.get("email"):
        return False
    return member is None or not member.is_active or (member.is_invited and payload["email"] != member.email)


def _funds(payload: Payload) -> list[Fund]:
    found = Fund.objects.filter(code__in=payload["funds"], mandates__organisation=payload["organisation"])
    return list(found.distinct().order_by("code"))


def _describe(name: str, roles: Iterable[str], funds: Iterable[Fund], active: bool) -> list[object]:
    return [
        name,
        [ROLE_NAMES[Role(role)] for role in roles],
        list(map(str, funds)),
        msg("Yes") if active else msg("No"),
    ]


def _prepare(payload: Payload) -> Preview:
    locks.hold(f"staff:{payload['organisation']}")
    organisation, member, roles = (
        Organisation.objects.get(pk=payload["organisation"]),
        _member(payload),
        payload["roles"],
    )
    if not set(roles) <= set(ABILITIES[organisation.side]):
        raise Refusal(msg("One of the roles belongs to the other side."))
    if {Role.SUPERVISION, Role.AUDITOR} <= set(roles):
        raise Refusal(msg("Nobody may hold both the supervision and the audit role."))
    if Role.AUDITOR in roles and len(roles) > 1:
        raise Refusal(msg("An auditor only reads, and so holds no other role."))
    if member and not (payload["is_active"] and Role.STAFF_ADMIN in roles):
        require_successor(member)
    if _is_invitation(member, payload):
        links.require_own_address(organisation.pk, payload["email"], member)
    elif member and not member.is_active and payload["is_active"] and not payload["password"]:
        raise Refusal(msg("Someone who returns needs a new first password, or an e-mail address for an invitation."))
    after = _describe(payload["name"], roles, _funds(payload), payload["is_active"])
    before = (
        _describe(member.name, member.roles, services.granted_funds(member), member.is_active) if member else [""] * 4
    )
    labels = [msg("Full name"), msg("Roles"), msg("Funds"), msg("May sign in")]
    return Preview(
        msg("Change {name}'s rights", name=member) if member else msg("Appoint {name}", name=payload["name"]),
        [
            (msg("Sign-in name"), payload["username"]),
            (msg("Sets a password"), msg("Yes") if payload["password"] else msg("No")),
            *([(msg("E-mail address"), payload["email"])] if "email" in payload else []),
        ],
        [msg("Item"), msg("Before"), msg("After")],
        list(zip(labels, before, after, strict=True)),
    )


def _perform(approval: Approval) -> None:
    payload = approval.payload
    invites = _is_invitation(member := _member(payload), payload)
    if member is None:
        member = User(username=payload["username"], organisation_id=payload["organisation"])
        member.set_unusable_password()
    leaves = bool(member.pk) and member.is_active and not payload["is_active"]
    member.name, member.roles, member.is_active = payload["name"], payload["roles"], payload["is_active"]
    member.email = payload.get("email", member.email)
    if payload["password"]:
        member.password, member.must_change_password = payload["password"], True
    member.save()
    facts = {"username": member.username, "roles": member.roles, "active": member.is_active}
    trail.record(approval.approver, "staff.changed", approval.scope, password_set=bool(payload["password"]), **facts)
    if leaves:
        leavers.leave(approval.approver, member)
        return
    if payload["password"]:
        tokens.revoke(member, actor=approval.approver)
    elif invites:
        links.invite(approval.approver, member)
    services.set_grants(approval.approver, member, _funds(payload))


def take_grants(actor: Actor, leaver: User) -> None:
    if leaver.organisation:
        services.set_grants(actor, leaver, [])


def _vet(user: User, payload: Payload) -> None:
    if user.pk == payload["user"] and payload["password"]:
        raise Refusal(msg("Change your own password on the password page."))


CHANGE_STAFF = Action("staff.change", Ability.MANAGE_STAFF, _prepare, _perform, _vet)


def request_change(
    maker: User,
    member: User | None,
    *,
    username: str,
    name: str,
    roles: Iterable[str],
    funds: Iterable[Fund],
    is_active: bool = True,
    password: str = "",
    email: str | None = None,
) -> Approval:
    """With no member, it appoints a new one, who is invited if they get no password.

    With no `email`, the address stays as it is.
    """
    payload = {
        "organisation": maker.employer.pk,
        "user": member and member.pk,
        "username": member.username if member else username,
        "name": name,
        "roles": sorted(roles),
        "funds": sorted(fund.code for fund in funds) if is_active else [],
        "is_active": is_active,
        "password": password and make_password(password),
    } | ({} if email is None else {"email": email})
    return approvals.request(maker, CHANGE_STAFF, maker.employer.scope, str(payload["username"]).casefold(), payload)
