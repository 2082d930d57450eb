"""For records that change: each change leaves their digest in the trail, and `custody verify` compares the last."""

from collections.abc import Iterable, Mapping

from django.db.models import Model

from custody.access.actors import Actor
from custody.audit import trail
from custody.audit.models import Event
from custody.core.digests import digest


def _digest(record: Model, parts: Iterable[Model]) -> str:
    """Empty fields are left out, so that a field can be added later."""
    rows = [{f.attname: f.value_from_object(row) for f in row._meta.concrete_fields} for row in (record, *parts)]
    return digest([{name: value for name, value in row.items() if value not in (None, "", False)} for row in rows])


def seal(actor: Actor, event: str, scope: str, record: Model, parts: Iterable[Model] = ()) -> None:
    """As they are stored: give `parts` as a query."""
    stored = type(record)._default_manager.get(pk=record.pk)
    trail.record(actor, event, scope, record=record.pk, seal=_digest(stored, parts))


def broken(event: str, records: Mapping[Model, Iterable[Model]]) -> list[int]:
    """The ids of those that differ from their last seal, have none, or are gone."""
    sealed = dict(Event.objects.filter(name=event).order_by("pk").values_list("data__record", "data__seal"))
    stored = {record.pk: _digest(record, parts) for record, parts in records.items()}
    return sorted({pk for pk, _ in sealed.items() ^ stored.items()})
