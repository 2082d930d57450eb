"""Telling of duties: a reminder before the date, an escalation after it, and word when it moves."""

from collections.abc import Iterable, Sequence

from custody.access.actors import Actor
from custody.access.roles import Ability, Side
from custody.core.calendars import Calendar
from custody.core.dates import business_today
from custody.core.deadlines import reminder_day
from custody.core.messages import Message, msg
from funds.duties.models import Duty, Notice
from funds.duties.services import notify
from funds.registry.models import Mandate

#: Who answers for a side's duties: the custodian's account officers, and the manager's signers and compliance.
OVERSEERS = (Ability.MANAGE_FUNDS, Ability.APPLY)


def _scopes(duty: Duty) -> dict[str, str]:
    return {Side.CUSTODIAN: duty.mandate.scope, Side.MANAGER: f"mandate:{duty.manager_id}"}


def tell_what_is_due(actor: Actor, duties: Iterable[Duty], calendar: Calendar) -> None:
    """Each is told once for each date that it is due on."""
    today = business_today()
    for duty in duties:
        if duty.due is None or duty.told == Duty.Told.ESCALATED or not duty.is_outstanding:
            continue
        if duty.due < today:
            _escalate(actor, duty)
            duty.told = Duty.Told.ESCALATED
        elif duty.told == Duty.Told.NOTHING and reminder_day(calendar, duty.arises, duty.due) <= today:
            _remind(actor, duty)
            duty.told = Duty.Told.REMINDED
        else:
            continue
        duty.save(update_fields=["told"])


def _remind(actor: Actor, duty: Duty) -> None:
    message = msg("{fund}: “{duty}” is due on {day}.", fund=duty.mandate, duty=duty.title, day=duty.due_in_words)
    topic, doers = f"reminder:{duty.pk}", [Ability(duty.ability)]
    notify(actor, [_scopes(duty)[duty.party]], topic, str(duty.due), message, duty.get_absolute_url(), mail_to=doers)


def _escalate(actor: Actor, duty: Duty) -> None:
    message = msg("{fund}: “{duty}” was due on {day}.", fund=duty.mandate, duty=duty.title, day=duty.due)
    _tell_both(actor, duty, f"duty:{duty.pk}", str(duty.due), message)


def tell_moved(actor: Actor, duty: Duty) -> None:
    dates = {"before": duty.moved_from or msg("No date is set"), "after": duty.due_in_words}
    message = msg(
        "{fund}: the date for “{duty}” has moved from {before} to {after}.", fund=duty.mandate, duty=duty.title, **dates
    )
    topic = f"moved:{duty.pk}"
    _tell_both(actor, duty, topic, str(Notice.objects.filter(topic=topic).count()), message)


def _tell_both(actor: Actor, duty: Duty, topic: str, occasion: str, message: Message) -> None:
    for side, scope in _scopes(duty).items():
        readers = [*OVERSEERS, Ability(duty.ability)] if side == duty.party else OVERSEERS
        notify(actor, [scope], topic, occasion, message, duty.get_absolute_url(), mail_to=readers)


def tell_backlog(actor: Actor, mandate: Mandate, raised: Sequence[Duty]) -> None:
    """One notice for all that was overdue when it was raised. Each manager hears of its own period's."""
    late = [duty for duty in raised if duty.is_outstanding]
    shares = {mandate.scope: late} | {
        f"mandate:{manager}": [duty for duty in late if duty.manager_id == manager]
        for manager in sorted({duty.manager_id for duty in late})
    }
    for scope, duties in shares.items():
        if duties:
            message = msg(
                "{fund}: {count} duties were already overdue when they came into the calendar.",
                fund=mandate,
                count=len(duties),
            )
            link = mandate.url("fund_duties")
            notify(actor, [scope], f"backlog:{mandate.pk}", str(duties[0].pk), message, link, mail_to=OVERSEERS)
