"""The numbers in the menu. Over a thousand funds they cost more than the page under them, so they are kept a while."""

import json
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from django.conf import settings
from django.core.cache.backends.locmem import LocMemCache

from custody.access.actors import trail_name
from custody.access.models import User
from custody.audit.models import Event
from custody.portal.commons import Commons

#: How long what others have done may take to show. What the user does shows at once.
KEPT_SECONDS = 30
_kept = LocMemCache("counters", {"OPTIONS": {"MAX_ENTRIES": 5000}})
_shared = Commons(settings.CELERY_BROKER_URL, "menu")


class _Counted(NamedTuple):
    #: The latest in the audit trail when the counting began.
    event: int
    counts: dict[str, int]


def of(user: User, counters: Mapping[str, Callable[[User], int]]) -> dict[str, int]:
    if not counters:
        return {}
    key, events = f"{user.pk}:{'+'.join(user.roles)}", Event.objects.order_by("pk").values_list("pk", flat=True)
    kept = _recall(key) if KEPT_SECONDS else None
    # Every write leaves an event, whichever process or route it came through.
    own = events.filter(actor=trail_name(user))
    if kept and kept.counts.keys() == counters.keys() and not own.filter(pk__gt=kept.event).exists():
        return kept.counts
    counted = _Counted(events.last() or 0, {name: count(user) for name, count in counters.items()})
    if KEPT_SECONDS:
        _kept.set(key, counted, KEPT_SECONDS)
        _shared.ask(key, lambda server, name: server.set(name, json.dumps(counted), ex=KEPT_SECONDS))
    return counted.counts


def _recall(key: str) -> _Counted | None:
    """What any process has counted or, without Redis, what this one has."""
    found: Any = _shared.ask(key, lambda server, name: server.get(name))
    return _Counted(*json.loads(found)) if found else _kept.get(key)
