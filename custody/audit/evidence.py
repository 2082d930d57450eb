"""Records beside the events that tell of them. Both are read in order, so memory does not grow with history."""

from collections.abc import Iterable, Iterator
from heapq import merge
from itertools import groupby
from operator import itemgetter
from typing import Any, TypeVar

from django.db.models import Model, QuerySet

from custody.audit.models import Event

M = TypeVar("M", bound=Model)
Data = dict[str, Any]


def told(key: str, *names: str) -> Iterator[tuple[int, Data]]:
    """The data of the events with these names, by the record's id in `key` and then in the order of their writing.

    The data gains the event's `_name`, `_scope` and `_actor`.
    """
    events = Event.objects.filter(name__in=names, data__has_key=key).order_by(f"data__{key}", "pk")
    for name, scope, actor, data in events.values_list("name", "scope", "actor", "data").iterator():
        if isinstance(data, dict) and type(data[key]) is int:  # an event that has been tampered with breaks its chain
            yield data[key], data | {"_name": name, "_scope": scope, "_actor": actor}


def aligned(*streams: Iterable[tuple[int, Any]]) -> Iterator[tuple[int, list[list[Any]]]]:
    """From streams of ids with values, each in the order of its ids: every id, with what each stream has for it."""

    def tagged(index: int) -> Iterator[tuple[int, int, Any]]:
        return ((number, index, value) for number, value in streams[index])

    for number, group in groupby(merge(*map(tagged, range(len(streams))), key=itemgetter(0)), itemgetter(0)):
        found: list[list[Any]] = [[] for _ in streams]
        for _, index, value in group:
            found[index].append(value)
        yield number, found


def numbered(records: QuerySet[M], chunk: int = 500) -> Iterator[tuple[int, M]]:
    return ((record.pk, record) for record in records.order_by("pk").iterator(chunk))
