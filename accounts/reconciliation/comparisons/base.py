"""What every comparison of the books with one source has in common."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from functools import cached_property
from typing import ClassVar

from django.db.models import Min, QuerySet

from accounts.books import selectors as books
from accounts.books.models import Book, Day
from accounts.reconciliation.feeds import FEEDS
from accounts.reconciliation.models import Advice, Arrival, Break, Match, Run, Setup, of
from accounts.reconciliation.rules import findings
from accounts.reconciliation.rules.findings import Finding
from accounts.reconciliation.rules.matching import OURS, REACH, Item
from custody.access.actors import Actor
from custody.core.dates import DAY, SHANGHAI, business_today, days
from funds.registry import selectors as funds
from funds.registry.models import Mandate

#: Working days after its own day on which a source may still arrive.
_GRACE = 1


class Scene:
    """What the comparisons of one run share: one fund's, or those of a custodian's pool."""

    def __init__(self, actor: Actor, run: Run, mandates: Sequence[Mandate]) -> None:
        self.actor, self.run, self.party = actor, run, run.party
        self.today, self.calendar = business_today(), funds.calendar()
        self.setup = (run.mandate and Setup.objects.filter(mandate=run.mandate).first()) or Setup()
        self.books = [books.book_of(mandate) for mandate in mandates]
        self.lag = max((funds.terms_today(mandate).review.valuation_lag for mandate in mandates), default=0)
        self.floor = min(map(books.first_bookable, self.books), default=self.today)
        self.end = max((min(each.end, each.fund.ended or date.max) for each in mandates), default=date.min)
        live = [book for book in self.books if book.mandate.end >= self.today and not book.mandate.fund.ended]
        self.closed_through = min(map(books.closed_through, live or self.books), default=self.floor - DAY)
        self.new_days = Day.objects.filter(book__in=self.books, pk__gt=run.last_day)
        self.first_new_day = self.new_days.aggregate(first=Min("date"))["first"]
        self.arrivals: dict[str, list[Arrival]] = defaultdict(list)
        for arrival in Arrival.objects.filter(**of(self.party), is_withdrawn=False).order_by("pk"):
            self.arrivals[arrival.feed].append(arrival)

    @cached_property
    def last_due(self) -> dict[bool, date]:
        """The last day whose source is late by now: for the custodian's own sources, and for the manager's."""
        return {False: self._last_passed(_GRACE), True: self._last_passed(_GRACE + self.lag)}

    @cached_property
    def bookable_through(self) -> date:
        """The books should have all that happened up to this day."""
        return max(self.closed_through, self._last_passed(self.lag))

    def _last_passed(self, working_days: int) -> date:
        day = self.today
        while not self.calendar.has_passed(working_days, day, self.today):
            day -= DAY
        return day


class Comparison:
    """Items are matched one with another. Balances and the like are set side by side in `differences`."""

    #: Whether it is missed before its first file has come.
    is_expected_at_once: ClassVar[bool] = True

    def __init__(self, scene: Scene, feed: str) -> None:
        self.scene, self.feed, self.arrivals = scene, feed, scene.arrivals[feed]
        self.own = of(scene.party) | {"feed": feed}

    @property
    def book(self) -> Book:
        (book,) = self.scene.books
        return book

    def ours(self) -> Iterable[Item]:
        """From `first` to `last`. An item's key must change whenever its figures do."""
        return ()

    def theirs(self) -> Iterable[Item]:
        return ()

    def is_due(self, side: int, item: Item) -> bool:
        """Whether an item should have its match by now. Where their file has not come, that alone is the break."""
        if side == OURS:
            return item.date in self.covered and item.date <= self.scene.bookable_through
        return item.date <= self.scene.bookable_through

    def matched(self, matches: Iterable[Match]) -> None:
        """What follows from new matches."""
        return

    def differences(self, matches: Sequence[Match], unmatched: Sequence[Sequence[Item]]) -> Iterable[Finding]:
        """Given the matches that stand, and by side the items that are left."""
        return ()

    def expected(self, first: date, last: date) -> Iterable[date]:
        """The days for which the source should have come."""
        return filter(self.scene.calendar.is_working_day, days(first, last))

    def arrived(self) -> set[date]:
        """The days for which all of it has come."""
        return self.covered

    def absences(self, excused: Collection[date]) -> Iterator[Finding]:
        scene = self.scene
        if self.feed in scene.setup.waived or not (self.arrivals or self.is_expected_at_once):
            return
        begun = [arrival.first for arrival in self.arrivals] + [scene.run.began] * self.is_expected_at_once
        first = max(scene.setup.since or min(begun), scene.floor)
        if first <= (last := min(scene.last_due[FEEDS[self.feed].is_managers], scene.end)):
            yield from findings.of_absence(set(self.expected(first, last)), {*self.arrived(), *excused})

    @cached_property
    def covered(self) -> set[date]:
        """The days for which the source has come."""
        return {day for arrival in self.arrivals for day in days(arrival.first, arrival.last)}

    def covered_for(self, accounts: Collection[str]) -> set[date]:
        """For a source in several files: the days on which each of these accounts, once begun, has been heard of."""
        heard = defaultdict(set)
        for arrival in self.arrivals:
            heard[arrival.account].add(arrival.first)
        begun = {account: min(heard[account]) for account in accounts}
        return {
            day
            for day in {arrival.first for arrival in self.arrivals}
            if all(day in heard[account] for account, first in begun.items() if first <= day)
        }

    @cached_property
    def first(self) -> date:
        """Nothing before this day has changed since the last run, is still a break, or could match what is."""
        scene, run = self.scene, self.scene.run
        if run.at is None or not run.last_arrival:
            return scene.floor
        unresolved = Break.objects.filter(**self.own, status=Break.Status.OPEN).exclude(kind=findings.ABSENT)
        starts = [
            run.at.astimezone(SHANGHAI).date(),
            scene.closed_through,
            scene.first_new_day,
            max((arrival.last for arrival in self.arrivals), default=None),
            unresolved.aggregate(first=Min("date"))["first"],
            *(arrival.first for arrival in self.arrivals if arrival.pk > run.last_arrival),
        ]
        return max(min(filter(None, starts)) - REACH, scene.floor)

    @cached_property
    def last(self) -> date:
        return max((arrival.last for arrival in self.arrivals), default=self.first) + REACH

    @property
    def span(self) -> tuple[date, date]:
        return self.first, self.last

    @cached_property
    def items(self) -> tuple[dict[str, Item], dict[str, Item]]:
        """By side and key."""
        if not self.arrivals:
            return {}, {}
        return {i.key: i for i in self.ours() if i.date >= self.first}, {item.key: item for item in self.theirs()}

    @property
    def all_rows(self) -> QuerySet[Advice]:
        return Advice.objects.filter(**self.own, superseded=False).order_by("pk")

    @property
    def rows(self) -> QuerySet[Advice]:
        return self.all_rows.filter(date__gte=self.first)

    @property
    def closed_days(self) -> QuerySet[Day]:
        return books.days(self.book)

    def latest_day(self) -> Day | None:
        """The last that both sides have."""
        both = [day for day in self.covered if day <= self.scene.closed_through]
        return self.closed_days.filter(date__lte=max(both)).last() if both else None


def their_item(row: Advice, **fields: object) -> Item:
    item = Item(str(row.pk), row.date, row.amount, subject=row.subject, quantity=row.quantity, text=row.reference)
    return item._replace(**fields)  # type: ignore[arg-type]


def our_item(name: object, item: Item) -> Item:
    """With a key from its name and its figures, so that it outlives a replay and not a correction."""
    return item._replace(key=f"{name}|{item.date}|{item.subject}|{item.amount:.2f}|{item.quantity:.2f}")
