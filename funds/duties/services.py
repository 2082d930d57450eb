from collections.abc import Collection, Iterable

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from custody.access.actors import Actor
from custody.access.models import User
from custody.access.roles import Ability
from custody.audit import trail
from custody.core.messages import Message
from custody.runtime.compiled import compiled
from funds.duties import mail
from funds.duties.models import Notice
from funds.registry.models import Mandate
from funds.registry.selectors import current_manager


@transaction.atomic
def notify(
    actor: Actor,
    scopes: Iterable[str],
    topic: str,
    occasion: str,
    message: Message,
    link: str,
    *,
    alarm: bool = False,
    ability: Ability = Ability.READ_FUNDS,
    mail_to: Collection[Ability] = (),
) -> None:
    """Telling the same occasion again does nothing.

    An alarm is mailed to all who may see it. Another notice is mailed to those with an ability in `mail_to`, and to
    those who have asked for every notice.
    """
    for scope in scopes:
        content = {"is_alarm": alarm, "message": message.to_json(), "link": link, "ability": ability}
        notice, new = Notice.objects.get_or_create(scope=scope, topic=topic, occasion=occasion, defaults=content)
        if new:
            trail.record(actor, "alarm.raised" if alarm else "notice.sent", scope, notice=notice.pk, topic=topic)
            mail.queue(notice, [ability] if alarm else mail_to)


def tell_other_side(
    user: User, mandate: Mandate, topic: str, message: Message, link: str, *, mail_to: Collection[Ability] = ()
) -> None:
    """Of something that the user has just done, with the fund's lock held."""
    other = current_manager(mandate) if user.is_custodian else mandate
    notify(user, [other.scope], topic, str(Notice.objects.filter(topic=topic).count()), message, link, mail_to=mail_to)


@compiled
def _standing(topic: str, but: str) -> QuerySet[Notice, int]:
    found = Notice.objects.filter(topic=topic, is_alarm=True, cleared_at=None).exclude(occasion=but)
    return found.values_list("pk", flat=True)


def clear_alarms(actor: Actor, topic: str, but: str | None = None) -> None:
    if standing := _standing(topic, but or ""):
        clear(actor, Notice.objects.filter(pk__in=standing))


@transaction.atomic
def clear(actor: Actor, notices: QuerySet[Notice]) -> None:
    """What they told of is over. They stay in the list of notices."""
    for notice in notices.filter(cleared_at=None).order_by("pk"):
        notice.cleared_at = timezone.now()
        notice.save(update_fields=["cleared_at"])
        event = "alarm.cleared" if notice.is_alarm else "notice.cleared"
        trail.record(actor, event, notice.scope, notice=notice.pk, topic=notice.topic)
