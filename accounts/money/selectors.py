from collections.abc import Iterable
from datetime import date, datetime, time
from decimal import Decimal

from django.db.models import Exists, OuterRef, QuerySet

from accounts.money.models import Allocation, Concentration
from accounts.valuation.selectors import visible_reviews
from custody.access.models import User
from custody.core.calendars import Calendar
from custody.core.dates import DAY, SHANGHAI
from custody.core.deadlines import due_after, last_working_day
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.terms.schema import Income


def is_money_fund(mandate: Mandate) -> bool:
    return funds.latest_terms(mandate).money is not None


def rules_on(mandate: Mandate, day: date) -> Income:
    return funds.terms_of(mandate)(day).money or Income()


def top_ten_on(mandate: Mandate, day: date, calendar: Calendar) -> Decimal | None:
    """The latest figure, a register's before the manager's. One from before the previous trading day is not used."""
    span = (last_working_day(calendar, last_working_day(calendar, day) - DAY), day)
    reported = mandate.concentrations.filter(date__range=span).order_by("pk").values_list("date", "percent")
    known = dict(reported) | in_registers(mandate, span)
    return known[max(known)] if known else None


def in_registers(mandate: Mandate, span: Iterable[date]) -> dict[date, Decimal]:
    registers = mandate.registers.filter(date__range=span, is_superseded=False)
    return {each.date: share for each in registers if (share := each.figures.top_ten_percent) is not None}


def top_ten_due(rules: Income, day: date, calendar: Calendar) -> datetime:
    following = due_after(calendar, day, 1, "working_days").date
    return datetime.combine(following, time.fromisoformat(rules.top_ten_by), SHANGHAI)


def visible_concentrations(user: User, mandate: Mandate) -> QuerySet[Concentration]:
    return mandate.concentrations.filter(funds.in_own_period(user, "mandate")).select_related("sender")


def visible_allocations(user: User) -> QuerySet[Allocation]:
    """A manager sees those of its own period's days, once it has sent its own figures for them."""
    reviews = visible_reviews(user) if user.is_custodian else visible_reviews(user).exclude(table=None)
    shown = reviews.filter(book=OuterRef("day__book"), date=OuterRef("day__date"))
    return Allocation.objects.filter(Exists(shown)).select_related("mandate__fund", "day").defer("day__snapshot")
