"""Gathering a period's record from the books, in a few queries, for the pure rules to compute from."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Sum

from accounts.books import payouts
from accounts.books import selectors as books
from accounts.books.engine import distributions
from accounts.books.engine.chart import Key
from accounts.books.engine.state import ClassNav, MoneyFigures, State
from accounts.books.models import Book, Day
from custody.core.dates import DAY
from custody.core.deadlines import last_working_day
from custody.core.messages import Refusal, msg
from custody.core.money import ZERO
from funds.holders import selectors as holders
from funds.market import selectors as market
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from reporting.periodic.rules import checks, figures, portfolio
from reporting.periodic.rules.classes import Close
from reporting.periodic.rules.layout import Figures, Layout, Place
from reporting.periodic.rules.periods import Span
from reporting.periodic.rules.statements import Distribution, Move, Stretch


class Recomputed(NamedTuple):
    layout: Layout
    #: The period's last valuation day.
    day: Day
    record: figures.Record
    figures: Figures

    def compare(self, stated: Mapping[Place, Decimal]) -> list[checks.Check]:
        named = portfolio.must_be_named(portfolio.holdings(self.record.closing))
        return checks.compare(self.layout, self.figures, stated, named)


def layout_of(mandate: Mandate, span: Span) -> Layout:
    terms = funds.terms_of(mandate)(span.last)
    carried = terms.money.carry_forward if terms.money else ""
    return Layout(span, mandate.fund.effective, terms.classes, terms.precision.decimals, carried)


def last_close(mandate: Mandate, span: Span) -> Day:
    """Refuses a period that is not closed, and says which days are open."""
    book, end = books.book_of(mandate), min(mandate.end, mandate.fund.ended or date.max)
    place = {"code": mandate.fund.code, "period": span}
    if waiting := [
        day for day in span.valuation_days(funds.calendar(), books.closed_through(book) + DAY) if day <= end
    ]:
        days = {"count": len(waiting), "first": waiting[0], "last": waiting[-1]}
        raise Refusal(
            msg(
                "{period} of {code} is not closed. Open valuation days: {count}, from {first} to {last}.",
                **place,
                **days,
            )
        )
    if found := books.days(book).filter(date__range=(span.first, span.last)).last():
        return found
    raise Refusal(msg("The books of {code} have no day in {period}.", **place))


def recompute(mandate: Mandate, span: Span) -> Recomputed:
    day, layout = last_close(mandate, span), layout_of(mandate, span)
    history, held = History(day), market.securities(mandate.organisation, day.state.holdings)
    record = figures.Record(
        closing=day.state,
        stretch=history.stretch(span.first, span.last),
        closes=history.closes,
        distributions=history.distributions,
        from_launch=history.from_launch,
        securities={code: portfolio.Named(each.name, each.category) for code, each in held.items()},
        year_end=history.state_before(date(span.first.year, 1, 1)) if layout.has_year_end else None,
        year_before=history.stretch(span.year_before.first, span.year_before.last) if layout.has_year_before else None,
        holders=_holders(mandate, span) if layout.is_full else None,
    )
    return Recomputed(layout, day, record, figures.compute(layout, record))


def _holders(mandate: Mandate, span: Span) -> Mapping[str, tuple[int, Decimal]] | None:
    traded = last_working_day(funds.calendar(), span.last)
    register = holders.current(mandate).filter(date__range=(traded, span.last)).last()
    return register.figures.by_type if register else None


class History:
    """A book, up to one closed day."""

    def __init__(self, last: Day) -> None:
        self.book: Book = last.book
        self.from_launch = books.first_bookable(self.book) == self.book.mandate.fund.effective
        self.lines = books.lines(self.book).filter(entry__posting__date__lte=last.date)
        self.lines = self.lines.exclude(entry__kind__in=("opening", "month_end"))
        self.closes = self._closes(last.date)
        self.distributions = list(self._distributions())

    def _closes(self, through: date) -> list[Close]:
        by_day, calendar = defaultdict[date, dict[str, ClassNav]](dict), funds.calendar()
        earned = defaultdict[date, dict[str, Decimal]](dict)
        navs = books.navs(self.book).filter(day__date__lte=through)
        for day, name, worth, units, nav, money in navs.values_list(
            "day__date", "share_class", "net_assets", "units", "unit_nav", "money"
        ):
            by_day[day][name] = ClassNav(worth, units, nav)
            if money:
                earned[day][name] = MoneyFigures.from_json(money).income_per_10k
        return [Close(day, calendar.is_working_day(day), classes, earned[day]) for day, classes in by_day.items()]

    def _distributions(self) -> Iterator[Distribution]:
        """What was credited to the holders: by a plan, or as a money fund's daily income."""
        credits = self.lines.filter(account=distributions.PAYABLE, entry__kind__in=(*distributions.KINDS, "income"))
        rates = {(each.ex_date, each.share_class): each.per_unit for each in payouts.of(self.book)}
        for day, name, amount in credits.values_list("entry__date", "subject").annotate(sum=Sum("amount")):
            yield Distribution(day, name, -amount, rates.get((day, name), ZERO))

    def state_before(self, day: date) -> State | None:
        """None for a day that the books do not reach back to."""
        return books.state_before(self.book, day) if self.from_launch or self.closes[0].date < day else None

    def stretch(self, first: date, last: date) -> Stretch | None:
        if (opening := self.state_before(first)) is None:
            return None
        within = self.lines.filter(entry__posting__date__range=(first, last), account__gte="4")
        sums = within.values_list("entry__kind", "account", "detail", "subject").annotate(sum=Sum("amount"))
        moves = [Move(kind, Key(account, detail, subject), amount) for kind, account, detail, subject, amount in sums]
        paid = [each for each in self.distributions if first <= each.date <= last]
        return Stretch(opening, books.state_before(self.book, last + DAY), moves, paid)
