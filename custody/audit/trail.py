"""Writing and checking the trail."""

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Any

from django.db import connection
from django.utils import timezone

from custody.access.actors import Actor, trail_name
from custody.audit.models import Event, Head, link
from custody.core.digests import canonical, jsonable
from custody.core.messages import Message, msg
from custody.runtime import prepared

PLATFORM = "platform"
#: Each hears every event's name, scope and data, in its transaction.
listeners: list[Callable[[str, str, dict[str, Any]], None]] = []


def record(actor: Actor, name: str, scope: str, /, **data: object) -> None:
    """In the transaction of the change that it tells of."""
    if not connection.in_atomic_block:
        raise RuntimeError(f"The event {name} needs the transaction of its change.")
    who, facts = trail_name(actor), jsonable(data)
    with prepared.cursor() as cursor:
        cursor.execute(
            """INSERT INTO audit_head AS head (scope, sequence, hash) VALUES (%s, 1, '')
               ON CONFLICT (scope) DO UPDATE SET sequence = head.sequence + 1 RETURNING sequence, hash""",
            [scope],
        )
        sequence, previous = cursor.fetchone()
        at = timezone.now()
        ours = link(previous, scope, sequence, at, who, name, facts)
        cursor.execute(
            """WITH head AS (UPDATE audit_head SET hash = %s WHERE scope = %s)
               INSERT INTO audit_event (scope, sequence, at, actor, name, data, hash)
               VALUES (%s, %s, %s, %s, %s, %s, %s)""",
            [ours, scope, scope, sequence, at, who, name, canonical(facts), ours],
        )
    for listen in listeners:
        listen(name, scope, facts)


def verify() -> Iterator[Message]:
    heads = {head.scope: (head.sequence, head.hash) for head in Head.objects.all()}
    for scope, events in groupby(Event.objects.order_by("scope", "sequence").iterator(), lambda event: event.scope):
        sequence, previous = 0, ""
        for event in events:
            if event.sequence != sequence + 1 or event.hash != event.hash_after(previous):
                yield msg("The audit trail of {scope} is broken at event {number}.", scope=scope, number=event.sequence)
            sequence, previous = event.sequence, event.hash
        if heads.pop(scope, None) != (sequence, previous):
            yield msg("The audit trail of {scope} does not end where it should.", scope=scope)
    for scope in heads:
        yield msg("The audit trail of {scope} does not end where it should.", scope=scope)
