"""The handover itself: what must be true first, and what passes to the successor."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.utils import translation

from accounts.books import inputs, payouts
from accounts.books import selectors as books
from accounts.books.engine.fees import ACCOUNTS
from accounts.books.models import Day
from accounts.payments.models.instructions import UNPAID
from accounts.valuation.rules.layout import workbook
from accounts.valuation.selectors import our_statement
from custody.access.models import Organisation, User
from custody.access.roles import Side
from custody.access.services import ensure_organisation
from custody.core.dates import DAY
from custody.core.messages import Message, Refusal, msg, refuse_any
from custody.core.money import total
from custody.runtime import jobs
from custody.runtime.compiled import compiled
from custody.workflows.steps import Facts
from funds.duties import calendar
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Mandate
from reporting.dayend import services as dayend
from reporting.succession import selectors, transfer
from reporting.succession.models import Change, Meeting
from reporting.succession.rules import votes

TOTALS = (msg("Total assets"), msg("Net assets"))


def _first_day(change: Change) -> date:
    assert change.handover_on
    return change.handover_on


def last_day(change: Change) -> Day:
    return selectors.last_day_by(change.mandate, _first_day(change) - DAY)


def stated_day(change: Change) -> Day:
    if (day := last_day(change)).pk != change.stated_id:
        raise Refusal(msg("The books have changed since the assets were stated. The custodian must state them again."))
    return day


def figures(day: Day) -> list[tuple[Message, object]]:
    fees = {
        kind: -total(n for k, n in day.state.balances.items() if k.account == ACCOUNTS[kind][1]) for kind in ACCOUNTS
    }
    return [
        (msg("Valuation date"), day.date),
        *zip(TOTALS, selectors.totals(day.state), strict=True),
        (msg("Management fee payable"), fees["management"]),
        (msg("Custody fee payable"), fees["custody"]),
    ]


def valuation_table(day: Day) -> tuple[str, bytes]:
    mandate = day.book.mandate
    decimals = funds.terms_of(mandate)(day.date).precision.decimals
    with translation.override("zh-hans"):
        content = workbook(our_statement(day), mandate.organisation.name, mandate.fund.name, day.date, decimals)
    return f"交接估值表_{mandate.fund.code}_{day.date:%Y%m%d}.xlsx", content


def _unagreed(change: Change) -> Iterator[tuple[str, Organisation | None]]:
    if not change.successor_agreed_id:
        yield change.successor, selectors.successor_of(change)
    if change.side == Side.CUSTODIAN and not change.manager_agreed_id:
        yield change.manager.organisation.name, change.manager.organisation


def _obstacles(change: Change) -> Iterator[Message]:
    mandate = change.mandate
    for name, organisation in _unagreed(change):
        if selectors.has_representatives(organisation):
            reason = msg("{name} has not agreed the assets.", name=name)
            yield votes.under(funds.terms_today(mandate).replacement.cited, reason)
    for instruction in mandate.instructions.filter(status__in=UNPAID).order_by("pk"):
        yield msg("Instruction {reference} is neither paid nor withdrawn.", reference=instruction.reference)
    if change.side == Side.MANAGER:
        return
    book = books.book_of(mandate)
    planned = payouts.of(book)
    unfinished = {*payouts.to_book(book, last_day(change).date, date.max), *payouts.unpaid(book, planned)}
    if unfinished or not all(payout.allotment for payout in planned if payout.ex_date >= books.first_bookable(book)):
        yield msg("A distribution is still under way.")
    if books.open_pockets(book, last_day(change).date):
        yield msg("A fund with a side pocket cannot change its custodian here.")
    for voucher in inputs.vouchers(book).filter(date__gt=last_day(change).date):
        yield msg("Voucher {reference} is dated after the last day. Cancel it first.", reference=voucher.reference)
    for paper in mandate.papers.filter(status="in"):
        yield msg("{paper} is still in the vault.", paper=paper)
    for other in mandate.changes.filter(outcome="", handover_on__lt=_first_day(change)):
        yield msg("The handover set for {day} comes first.", day=other.handover_on)


def check(change: Change) -> Facts:
    day = stated_day(change)
    refuse_any(_obstacles(change))
    facts = [
        (msg("Successor"), change.successor),
        (msg("The successor's first day"), change.handover_on),
        *figures(day),
    ]
    facts += [(msg("Agreed on paper only"), name) for name, _ in _unagreed(change)]
    if change.side == Side.CUSTODIAN and selectors.successor_of(change) is None:
        facts.append((msg("Worth checking"), msg("The successor is not on this installation, so the books end here.")))
    return facts


def carry_out(actor: User, change: Change) -> None:
    mandate, first, day = change.mandate, _first_day(change), stated_day(change)
    successor = selectors.successor_of(change)
    if change.side == Side.MANAGER:
        successor = ensure_organisation(actor, Side.MANAGER, change.successor, is_sample=mandate.organisation.is_sample)
    change.outcome = "handed_over"
    if successor is None:
        registry.end_mandate(actor, mandate, first - DAY)
        change.save()
        return
    change.incoming = incoming = registry.hand_over(actor, change.outgoing, successor, first)
    change.save()
    if change.side == Side.CUSTODIAN:
        transfer.open_books(day, incoming, valuation_table(day))
    if agreed := change.successor_agreed:
        registry.grant(agreed.approver, mandate.fund, [agreed.maker, agreed.approver])
    keeper = _pass_on_open_matters(change, incoming)
    jobs.request(dayend.JOB, books.book_of(keeper).pk)
    jobs.request(calendar.JOB, keeper.pk)


def _pass_on_open_matters(change: Change, incoming: Mandate) -> Mandate:
    """A breach that stands is the new manager's to cure. Gives the custodian's mandate from now on."""
    mandate, is_custodian = change.mandate, change.side == Side.CUSTODIAN
    parties = {
        "mandate": incoming if is_custodian else mandate,
        "manager": change.manager if is_custodian else incoming,
    }
    meetings = [meeting.pk for meeting in mandate.meetings.all() if not meeting.is_concluded]
    Meeting.objects.filter(pk__in=meetings).update(**parties)
    others = mandate.changes.filter(outcome="")
    others.update(**parties, stated=None, statement=None, successor_agreed=None, manager_agreed=None)
    if not is_custodian:
        standing = mandate.cases.filter(is_incident=False, is_withdrawn=False, cured_on=None, closed_on=None)
        matters: list[Any] = [*Meeting.objects.filter(pk__in=meetings), *mandate.changes.filter(outcome=""), *standing]
        links = [matter.get_absolute_url() for matter in matters]
        mandate.duties.filter(link__in=links, done_on=None).update(manager=incoming)
        standing.update(manager=incoming)
    if change.is_to_interim:
        kept = ("side", "reason", "arose", "nominee", "nominator", "nominated_on", "meeting")
        Change.objects.create(**parties, follows=change, **{name: getattr(change, name) for name in kept})
    return parties["mandate"]


@compiled
def _unfinished(mandate: Mandate, day: date) -> QuerySet[Change, date | None]:
    return Change.objects.filter(mandate=mandate, outcome="", handover_on__lte=day).values_list(
        "handover_on", flat=True
    )


def holds_up(mandate: Mandate, day: date) -> Iterator[Message]:
    """No day is closed under a party that is to have left."""
    for planned in _unfinished(mandate, day):
        yield msg("The handover set for {day} is not complete.", day=planned)
