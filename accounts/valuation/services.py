"""Keeping each day's review in step with the books and the manager's tables."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from accounts.books.engine.chart import ACCOUNTS
from accounts.books.models import Book, Day
from accounts.valuation import alarms, selectors
from accounts.valuation.models import AccountMapping, Break, Comment, Comparison, ManagerTable, Review
from accounts.valuation.rules import statement
from accounts.valuation.rules.comparison import compare
from custody.access.actors import Actor
from custody.access.models import Approval, User
from custody.access.roles import Ability
from custody.audit import trail
from custody.core.digests import digest_plain, sha256
from custody.core.messages import Refusal, msg
from custody.core.money import round_to
from custody.formats.valuation import ValuationTable
from custody.runtime import bulk
from custody.runtime.compiled import compiled, first_of
from funds.duties import services as duties
from funds.intake import services as intake
from funds.intake.models import SourceFile
from funds.registry import selectors as funds
from funds.registry import services as registry


@compiled
def _stored_review(book: Book, day: date) -> QuerySet[Review]:
    return (
        Review.objects.filter(book=book, date=day)
        .select_related("day", "table")
        .defer("day__snapshot", "day__securities")
    )


def _review_of(book: Book, day: date) -> Review:
    """With the fund's lock held. One that is new is not saved yet."""
    review = first_of(_stored_review(book, day)) or Review(date=day)
    review.book = book
    if review.day:
        review.day.book = book
    return review


def day_closed(actor: Actor, day: Day) -> None:
    """In the day's transaction."""
    review = _review_of(day.book, day.date)
    review.day = day
    _compare(actor, review)


def days_reopened(approval: Approval, book: Book, first: date) -> None:
    """Sign-offs stay with their comparisons. A replayed day is compared and signed afresh."""
    reopened = book.reviews.filter(date__gte=first)
    signed_days = reopened.exclude(outcome="").order_by("-date")
    earliest = {funds.manager_on(book.mandate, signed.date).scope: signed for signed in signed_days}
    for scope, signed in earliest.items():
        message = msg(
            "{fund}: signed days from {day} on were reopened, and will be reviewed again.",
            fund=book.mandate,
            day=signed.date,
        )
        duties.notify(approval.approver, [scope], "reopened", str(approval.pk), message, signed.get_absolute_url())
    reopened.update(day=None, comparison=None, verdict="", outcome="")


def add_table(actor: Actor, book: Book, day: date, file: SourceFile, table: ValuationTable) -> Review:
    """In the loading's transaction."""
    review = _review_of(book, day)
    if review.pk is None:
        review.save()
    version = review.table.version + 1 if review.table else 1
    review.table = bulk.save(ManagerTable(review=review, version=version, file=file, fund_name=table.fund_name or ""))
    registry.record(actor, "table.received", book.mandate, day, version=version, sha256=file.stored.sha256)
    if review.outcome:
        message = msg("{fund}: a new table has come for {day}, which was already signed.", fund=book.mandate, day=day)
        duties.notify(actor, [book.mandate.scope], review.topic, f"table:{version}", message, review.get_absolute_url())
    _compare(actor, review, table)
    return review


def read_table(review: Review) -> ValuationTable:
    assert review.table
    table = intake.parse(review.table.file)
    assert isinstance(table, ValuationTable)
    return table


def _compare(actor: Actor, review: Review, table: ValuationTable | None = None) -> None:
    review.comparison, review.verdict, review.outcome = None, "", ""
    if review.day:
        review.verdict = "suspended" if review.day.state.is_suspended else "awaiting_manager"
    if review.day and review.table:
        review.comparison = _comparison(actor, review, review.day, review.table, table or read_table(review))
        review.verdict = review.comparison.verdict
    if review.pk is None:
        bulk.save(review)
    else:
        bulk.update(review, "day", "table", "comparison", "verdict", "outcome")
    if review.comparison:
        alarms.reconsider(actor, review)


