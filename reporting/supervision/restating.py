"""Marking days to be checked again, when something that their limits rest on has changed."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet

from accounts.books.models import Book, Day, Placement, Trade
from custody.access.models import Approval
from custody.core.dates import add_months
from custody.runtime import jobs
from funds.intake.rows import Change
from funds.market.models import Fact, Security
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import CalendarYear, Closure, Mandate
from reporting.supervision.models import FUND, MANAGER, Assessment, Case
from reporting.supervision.services import JOB

CALENDAR_JOB = "limits.calendar"


def _mark(found: QuerySet[Assessment]) -> None:
    """The caller holds the locks of their funds, or the custodian's for market data."""
    found = found.filter(is_stale=False)
    for mandate in found.order_by("mandate").values_list("mandate", flat=True).distinct():
        jobs.request(JOB, mandate)
    found.update(is_stale=True)


def since(mandate: Mandate, first: date) -> None:
    _mark(mandate.assessments.filter(date__gte=first))


def reopened(approval: Approval, book: Book, first: date) -> None:
    since(book.mandate, first)


def register_loaded(mandate: Mandate, day: date) -> None:
    if funds.terms_of(mandate)(day).money:
        since(mandate, day)


def periods_changed(mandate: Mandate, first: date) -> None:
    """It moves the end of the closed period before it, and the waiver around it."""
    earlier = mandate.fund.open_periods.filter(first__lt=first).last()
    waived_from = add_months(first, -funds.latest_terms(mandate).supervision.waiver_months)
    since(mandate, min(waived_from, earlier.first if earlier else date.min))


def calendar_changed(instance: CalendarYear | Closure, **signal: object) -> None:
    first = instance.date if isinstance(instance, Closure) else date(instance.year, 1, 1)
    jobs.request(CALENDAR_JOB, first.toordinal())


def recount_cures(ordinal: int) -> None:
    """Cure periods that run into the changed days are counted again, by checking their days again."""
    running = Case.objects.filter(source__in=(FUND, MANAGER), is_withdrawn=False, cured_on=None, active_on=None)
    for case in running.filter(cure_by__gte=date.fromordinal(ordinal)).select_related("mandate__fund"):
        with transaction.atomic():
            registry.lock_fund(case.mandate)
            since(case.mandate, case.opened)


def rows_changed(changes: Sequence[Change[Any]]) -> None:
    """A security's row holds for all days, and a fact from its date."""
    rows = [change.sides[0] for change in changes if change.old or isinstance(change.new, Fact)]
    if not rows:
        return
    if isinstance(rows[0], Trade | Placement):
        firsts: dict[Book, date] = {}
        for row in rows:
            day = row.trade_date if isinstance(row, Trade) else row.start_date
            firsts[row.book] = min(day, firsts.get(row.book, day))
        for book, first in firsts.items():
            since(book.mandate, first)
    elif isinstance(rows[0], Security):
        _of_market(rows[0].custodian_id, Q(securities__overlap=[row.security for row in rows]))
    elif isinstance(rows[0], Fact):
        held = Q(securities__overlap=[row.subject for row in rows])
        first = min(row.date for row in rows)
        _of_market(rows[0].custodian_id, Q(date__gte=first) & (Q() if any(row.party for row in rows) else held))


def _of_market(custodian: int, days: Q) -> None:
    concerned = Day.objects.filter(days, reversal=None, book__mandate=OuterRef("mandate"), date=OuterRef("date"))
    _mark(Assessment.objects.filter(Exists(concerned), mandate__organisation=custodian))
