"""Reading reviews, and what a manager may see of the custodian's figures."""

from datetime import date
from typing import Any

from django.db.models import F, Q, QuerySet

from accounts.books import payouts
from accounts.books import selectors as books
from accounts.books.engine.state import MoneyFigures
from accounts.books.models import Book, Day, Nav
from accounts.valuation.models import AccountMapping, Comment, Comparison, Review
from accounts.valuation.rules import statement
from accounts.valuation.rules.comparison import Result, compare
from accounts.valuation.rules.mapping import SavedMapping
from accounts.valuation.rules.statement import Statement
from custody.access.actors import Actor
from custody.access.models import User
from custody.core.messages import Refusal, msg
from custody.runtime.compiled import compiled
from funds.market import selectors as market
from funds.registry import selectors as registry
from funds.registry.models import Mandate


def visible_reviews(actor: Actor) -> QuerySet[Review]:
    if isinstance(actor, User) and actor.is_custodian:  # the book's mandate is its own, which spares a subquery
        period = Q(date__range=(F("book__mandate__start"), F("book__mandate__end")))
    else:
        period = registry.in_own_period(actor, "book__mandate")
    found = Review.objects.filter(
        period,
        book__mandate__in=registry.visible_ids(actor, past=True),
        book__name=Book.MAIN,
    )
    return found.select_related("book__mandate__fund")


def review_on(actor: Actor, mandate: Mandate, day: date) -> Review:
    """Refuses a day that is not closed."""
    found = visible_reviews(actor).filter(book__mandate=mandate, date=day).exclude(day=None).first()
    if found is None:
        raise Refusal(msg("{day} is not a closed valuation day of {code}.", day=day, code=mandate.fund.code))
    return found


def visible_days(actor: Actor, book: Book) -> QuerySet[Day]:
    """A manager sees the custodian's figures for a day only after sending its own."""
    reviews = visible_reviews(actor).filter(book=book)
    if isinstance(actor, User) and not actor.is_custodian:
        reviews = reviews.exclude(table=None)
    return books.days(book).filter(pk__in=reviews.values("day"))


def visible_navs(actor: Actor, book: Book) -> QuerySet[Nav]:
    return books.navs(book).filter(day__in=visible_days(actor, book))


def visible_comments(user: User, review: Review) -> QuerySet[Comment]:
    found = review.comments.select_related("author__organisation", "about").order_by("pk")
    return found if user.is_custodian else found.filter(is_internal=False)


def explanations(comparison: Comparison) -> dict[str, str]:
    """The latest for each break, by its id."""
    found = Comment.objects.filter(about__comparison=comparison).order_by("pk")
    return {str(about): text for about, text in found.values_list("about", "text")}


@compiled
def _mappings(custodian: int, manager: int) -> QuerySet[AccountMapping]:
    return AccountMapping.objects.filter(custodian=custodian, manager=manager)


def saved_mapping(mandate: Mandate, day: date) -> SavedMapping:
    manager = registry.manager_on(mandate, day).organisation_id
    return {(row.code, row.name): row.account for row in _mappings(mandate.organisation_id, manager)}


def our_statement(day: Day) -> Statement:
    securities = market.securities(day.book.mandate.organisation, day.state.holdings)
    return statement.of_books(day.state, {code: security.name for code, security in securities.items()})


def side_by_side(comparison: Comparison) -> Result:
    terms = registry.terms_of(comparison.review.book.mandate)(comparison.review.date)
    return compare(statement.from_json(comparison.ours), statement.from_json(comparison.theirs), terms)


def nav_data(actor: Actor, mandate: Mandate, day: date | None = None) -> list[dict[str, Any]]:
    """As commands and the API give it."""
    book, is_money = books.book_of(mandate), registry.latest_terms(mandate).money
    navs, paid = visible_navs(actor, book), payouts.of(book)
    return [
        {
            "date": n.day.date,
            "class": n.share_class,
            "net_assets": n.net_assets,
            "units": n.units,
            "unit_nav": n.published,
        }
        | ({"cumulative_nav": payouts.cumulative(paid, n)} if paid else {})
        | (dict.fromkeys(MoneyFigures._fields) if is_money else {})
        | (n.money_figures._asdict() if n.money_figures else {})
        for n in (navs.filter(day__date=day) if day else navs)
    ]


def review_data(review: Review) -> dict[str, Any]:
    """As commands and the API give it."""
    comparison = review.comparison
    return {
        "date": review.date,
        "verdict": review.verdict,
        "difference": comparison and comparison.difference,
        "breaks": list(comparison.breaks.values("cause", "subject", "amount")) if comparison else [],
        "version": review.table and review.table.version,
        "sign_off": review.outcome or None,
    }
