"""Market data that a process has read before. A thousand funds hold the same few thousand securities.

The database gives a custodian's market data a new edition with every change to it, so nothing stale is ever given.
"""

from collections.abc import Callable, Collection, Hashable, Mapping
from functools import lru_cache
from typing import Any, TypeVar

from django.db.models import QuerySet

from custody.access.models import Organisation
from custody.runtime.compiled import compiled
from funds.market.models import Edition

T = TypeVar("T")
Shelves = Callable[[Hashable], dict[str, Any]]
#: How many topics, such as a day's prices, are kept for one custodian.
_MOST_TOPICS = 24
_latest: dict[int, tuple[object, Shelves]] = {}


@compiled
def _edition(custodian: Organisation) -> QuerySet[Edition, Any]:
    return Edition.objects.filter(custodian=custodian).values_list("mark", flat=True)


def remembered(
    custodian: Organisation, topic: Hashable, keys: Collection[str], read: Callable[[list[str]], Mapping[str, T]]
) -> dict[str, T]:
    """What `read` gives for these keys, from market data alone. The values are shared, and must not be changed."""
    edition, (known, shelves) = _edition(custodian), _latest.get(custodian.pk, (None, None))
    if shelves is None or known != edition:
        shelves = lru_cache(_MOST_TOPICS)(lambda topic: {})
        _latest[custodian.pk] = edition, shelves
    shelf = shelves(topic)
    if missing := [key for key in keys if key not in shelf]:
        shelf.update({**dict.fromkeys(missing), **read(missing)})
    return {key: found for key in keys if (found := shelf[key]) is not None}
