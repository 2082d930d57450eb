"""A new custodian's books, opened where the last one's end, so that no figure depends on who keeps them.

It gets the balances, and the rows that still have work to do. It gets none of the other's files, prices or history.
"""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import Any

from django.db.models import Model, Q

from accounts.books import services as books
from accounts.books.engine.measures import Withdrawal
from accounts.books.engine.records import Entry, Line
from accounts.books.models import Book, Day, Flow, Placement, Trade
from accounts.books.selectors import measures
from custody.access.actors import System
from custody.audit import trail
from custody.core.money import ZERO
from custody.formats.valuation import ValuationTable
from funds.holders import services as holders
from funds.holders.vetting import class_codes
from funds.intake import services as intake
from funds.intake.models import SourceFile
from funds.intake.plans import Plan
from funds.market import selectors as market
from funds.market.models import CorporateAction
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Mandate

#: The new custodian's trail names none of the other's staff.
_ACTOR = System.SCHEDULER


def open_books(last: Day, incoming: Mandate, table: tuple[str, bytes]) -> None:
    """With the new custodian's market locked. Every carried row cites the valuation table that both agreed."""
    outgoing = last.book.mandate
    _copy_terms(outgoing, incoming, last.date)
    for code, share_class in class_codes(outgoing).items():
        holders.set_class_code(_ACTOR, incoming, code, share_class)
    book = books.create_book(_ACTOR, incoming)
    file = intake.keep(_ACTOR, incoming.organisation, *table, ValuationTable.kind, incoming)
    traded = _copy_deals(last, book, file)
    _copy_securities(outgoing, {*last.state.holdings, *last.state.oversold, *traded}, file)
    state = replace(
        last.state,
        dues=[due._replace(source=None) for due in last.state.dues],
        marks={code: mark._replace(source=None) for code, mark in last.state.marks.items()},
    )
    keys = sorted({*state.balances, *state.quantities})
    lines = [Line(key, state.balances.get(key, ZERO), state.quantities.get(key, ZERO)) for key in keys]
    books.post_day(_ACTOR, book, None, [Entry(state.date, "opening", "", lines)], state)
    intake.carry_out(_ACTOR, file, Plan({incoming}, new=1))
    trail.record(_ACTOR, "books.taken_over", incoming.scope, date=state.date, net_assets=state.net_assets)


def _copy_terms(outgoing: Mandate, incoming: Mandate, day: date) -> None:
    """They stand until the new agreement is entered as an amendment."""
    terms_on, named = funds.terms_of(outgoing), {"custodian": incoming.organisation.name}
    registry.add_terms(_ACTOR, incoming, terms_on(day).model_copy(update=named), date.min)
    for version in outgoing.versions.filter(effective__gt=day).order_by("number"):
        registry.add_terms(_ACTOR, incoming, version.terms.model_copy(update=named), version.effective)


def _copy(rows: Iterable[Model], **changes: Any) -> None:
    for row in rows:
        fields = (field.attname for field in row._meta.concrete_fields if not field.primary_key)
        type(row)(**{name: getattr(row, name) for name in fields} | changes).save()


def _copy_deals(last: Day, book: Book, file: SourceFile) -> set[str]:
    """Gives the securities that they name."""
    old, day = last.book, last.date
    trades = list(Trade.objects.current().filter(book=old, settlement_date__gt=day))
    flows = Flow.objects.current().filter(Q(settlement_date__gt=day) | Q(booking_date__gt=day), book=old)
    placed = list(Placement.objects.current().filter(book=old, maturity_date__gt=day))
    for taken in (each for each in measures(old, Withdrawal) if each.first <= day):
        for deposit in (each for each in placed if each.reference == taken.subject):
            deposit.principal -= taken.principal
    deals = [*trades, *flows, *(each for each in placed if each.principal)]
    _copy(deals, book_id=book.pk, source_id=file.pk, row=0)
    paid = old.payments.filter(Q(reference__in=[deal.reference for deal in deals]) | Q(date__gt=day))
    _copy(paid.order_by("pk"), book_id=book.pk, origin="")
    return {trade.security for trade in trades}


def _copy_securities(outgoing: Mandate, codes: set[str], file: SourceFile) -> None:
    """Where the new custodian has a description of its own, that stands."""
    unknown = codes - set(market.securities(file.custodian, codes))
    described = market.securities(outgoing.organisation, unknown).values()
    resets = CorporateAction.objects.current().filter(custodian=outgoing.organisation, security__in=unknown)
    lasting = resets.exclude(coupon_rate=None, principal_repaid=None, split_ratio=None, is_default=False)
    _copy([*described, *lasting], custodian_id=file.custodian_id, source_id=file.pk, row=0)
