"""Where each of a user's funds stands, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db.models import Count, OuterRef, Q, Subquery

from accounts.books.models import Book, Nav
from accounts.valuation.models import DIFFERING, Review
from accounts.valuation.selectors import visible_reviews
from custody.access.models import User
from custody.runtime import jobs
from funds.registry.selectors import in_own_period, visible_ids
from reporting.dayend.models import Hold
from reporting.dayend.services import JOB

_UNCOMPARED = ("awaiting_manager", "suspended")


@dataclass
class Standing:
    book: Book
    #: That of the last closed day.
    latest: Review | None = None
    navs: list[Nav] = field(default_factory=list)
    #: Unsigned days with a break, the worst first.
    breaks: list[Review] = field(default_factory=list)
    to_sign: int = 0
    tables_awaited: int = 0
    hold: Hold | None = None
    is_running: bool = False
    #: The greater, the higher on the board.
    urgency: tuple[object, ...] = ()


class Board(Sequence[Standing]):
    """The exceptions first. Every fund is ranked from a few counts, and only those asked for are read in full.

    A manager is shown none of the custodian's holds, nor a NAV for a day it has not sent.
    """

    def __init__(self, user: User, text: str = "") -> None:
        self.user, self.reviews = user, visible_reviews(user)
        found = Book.objects.filter(mandate__in=visible_ids(user, past=True), name=Book.MAIN)
        if text:
            found = found.filter(Q(mandate__fund__code__icontains=text) | Q(mandate__fund__name__icontains=text))
        rows = found.order_by("mandate__fund__code").values_list("pk", "hold__date", "hold__is_failure")
        self.unsigned: dict[int, dict[str, int]] = defaultdict(dict)
        counts = self.reviews.filter(outcome="").exclude(verdict="").values_list("book", "verdict")
        for book, verdict, count in counts.annotate(Count("pk")):
            self.unsigned[book][verdict] = count
        self.urgency = {book: self._urgency(book, *hold if user.is_custodian else ()) for book, *hold in rows}
        self.order = sorted(self.urgency, key=self.urgency.__getitem__, reverse=True)

    def _urgency(self, book: int, held_at: date | None = None, is_failure: bool | None = None) -> tuple[Any, ...]:
        counts = self.unsigned[book]
        worst = max((rank for rank, verdict in enumerate(DIFFERING, 1) if verdict in counts), default=0)
        to_sign = sum(count for verdict, count in counts.items() if verdict not in _UNCOMPARED)
        waited = -held_at.toordinal() if held_at else 0
        return bool(is_failure), worst, bool(held_at), waited, to_sign, counts.get("awaiting_manager", 0)

    def __len__(self) -> int:
        return len(self.order)

    def __iter__(self) -> Iterator[Standing]:
        return iter(self[:])

    def __getitem__(self, index: Any) -> Any:
        return self._read(self.order[index]) if isinstance(index, slice) else self._read([self.order[index]])[0]

    def _read(self, wanted: list[int]) -> list[Standing]:
        closed = Review.objects.filter(in_own_period(self.user, "book__mandate"), book=OuterRef("pk")).exclude(day=None)
        found = Book.objects.filter(pk__among=wanted).select_related("mandate__fund")
        by_book, latest = {}, []
        for book in found.annotate(last=Subquery(closed.order_by("-date").values("pk")[:1])):
            *_, to_sign, awaited = urgency = self.urgency[book.pk]
            by_book[book.pk] = Standing(book, to_sign=to_sign, tables_awaited=awaited, urgency=urgency)
            latest += [book.last] if book.last else []
        self._add_latest(by_book, latest)
        breaks = self.reviews.select_related(None).filter(book__among=wanted, outcome="", verdict__in=DIFFERING)
        for review in sorted(breaks, key=lambda each: (-DIFFERING.index(each.verdict), each.date)):
            review.book = by_book[review.book_id].book
            by_book[review.book_id].breaks.append(review)
        if self.user.is_custodian:
            for hold in Hold.objects.filter(book__among=wanted):
                by_book[hold.book_id].hold = hold
            for pk in jobs.pending().filter(kind=JOB, subject__among=wanted).values_list("subject", flat=True):
                by_book[pk].is_running = True
        return [by_book[pk] for pk in wanted]

    def _add_latest(self, by_book: dict[int, Standing], reviews: list[int]) -> None:
        shown = {}
        for review in Review.objects.filter(pk__among=reviews):
            standing = by_book[review.book_id]
            standing.latest, review.book = review, standing.book
            if self.user.is_custodian or review.table_id:
                shown[review.day_id] = standing
        for nav in Nav.objects.filter(day__among=list(shown)):
            shown[nav.day_id].navs.append(nav)


def standings(user: User, text: str = "") -> list[Standing]:
    return list(Board(user, text))
