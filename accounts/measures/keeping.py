"""The duties that measures bring, and their part in `custody verify`."""

from collections.abc import Iterator

from django.utils import timezone

from accounts.books.models import Measure
from accounts.measures.kinds import KINDS
from accounts.measures.steps import EVENT
from custody.access.roles import Ability, Side
from custody.audit import seals
from custody.core.dates import business_today
from custody.core.messages import Message, msg
from funds.duties.calendar import Owed
from funds.registry.models import Mandate


def owed(mandate: Mandate) -> Iterator[Owed]:
    standing = Measure.objects.filter(book__mandate=mandate, is_declined=False, cancellation=None)
    for found in standing.select_related("book__mandate__fund", "approval", "maker__organisation").order_by("pk"):
        kind, link = KINDS[found.kind], found.get_absolute_url()
        approved = timezone.localdate(found.approval.decided_at) if found.approval else None
        if not found.maker.is_custodian:
            title = msg("{subject}: {news}", subject=kind.title, news=msg("Answer the manager's proposal"))
            when = (
                min(found.date, timezone.localdate(found.made_at)),
                max(found.date, timezone.localdate(found.made_at)),
            )
            duty = "measure_answer", found.reference, Side.CUSTODIAN, title
            yield Owed(*duty, *when, None, link, approved, ability=Ability.KEEP_BOOKS)
        if approved and (told := kind.disclosure) and found.date <= business_today():
            title = msg("{subject}: {news}", subject=kind.title, news=told.title)
            duty = "measure_disclosure", found.reference, Side.MANAGER, title
            yield Owed(
                *duty, found.date, told.within, told.clause, link, found.disclosed_on, ability=Ability.SEND_REPORTS
            )


def verify() -> Iterator[Message]:
    for pk in seals.broken(EVENT, dict.fromkeys(Measure.objects.all(), ())):
        yield msg("Measure M{number} is not the one in the audit trail.", number=pk)
