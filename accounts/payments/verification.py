"""Each instruction and notice is the one in the audit trail, and the books have paid what was executed."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from django.db.models import Sum

from accounts.books.models import Payment
from accounts.payments import authority, dues
from accounts.payments.models import Coverage, Instruction
from accounts.payments.models.instructions import Status
from custody.audit.models import Event
from custody.core.messages import Message, msg


def _last(name: str, key: str) -> dict[tuple[str, int], dict[str, str]]:
    events = Event.objects.filter(name=name).order_by("scope", "sequence").values_list("scope", "data")
    return {(scope, data[key]): data for scope, data in events.iterator()}


def verify() -> Iterator[Message]:
    recorded, booked = _last("instruction.moved", "instruction"), defaultdict(Decimal)
    for origin, amount in (
        Payment.objects.filter(origin__startswith="instruction:").values_list("origin").annotate(Sum("amount"))
    ):
        booked[origin] = amount
    for each in Instruction.objects.select_related("mandate__fund").order_by("pk").iterator():
        place, event = {"name": each, "code": each.mandate.fund.code}, recorded.pop((each.mandate.scope, each.pk), {})
        if (event.get("digest"), event.get("status")) != (each.digest, each.status):
            yield msg("Instruction {name} of {code} is not the one in the audit trail.", **place)
        has_moved = each.status == Status.CONFIRMED or (each.status == Status.EXECUTED and not each.is_receipt)
        refunded = booked[each.subject + dues.REFUND]
        if booked[each.subject] != (each.outgoing if has_moved else -refunded):
            yield msg("The books have not paid instruction {name} of {code} as its status says.", **place)
    for event in recorded.values():
        yield msg("Instruction {name} is in the audit trail, and is missing.", name=event["reference"])
    notices = _last("authorisation.moved", "notice")
    for coverage in Coverage.objects.exclude(notice__sent_at=None).select_related("notice", "mandate").iterator():
        if notices.get((coverage.mandate.scope, coverage.notice_id), {}).get("digest") != authority.digest_of(coverage):
            yield msg("The notice of authorisation {notice} is not the one in the audit trail.", notice=coverage.notice)
