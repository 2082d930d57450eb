"""What supervision adds to payments: the limits and lists on an instruction, and cases for what is unlawful."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date

from accounts.books import selectors as books
from accounts.books.models import Book, Placement, Trade
from accounts.payments import hooks
from accounts.payments.hooks import Proposal
from accounts.payments.rules.findings import Finding, Outcome
from custody.access.actors import Actor
from custody.core.messages import Message, Refusal, msg
from custody.core.money import ZERO, fen
from custody.formats.layouts import SETTLEMENT_METHOD
from funds.market import selectors as market
from funds.registry.models import Mandate
from funds.terms.parts import joined
from reporting.supervision import cases
from reporting.supervision.gathering import DealRow
from reporting.supervision.models import Consent
from reporting.supervision.rules import building
from reporting.supervision.rules.results import BREACH, NO_DATA
from reporting.supervision.trials import Effect, what_if

_TITLES = {"limits": msg("Investment limits"), "lists": msg("Lists and prior reviews")}
_SOURCES = ("unlawful_instruction", "oversale", "overdraft")


def _method(written: str) -> str:
    with suppress(Refusal):
        return SETTLEMENT_METHOD.read(written)
    return ""


def _loaded(book: Book, proposal: Proposal) -> tuple[date, DealRow] | None:
    """The deal that the instruction is tied to, and its day."""
    method = _method(proposal.settlement_method)
    row: DealRow
    if proposal.deal in ("buy", "sell"):
        facts = {"security": proposal.security, "side": proposal.deal, "quantity": proposal.quantity}
        if not (trade := Trade.objects.current().filter(book=book, price=proposal.price or 0, **facts).last()):
            return None
        day, row = trade.trade_date, building.Trade(*(getattr(trade, name) for name in building.Trade._fields))
    else:
        facts = {"type": proposal.deal, "counterparty": proposal.counterparty}
        if not (placed := Placement.objects.current().filter(book=book, principal=proposal.amount, **facts).last()):
            return None
        day, row = placed.start_date, building.Placement(*(getattr(placed, n) for n in building.Placement._fields))
    known = {
        "counterparty": row.counterparty or proposal.counterparty,
        "settlement_method": row.settlement_method or method,
    }
    return day, row._replace(**known)  # type: ignore[arg-type]


def _proposed(proposal: Proposal) -> DealRow:
    name, other, method = proposal.reference, proposal.counterparty, _method(proposal.settlement_method)
    if proposal.deal not in ("buy", "sell"):
        return building.Placement(
            name, proposal.deal, other, proposal.value_date, proposal.maturity, proposal.amount, method
        )
    if not proposal.quantity or not market.securities(proposal.mandate.organisation, [proposal.security]):
        raise Refusal(msg("The security or its quantity is not known."))
    price = proposal.price or proposal.amount / proposal.quantity
    interest = max(proposal.amount - fen(price * proposal.quantity), ZERO)
    deal = building.Trade(name, proposal.security, proposal.deal, proposal.quantity, price, interest)
    return deal._replace(counterparty=other, settlement_method=method)


def check(proposal: Proposal) -> Iterator[Finding]:
    """The manager reads the reasons, so they name limits and give none of the custodian's figures."""
    if proposal.deal in ("", "repayment"):
        return
    book = books.book_of(proposal.mandate)
    loaded = _loaded(book, proposal) if proposal.is_booked else None
    try:
        day, row = loaded or (proposal.value_date, _proposed(proposal))
        if not (closed := books.days(book).filter(date__lt=day if loaded else date.max).last()):
            raise Refusal(msg("No day is closed yet."))
        effects = what_if(closed, day, row, is_loaded=bool(loaded)).effects
    except Refusal as refusal:
        yield Finding("limits", _TITLES["limits"], Outcome.DOUBT, refusal.problems[0].message)
        return
    for name, of_deals in (("limits", False), ("lists", True)):
        yield _finding(name, proposal, [each for each in effects if (each.heading.check == "deal") == of_deals])


def _named(effects: Sequence[Effect]) -> Message:
    return joined(*dict.fromkeys(effect.heading.name for effect in effects))


def _finding(name: str, proposal: Proposal, effects: Sequence[Effect]) -> Finding:
    broken, unknown = ([each for each in effects if each.verdict == verdict] for verdict in (BREACH, NO_DATA))
    if broken:
        outcome = Outcome.DOUBT if proposal.is_booked else Outcome.UNLAWFUL  # a deal that is done has to settle
        asked = proposal.mandate.consents.filter(status=Consent.Status.SENT, last__gte=proposal.value_date)
        if name == "lists" and outcome == Outcome.UNLAWFUL and asked.exists():
            outcome = Outcome.HOLD
        reason = msg("It would break: {limits}", limits=_named(broken))
        return Finding(name, _TITLES[name], outcome, reason, broken[0].heading.clause)
    if unknown:
        reason = msg("There is no data for: {limits}", limits=_named(unknown))
        return Finding(name, _TITLES[name], Outcome.DOUBT, reason, unknown[0].heading.clause)
    return Finding(name, _TITLES[name], Outcome.PASS, msg("None would be broken."))


def open_case(actor: Actor, found: hooks.Case) -> None:
    details = {"subject": found.subject, "clause": found.clause, "cure_by": found.deadline, "link": found.link}
    cases.open_incident(actor, found.mandate, found.kind, found.key, found.message, found.day, **details)


def cure_case(actor: Actor, mandate: Mandate, key: str, day: date) -> None:
    for case in mandate.cases.filter(source__in=_SOURCES, key=key, cured_on=None):
        cases.cure_incident(actor, case, day)
