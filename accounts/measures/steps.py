"""Proposing, approving, ending and cancelling a measure. One that touches a closed day reopens it."""

from collections.abc import Iterator
from dataclasses import fields
from datetime import date
from functools import partial
from typing import Any

from django.db.models import QuerySet

from accounts.books import adjustments
from accounts.books import selectors as books
from accounts.books.engine import measures
from accounts.books.models import Book, Measure
from accounts.measures import forms, vetting
from accounts.measures.kinds import KINDS
from custody.access.models import User
from custody.access.roles import Ability
from custody.audit import seals
from custody.core.dates import DAY, require_order
from custody.core.messages import Message, Refusal, msg
from custody.workflows import history
from custody.workflows.forms import DatedForm, ReasonForm
from custody.workflows.payloads import decode, encode
from custody.workflows.steps import Act, Facts, Step, at
from funds.archive import documents
from funds.duties import calendar
from funds.duties import services as duties
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.registry.workflows import FundRecords

EVENT, PAGE = "measure.changed", "fund_measures"


class Measures(FundRecords[Measure]):
    name, tab = "measures", PAGE
    filters = {"fund": "book__mandate__fund__code", "kind": "kind", "date": "date"}

    def visible(self, user: User) -> QuerySet[Measure]:
        """A new manager takes over those that stand, and so sees them all."""
        found = Measure.objects.filter(book__mandate__in=funds.visible_mandates(user))
        return found.select_related("book__mandate__fund", "book__mandate__organisation", "maker")

    def label(self, target: Measure) -> Message:
        return msg("{subject}: {news}", subject=str(target), news=KINDS[target.kind].title)

    def data(self, user: User, target: Measure) -> dict[str, Any]:
        named = {name: getattr(target, name) for name in ("id", "reference", "kind", "status", "reason", "ended")}
        return named | {"fund": target.mandate.fund.code, "stated": decode(target.stated)}

    def details(self, user: User, target: Measure) -> dict[str, Any]:
        return {"document": target.document_id, "history": history.data(self.taken(target))}


MEASURES = Measures()


def _stated(kind: str, act: Act[Mandate]) -> dict[str, Any]:
    return {each.name: act[each.name] for each in fields(measures.RECORDS[kind]) if act[each.name] is not None}


def _changed(act: Act[Any], found: Measure, news: Message, **changes: object) -> None:
    for name, value in changes.items():
        setattr(found, name, value)
    found.save()
    seals.seal(act.actor, EVENT, found.mandate.scope, found)
    message = msg("{subject}: {news}", subject=MEASURES.label(found), news=news)
    topic, link = f"measure:{found.pk}", found.get_absolute_url()
    duties.tell_other_side(act.actor, found.mandate, topic, message, link, mail_to=[Ability.SEND_FILES])
    calendar.refresh(act.actor, found.mandate)


def _replay(act: Act[Any], book: Book, first: date) -> None:
    assert act.approval
    adjustments.reopen_if_closed(act.approval, book, first)


def _check_new(kind: str, act: Act[Mandate]) -> Facts:
    book, record = books.book_of(act.target), measures.RECORDS[kind](**_stated(kind, act))
    vetting.require_bearable(book, record)
    if not act.maker.is_custodian:
        return []
    if KINDS[kind].is_joint and not act["file"]:
        raise Refusal(msg("This needs both sides. Attach the manager's written agreement, or have it propose this."))
    return adjustments.reopening(book, vetting.first_affected(book, record))


def _add(kind: str, act: Act[Mandate]) -> Measure:
    book, is_approved = books.book_of(act.target), act.maker.is_custodian
    found = Measure(book=book, kind=kind, date=act["first"], reason=act["reason"], maker=act.maker)
    found.stated, found.approval = encode(_stated(kind, act)), act.approval if is_approved else None
    found.document = act["file"] and documents.file(act.actor, act.target, "valuation_paper", act["file"])
    _changed(act, found, msg("it is approved.") if is_approved else msg("the manager proposes it."))
    if is_approved:
        _replay(act, book, vetting.first_affected(book, found.record))
    return found


def _check_acceptance(act: Act[Measure]) -> Facts:
    found = act.target
    vetting.require_bearable(found.book, found.record)
    yield from stated_facts(act.maker, found)
    yield from adjustments.reopening(found.book, vetting.first_affected(found.book, found.record))


def _accept(act: Act[Measure]) -> None:
    found = act.target
    _changed(act, found, msg("it is approved."), approval=act.approval)
    _replay(act, found.book, vetting.first_affected(found.book, found.record))


def _decline(act: Act[Measure]) -> None:
    _changed(act, act.target, msg("it is turned down: {reason}", reason=act["reason"]), is_declined=True)


def _can_end(found: Measure) -> bool:
    return found.status == "approved" and KINDS[found.kind].lasts and not found.ended


def _after_end(act: Act[Measure]) -> date:
    return max(act["day"] + DAY, books.first_bookable(act.target.book))


def _check_end(act: Act[Measure]) -> Facts:
    record = act.target.record
    require_order(record.first, act["day"])
    require_order(act["day"], record.last or date.max)
    return adjustments.reopening(act.target.book, _after_end(act))


def _end(act: Act[Measure]) -> None:
    _changed(act, act.target, msg("its last day is {day}.", day=act["day"]), ended=act["day"])
    _replay(act, act.target.book, _after_end(act))


def _check_cancellation(act: Act[Measure]) -> Facts:
    found = act.target
    vetting.require_removable(found.book, found.record)
    yield from stated_facts(act.maker, found)
    yield from adjustments.reopening(found.book, vetting.first_affected(found.book, found.record))


def _cancel(act: Act[Measure]) -> None:
    found = act.target
    _changed(act, found, msg("it is cancelled: {reason}", reason=act["reason"]), cancellation=act.approval)
    _replay(act, found.book, vetting.first_affected(found.book, found.record))


def _awaits_disclosure(found: Measure) -> bool:
    return found.status == "approved" and bool(KINDS[found.kind].disclosure) and not found.disclosed_on


def _disclose(act: Act[Measure]) -> None:
    _changed(act, act.target, msg("it was announced on {day}.", day=act["day"]), disclosed_on=act["day"])


def stated_facts(user: User, found: Measure) -> Iterator[tuple[Message, object]]:
    form = KINDS[found.kind].form(user=user, target=found.mandate)
    return form.facts(decode(found.stated) | {"reason": found.reason})


def _suits(kind: str, mandate: Mandate) -> bool:
    return mandate.fund.is_effective and bool(KINDS[kind].suits(funds.latest_terms(mandate)))


FUND_STEPS: list[Step[Mandate]] = [
    Step(
        f"measure_{name}",
        kind.title,
        Ability.SEND_FILES,
        partial(_add, name),
        kind.form,
        partial(_check_new, name),
        partial(_suits, name),
        intro=kind.effect,
        place=PAGE,
    )
    for name, kind in KINDS.items()
]
_BOOKS = Ability.KEEP_BOOKS
STEPS: list[Step[Measure]] = [
    Step("accept", msg("Accept"), _BOOKS, _accept, check=_check_acceptance, when=at("proposed")),
    Step("decline", msg("Turn it down"), _BOOKS, _decline, ReasonForm, when=at("proposed")),
    Step("end", msg("End it"), _BOOKS, _end, forms.EndForm, _check_end, _can_end),
    Step("cancel", msg("Cancel it"), _BOOKS, _cancel, ReasonForm, _check_cancellation, at("approved")),
    Step(
        "disclose", msg("Record the announcement"), Ability.SEND_REPORTS, _disclose, DatedForm, when=_awaits_disclosure
    ),
]
