"""Proving the archive both ways: every row has its bytes, and every file its row."""

from collections import deque
from collections.abc import Iterator
from itertools import islice

from django.db import connection, transaction
from django.db.models import BooleanField, ExpressionWrapper

from custody.access.actors import System
from custody.audit import anchors, evidence, trail
from custody.audit.models import Event
from custody.core.digests import jsonable
from custody.core.messages import Message, Refusal, msg
from custody.runtime import keys
from funds.archive import services, storage
from funds.archive.models import CERTIFIED, RETENTION_FIELDS, Document, StoredFile, Version

_LEFTOVERS = "archive.leftovers_noted"


def verify() -> Iterator[Message]:
    try:
        next(storage.locations(), None)  # an archive that cannot be used is one finding, and not one for each file
        yield from _files()
        yield from _strays()
    except Refusal as refusal:
        yield refusal.problems[0].message
    yield from _documents()


def _disposed(kind: str) -> Iterator[tuple[int, bool]]:
    with connection.chunked_cursor() as cursor:
        cursor.execute(
            """SELECT number::numeric
               FROM audit_event, jsonb_path_query(data -> %s, '$[*] ? (@.type() == "number")') number
               WHERE name = 'documents.disposed' ORDER BY 1""",
            [kind],
        )
        while numbers := cursor.fetchmany(2000):
            yield from ((int(number), True) for (number,) in numbers)


def _with_its_name(damage: Message, stored: StoredFile) -> Message:
    if version := stored.versions.select_related("document__mandate__fund").order_by("pk").first():
        return msg(
            "{damage} It is {name}, of {code}.",
            damage=damage,
            name=version.name,
            code=version.document.mandate.fund.code,
        )
    return damage


def _files() -> Iterator[Message]:
    for _, (rows, events, erased) in evidence.aligned(
        evidence.numbered(StoredFile.objects.all()), evidence.told("stored", "archive.stored"), _disposed("files")
    ):
        if not rows:
            yield from (msg("The archived file {name} is missing.", name=event.get("sha256")) for event in events)
        for stored in rows:
            recorded = [(event.get("sha256"), event.get("size"), event["_scope"]) for event in events]
            present = stored.sha256, stored.size, f"organisation:{stored.organisation_id}"
            if recorded != [present] or bool(stored.disposal_id) != bool(erased):
                yield msg("The archived file {name} is not the one in the audit trail.", name=stored.location)
            try:
                deque(() if stored.disposal_id else services.pieces(stored), maxlen=0)
            except storage.Unavailable:
                raise
            except Refusal as refusal:
                yield _with_its_name(refusal.problems[0].message, stored)


def _unclaimed() -> Iterator[tuple[str, bool]]:
    """The files that no row accounts for, each with whether it is one that was certified as erased."""
    found = (location for location in storage.locations() if not anchors.is_anchor(location))
    certified = ExpressionWrapper(CERTIFIED, BooleanField())
    while batch := [each.encode(errors="replace").decode() for each in islice(found, 1000)]:
        rows = dict(StoredFile.objects.filter(location__in=batch).values_list("location", certified))
        yield from ((location, location in rows) for location in batch if rows.get(location, True))


def _strays() -> Iterator[Message]:
    noted = Event.objects.filter(scope=trail.PLATFORM, name=_LEFTOVERS).values_list("data__locations", flat=True)
    leftovers = {location for locations in noted for location in locations or ()}
    for location, has_returned in _unclaimed():
        if has_returned or not (location in leftovers or services.is_own_name(location)):
            yield msg("The archive holds a stray file: {name}", name=location)


def note_leftovers() -> None:
    """What interrupted writes left is known by a mark that the master key made. This list outlasts that key."""
    current = keys.current()
    earlier = [each for each in keys.ring() if each != current]
    found = [name for name, has_returned in _unclaimed() if not has_returned and services.is_own_name(name, earlier)]
    if found:
        with transaction.atomic():
            trail.record(System.OPERATOR, _LEFTOVERS, trail.PLATFORM, locations=sorted(found))


def _documents() -> Iterator[Message]:
    rules = Document.objects.order_by("pk").values_list("pk", "disposal", *RETENTION_FIELDS)
    versions = Version.objects.order_by("document", "number").values_list("document", "number", "stored__sha256")
    for number, (rows, stored, events, disposed) in evidence.aligned(
        ((pk, (disposal is not None, jsonable(rule))) for pk, disposal, *rule in rules.iterator()),
        ((document, version) for document, *version in versions.iterator()),
        evidence.told("document", "document.filed", "document.lengthened"),
        _disposed("documents"),
    ):
        filed = [[event.get("version"), event.get("sha256")] for event in events if event["_name"] == "document.filed"]
        promised = [events[-1].get(name) for name in RETENTION_FIELDS] if events else None
        if stored != filed or rows != [(bool(disposed), promised)]:
            yield msg("Document {number} is not the one in the audit trail.", number=number)
