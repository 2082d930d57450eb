"""The day-end. Each day is one transaction, so a crash leaves a whole day or none of it."""

import logging
from collections.abc import Callable, Iterable, Sequence
from dataclasses import astuple, dataclass, field
from datetime import date, timedelta
from typing import Any

from django.db import OperationalError, transaction
from django.db.models import Exists, OuterRef, QuerySet, Subquery
from django.utils import timezone

from accounts.books import inputs as gathering
from accounts.books import selectors as books
from accounts.books import services as posting
from accounts.books.engine.day import run_day
from accounts.books.models import Book, Day
from accounts.payments import review as payments
from accounts.reconciliation import services as reconciliation
from accounts.registration import launch
from accounts.valuation import services as reviews
from custody.access import scopes
from custody.access.actors import Actor, System
from custody.access.models import Approval
from custody.access.roles import Ability
from custody.audit import trail
from custody.audit.models import Head
from custody.core.calendars import Calendar
from custody.core.dates import DAY, business_today
from custody.core.digests import digest
from custody.core.messages import Problem, Refusal, msg, refuse_any
from custody.runtime import jobs
from custody.runtime.compiled import compiled, first_of
from funds.archive.storage import Unavailable
from funds.intake.models import SourceFile
from funds.market.models import Edition
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import EFFECTIVE_STAGES
from reporting.dayend import inboxes, sources
from reporting.dayend.models import Declaration, Hold
from reporting.supervision import services as limits

logger = logging.getLogger(__name__)

JOB = "dayend"
#: The schedule leaves a fund alone this long after a file, so as not to close between the files of one batch.
QUIET = timedelta(seconds=30)


@dataclass
class Outcome:
    closed: list[date] = field(default_factory=list)
    #: The day that could not be closed, and why.
    stopped_at: date | None = None
    problems: list[Problem] = field(default_factory=list)


def require_closable(day: date) -> None:
    funds.calendar().require(day)
    if day > business_today():
        raise Refusal(msg("{day} has not come yet.", day=day))


def next_day(book: Book, closed_through: date, calendar: Calendar, limit: date) -> date | None:
    """The next valuation day up to the limit. The effective date is one, whatever the calendar says."""
    day = closed_through + DAY
    while day <= min(limit, book.mandate.end):
        if books.is_valued_on(book.mandate, calendar, day) or day == book.mandate.fund.effective:
            return day
        day += DAY
    return None


@transaction.atomic
def declare(actor: Actor, book: Book, through: date, complete: Iterable[str] = sources.FILES) -> None:
    scopes.authorise(actor, Ability.KEEP_BOOKS, book.mandate.scope)
    require_closable(through)
    registry.require_effective(book.mandate)
    registry.lock_fund(book.mandate)
    said = set(book.declarations.filter(through__gte=through).values_list("source", flat=True))
    if new := sorted(set(complete) - said):
        Declaration.objects.bulk_create(Declaration(book=book, source=source, through=through) for source in new)
        trail.record(actor, "input.declared", book.mandate.scope, sources=new, through=through)


def run(actor: Actor, book: Book, through: date, progress: Callable[[date], object] = lambda day: None) -> Outcome:
    """Closes each open day that it can. What stops it is stored and returned, never raised."""
    scopes.authorise(actor, Ability.KEEP_BOOKS, book.mandate.scope)
    outcome, calendar = Outcome(), funds.calendar()
    if not book.mandate.fund.is_effective:
        return outcome
    last = min(through, business_today())
    while day := _close_next(actor, book, last, calendar, outcome):
        outcome.closed.append(day)
        progress(day)
        if day >= last:
            break
    limits.catch_up(actor, book.mandate)
    if outcome.closed:
        reconciliation.days_closed(book.mandate)
    return outcome


@compiled
def _hold_of(book: Book) -> QuerySet[Hold]:
    return Hold.objects.filter(book=book)


@compiled
def _book(pk: int) -> QuerySet[Book]:
    return Book.objects.filter(pk=pk).select_related("mandate__fund", "mandate__organisation")


