"""What was published on each day, set against the books as they now stand."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db.models import Prefetch, QuerySet
from django.utils import timezone

from accounts.books import inputs
from accounts.books import selectors as books
from accounts.books.engine import records
from accounts.books.models import Flow
from accounts.valuation.models import Comparison, Review, SignOff
from accounts.valuation.rules import statement
from accounts.valuation.rules.comparison import compare
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.deadlines import due_after
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from reporting.naverrors import rules
from reporting.naverrors.models import NavError


def visible(user: User) -> QuerySet[NavError]:
    ours = funds.party_to(user)
    found = NavError.objects.filter(ours).select_related("mandate__fund", "mandate__organisation")
    return found if user.can(Ability.READ_REPORTS) else found.none()


def standing(mandate: Mandate) -> QuerySet[NavError]:
    return mandate.nav_errors.exclude(status=NavError.Status.WITHDRAWN).order_by("pk")


def _published(review: Review, out_on: date) -> tuple[Comparison, SignOff | None] | None:
    """The last sign-off by the day of publication, else the first. One never signed goes by its first table."""
    comparisons = review.comparisons.all()
    signed = sorted((each.sign_off for each in comparisons if hasattr(each, "sign_off")), key=lambda each: each.pk)
    in_time = [each for each in signed if timezone.localdate(each.approval.decided_at) <= out_on]
    if found := next(iter([*in_time[-1:], *signed]), None):
        return found.comparison, found
    return (comparisons[0], None) if comparisons else None


def _dealt(mandate: Mandate, first: date, last: date) -> dict[tuple[date, str], list[Decimal]]:
    found = defaultdict(list)
    flows = Flow.objects.current().filter(book__mandate=mandate, application_date__range=(first, last))
    for row in flows.exclude(type="initial").order_by("pk"):
        flow = inputs.as_record(records.Flow, row)
        found[flow.application_date, flow.share_class].append(flow.sign * flow.units)
    return found


def days(mandate: Mandate, first: date, last: date, before: int | None = None) -> Iterator[rules.Day]:
    """What an earlier error has put right, in the ones numbered below `before`, counts as published."""
    earlier = standing(mandate).filter(pk__lt=before) if before else standing(mandate)
    restated = {(row.date, row.share_class): row.figures for each in earlier for row in each.assessed}
    dealt = _dealt(mandate, first, last)
    reviews = books.book_of(mandate).reviews.filter(date__range=(first, last)).exclude(day=None).order_by("date")
    comparisons = Prefetch("comparisons", Comparison.objects.select_related("sign_off__approval").order_by("pk"))
    terms_on, calendar = funds.terms_of(mandate), funds.calendar()
    for review in reviews.select_related("day").prefetch_related(comparisons):
        terms = terms_on(review.date)
        out_on = due_after(calendar, review.date, terms.review.valuation_lag + 1, "working_days").date
        if review.day is None or (published := _published(review, out_on)) is None:
            continue
        (comparison, signed), right = published, statement.of_books(review.day.state, {}).classes
        is_confirmed = signed is not None and signed.outcome == SignOff.CONFIRMED
        sides = statement.from_json(comparison.ours), statement.from_json(comparison.theirs)
        for name, ours, theirs in compare(*sides, terms).classes:
            place = review.date, name
            figures = restated.get(place, theirs), right.get(name, rules.NO_FIGURES), restated.get(place, ours)
            yield rules.Day(*place, *figures, is_confirmed, dealt[place])


def rows_of(found: NavError, origin: str = "") -> list[rules.Row]:
    """As the books now stand, whatever has been assessed."""
    terms_on, published = funds.terms_of(found.mandate), days(found.mandate, found.first, found.last, found.pk)
    return [row for day in published if (row := rules.row_of(day, origin or found.origin, terms_on(day.date)))]


def shown(found: NavError) -> list[rules.Row]:
    return rows_of(found) if found.status == NavError.Status.OPEN else found.assessed


def awaits_replay(found: NavError) -> bool:
    return books.book_of(found.mandate).reviews.filter(date__range=(found.first, found.last), day=None).exists()


def changed_since_signing(mandate: Mandate) -> Iterator[tuple[date, date]]:
    """For each reopening that left a signed figure wrong: the first such day, and when it was approved."""
    signed = SignOff.objects.filter(comparison__review__book__mandate=mandate).exclude(comparison__day__reversal=None)
    reopened = defaultdict(list)
    for day, at in signed.values_list("comparison__review__date", "comparison__day__reversal__approval__decided_at"):
        reopened[at].append(day)
    terms_on = funds.terms_of(mandate)
    for at, dates in sorted(reopened.items()):
        published = days(mandate, min(dates), max(dates), before=1)
        wrong = (day.date for day in published if day.was_confirmed and rules.row_of(day, "", terms_on(day.date)))
        if first := next(wrong, None):
            yield first, timezone.localdate(at)
