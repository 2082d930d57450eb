"""Proving each day's balances from its lines, and the lines from the audit trail."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db.models import Exists, OuterRef

from accounts.books import services
from accounts.books.engine.chart import Key
from accounts.books.models import Book, Day, Entry, Line, Posting
from custody.audit.models import Event
from custody.core.digests import digest
from custody.core.messages import Message, msg
from custody.core.money import total
from funds.registry.models import Mandate

_POSTED = ("day.closed", "day.reversed")


def verify() -> Iterator[Message]:
    for book in Book.objects.select_related("mandate__fund").order_by("pk"):
        yield from _verify_book(book)
    yield from _missing_postings()
    for model, parent, name in ((Line, Entry, "entry"), (Entry, Posting, "posting")):
        if stray := model.objects.filter(~Exists(parent.objects.filter(pk=OuterRef(name)))).first():
            yield msg("Row {number} of {table} belongs to no day.", number=stray.pk, table=model._meta.db_table)


def _missing_postings() -> Iterator[Message]:
    """From the trail's side, so that a book that is gone altogether is missed too."""
    codes = {mandate.scope: mandate.fund.code for mandate in Mandate.objects.select_related("fund")}
    recorded = list(Event.objects.filter(name__in=_POSTED).order_by("pk").values_list("scope", "data"))
    stored = set(Posting.objects.values_list("pk", flat=True))
    for scope, data in recorded:
        if data["posting"] not in stored:
            yield msg("The entries of {code} for {day} are missing.", code=codes.get(scope, scope), day=data["date"])


def _verify_book(book: Book) -> Iterator[Message]:
    code = book.mandate.fund.code
    events = Event.objects.filter(scope=book.mandate.scope, name__in=_POSTED)
    recorded = {data["posting"]: data for data in events.values_list("data", flat=True)}
    balances: dict[Key, Decimal] = defaultdict(Decimal)
    quantities: dict[Key, Decimal] = defaultdict(Decimal)
    strayed = set(
        Line.objects.filter(entry__posting__book=book).exclude(book=book).values_list("entry__posting", flat=True)
    )
    for posting in book.postings.order_by("pk").iterator():
        entries, event = services.entries_of(posting), recorded.get(posting.pk, {})
        place = {"code": code, "day": posting.date}
        found = services.digest_of(entries), posting.date.isoformat()
        if found != (event.get("entries"), event.get("date")) or posting.pk in strayed:
            yield msg("The entries of {code} for {day} are not those in the audit trail.", **place)
        if any(total(line.amount for line in entry.lines) for entry in entries):
            yield msg("An entry of {code} for {day} does not balance.", **place)
        for line in (line for entry in entries for line in entry.lines):
            balances[line.key] += line.amount
            quantities[line.key] += line.quantity
        if posting.kind == Posting.REVERSAL:
            intact = Day.objects.filter(reversal=posting, date=posting.date).exists()
        else:
            day = Day.objects.filter(posting=posting, date=posting.date).first()
            intact = day is not None and _agrees(day, event, balances, quantities)
        if not intact:
            yield msg("The balances or NAVs of {code} for {day} do not follow from its entries.", **place)


def _agrees(day: Day, event: dict[str, Any], balances: dict[Key, Decimal], quantities: dict[Key, Decimal]) -> bool:
    if event.get("state") != digest(day.snapshot):
        return False
    state, stored = day.state, list(day.navs.all())
    navs = {nav.share_class: (nav.net_assets, nav.units, nav.unit_nav) for nav in stored}
    return (
        state.balances == {key: amount for key, amount in balances.items() if amount}
        and state.quantities == {key: quantity for key, quantity in quantities.items() if quantity}
        and navs == {name: nav[:3] for name, nav in state.classes.items()}
        and all(nav.money_figures == state.money_figures(nav.share_class) for nav in stored)
        and state.net_assets == total(nav.net_assets for nav in state.classes.values())
    )
