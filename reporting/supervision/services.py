"""Checking closed days: a fund's own limits with its day-end, and a manager's once all its funds have closed."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.db.models import QuerySet

from accounts.books import selectors as books
from accounts.books.models import Book, Day
from custody.access.actors import Actor, System
from custody.audit import trail
from custody.core.calendars import Calendar
from custody.core.dates import DAY
from custody.core.digests import digest, spelling
from custody.runtime import bulk
from custody.runtime.compiled import compiled, first_of
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Mandate
from reporting.supervision import cases, pools
from reporting.supervision.gathering import Reader
from reporting.supervision.models import FUND, MANAGER, Assessment
from reporting.supervision.rules import episodes, results
from reporting.supervision.rules.judging import in_force, judge
from reporting.supervision.rules.measures import Measurer, Pool

JOB = "limits"


def _store(actor: Actor, reader: Reader, fund: Measurer, pool: Pool | None) -> None:
    """The fund's own limits or, given the pool, the others. Until then those stand with the fund's, with no data."""
    across, limits = MANAGER if pool else FUND, in_force(reader.terms, fund.portfolio)
    judged = [
        (place, limit, judge(limit, heading, fund, pool))
        for place, (limit, heading) in enumerate(limits)
        if across in (FUND, limit.across)
    ]
    own = [result for _, limit, result in judged if limit.across == across]
    positions = [*(deal.position for deal in fund.portfolio.deals or ()), *fund.portfolio.positions]
    values = {
        "manager_id": reader.manager.organisation_id,
        "results": {result.heading.key: [place, result.to_json()] for place, _, result in judged},
        "positions": {} if pool else {p.code: [p.name, spelling(p.quantity), spelling(p.value)] for p in positions},
        "counts": results.counts(own),
        "findings": episodes.findings(own),
        "is_stale": False,
        "is_traced": False,
    }
    _put(reader.mandate, reader.day, across, values)
    facts = {"date": reader.day, "across": across, "counts": values["counts"], "digest": digest(values["findings"])}
    trail.record(actor, "limits.checked", reader.mandate.scope, **facts)


def _put(mandate: Mandate, day: date, across: str, values: dict[str, object]) -> None:
    row = Assessment(mandate=mandate, date=day, across=across, **values)
    bulk.save(row, same=("mandate", "across", "date"), or_update=list(values))


def _assess(actor: Actor, day: Day, calendar: Calendar) -> None:
    """A manager's only fund is its whole pool, and waits for no other."""
    reader = Reader(day, calendar)
    mandate, manager, fund = reader.mandate, reader.manager.organisation_id, Measurer(reader.portfolio())
    _store(actor, reader, fund, None)
    if pools.first_two(mandate.organisation_id, manager, day.date) == [mandate.pk]:
        _store(actor, reader, fund, Pool([fund]))
        cases.follow(actor, mandate, MANAGER)
    else:
        _put(mandate, day.date, MANAGER, {"manager_id": manager, "is_stale": True})
    cases.follow(actor, mandate, FUND)


def day_closed(actor: Actor, day: Day, calendar: Calendar) -> None:
    """In the day's own transaction."""
    mandate = day.book.mandate
    has_gap = day.date - day.since > DAY  # whose days may once have been valuation days
    if has_gap and mandate.assessments.filter(date__gt=day.since, date__lt=day.date).delete()[0]:
        mandate.assessments.filter(date=day.since).update(is_traced=False)
    _assess(actor, day, calendar)


def _stale(across: str) -> QuerySet[Assessment]:
    return Assessment.objects.filter(is_stale=True, across=across).order_by("date")


@compiled
def _next_stale(mandate: Mandate) -> QuerySet[Day]:
    stale = _stale(FUND).filter(mandate=mandate).values("date")
    return Day.objects.filter(book__mandate=mandate, book__name=Book.MAIN, reversal=None, date__in=stale).order_by(
        "date"
    )[:1]


@compiled
def _awaited_managers(mandate: Mandate) -> QuerySet[Assessment, int]:
    return _stale(MANAGER).filter(mandate=mandate).order_by().values_list("manager", flat=True).distinct()


def _waiting(custodian: int, manager: int) -> QuerySet[Assessment]:
    return _stale(MANAGER).filter(manager=manager, mandate__organisation=custodian)


@compiled
def _first_waiting(custodian: int, manager: int) -> QuerySet[Assessment, date]:
    return _waiting(custodian, manager).values_list("date", flat=True)[:1]


def catch_up(actor: Actor, mandate: Mandate) -> None:
    """Works out all that is stale and can be, each day in a transaction of its own."""
    calendar = funds.calendar()
    while _next_stale(mandate):
        with transaction.atomic():
            registry.lock_fund(mandate)
            if day := first_of(_next_stale(mandate)):
                day.book = books.book_of(mandate)
                _assess(actor, day, calendar)
    for manager in _awaited_managers(mandate):
        while _pool_next(actor, mandate.organisation_id, manager, calendar):
            pass


def _pool_next(actor: Actor, custodian: int, manager: int, calendar: Calendar) -> bool:
    """The earliest day that waits. Asking before locking keeps the funds that are still closing from queueing here."""
    day = first_of(_first_waiting(custodian, manager))
    if day is None or not pools.is_complete(custodian, manager, day):
        return False
    waiting = _waiting(custodian, manager)
    with transaction.atomic():
        involved = {
            *pools.members(custodian, manager, day),
            *Mandate.objects.filter(pk__in=waiting.filter(date=day).values("mandate")),
        }
        registry.lock(custodian, involved)
        if waiting.filter(date=day).exists() and pools.is_complete(custodian, manager, day):
            days = pools.days_of(custodian, manager, day)
            if involved.issuperset(each.book.mandate for each in days):  # or else one was taken on meanwhile
                _pool(actor, days, day, calendar)
                waiting.filter(date=day).delete()  # of a fund that is no longer this manager's on the day
    return True


def _pool(actor: Actor, days: Sequence[Day], day: date, calendar: Calendar) -> None:
    readers = [Reader(each, calendar) for each in days]
    members = [Measurer(reader.portfolio() if reader.day == day else reader.held()) for reader in readers]
    pool = Pool(members)
    for reader, member in zip(readers, members, strict=True):
        if reader.day == day:
            _store(actor, reader, member, pool)
            cases.follow(actor, reader.mandate, MANAGER)


def run_job(mandate: int) -> None:
    catch_up(System.SCHEDULER, Mandate.objects.select_related("fund", "organisation").get(pk=mandate))
