"""Sources that come when a duty falls due, and not every day."""

from collections.abc import Collection, Iterator
from datetime import date

from accounts.reconciliation.comparisons.base import Comparison
from accounts.reconciliation.rules.findings import ABSENT, Finding


def overdue(comparison: Comparison, kind: str, excused: Collection[date]) -> Iterator[Finding]:
    scene = comparison.scene
    if comparison.feed in scene.setup.waived:
        return
    since = scene.setup.since or scene.run.began
    for duty in comparison.book.mandate.duties.filter(kind=kind, due__gte=since, due__lt=scene.today).order_by("pk"):
        if duty.is_outstanding and duty.due and duty.due not in excused:
            yield Finding(f"{ABSENT}:{duty.period}", ABSENT, duty.due, duty.title, through=duty.due)
