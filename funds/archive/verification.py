"""Proving the archive both ways: every row has its bytes, and every file its row."""

from collections import deque
from collections.abc import Iterator

from django.db.models import Q

from custody.audit.models import Event
from custody.core.digests import jsonable
from custody.core.messages import Message, Refusal, msg
from funds.archive import services, storage
from funds.archive.models import RETENTION_FIELDS, Document, StoredFile, Version


def verify() -> Iterator[Message]:
    yield from _files()
    yield from _documents()


def _disposed(kind: str) -> set[int]:
    return {pk for event in Event.objects.filter(name="documents.disposed") for pk in event.data[kind]}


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
    recorded = dict(Event.objects.filter(name="archive.stored").values_list("data__stored", "data__sha256"))
    erased = _disposed("files")
    try:
        unclaimed = set(storage.locations())
    except Refusal as refusal:
        yield refusal.problems[0].message
        return
    certified = Q(disposal__certificate__isnull=False) | Q(disposal__certificate_file__isnull=False)
    returned = unclaimed & set(StoredFile.objects.filter(certified).values_list("location", flat=True))
    for stored in StoredFile.objects.iterator():
        unclaimed.discard(stored.location)
        if recorded.pop(stored.pk, None) != stored.sha256 or bool(stored.disposal_id) != (stored.pk in erased):
            yield msg("The archived file {name} is not the one in the audit trail.", name=stored.location)
        try:
            deque(() if stored.disposal_id else services.pieces(stored), maxlen=0)
        except Refusal as refusal:
            yield _with_its_name(refusal.problems[0].message, stored)
    for digest in recorded.values():
        yield msg("The archived file {name} is missing.", name=digest)
    for location in sorted(unclaimed | returned):
        if location in returned or not services.is_own_name(location):
            yield msg("The archive holds a stray file: {name}", name=location.encode(errors="replace").decode())


def _documents() -> Iterator[Message]:
    filed = Event.objects.filter(name="document.filed").values_list("data__document", "data__version", "data__sha256")
    damaged = {row[0] for row in set(filed) ^ set(Version.objects.values_list("document", "number", "stored__sha256"))}
    promised = Event.objects.filter(name__in=("document.filed", "document.lengthened")).order_by("pk")
    kept = {data["document"]: list(map(data.get, RETENTION_FIELDS)) for data in promised.values_list("data", flat=True)}
    rules = Document.objects.values_list("pk", *RETENTION_FIELDS)
    damaged |= {pk for pk, *rule in rules if jsonable(rule) != kept.get(pk)}
    damaged |= _disposed("documents") ^ set(Document.objects.exclude(disposal=None).values_list("pk", flat=True))
    for number in sorted(damaged):
        yield msg("Document {number} is not the one in the audit trail.", number=number)
