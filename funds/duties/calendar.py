"""The calendar of duties. Apps say what is owed; nothing writes a duty but `refresh`, which brings it into step."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db import transaction

from custody.access.actors import Actor, System
from custody.access.roles import Ability, Side
from custody.audit import trail
from custody.core.calendars import Calendar
from custody.core.dates import business_today
from custody.core.deadlines import Due, due_after, due_on
from custody.core.messages import Message
from funds.duties import reminders
from funds.duties.models import Duty
from funds.duties.selectors import SETTLED
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Mandate
from funds.terms import Clause
from funds.terms.parts import Period

JOB = "duties"
#: More than this many that are past their date when they are raised, as after a take-on, are told of together.
_FEW = 5


@dataclass(frozen=True)
class Owed:
    kind: str
    #: With the kind, it names the duty for good.
    period: str
    party: str
    title: Message
    #: The day of the event, or the last of the period.
    arises: date
    #: Time allowed from then, a date, or None for promptly.
    within: Period | Due | date | None
    clause: Clause | str | None
    #: The page where it is done.
    link: str
    done_on: date | None = None
    #: The manager's mandate that is told of it, if not that of the day it arises.
    manager_id: int | None = None
    #: What those need who do it. They get its reminder, and find it in their work for the day.
    ability: Ability = Ability.READ_FUNDS


Provider = Callable[[Mandate], Iterable[Owed]]
_providers: list[Provider] = []
#: Kinds that come too often to be gone over again once done or waived. Their providers give only the others.
final_kinds: set[str] = set()


def register(*providers: Provider) -> None:
    """A provider gives every duty of its kinds that has arisen by today, done or not."""
    _providers.extend(providers)


def _due(owed: Owed, calendar: Calendar) -> tuple[date | None, bool]:
    within = owed.within
    if isinstance(within, Period):
        return due_after(calendar, owed.arises, within.count, within.unit)
    if within is None:
        return None, False
    return within if isinstance(within, Due) else due_on(calendar, within)


def _fields(owed: Owed, calendar: Calendar) -> dict[str, Any]:
    clause, (due, provisional) = owed.clause, _due(owed, calendar)
    return {
        "party": owed.party,
        "message": owed.title.to_json(),
        "clause": clause.number if isinstance(clause, Clause) else clause or "",
        "link": owed.link,
        "arises": owed.arises,
        "due": due,
        "is_provisional": provisional,
        "done_on": owed.done_on,
        "is_lapsed": False,
        "ability": str(owed.ability),
    }


@transaction.atomic
def refresh(actor: Actor, mandate: Mandate) -> None:
    """Call it in the transaction of any change that may raise, move or discharge a duty."""
    mandate, calendar = registry.locked_mandate(mandate.pk), funds.calendar()
    unsettled = mandate.duties.exclude(SETTLED, kind__in=final_kinds)
    stored = {(duty.kind, duty.period): duty for duty in unsettled}
    kept, new = [], []
    for owed in (owed for provider in _providers for owed in provider(mandate)):
        fields = _fields(owed, calendar)
        if duty := stored.pop((owed.kind, owed.period), None):
            _update(actor, duty, fields)
            kept.append(duty)
        else:
            new.append(Duty(mandate=mandate, manager_id=owed.manager_id, kind=owed.kind, period=owed.period, **fields))
    for duty in stored.values():
        _update(actor, duty, {"is_lapsed": True})
    if new:
        _raise(actor, mandate, new)
    reminders.tell_what_is_due(actor, [*kept, *new], calendar)


def _raise(actor: Actor, mandate: Mandate, new: list[Duty]) -> None:
    managers, today = list(mandate.fund.mandates.filter(side=Side.MANAGER).order_by("start")), business_today()
    for duty in new:
        duty.manager_id = duty.manager_id or next(each.pk for each in managers if each.end >= duty.arises)
    past = [duty for duty in new if duty.due and duty.due < today]
    backlog = past if len(past) > _FEW else []
    for duty in backlog:
        duty.told = Duty.Told.ESCALATED
    Duty.objects.bulk_create(new)
    if backlog:
        trail.record(actor, "duties.raised", mandate.scope, duties=[[d.kind, d.period, d.due] for d in backlog])
        reminders.tell_backlog(actor, mandate, backlog)
    for duty in (duty for duty in new if duty.told == Duty.Told.NOTHING):
        trail.record(actor, "duty.raised", mandate.scope, kind=duty.kind, period=duty.period, due=duty.due)


def _update(actor: Actor, duty: Duty, fields: dict[str, Any]) -> None:
    if not (changed := {name: value for name, value in fields.items() if getattr(duty, name) != value}):
        return
    was_outstanding, before = duty.is_outstanding, duty.due
    for name, value in changed.items():
        setattr(duty, name, value)
    has_moved = "due" in changed and was_outstanding and duty.is_outstanding
    if has_moved:
        duty.moved_from = before
    if "due" in changed:
        duty.told = Duty.Told.NOTHING
    duty.save(update_fields=[*changed, "moved_from", "told"])
    event = "duty.done" if changed.get("done_on") else "duty.changed"
    trail.record(actor, event, duty.mandate.scope, kind=duty.kind, period=duty.period, changed=changed)
    if has_moved:
        reminders.tell_moved(actor, duty)


def run_job(mandate: int) -> None:
    refresh(System.SCHEDULER, Mandate.objects.get(pk=mandate))
