"""What time and new files bring about: holds that end, money that is late, overdrafts and oversales."""

from datetime import timedelta
from functools import reduce
from operator import or_

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, Subquery
from django.utils import timezone

from accounts.books import selectors as books
from accounts.books.models import Day, Flow, Placement, Trade
from accounts.payments import expected, fees, receiving, reserve, shortfalls
from accounts.payments.dues import RECENT
from accounts.payments.models import Instruction, Shortfall
from accounts.payments.models.instructions import WAITING
from accounts.payments.position import Position
from accounts.payments.rules import timing
from accounts.payments.telling import tell_both
from custody.access.actors import Actor, System
from custody.core.dates import DAY, business_today
from custody.core.digests import digest
from custody.core.messages import msg
from custody.runtime import jobs
from custody.runtime.models import Job
from funds.duties import calendar
from funds.duties import services as duties
from funds.duties.models import Notice
from funds.intake.models import SourceFile
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import EFFECTIVE_STAGES, Mandate

JOB = "payments"
#: Late money is told of within this time.
_NOW_AND_THEN = timedelta(minutes=15)
#: How long late money that has not moved stays on Today.
CHASED_FOR = 3 * DAY
#: A file is stamped as loaded before its transaction ends, and so before a job can see it.
_SLOWEST_LOAD = timedelta(minutes=1)


def request(mandate: Mandate) -> None:
    jobs.request(JOB, mandate.pk)


def schedule() -> None:
    """A fund with something waiting is looked at each time; one that only settles, after a file and now and then."""
    now, today, mandate = timezone.now(), business_today(), OuterRef("pk")
    since, own_job = today - DAY, Job.objects.filter(kind=JOB, subject=mandate)
    deals = (
        Trade.objects.current().filter(settlement_date__gte=since),
        Flow.objects.current().filter(settlement_date__gte=since),
        Placement.objects.current().filter(
            Q(start_date__range=(since, today)) | Q(maturity_date__range=(today - RECENT, today))
        ),
    )
    settles = reduce(or_, (Q(Exists(rows.filter(book__mandate=mandate))) for rows in deals))
    news = SourceFile.objects.filter(mandates=mandate, loaded_at__gte=OuterRef("looked") - _SLOWEST_LOAD)
    busy = settles & (Q(looked=None) | Q(looked__lte=now - _NOW_AND_THEN) | Q(Exists(news)))
    busy |= Q(Exists(Instruction.objects.filter(mandate=mandate, status__in=WAITING)))
    busy |= Q(Exists(Shortfall.objects.filter(mandate=mandate, ended_on=None)))
    found = (
        funds.visible_mandates(System.SCHEDULER)
        .annotate(looked=Subquery(own_job.values("requested_at")))
        .filter(busy, fund__stage__in=EFFECTIVE_STAGES, end__gte=today)
        .exclude(pk__in=jobs.pending().filter(kind=JOB).values("subject"))
    )
    for pk in found.values_list("pk", flat=True):
        jobs.request(JOB, pk)


@transaction.atomic
def run_job(mandate: int) -> None:
    run(System.SCHEDULER, registry.locked_mandate(mandate))


def run(actor: Actor, mandate: Mandate) -> None:
    """With the fund's lock held."""
    book = books.book_of(mandate)
    shortfalls.watch_oversales(actor, book, min(books.closed_through(book) + DAY, business_today()))
    shortfalls.watch_overdrafts(actor, Position(mandate))
    reserve.watch(actor, mandate)
    for instruction in mandate.instructions.filter(status__in=WAITING).order_by("pk"):
        receiving.reconsider(actor, instruction)
    _tell_of_late_money(actor, mandate)


def day_closed(actor: Actor, closed: Day) -> None:
    """In the day-end's transaction. Catching up on old days looks for oversales alone."""
    book, mandate, day = closed.book, closed.book.mandate, closed.date
    if closed.state.oversold:
        shortfalls.watch_oversales(actor, book, closed.since + DAY)
    if business_today() - day > RECENT:
        return
    if reserve.any_statement(mandate.pk):
        request(mandate)
    if (closed.since + DAY).month != (day + DAY).month:
        jobs.request(calendar.JOB, mandate.pk)
        for period in sorted({each.period for each in fees.accruals(book) if each.is_complete and each.unpaid})[-1:]:
            news = msg("The fees of {period} are accrued, and await their instructions.", period=period)
            tell_both(actor, mandate, f"fees:{mandate.pk}", period, news, mandate.url("fees"))


def _tell_of_late_money(actor: Actor, mandate: Mandate) -> None:
    """And clear what was told of money that has since moved."""
    today, now, days, terms_on = business_today(), timezone.now(), funds.calendar(), funds.terms_of(mandate)
    topic, awaited = f"late:{mandate.pk}", []
    for each in expected.movements(mandate, today - RECENT, today + RECENT):
        if not each.group or each.is_confirmed or each.channel not in ("registrar", "deal"):
            continue
        if any(member.instructed for member in each.group.members):
            continue  # a trade's charges, which are billed apart
        terms = terms_on(each.day)
        awaited.append(occasion := digest(each.key))
        if now - DAY * 2 < (due := expected.due_at(each.group, terms, days)) < now:
            facts = {"what": each.title, "amount": f"{abs(each.group.unpaid):,f}", "time": timing.shown(due)}
            news = (
                msg("{amount} was due in by {time}, and is not known to have arrived ({what}).", **facts)
                if each.amount > 0
                else msg("{amount} was to be paid by {time}, and has not been ({what}).", **facts)
            )
            tell_both(actor, mandate, topic, occasion, news, mandate.url("settlement"))
    told = Notice.objects.filter(topic=topic, raised_at__gte=now - CHASED_FOR)
    duties.clear(actor, told.exclude(occasion__in=awaited))
