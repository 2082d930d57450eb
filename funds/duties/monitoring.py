from collections.abc import Iterator

from django.db.models import Count, Min, Q
from django.utils import timezone

from custody.access.roles import Ability
from custody.core.messages import msg
from custody.operations.registry import Kind, Reading, mandate
from funds.duties import calendar
from funds.duties.models import Mail


def _mail() -> Iterator[Reading]:
    found = Mail.objects.filter(next_try__isnull=False).aggregate(
        unsent=Count("pk"), failed=Count("pk", filter=Q(failures__gt=0)), oldest=Min("notice__raised_at")
    )
    age = (timezone.now() - found["oldest"]).total_seconds() if found["oldest"] else 0
    yield Reading("mail_unsent", "Mails that no server has taken yet", found["unsent"])
    yield Reading("mail_failed", "Unsent mails whose last try failed", found["failed"])
    yield Reading("mail_oldest_seconds", "The age of the oldest unsent mail", age)


KINDS = {calendar.JOB: Kind(msg("Updating the calendar of duties"), mandate(), Ability.MANAGE_FUNDS)}
GAUGES = {"mail": _mail}
