"""When a fund's reports and their reviews are due, by its terms."""

from collections.abc import Callable, Iterator
from datetime import date

from accounts.books import selectors as books
from custody.core.dates import DAY, business_today
from custody.core.deadlines import Due, due_after, report_due
from custody.core.messages import Message, msg
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.terms import Clause, Terms
from funds.terms.parts import Period
from funds.terms.reports import UPDATES, Deadline
from reporting.periodic.models import Submission
from reporting.periodic.rules import periods
from reporting.periodic.rules.periods import PUBLIC, Span

#: A date, if there is one, and the clause behind it.
Term = tuple[Due | None, Clause | None]


class Timetable:
    def __init__(self, mandate: Mandate) -> None:
        self.mandate, self.terms_on, self.calendar = mandate, funds.terms_of(mandate), funds.calendar()
        #: The first and the last day for which anything can have arisen.
        self.first = books.first_bookable(books.book_of(mandate))
        self.last = min(business_today(), mandate.end, mandate.fund.ended or date.max)

    def ended(self, kind: str) -> Iterator[Span]:
        """A period has ended once its last day has come. A fund that was taken on has none before its books."""
        return periods.ended(kind, max(self.first - DAY, self.mandate.start), self.last)

    def amended(self, arises: date, done_on: date | None, term: Callable[[Terms], Term]) -> Term:
        """By the terms of the day it arose, or by an amendment that comes into force while it is open and in time."""
        due, clause = term(self.terms_on(arises))
        return term(self.terms_on(max(arises, min(due.date, done_on or date.max)))) if due else (due, clause)

    def deadline(self, name: str, span: Span, done_on: date | None = None) -> Term:
        """`name` is one of the terms' deadlines."""

        def term(terms: Terms) -> Term:
            rule: Deadline = getattr(terms.reports, name)
            due = rule.count and report_due(self.calendar, span.last, rule.count, rule.unit, public=name in PUBLIC)
            return due or None, rule.clause

        return self.amended(span.last, done_on, term)

    def publication(self, submission: Submission) -> Due | None:
        if submission.kind not in PUBLIC:
            return None
        return self.deadline(submission.kind, submission.span, submission.published_on)[0]

    def review(self, submission: Submission) -> Term:
        """Where the terms allow it no time of its own, a report's review is due with its publication."""

        def term(terms: Terms) -> Term:
            allowed, clause = None, None
            if submission.period:
                allowed, clause = getattr(terms.report_reviews, submission.kind), terms.report_reviews.clause
            elif submission.kind in UPDATES and (rule := getattr(terms.reports, submission.kind)).review_days:
                allowed, clause = Period(count=rule.review_days, unit="days"), rule.clause
            if allowed:
                return due_after(self.calendar, submission.received_on, allowed.count, allowed.unit), clause
            published = self.publication(submission)
            in_time = published and published.date >= submission.received_on
            return (published, getattr(terms.reports, submission.kind).clause) if in_time else (None, None)

        return self.amended(submission.received_on, submission.concluded_on, term)

    def squeeze(self, submission: Submission) -> Message | None:
        """The warning for a draft that leaves less time before publication than its review is allowed."""
        published, (reviewed, _) = self.publication(submission), self.review(submission)
        if published is None:
            return None
        dates = {"received": submission.received_on, "published": published.date}
        if published.date < submission.received_on:
            return msg("It came on {received}, after the last day for publishing it, {published}.", **dates)
        if reviewed and published.date < reviewed.date:
            return msg(
                "It came on {received}, so the review may take until {reviewed}. It must be published by {published}.",
                reviewed=reviewed.date,
                **dates,
            )
        return None
