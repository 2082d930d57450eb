"""Posting days and reversing them. Callers hold the fund's lock."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.books import selectors
from accounts.books.engine import records
from accounts.books.engine.chart import Key
from accounts.books.engine.state import State
from accounts.books.models import Book, Day, Entry, Line, Nav, Payment, Posting
from custody.access.actors import Actor
from custody.access.models import Approval
from custody.audit import trail
from custody.core.dates import DAY
from custody.core.digests import digest_plain, jsonable, sha256, spelling
from custody.runtime import bulk
from funds.holders import books as holders
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Mandate

#: Told of the book and the first reopened day, in the transaction that reopens it.
on_reopen: list[Callable[[Approval, Book, date], None]] = []


@transaction.atomic
def create_book(actor: Actor, mandate: Mandate) -> Book:
    book = Book.objects.create(mandate=mandate)
    trail.record(actor, "book.created", mandate.scope, book=book.pk)
    return book


@transaction.atomic
def post_day(actor: Actor, book: Book, before: State | None, entries: Sequence[records.Entry], state: State) -> Day:
    """With no state before, it is the opening day. The fund's side pockets close with it."""
    day = _post_day(actor, book, before, entries, state)
    for name, (moved, left) in state.pockets.items():
        side, _ = Book.objects.get_or_create(mandate=book.mandate, name=name)
        _post_day(actor, side, before, moved, left)
    holders.day_closed(book.mandate_id, day.since, day.date)
    return day


def _post_day(actor: Actor, book: Book, before: State | None, entries: Sequence[records.Entry], state: State) -> Day:
    posting = _post(book, state.date, Posting.CLOSE if before else Posting.OPENING, entries)
    held, snapshot = {*state.holdings, *state.oversold}, state.spelt()  # once, for the table and for its digest
    moved = (line.key for entry in entries for line in entry.lines)
    day = Day(
        book=book,
        date=state.date,
        since=(before or state).date,
        posting=posting,
        securities=sorted(held.union(key.subject for key in moved if key.subject not in held and key.is_holding)),
    )
    bulk.save(day, snapshot=snapshot)
    del day.snapshot  # deferred: whoever wants it in that form fetches it
    day.state = replace(state, pockets={})
    decimals = state.decimals(funds.terms_of(book.mandate)(state.date).precision.decimals)
    for name, nav in state.classes.items():
        figures = {"net_assets": nav.net_assets, "units": nav.units, "unit_nav": nav.unit_nav, "decimals": decimals}
        bulk.save(Nav(day=day, share_class=name, money=jsonable(state.money_figures(name)), **figures))
    digests = {"entries": digest_of(entries), "state": sha256(snapshot.encode())}
    trail.record(actor, "day.closed", book.mandate.scope, posting=posting.pk, date=day.date, **digests)
    return day


@transaction.atomic
def reopen(approval: Approval, mandate: Mandate, first: date) -> None:
    """Reverses every closed day from this one, the latest first. The day-end then replays them."""
    registry.lock_fund(mandate)
    book = selectors.book_of(mandate)
    for each in (*selectors.side_books(book), book):
        _reverse(approval, each, first)
    for listener in on_reopen:
        listener(approval, book, first)


def _reverse(approval: Approval, book: Book, first: date) -> None:
    for day in selectors.days(book).filter(date__gte=first).reverse().defer("snapshot"):
        entries = [
            records.Entry(
                e.date, e.kind, e.reference, [n._replace(amount=-n.amount, quantity=-n.quantity) for n in e.lines]
            )
            for e in entries_of(day.posting)
        ]
        day.reversal = _post(book, day.date, Posting.REVERSAL, entries, approval)
        day.save(update_fields=["reversal"])
        facts = {"posting": day.reversal.pk, "date": day.date, "entries": digest_of(entries), "approval": approval.pk}
        trail.record(approval.approver, "day.reversed", book.mandate.scope, **facts)


def record_payments(mandate: Mandate, day: date, payments: Sequence[Payment]) -> date:
    """Money that has moved. A closed day is not reopened for it: it is booked on the first day that is open.

    The caller leaves the audit event, which says why it moved.
    """
    book = selectors.book_of(mandate)
    day = max(day, selectors.ever_closed_through(book) + DAY)
    for payment in payments:
        payment.book, payment.date = book, day
    Payment.objects.bulk_create(payments)
    return day


def _post(
    book: Book, day: date, kind: str, entries: Sequence[records.Entry], approval: Approval | None = None
) -> Posting:
    """All the lines go in one statement, whose trigger proves each entry balanced."""
    posting = bulk.save(Posting(book=book, date=day, kind=kind, approval=approval))
    numbered, owner = dict(zip(bulk.new_ids(Entry, len(entries)), entries, strict=True)), book.pk
    bulk.insert(
        Entry,
        ("id", "posting", "date", "kind", "reference"),
        ((pk, posting.pk, e.date, e.kind, e.reference) for pk, e in numbered.items()),
    )
    bulk.insert(
        Line,
        ("entry", "book", *Key._fields, "amount", "quantity", "source", "row"),
        (
            (pk, owner, *key, amount, quantity, *(source or (None, None)))
            for pk, entry in numbered.items()
            for key, amount, quantity, source in entry.lines
        ),
    )
    return posting


def entries_of(posting: Posting) -> list[records.Entry]:
    """Two plain queries: on stale statistics, their join has been planned as a scan of all entries for each line."""
    entries = {e.pk: (e, list[records.Line]()) for e in posting.entries.order_by("pk")}
    columns = ("entry", "account", "detail", "subject", "amount", "quantity", "source", "row")
    stored = Line.objects.filter(entry__in=list(entries)).order_by("pk").values_list(*columns)
    for entry, *key, amount, quantity, file, row in stored:
        entries[entry][1].append(records.Line(Key(*key), amount, quantity, records.Source(file, row) if file else None))
    return [records.Entry(e.date, e.kind, e.reference, lines) for e, lines in entries.values()]


def digest_of(entries: Iterable[records.Entry]) -> str:
    """Stored trails depend on this form, so it must never change."""
    return digest_plain(
        [
            [e.date, e.kind, e.reference, [(*k, _plain(a), _plain(q) if q else "0", s) for k, a, q, s in e.lines]]
            for e in entries
        ]
    )


def _plain(number: Decimal) -> str:
    """With no trailing zeros, no exponent and no negative zero."""
    if not number:
        return "0"
    text = spelling(number)
    return text.rstrip("0").removesuffix(".") if "." in text else text
