"""Where each of a user's funds stands, in a fixed number of queries."""

from collections import defaultdict
from dataclasses import dataclass, field

from django.db.models import Count, Q

from accounts.books.models import Book, Nav
from accounts.valuation.models import DIFFERING, Review
from accounts.valuation.selectors import visible_reviews
from custody.access.models import User
from custody.runtime import jobs
from funds.registry.selectors import visible_mandates
from reporting.dayend.models import Hold
from reporting.dayend.services import JOB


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

    @property
    def urgency(self) -> tuple[object, ...]:
        worst = DIFFERING.index(self.breaks[0].verdict) + 1 if self.breaks else 0
        waited = self.hold and -self.hold.date.toordinal()
        return (
            bool(self.hold and self.hold.is_failure),
            worst,
            bool(self.hold),
            waited or 0,
            self.to_sign,
            self.tables_awaited,
        )


def standings(user: User, text: str = "") -> list[Standing]:
    """The exceptions first. A manager is shown none of the custodian's holds, nor a NAV for a day it has not sent."""
    mandates = visible_mandates(user, past=True).filter(Q(fund__code__icontains=text) | Q(fund__name__icontains=text))
    found = Book.objects.filter(mandate__in=mandates, name=Book.MAIN).select_related("mandate__fund")
    by_book = {book.pk: Standing(book) for book in found.order_by("mandate__fund__code")}
    reviews = visible_reviews(user).filter(book__in=by_book)
    latest = list(reviews.exclude(day=None).order_by("book", "-date").distinct("book"))
    navs = defaultdict(list)
    for nav in Nav.objects.filter(day__in=[review.day_id for review in latest if user.is_custodian or review.table_id]):
        navs[nav.day_id].append(nav)
    for review in latest:
        by_book[review.book_id].latest, by_book[review.book_id].navs = review, navs[review.day_id or 0]
    unsigned = reviews.filter(outcome="")
    for review in sorted(unsigned.filter(verdict__in=DIFFERING), key=lambda r: (-DIFFERING.index(r.verdict), r.date)):
        by_book[review.book_id].breaks.append(review)
    counts = unsigned.values_list("book").annotate(
        compared=Count("pk", filter=Q(comparison__isnull=False)),
        awaited=Count("pk", filter=Q(verdict="awaiting_manager")),
    )
    for book, compared, awaited in counts:
        by_book[book].to_sign, by_book[book].tables_awaited = compared, awaited
    if user.is_custodian:
        for hold in Hold.objects.filter(book__in=by_book):
            by_book[hold.book_id].hold = hold
        for book in jobs.pending().filter(kind=JOB, subject__in=by_book).values_list("subject", flat=True):
            by_book[book].is_running = True
    return sorted(by_book.values(), key=lambda standing: standing.urgency, reverse=True)
