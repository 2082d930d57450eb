"""Notices by e-mail. A mail is a row, written with its notice, so a server that is down delays it and loses none."""

import logging
import smtplib
from collections.abc import Collection
from contextlib import suppress
from datetime import timedelta
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone, translation

from custody.access.actors import System
from custody.access.models import User
from custody.access.roles import Ability
from custody.audit import trail
from custody.core.messages import msg
from custody.runtime import locks
from funds.duties import selectors
from funds.duties.models import Mail, Notice, Subscription

logger = logging.getLogger(__name__)

_BATCH = 200
_LONGEST_WAIT = timedelta(hours=1)
_LONGEST_SUBJECT = 150
#: The server is there, and will not take this one mail.
_REFUSED = (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError, ValueError)


def subscription_of(user: User) -> Subscription:
    return getattr(user, "subscription", None) or Subscription(user=user)


def _addressees(scope: str) -> QuerySet[User]:
    kind, number = scope.partition(":")[0], int(scope.partition(":")[2])
    staff = User.objects.filter(is_active=True).exclude(email="").select_related("organisation", "subscription")
    if kind == "mandate":
        return staff.filter(organisation__mandates=number, grant__content_object__mandates=number)
    return staff.filter(organisation=number)


def queue(notice: Notice, wanted: Collection[Ability]) -> None:
    """For those of its readers who have one of these abilities, or have asked for every notice."""
    Mail.objects.bulk_create(
        Mail(notice=notice, user=user, next_try=timezone.now())
        for user in _addressees(notice.scope)
        if user.can(Ability(notice.ability))
        and (any(map(user.can, wanted)) or subscription_of(user).level == Subscription.Level.ALL)
    )


def send_waiting() -> None:
    with locks.held("mail", wait=False) as ours:
        waiting = Mail.objects.filter(next_try__lte=timezone.now()).order_by("next_try", "pk")
        if ours and (mails := list(waiting.select_related("notice", "user__organisation")[:_BATCH])):
            _send_all(mails)


def _send_all(mails: list[Mail]) -> None:
    server, done = get_connection(), 0
    try:
        server.open()
        for mail in mails:
            _send(server, mail)
            done += 1
    except OSError as error:  # SMTP's own errors are among these
        logger.warning("The mail server is away, so %s mails wait: %s", len(mails) - done, error)
        for mail in mails[done:]:
            _put_off(mail, error)
    finally:
        with suppress(OSError):
            server.close()


def _send(server: BaseEmailBackend, mail: Mail) -> None:
    user = mail.user
    if user.email and selectors.visible(user).filter(pk=mail.notice_id).exists():
        try:
            server.send_messages([_message(mail)])
        except _REFUSED as error:
            _put_off(mail, error)
            return
        mail.sent_at = timezone.now()
    with transaction.atomic():
        mail.next_try, mail.error = None, ""
        mail.save()
        facts = {"notice": mail.notice_id, "username": user.username, "address": user.email}
        trail.record(System.SCHEDULER, f"mail.{mail.status}", mail.notice.scope, **facts)


def _put_off(mail: Mail, error: Exception) -> None:
    mail.next_try = timezone.now() + min(timedelta(minutes=2 ** min(mail.failures, 6)), _LONGEST_WAIT)
    mail.failures, mail.error = mail.failures + 1, f"{type(error).__name__}: {error}".replace("\0", "")[:500]
    mail.save()


def host() -> str:
    """What makes the id of a mail or an event this installation's."""
    return urlsplit(settings.PORTAL_URL).hostname or "localhost"


def _message(mail: Mail) -> EmailMessage:
    notice, user = mail.notice, mail.user
    with translation.override(subscription_of(user).language):
        text = str(notice.text)
        lines = [text, settings.PORTAL_URL + notice.link, str(msg("Sent by the custody portal. Do not reply."))]
        if user.employer.is_sample:
            lines.append(str(msg("Sample data: the funds, companies and people are invented.")))
        heading = f"[{msg('Alarm') if notice.is_alarm else msg('Fund custody')}]"
    subject = " ".join([heading, *text.split()])[:_LONGEST_SUBJECT]  # one line, whatever a title holds
    # The same id on every try, by which a mailbox drops the copy if a crash comes between sending and recording it.
    headers = {
        "Message-ID": f"<{notice.raised_at:%Y%m%d%H%M%S}.{mail.pk}@{host()}>",
        "Auto-Submitted": "auto-generated",
    }
    return EmailMessage(subject, "\n\n".join(lines), to=[user.email], headers=headers)
