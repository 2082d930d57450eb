"""Writing and checking the trail."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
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


def _require_transaction(name: str) -> None:
    if not connection.in_atomic_block:
        raise RuntimeError(f"The event {name} needs the transaction of its change.")


def record(actor: Actor, name: str, scope: str, /, **data: object) -> None:
    """In the transaction of the change that it tells of."""
    _require_transaction(name)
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


def record_many(actor: Actor, name: str, events: Iterable[tuple[str, Mapping[str, object]]]) -> None:
    """As `record` for each scope and its data, in two statements. Mandates' chains are locked in order of their ids."""
    _require_transaction(name)
    if not (told := [(scope, jsonable(data)) for scope, data in events]):
        return
    who, counts = trail_name(actor), Counter(scope for scope, _ in told)
    scopes = sorted(counts, key=lambda scope: (len(scope), scope))
    with connection.cursor() as cursor:
        cursor.execute(
            """INSERT INTO audit_head AS head (scope, sequence, hash)
               SELECT scope, added, ''
               FROM unnest(%s::text[], %s::bigint[]) WITH ORDINALITY AS chain (scope, added, turn) ORDER BY turn
               ON CONFLICT (scope) DO UPDATE SET sequence = head.sequence + excluded.sequence
               RETURNING scope, sequence, hash""",
            [scopes, [counts[scope] for scope in scopes]],
        )
        ends = {scope: (last - counts[scope], previous) for scope, last, previous in cursor.fetchall()}
        at, rows = timezone.now(), []
        for scope, facts in told:
            sequence, previous = ends[scope]
            ends[scope] = sequence + 1, link(previous, scope, sequence + 1, at, who, name, facts)
            rows.append((scope, *ends[scope], canonical(facts)))
        cursor.execute(
            """WITH head AS (
                   UPDATE audit_head SET hash = chain.hash FROM unnest(%s::text[], %s::text[]) AS chain (scope, hash)
                   WHERE audit_head.scope = chain.scope)
               INSERT INTO audit_event (at, actor, name, scope, sequence, hash, data)
               SELECT %s, %s, %s, * FROM unnest(%s::text[], %s::bigint[], %s::text[], %s::jsonb[])""",
            [scopes, [ends[scope][1] for scope in scopes], at, who, name, *map(list, zip(*rows, strict=True))],
        )
    for scope, facts in told:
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
