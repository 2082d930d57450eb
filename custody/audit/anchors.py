"""The heads of all chains, kept outside the database, so that a chain that is cut or rewritten there shows.

An anchor is one small file in the archive's storage, authenticated with the master key. It is kept twice, and the
copies are replaced one after the other, so a crash always leaves a whole one. A chain's entry moves only along links
that are recomputed from its last entry. The database keeps a receipt, by which a missing anchor shows.
"""

import hmac
import json
import re
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import NamedTuple

from django.db import connection, transaction
from django.utils import timezone

from custody.access.actors import Actor
from custody.audit import trail
from custody.audit.models import Head, Receipt, link
from custody.core.digests import canonical, digest
from custody.core.messages import Message, Refusal, msg
from custody.runtime import keys, locks, shelf

LOCK = "anchors"
_COPIES = ("a", "b")

#: Each gives a scope's name for people, or None for a scope that it does not know.
namers: list[Callable[[str], str | None]] = []

#: For each scope, the number and the hash of an event.
Heads = dict[str, tuple[int, str]]


class Anchor(NamedTuple):
    number: int
    at: str
    master_id: str
    heads: Heads
    #: As it is stored.
    content: bytes


class Outcome(NamedTuple):
    anchor: Anchor | None
    #: About chains that stay anchored where they were.
    problems: list[Message]


def advance() -> Outcome:
    """Anchors what has been committed. Writes nothing if nothing has."""
    with locks.held(LOCK):
        master, receipt = keys.current(), _receipt()
        copies = _stored(receipt)
        last = _latest(copies)
        if _is_lost(last, receipt):
            raise Refusal(_loss(receipt))
        anchored = last.heads if last else {}
        heads, stuck = _extended(anchored, _heads())
        is_settled = (
            last is not None
            and all(copy == last for copy in copies)
            and last.master_id == master.id
            and (receipt.database, receipt.number, receipt.is_writing) == (_database(), last.number, False)
        )
        if heads and (heads != anchored or not is_settled):
            last = _write(heads, master, receipt, copies)
        return Outcome(last, [_departure(scope, anchored[scope][0]) for scope in stuck])


def verify() -> Iterator[Message]:
    """That each anchored event is there. `trail.verify` proves all that leads up to it."""
    try:
        with locks.held(LOCK):
            receipt = _receipt()
            copies = _stored(receipt)
    except Refusal as refusal:
        yield refusal.problems[0].message
        return
    last = _latest(copies)
    if _is_lost(last, receipt):
        yield _loss(receipt)
    elif last and not receipt.is_writing and any(copy != last for copy in copies):
        yield msg("One of the two copies of the audit trail's anchor is missing or damaged.")
    if last:
        yield from (_departure(scope, last.heads[scope][0]) for scope in _departed(last.heads))


def start_afresh(actor: Actor, reason: str) -> Outcome:
    """Accepts the chains as they are. What was wrong with the old anchor stays in the trail."""
    with locks.held(LOCK):
        master, receipt = keys.current(), _receipt()
        copies = _stored(receipt)
        if not (findings := list(verify())):
            raise Refusal(msg("The audit trail agrees with its anchor, so there is nothing to accept."))
        with transaction.atomic():
            trail.record(actor, "anchor.restarted", trail.PLATFORM, reason=reason, findings=findings)
        return Outcome(_write(_heads(), master, receipt, copies), [])


def taken_out() -> bytes | None:
    """For a backup, which holds `LOCK` until it has its snapshot."""
    last = _latest(_stored(_receipt()))
    return last.content if last else None


def put_back(content: bytes) -> None:
    for location in _locations(_database()):
        shelf.get().replace(location, [content])


def is_anchor(location: str) -> bool:
    return bool(re.fullmatch(r"anchors/[0-9a-f]{16}-[ab]\.json", location))


def _database() -> str:
    """From the settings, which a superuser cannot change. Databases that share an archive keep their anchors apart."""
    return connection.settings_dict["NAME"]


def _locations(database: str) -> list[str]:
    return [f"anchors/{digest(database)[:16]}-{copy}.json" for copy in _COPIES]


def _receipt() -> Receipt:
    return Receipt.objects.filter(pk=1).first() or Receipt(pk=1, database=_database())


def _heads() -> Heads:
    return {scope: (number, end) for scope, number, end in Head.objects.values_list("scope", "sequence", "hash")}


def _stored(receipt: Receipt) -> list[Anchor | None]:
    """A database that was copied under a new name goes on from the anchor of its old name."""
    for database in dict.fromkeys([_database(), receipt.database]):
        copies = [_parsed(shelf.get().read(location)) for location in _locations(database)]
        if any(copies):
            break
    return copies


