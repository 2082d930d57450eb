"""Proving that each register is what was loaded, and that none has gone or been slipped in."""

from collections.abc import Iterator

from custody.audit.models import Event
from custody.core.messages import Message, msg
from funds.holders import holdings, secrecy
from funds.holders.loading import fingerprint
from funds.holders.models import Snapshot


def verify() -> Iterator[Message]:
    events = list(Event.objects.filter(name="register.loaded").values_list("data", flat=True))
    recorded = {event["register"]: event["digest"] for event in events}
    superseded = {number for event in events for number in event["supersedes"]}
    unclaimed, damaged = set(holdings.snapshots_present()), set()
    for snapshot in Snapshot.objects.select_related("document").iterator():
        is_whole = recorded.pop(snapshot.pk, None) == fingerprint(snapshot)
        if not snapshot.is_disposed:
            unclaimed.discard(snapshot.pk)
            is_whole = is_whole and holdings.digest(snapshot.pk) == snapshot.digest
            if is_whole and not secrecy.has_its_keys(snapshot):
                yield msg("The keys of holder register {number} are missing or damaged.", number=snapshot.pk)
        if not is_whole or snapshot.is_superseded != (snapshot.pk in superseded):
            damaged.add(snapshot.pk)
    for number in sorted({*damaged, *recorded, *unclaimed}):
        yield msg("Holder register {number} is not the one in the audit trail.", number=number)