def _comparison(actor: Actor, review: Review, day: Day, version: ManagerTable, table: ValuationTable) -> Comparison:
    mandate = review.book.mandate
    saved = selectors.saved_mapping(mandate, review.date)
    ours, theirs = statement.remapped(selectors.our_statement(day), saved), statement.of_table(table, saved)
    result = compare(ours, theirs, funds.terms_of(mandate)(review.date))
    comparison = Comparison(
        review=review,
        day=day,
        table=version,
        ours=statement.to_json(ours),
        theirs=statement.to_json(theirs),
        verdict=result.verdict,
        difference=result.difference,
    )
    bulk.save(comparison)
    Break.objects.bulk_create(
        Break(
            comparison=comparison,
            cause=b.cause,
            subject=b.subject,
            amount=b.amount,
            ours=_kept(b.ours),
            theirs=_kept(b.theirs),
        )
        for b in result.breaks
    )
    facts = {"comparison": comparison.pk, "verdict": result.verdict, "digest": digest_of(comparison)}
    trail.record(actor, "review.compared", mandate.scope, date=review.date, **facts)
    return comparison


def _kept(figure: Decimal | None) -> Decimal | None:
    return None if figure is None else round_to(figure, 8)


@compiled
def _breaks(comparison: Comparison) -> QuerySet[Break, Any]:
    return Break.objects.filter(comparison=comparison).values_list("cause", "subject", "amount", "ours", "theirs")


def digest_of(comparison: Comparison) -> str:
    """Stored trails depend on this form, so it must never change."""
    breaks = _breaks(comparison)
    return digest_plain(
        [
            comparison.day_id,
            comparison.table_id,
            comparison.ours,
            comparison.theirs,
            comparison.verdict,
            comparison.difference,
            breaks,
        ]
    )


def _locked(user: User, ability: Ability, review: Review) -> Review:
    registry.authorise(user, ability, review.book.mandate)
    registry.lock_fund(review.book.mandate)
    if found := selectors.visible_reviews(user).filter(pk=review.pk).first():
        return found
    raise Refusal(msg("That day is outside your organisation's period with the fund."))


@transaction.atomic
def comment(user: User, review: Review, text: str, *, is_internal: bool = False) -> None:
    review = _locked(user, Ability.COMMENT, review)
    if is_internal and not user.is_custodian:
        raise Refusal(msg("Only the custodian keeps working notes."))
    said, mandate = _say(user, review, text, is_internal=is_internal), review.book.mandate
    if not is_internal:
        other = funds.manager_on(mandate, review.date) if user.is_custodian else mandate
        message = msg("{fund}: {name} has commented on {day}.", fund=mandate, name=user, day=review.date)
        duties.notify(user, [other.scope], review.topic, f"comment:{said.pk}", message, review.get_absolute_url())


@transaction.atomic
def explain(user: User, about: Break, text: str) -> None:
    """An explanation is for both sides, and is printed in the confirmation."""
    review = _locked(user, Ability.KEEP_BOOKS, about.comparison.review)
    if review.comparison_id != about.comparison_id or review.outcome:
        raise Refusal(msg("The day has since been signed, or compared afresh."))
    _say(user, review, text, about=about)


def _say(user: User, review: Review, text: str, **kind: object) -> Comment:
    if not (text := text.strip()):
        raise Refusal(msg("The text is empty."))
    said = Comment.objects.create(review=review, author=user, text=text, **kind)
    facts = {"comment": said.pk, "sha256": sha256(text.encode())}
    registry.record(user, "review.commented", review.book.mandate, review.date, **facts)
    return said


@transaction.atomic
def save_mapping(user: User, review: Review, choices: Mapping[tuple[str, str], str]) -> None:
    """For all of this manager's later tables, and for this day if it is unsigned. An empty choice forgets one."""
    review = _locked(user, Ability.KEEP_BOOKS, review)
    mandate = review.book.mandate
    parties = {"custodian": mandate.organisation, "manager": funds.manager_on(mandate, review.date).organisation}
    saved = selectors.saved_mapping(mandate, review.date)
    changed = {theirs: account for theirs, account in choices.items() if account != saved.get(theirs, "")}
    for (code, name), account in changed.items():
        if account and (account not in ACCOUNTS or account >= "4"):
            raise Refusal(msg("The account {code} is unknown.", code=account))
        AccountMapping.objects.filter(code=code, name=name, **parties).delete()
        if account:
            AccountMapping.objects.create(code=code, name=name, account=account, **parties)
        trail.record(user, "mapping.saved", mandate.scope, code=code, name=name, account=account)
    if changed and not review.outcome:
        _compare(user, review)