def _latest(copies: list[Anchor | None]) -> Anchor | None:
    return max(filter(None, copies), key=lambda copy: copy.number, default=None)


def _is_lost(last: Anchor | None, receipt: Receipt) -> bool:
    return (last.number if last else 0) < receipt.number


def _loss(receipt: Receipt) -> Message:
    return msg(
        "The audit trail's anchor {number} is missing from the archive, damaged, or under another master key.",
        number=receipt.number,
    )


def _departure(scope: str, number: int) -> Message:
    name = next(filter(None, (namer(scope) for namer in namers)), None)
    return msg(
        "The audit trail of {scope} was cut short or rewritten: it does not go on from event {number} as anchored.",
        scope=f"{name} ({scope})" if name else scope,
        number=number,
    )


def _mac(master: keys.Master, body: object) -> str:
    """Stored anchors depend on this form, so it must never change."""
    return hmac.digest(hmac.digest(master.key, b"audit anchors", "sha256"), canonical(body).encode(), "sha256").hex()


def _parsed(content: bytes | None) -> Anchor | None:
    """None for what is absent, torn or not authentic."""
    try:
        body = json.loads(content or b"")
        mac, master = body.pop("mac"), keys.find(body["master_id"])
        if not (content and master and hmac.compare_digest(mac, _mac(master, body))):
            return None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None
    heads = {scope: (number, end) for scope, (number, end) in body["heads"].items()}
    return Anchor(body["number"], body["at"], master.id, heads, content)


def _write(heads: Heads, master: keys.Master, receipt: Receipt, copies: list[Anchor | None]) -> Anchor:
    last, now = _latest(copies), timezone.now()
    number = max(last.number if last else 0, receipt.number) + 1
    body = {"format": 1, "number": number, "at": now.isoformat(), "master_id": master.id, "heads": heads}
    content = canonical(body | {"mac": _mac(master, body)}).encode()
    # This commit also flushes the log behind every head that was read, so no crash takes back what is anchored.
    receipt.is_writing = True
    receipt.save()
    for _, location in sorted(zip((copy == last for copy in copies), _locations(_database()), strict=True)):
        shelf.get().replace(location, [content])  # the good copy last
    receipt.database, receipt.number, receipt.at, receipt.is_writing = _database(), number, now, False
    receipt.save()
    return Anchor(number, now.isoformat(), master.id, heads, content)


def _extended(anchored: Heads, present: Heads) -> tuple[Heads, list[str]]:
    """The next anchor, and the scopes whose present heads do not follow from the anchored ones."""
    moved = [scope for scope, head in anchored.items() if present.get(scope) != head]
    spans = {scope: (anchored[scope][0], present[scope][0]) for scope in moved if scope in present}
    reached = {}
    for scope, events in groupby(_events(spans), lambda event: event[0]):
        number, end = anchored[scope]
        for _, number, at, actor, name, data in events:
            end = link(end, scope, number, at, actor, name, json.loads(data))
        reached[scope] = number, end
    stuck = sorted(scope for scope in moved if scope not in reached or reached[scope] != present[scope])
    return present | {scope: anchored[scope] for scope in stuck}, stuck


def _events(spans: dict[str, tuple[int, int]]) -> Iterator[tuple]:
    """Those after each span's first number and up to its second, in order."""
    if not spans:
        return
    with connection.chunked_cursor() as cursor:
        cursor.execute(
            """SELECT event.* FROM unnest(%s::text[], %s::bigint[], %s::bigint[]) span (scope, after, through),
               LATERAL (SELECT scope, sequence, at, actor, name, data::text FROM audit_event
                        WHERE scope = span.scope AND sequence > span.after AND sequence <= span.through
                        ORDER BY sequence) event
               ORDER BY event.scope, event.sequence""",
            [list(spans), *map(list, zip(*spans.values(), strict=True))],
        )
        while events := cursor.fetchmany(2000):
            yield from events


def _departed(anchored: Heads) -> list[str]:
    with connection.cursor() as cursor:
        cursor.execute(
            """SELECT scope FROM unnest(%s::text[], %s::bigint[], %s::text[]) anchor (scope, sequence, hash)
               WHERE hash IS DISTINCT FROM (
                   SELECT hash FROM audit_event WHERE scope = anchor.scope AND sequence = anchor.sequence)
               ORDER BY scope""",
            [list(anchored), [number for number, _ in anchored.values()], [end for _, end in anchored.values()]],
        )
        return [scope for (scope,) in cursor.fetchall()]
