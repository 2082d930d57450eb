"""A register against the books. The answer is never stored, so a later close or a replay cannot leave it stale."""

from collections.abc import Collection
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from custody.access.actors import Actor, System
from custody.access.roles import Ability
from custody.core.messages import Message, msg
from custody.core.money import ZERO, total
from funds.duties import services as duties
from funds.holders.books import Units, books
from funds.holders.models import Snapshot
from funds.registry import services as registry


class Line(NamedTuple):
    share_class: str
    registered: Decimal
    booked: Decimal


class Check(NamedTuple):
    units: Units
    lines: list[Line]

    @property
    def matches(self) -> bool:
        return all(line.registered == line.booked for line in self.lines)


def against_books(snapshot: Snapshot) -> Check | None:
    units = books().units_on(snapshot.mandate, snapshot.date)
    return None if units is None else _against(snapshot, units)


def _against(snapshot: Snapshot, units: Units) -> Check:
    """Rows of no stated class are set against all the classes that the register does not name, together."""
    held, booked = snapshot.figures.by_class, units.by_class
    lines = [Line(name, amount, booked.get(name, ZERO)) for name, amount in sorted(held.items()) if name]
    rest = [name for name in booked if name not in held]
    if "" in held:
        lines.append(Line(" + ".join(sorted(rest)), held[""], total(booked[name] for name in rest)))
    else:
        lines += [Line(name, ZERO, booked[name]) for name in rest]
    return Check(units, lines)


def matches_books(snapshot: Snapshot) -> bool | None:
    return None if (check := against_books(snapshot)) is None else check.matches


def matching(snapshots: Collection[Snapshot]) -> dict[Snapshot, bool | None]:
    """As `matches_books`, for a list."""
    units = books().units_for([each.pk for each in snapshots])
    return {each: _against(each, units[each.pk]).matches if each.pk in units else None for each in snapshots}


def mismatch(snapshot: Snapshot) -> Message:
    return msg(
        "{fund}: the holder register of {day} does not match the books.", fund=snapshot.mandate, day=snapshot.date
    )


def flag(actor: Actor, snapshot: Snapshot) -> None:
    """Both sides have an alarm while the current register differs from the books."""
    topic = f"register:{snapshot.pk}"
    check = None if snapshot.is_superseded else against_books(snapshot)
    if check and not check.matches:
        scopes, close = [snapshot.mandate.scope, snapshot.manager.scope], str(check.units.close)
        duties.clear_alarms(actor, topic, but=close)
        duties.notify(
            actor,
            scopes,
            topic,
            close,
            mismatch(snapshot),
            snapshot.get_absolute_url(),
            alarm=True,
            ability=Ability.READ_REGISTERS,
        )
    elif check or snapshot.is_superseded:
        duties.clear_alarms(actor, topic)


@transaction.atomic
def run_job(mandate: int) -> None:
    for snapshot in registry.locked_mandate(mandate).registers.filter(is_superseded=False).order_by("pk"):
        flag(System.SCHEDULER, snapshot)
