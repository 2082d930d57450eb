"""What a member of staff chooses for themselves: how much is mailed, and a calendar feed."""

import hmac
import secrets
from datetime import date

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from icalendar import Calendar, Event

from custody.access.models import User
from custody.access.roles import Ability
from custody.access.services import record_own
from custody.core.dates import DAY, business_now, business_today
from custody.core.digests import digest
from custody.core.messages import msg
from funds.duties import mail, selectors
from funds.duties.models import Duty, Subscription

_DAYS_KEPT = 90


@transaction.atomic
def choose(user: User, level: str, language: str) -> None:
    Subscription.objects.update_or_create(user=user, defaults={"level": level, "language": language})
    record_own(user, "staff.subscription_changed")


def _seal(user: User, secret: str) -> str:
    """With the password in it, so that changing the password ends the feed as it ends a token."""
    return digest([secret, user.password])


@transaction.atomic
def issue_feed(user: User) -> str:
    """Its address, which replaces the one before. A calendar program cannot sign in, so the address is the secret."""
    secret = secrets.token_urlsafe(32)
    Subscription.objects.update_or_create(user=user, defaults={"feed_sha256": _seal(user, secret)})
    record_own(user, "staff.feed_issued")
    return reverse("duty_feed", args=[user.pk, secret])


@transaction.atomic
def revoke_feed(user: User) -> None:
    if Subscription.objects.filter(user=user).exclude(feed_sha256="").update(feed_sha256=""):
        record_own(user, "staff.feed_revoked")


def feed_owner(pk: int, secret: str) -> User | None:
    found = Subscription.objects.filter(user=pk).select_related("user__organisation").first()
    if found and hmac.compare_digest(found.feed_sha256, _seal(found.user, secret)):
        return found.user if found.user.can(Ability.READ_FUNDS) else None
    return None


def feed(user: User) -> bytes:
    """Both sides' duties that have a date: all that are owed, and the rest for three months."""
    recent = selectors.due_between(user, business_today() - _DAYS_KEPT * DAY, date.max)
    calendar = Calendar()
    calendar.add("prodid", "-//fund-custody//duties//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", f"{msg('Fund custody')} · {msg('Duties')}")
    for duty in recent | selectors.due_between(user, date.min, date.max).filter(selectors.OUTSTANDING):
        calendar.add_component(_event(duty))
    return calendar.to_ical()


def _event(duty: Duty) -> Event:
    assert duty.due
    event, mark = Event(), "" if duty.is_outstanding else "✓ "
    about = [duty.mandate, f"{msg('Owed by')}: {duty.get_party_display()}", f"{msg('Due')}: {duty.due_in_words}"]
    properties = {
        "uid": f"duty-{duty.pk}@{mail.host()}",
        "dtstamp": business_now(),
        "dtstart": duty.due,
        "dtend": duty.due + DAY,
        "summary": f"{mark}{duty.mandate.fund.code} {duty.title}",
        "description": "\n".join(map(str, filter(None, [*about, duty.clause]))),
        "url": settings.PORTAL_URL + duty.link,
        "status": "TENTATIVE" if duty.is_provisional else "CONFIRMED",
        "transp": "TRANSPARENT",
    }
    for name, value in properties.items():
        event.add(name, value)
    return event
