"""Links by e-mail with which people choose their own password: an invitation, or the reset of a forgotten one.

A link signs nobody in, and neither replaces the second factor nor ends a lock-out.
"""

import secrets
from datetime import timedelta
from email.utils import make_msgid
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.urls import reverse
from django.utils import timezone, translation

from custody.access import factors, services
from custody.access.actors import Actor, System
from custody.access.models import PasswordLink, Token, User
from custody.audit import trail
from custody.core.digests import digest, sha256
from custody.core.messages import Message, Refusal, msg
from custody.runtime import jobs

JOB = "password.link"
#: From when each is sent.
INVITATION_LIFE, RESET_LIFE = timedelta(hours=72), timedelta(hours=1)
#: Anyone can ask in anyone's name, so a mailbox gets one in this time at most.
PAUSE = timedelta(minutes=5)
SPENT = msg("This link has expired, or has been used or replaced. Ask for a new one.")


def require_own_address(organisation: int, address: str, member: User | None = None) -> None:
    """Whoever reads two colleagues' invitations could be both maker and checker."""
    colleagues = User.objects.filter(organisation=organisation, is_active=True, email__iexact=address)
    if colleagues.exclude(pk=member.pk if member else 0).exists():
        raise Refusal(msg("A colleague has the address {address}. An invitation needs their own.", address=address))


@transaction.atomic
def invite(actor: Actor, user: User) -> None:
    """From here on they have no password but the one that they choose."""
    user.set_unusable_password()
    user.must_change_password = False
    user.save(update_fields=["password", "must_change_password"])
    services.revoke_tokens(actor, Token.objects.filter(user=user))
    trail.record(actor, "staff.invited", services.scope_of(user), username=user.username, email=user.email)
    _queue(user)


@transaction.atomic
def ask(name: str, address: str) -> None:
    """By anyone. It does nothing, and says nothing, for a name that cannot have one."""
    user = User.objects.select_for_update(no_key=True).filter(username=name).first()
    if user is None or not _may_have(user):
        return
    if not PasswordLink.objects.filter(user=user, requested_at__gt=timezone.now() - PAUSE).exists():
        trail.record(System.VISITOR, "staff.link_requested", services.scope_of(user), username=name, address=address)
        _queue(user)


def _may_have(user: User) -> bool:
    """Once an approver has a password, a mailbox alone must not let someone set up their second factor."""
    if not (user.is_active and user.email):
        return False
    return user.is_invited or factors.is_enrolled(user) or not factors.is_required(user)


def _account(user: User) -> str:
    return digest([user.password, user.email])


def _is_current(link: PasswordLink) -> bool:
    return link.account == _account(link.user) and _may_have(link.user)


def _queue(user: User) -> None:
    fresh = {"account": _account(user), "requested_at": timezone.now(), "sha256": "", "sent_at": None}
    language = translation.get_language() or settings.LANGUAGE_CODE
    PasswordLink.objects.update_or_create(user=user, defaults=fresh | {"language": language, "expires_at": None})
    jobs.request(JOB, user.pk)


def send(user_id: int) -> None:
    """The job. Each try draws a new secret, since only the mail ever holds one."""
    link = PasswordLink.objects.filter(user=user_id, sent_at=None).select_related("user__organisation").first()
    if link is None or not _is_current(link):
        return
    user, secret = link.user, secrets.token_urlsafe(32)
    row = PasswordLink.objects.filter(pk=link.pk, requested_at=link.requested_at)  # unless it is replaced meanwhile
    expires_at = timezone.now() + (INVITATION_LIFE if user.is_invited else RESET_LIFE)
    if not row.update(sha256=sha256(secret.encode()), expires_at=expires_at):
        return
    with translation.override(link.language):
        _mail(user, secret, f"{timezone.localtime(expires_at):%Y-%m-%d %H:%M}").send()
    with transaction.atomic():
        facts = {"username": user.username, "email": user.email, "expires_at": expires_at}
        trail.record(System.SCHEDULER, "staff.link_sent", services.scope_of(user), **facts)
        row.update(sent_at=timezone.now())


def _mail(user: User, secret: str, until: str) -> EmailMessage:
    if user.is_invited:
        subject = msg("Your invitation")
        opening = msg("You have an account at {name}.", name=user.organisation or msg("Platform administration"))
    else:
        subject = msg("Reset your password")
        opening = msg("Someone asked to reset your password. If it was not you, do nothing: it stays as it is.")
    lines: list[Message | str] = [
        opening,
        msg("Your sign-in name is {name}. Choose your password here:", name=user.username),
        settings.PORTAL_URL + reverse("password_link", args=[secret]),
        msg("The link works once, until {time} Beijing time. Do not pass it on.", time=until),
        msg("Sent by the custody portal. Do not reply."),
    ]
    identity = make_msgid(domain=urlsplit(settings.PORTAL_URL).hostname or "localhost")
    headers = {"Message-ID": identity, "Auto-Submitted": "auto-generated"}
    body = "\n\n".join(map(str, lines))
    return EmailMessage(f"[{msg('Fund custody')}] {subject}", body, to=[user.email], headers=headers)


def owner(secret: str) -> User | None:
    """Of a link that can be used now."""
    valid = PasswordLink.objects.filter(sha256=sha256(secret.encode()), expires_at__gt=timezone.now())
    link = valid.select_related("user__organisation").first()
    return link.user if link and _is_current(link) else None


@transaction.atomic
def use(secret: str, password: str, address: str) -> None:
    if user := owner(secret):
        User.objects.select_for_update(no_key=True).get(pk=user.pk)
        user = owner(secret)  # of two at once, the second finds it spent
    if user is None:
        raise Refusal(SPENT)
    services.change_password(user, password)
    services.record_own(user, "staff.link_used", address=address)
    PasswordLink.objects.filter(user=user).delete()
