"""One manager's funds at a custodian, for the limits that add them up."""

from datetime import date

from django.db.models import Exists, OuterRef, QuerySet

from accounts.books.models import Book, Day
from custody.access.roles import Side
from custody.runtime.compiled import compiled
from funds.registry.models import EFFECTIVE_STAGES, Mandate


def _closed() -> QuerySet[Day]:
    return Day.objects.filter(reversal=None, book__name=Book.MAIN)


def members(custodian: int, manager: int, day: date) -> QuerySet[Mandate]:
    """A fund that was taken on from a later table has no books for the day, and is left out."""
    on_the_day = {"start__lte": day, "end__gte": day}
    managed = Mandate.objects.filter(side=Side.MANAGER, organisation=manager, **on_the_day).values("fund")
    opened_later = _closed().filter(book__mandate=OuterRef("pk"), posting__kind="opening", date__gt=day)
    found = Mandate.objects.filter(side=Side.CUSTODIAN, organisation=custodian, fund__in=managed, **on_the_day)
    return found.filter(~Exists(opened_later), fund__stage__in=EFFECTIVE_STAGES).exclude(fund__ended__lt=day)


@compiled
def first_two(custodian: int, manager: int, day: date) -> QuerySet[Mandate, int]:
    return members(custodian, manager, day).values_list("pk", flat=True)[:2]


@compiled
def _one_behind(custodian: int, manager: int, day: date) -> QuerySet[Mandate, int]:
    has_closed = Exists(_closed().filter(book__mandate=OuterRef("pk"), date__gte=day))
    return members(custodian, manager, day).filter(~has_closed).values_list("pk", flat=True)[:1]


def is_complete(custodian: int, manager: int, day: date) -> bool:
    return not _one_behind(custodian, manager, day)


def days_of(custodian: int, manager: int, day: date) -> list[Day]:
    """Each member's latest day by then: a fund's first day may be a holiday, which the others do not value."""
    latest = _closed().filter(book__mandate=OuterRef("pk"), date__lte=day).order_by("-date").values("pk")[:1]
    found = _closed().filter(pk__in=members(custodian, manager, day).annotate(latest=latest).values("latest"))
    found = found.defer("snapshot", "securities")
    return list(found.select_related("book__mandate__fund", "book__mandate__organisation").order_by("book__mandate"))