@transaction.atomic
def _close_next(actor: Actor, book: Book, through: date, calendar: Calendar, outcome: Outcome) -> date | None:
    registry.lock_fund(book.mandate)
    last, held = books.closed_through(book), first_of(_hold_of(book))
    day = last + DAY
    try:
        with transaction.atomic():
            if (following := next_day(book, last, calendar, through)) is None:
                if held and held.date <= through:  # the calendar has changed since
                    held.delete()
                return None
            day, before = following, books.state_before(book)
            inputs = sources.without_waived_fee(book, day, gathering.gather(book, before, day, calendar))
            refuse_any(launch.obstacles_to_closing(book.mandate, day, inputs.flows))
            refuse_any(sources.awaited(book, before, day, inputs))
            closed = posting.post_day(actor, book, before, *run_day(before, day, inputs))
            reviews.day_closed(actor, closed)
            limits.day_closed(actor, closed, calendar)
            payments.day_closed(actor, closed)
            if held:
                held.delete()
            return day
    except Refusal as refusal:
        outcome.problems, failed = refusal.problems, isinstance(refusal, Unavailable)
    except OperationalError:
        raise
    except Exception as error:
        logger.exception("The day-end of %s for %s failed", book.mandate.fund.code, day)
        outcome.problems = [
            Problem(msg("The day-end failed ({error}). The log has the details.", error=type(error).__name__))
        ]
        failed = True
    outcome.stopped_at = day
    _hold(actor, book, day, outcome.problems, failed)
    return None


def _hold(actor: Actor, book: Book, day: date, problems: list[Problem], failed: bool) -> None:
    state = {"date": day, "is_failure": failed, "reasons": [problem.to_json() for problem in problems]}
    if not Hold.objects.filter(book=book, **state).exists():
        Hold.objects.update_or_create(book=book, defaults=state)
        trail.record(
            actor, "dayend.failed" if failed else "dayend.waiting", book.mandate.scope, date=day, reasons=len(problems)
        )
    Hold.objects.filter(book=book).update(circumstances=_circumstances([book])[book])


def _circumstances(held: Sequence[Book]) -> dict[Book, str]:
    """A change to a fund moves its audit trail, and one to market data its edition. The hour stands for the rest."""
    heads = dict(Head.objects.filter(scope__among=[b.mandate.scope for b in held]).values_list("scope", "hash"))
    editions = dict(Edition.objects.values_list("custodian", "mark"))
    common = [business_today(), timezone.now().hour, *map(sorted, astuple(funds.calendar()))]
    return {
        book: digest([heads.get(book.mandate.scope), str(editions.get(book.mandate.organisation_id)), common])
        for book in held
    }


@transaction.atomic
def request_run(actor: Actor, book: Book) -> None:
    scopes.authorise(actor, Ability.KEEP_BOOKS, book.mandate.scope)
    jobs.request(JOB, book.pk)
    trail.record(actor, "dayend.requested", book.mandate.scope)


def replay(approval: Approval, book: Book, first: date) -> None:
    Hold.objects.filter(book=book).delete()
    jobs.request(JOB, book.pk)


def run_job(book_id: int) -> None:
    (book,) = _book(book_id)
    run(System.SCHEDULER, book, business_today())


def with_last_day(found: QuerySet[Book]) -> QuerySet[Any]:
    """Each book gets the `last` day that it has closed, or None."""
    closed = Day.objects.filter(book=OuterRef("pk"), reversal=None).order_by("-date").values("date")
    return found.annotate(last=Subquery(closed[:1]))


def schedule() -> None:
    """One job for each fund that is behind, so that none waits for another."""
    today, calendar = business_today(), funds.calendar()
    busy = SourceFile.objects.filter(mandates=OuterRef("mandate"), loaded_at__gt=timezone.now() - QUIET)
    queued = jobs.pending().filter(kind=JOB).values("subject")
    idle = (
        Book.objects.filter(~Exists(busy), name=Book.MAIN, mandate__fund__stage__in=EFFECTIVE_STAGES)
        .exclude(pk__in=queued)
        .select_related("mandate__fund")
    )
    holds = {hold.book_id: hold for hold in Hold.objects.defer("reasons")}
    is_in_mid_batch = inboxes.in_mid_batch()
    found = [book for book in with_last_day(idle) if not is_in_mid_batch(book.mandate)]
    now = _circumstances([book for book in found if book.pk in holds])
    with transaction.atomic():
        for book in found:
            if hold := holds.get(book.pk):
                is_due = hold.is_failure or hold.circumstances != now[book]
            else:
                is_due = is_behind(book, book.last or book.mandate.start - DAY, calendar, today)
            if is_due:
                jobs.request(JOB, book.pk)


def is_behind(book: Book, last: date, calendar: Calendar, through: date) -> bool:
    """A day with no calendar counts, so that the fund's page comes to say so."""
    try:
        return next_day(book, last, calendar, through) is not None
    except Refusal:
        return True
