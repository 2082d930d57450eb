from collections.abc import Iterator

from django.db.models import Count, Q

from custody.core.messages import msg
from custody.operations.registry import Kind, Reading
from reporting.webhooks import outbox, sending


def _deliveries() -> Iterator[Reading]:
    found = sending.waiting().aggregate(waiting=Count("pk"), failed=Count("pk", filter=~Q(cause="")))
    yield Reading("webhooks_waiting", "Deliveries that no receiver has taken yet", found["waiting"])
    yield Reading("webhooks_failed", "Waiting deliveries whose last try failed", found["failed"])


#: No tenant is shown the job: it may be for a record that its owner must not know of.
KINDS = {outbox.JOB: Kind(msg("Sending a webhook"))}
GAUGES = {"webhooks": _deliveries}
