"""Who sees which distribution, and what the custodian's record says about one."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q, QuerySet

from accounts.books import payouts
from accounts.books import selectors as books
from accounts.books.engine.records import Payout
from accounts.books.models import Book, Day
from accounts.valuation import selectors as valuation
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.dates import DAY
from custody.core.messages import Refusal, msg
from custody.core.money import ZERO
from custody.runtime.compiled import compiled
from funds.holders import selectors as holders
from funds.holders.models import Snapshot
from funds.registry import selectors as funds
from funds.registry.models import Mandate, OpenPeriod
from funds.terms.distributions import Distributions
from reporting.distributions import rules
from reporting.distributions.models import Distribution, Part
from reporting.periodic.recomputing import History
from reporting.periodic.rules import classes

Status = Distribution.Status


def visible(user: User) -> QuerySet[Distribution]:
    ours = Q(mandate__in=funds.visible_ids(user)) | Q(manager__in=funds.own_ids(user))
    found = Distribution.objects.filter(ours).select_related("mandate__fund", "mandate__organisation")
    return found.prefetch_related("parts") if user.can(Ability.READ_REPORTS) else found.none()


def payouts_of(book: Book) -> list[Payout]:
    """A side pocket makes no distribution."""
    return [part.payout for part in _parts_in_force(book.mandate_id)] if book.name == Book.MAIN else []


@compiled
def _parts_in_force(mandate: int) -> QuerySet[Part]:
    parts = Part.objects.filter(distribution__mandate=mandate, distribution__status__in=Distribution.IN_FORCE)
    return parts.select_related("distribution").order_by("distribution__ex_date", "pk")


def terms_for(mandate: Mandate, day: date) -> Distributions:
    return funds.terms_of(mandate)(day).distributions


def closed_period_end(mandate: Mandate, period: OpenPeriod) -> Day | None:
    """The last close before an open period, once there can be no other."""
    last = books.days(books.book_of(mandate)).filter(date__lt=period.first).last()
    calendar = funds.calendar()
    is_last = last and calendar.covers(period.first) and calendar.next_valuation_day(last.date) >= period.first
    return last if is_last else None


def realised_before(mandate: Mandate, period: OpenPeriod) -> dict[str, Decimal] | None:
    """What a unit of each class realised in the closed period before. None where the books do not cover all of it."""
    earlier = mandate.fund.open_periods.filter(last__lt=period.first).last()
    first, last = earlier.last + DAY if earlier else mandate.fund.effective, closed_period_end(mandate, period)
    if last is None or (stretch := (history := History(last)).stretch(first, last.date)) is None:
        return None
    return {
        name: classes.earnings(stretch, history.closes, name, first)["realised"] / nav.units
        for name, nav in last.state.classes.items()
        if nav.units
    }


class Review(NamedTuple):
    #: The base date's close.
    day: Day
    checks: list[rules.Check]

    def failing(self, verdict: str) -> list[rules.Check]:
        return [check for check in self.checks if check.verdict == verdict]


def review(mandate: Mandate, plan: rules.Plan, own: Distribution | None = None) -> Review:
    """Against the books as they stand. Refuses a base date that is not closed."""
    book, agreed = books.book_of(mandate), terms_for(mandate, plan.ex_date)
    day = books.closed_day(book, plan.base_date)
    for name in plan.per_unit:
        if name not in day.state.classes or not day.state.classes[name].units:
            raise Refusal(msg("Class {name} has no units on {day}.", name=name, day=day.date))
    others = mandate.distributions.filter(status__in=(Status.PROPOSED, *Distribution.IN_FORCE))
    if own:  # once it stands, a later plan has had to make room for it
        others = others.filter(pk__lt=own.pk) if own.status in Distribution.IN_FORCE else others.exclude(pk=own.pk)
    period = mandate.fund.open_periods.filter(first__lte=plan.pay_date, last__gte=plan.pay_date).first()
    standing = rules.Standing(
        navs=day.state.classes,
        is_signed=book.reviews.filter(date=day.date, outcome="confirmed").exists(),
        others=[each.plan for each in others.prefetch_related("parts")],
        open_period=(period.first, period.last) if period else None,
        realised=realised_before(mandate, period) if period and agreed.least_of_closed_period else None,
    )
    return Review(day, rules.check(plan, agreed, standing, funds.calendar()))


def sees_day(user: User, mandate: Mandate, day: date) -> bool:
    return valuation.visible_days(user, books.book_of(mandate)).filter(date=day).exists()


def checks_for(user: User, found: Distribution) -> list[rules.Check]:
    """A manager sees the custodian's figures for the base date only after sending its table for it."""
    if found.status in (Status.WITHDRAWN, Status.EARLIER):
        return []
    checks = review(found.mandate, found.plan, found).checks
    return checks if sees_day(user, found.mandate, found.base_date) else [c._replace(bound=None) for c in checks]


def register_of(found: Distribution) -> Snapshot | None:
    return holders.current(found.mandate).filter(date=found.record_date).last()


class Progress(NamedTuple):
    """One class's. The units and their amount are known once the record date is closed."""

    part: Part
    entitled: Decimal | None
    declared: Decimal | None
    paid: Decimal | None


def progress(found: Distribution) -> Iterator[Progress]:
    book, parts = books.book_of(found.mandate), list(found.parts.all())
    is_booked = found.status in (Status.AGREED, Status.ANNOUNCED, Status.ALLOTTED)
    is_closed = is_booked and found.record_date <= books.closed_through(book)
    unpaid = payouts.unpaid(book, [part.payout for part in parts])
    for part in parts:
        units = payouts.entitled(book, part.payout) if is_closed else None
        paid = None if part.cash is None else part.cash - unpaid.get(part.payout, ZERO)
        yield Progress(part, units, None if units is None else part.payout.on(units), paid)


def paid_on(found: Distribution) -> date | None:
    """When the last of its cash was paid."""
    book, parts = books.book_of(found.mandate), [part.payout for part in found.parts.all()]
    if found.status != Status.ALLOTTED or payouts.unpaid(book, parts):
        return None
    payments = book.payments.filter(kind=payouts.KIND, reference__in=[each.name for each in parts])
    return max(payments.values_list("date", flat=True), default=found.accepted_on)


def is_complete(found: Distribution) -> bool:
    return not found.awaits_units and paid_on(found) is not None


def complete_among(mandate: Mandate, found: Iterable[Distribution]) -> set[Distribution]:
    """As `is_complete`, for many of one fund's."""
    allotted = [each for each in found if each.status == Status.ALLOTTED and not each.awaits_units]
    parts = {part.payout: each for each in allotted for part in each.parts.all()}
    return set(allotted) - {parts[payout] for payout in payouts.unpaid(books.book_of(mandate), list(parts))}
