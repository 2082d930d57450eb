"""Every check on an instruction, each with its reason and its clause. Nothing here writes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.utils import timezone

from accounts.books import cash
from accounts.books import selectors as books
from accounts.books.models import Trade
from accounts.books.shortfalls import holdings_after
from accounts.opening.kinds import plain_number
from accounts.payments import authority, hooks, parties, shortfalls, ties
from accounts.payments.models import Instruction
from accounts.payments.models.instructions import PAID, UNPAID, Status, Tie
from accounts.payments.position import Position
from accounts.payments.rules import kinds, timing
from accounts.payments.rules.findings import Finding, Outcome, worst
from custody.core import words
from custody.core.calendars import Calendar
from custody.core.dates import DAY
from custody.core.messages import Message, msg
from custody.core.money import total, trimmed
from custody.core.securities import market_of
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.terms import Terms
from funds.terms.parts import joined

LABELS = {
    "reference": msg("Instruction number"),
    "kind": msg("Kind of instruction"),
    "payer_name": msg("Payer"),
    "payer_account": msg("Payer's account"),
    "payee_name": msg("Payee"),
    "payee_account": msg("Payee's account"),
    "payee_bank": msg("Payee's bank"),
    "amount": msg("Amount"),
    "amount_in_words": msg("Amount in words"),
    "purpose": msg("Purpose of the payment"),
    "pay_on": msg("Day of payment"),
    "pay_by": msg("To arrive by"),
    "deal": msg("Kind of deal"),
    "deal_reference": msg("The deal's reference"),
    "security": msg("Security code"),
    "quantity": msg("Quantity"),
    "price": msg("Price"),
    "maturity": msg("Maturity date"),
    "settlement_method": msg("Settlement method"),
    "fee": msg("Kind of fee"),
    "share_class": msg("Class"),
    "period": msg("Month of the fee"),
    "expense": msg("Kind of expense"),
}
ELEMENTS = ("payer_name", "payer_account", "payee_name", "payee_account", "payee_bank", "amount_in_words", "purpose")
#: What the limits need to know of a deal that the books do not have yet.
_DEAL_ELEMENTS: dict[str, tuple[str, ...]] = dict.fromkeys(("buy", "sell"), ("security", "quantity", "price"))
_DEAL_ELEMENTS |= dict.fromkeys(("deposit", "reverse_repo", "repo"), ("maturity",))
_DUPLICATE_WITHIN = 7 * DAY


@dataclass(frozen=True)
class Assessment:
    findings: list[Finding]
    ties: Sequence[Tie]

    @property
    def outcome(self) -> Outcome:
        return worst(self.findings)

    def reasons(self, *outcomes: Outcome) -> list[Message]:
        return [finding.reason for finding in self.findings if finding.outcome in outcomes]

    @property
    def obstacles(self) -> list[Message]:
        return self.reasons(Outcome.HOLD, Outcome.FAIL, Outcome.UNLAWFUL)


def assess(instruction: Instruction) -> Assessment:
    """With the fund's lock held. Authority and cut-offs are those of the day on which it arrived."""
    mandate = instruction.mandate
    terms, accounts = funds.terms_of(mandate)(timing.day_of(instruction.arrived_at)), parties.accounts_of(mandate)
    paid = ties.resolve(instruction, terms)
    proposal = _proposal(instruction, paid, parties.counterparty(instruction, accounts, paid.deal))
    found = [
        _elements(instruction, terms, paid),
        _words(instruction, terms),
        authority.judge(instruction, terms),
        parties.own_account(instruction, terms, accounts),
        parties.payee(instruction, terms, accounts, paid.deal),
        paid.finding,
        _expense(instruction, terms),
        _deposit_agreement(instruction, terms, paid),
        _duplicates(instruction, terms, paid.ties),
        *_supervision(proposal, terms),
        _securities(instruction, terms, proposal),
        _money(instruction, terms, paid.ties),
        _time(instruction, terms, funds.calendar(), instruction.received_at, proposal.security),
    ]
    return Assessment([finding for finding in found if finding], paid.ties)


def lateness(mandate: Mandate, drafts: Iterable[Instruction]) -> Iterator[Message]:
    """Of those that have not left the manager yet, what the custodian would find if they arrived now."""
    now, terms, calendar = timezone.now(), funds.terms_today(mandate), funds.calendar()
    for each in drafts:
        if each.pay_on < timing.day_of(now):
            yield msg(
                "The day of payment of {name}, {day}, has passed. It cannot be paid on that day.",
                name=each.reference,
                day=each.pay_on,
            )
        elif (found := _time(each, terms, calendar, now, each.security)).outcome == Outcome.LATE:
            yield msg(
                "If signed now, {name} is not guaranteed for its day. {reason}",
                name=each.reference,
                reason=found.reason,
            )


def _time(instruction: Instruction, terms: Terms, calendar: Calendar, received: datetime, security: str) -> Finding:
    gross = instruction.kind == "purchase" and market_of(security) in ("SH", "SZ", "BJ")
    cut_off = timing.cut_off(terms, instruction.kind, settles_gross=gross)
    return timing.judge(terms, calendar, cut_off, received, instruction.pay_on, instruction.pay_by)


def _elements(instruction: Instruction, terms: Terms, paid: ties.Resolution) -> Finding:
    needed = [*ELEMENTS, *["fee"] * (instruction.kind == "fee")]
    if paid.ties and not paid.deal:
        needed += _DEAL_ELEMENTS.get(instruction.deal, ())
    missing = [LABELS[name] for name in needed if not getattr(instruction, name)]
    reason = msg("It lacks: {names}.", names=joined(*missing)) if missing else msg("All are present.")
    outcome = Outcome.FAIL if missing else Outcome.PASS
    return Finding("elements", msg("Elements"), outcome, reason, terms.payments.elements_clause)


def _words(instruction: Instruction, terms: Terms) -> Finding:
    fault = words.fault(instruction.amount, instruction.amount_in_words)
    outcome, reason = Outcome.FAIL if fault else Outcome.PASS, fault or msg("It is valid, and equals the figures.")
    return Finding("words", LABELS["amount_in_words"], outcome, reason, terms.payments.elements_clause)


def _expense(instruction: Instruction, terms: Terms) -> Finding | None:
    if instruction.kind != "expense":
        return None
    name, implied = kinds.EXPENSE_KINDS[instruction.expense], kinds.expense_of(instruction.purpose)
    if instruction.expense in kinds.BARRED:
        outcome, reason = Outcome.UNLAWFUL, msg("The fund may not bear this: {expense}.", expense=name)
    elif implied in kinds.BARRED:
        outcome, reason = Outcome.DOUBT, msg("Its purpose reads like this: {expense}.", expense=kinds.BARRED[implied])
    elif instruction.expense in terms.payments.expenses:
        outcome, reason = Outcome.PASS, msg("The fund may bear this: {expense}.", expense=name)
    else:
        outcome, reason = (
            Outcome.DOUBT,
            msg("The terms do not list this: {expense}. See the fund contract.", expense=name),
        )
    return Finding("expense", msg("An expense that the fund may bear"), outcome, reason, terms.payments.expenses_clause)


def _deposit_agreement(instruction: Instruction, terms: Terms, paid: ties.Resolution) -> Finding | None:
    if instruction.kind != "deposit":
        return None
    name = paid.deal.item.reference if paid.deal else instruction.deal_reference
    records = instruction.mandate.deposit_records.filter(reference=name, what="agreement")
    outcome, reason = (
        (Outcome.PASS, msg("The deposit's agreement is on file."))
        if records.exists()
        else (Outcome.DOUBT, msg("No agreement has been recorded for this deposit."))
    )
    return Finding("agreement", msg("Deposit agreement"), outcome, reason, terms.payments.deposits.clause)


def _duplicates(instruction: Instruction, terms: Terms, own: Sequence[Tie]) -> Finding:
    """An earlier one for the same money to the same account, unless the two settle different deals or months."""
    span = (instruction.pay_on - _DUPLICATE_WITHIN, instruction.pay_on + _DUPLICATE_WITHIN)
    earlier = instruction.mandate.instructions.filter(
        pk__lt=instruction.pk, status__in=(*UNPAID, *PAID), amount=instruction.amount, pay_on__range=span
    )
    names = {tie.name for tie in own if tie.kind in (*cash.DEALS, "fee")}
    for other in earlier.order_by("pk"):
        theirs = {tie.name for tie in other.ties if tie.kind in (*cash.DEALS, "fee")}
        is_apart = names and theirs and not names & theirs
        if not is_apart and plain_number(other.payee_account) == plain_number(instruction.payee_account):
            outcome, reason = Outcome.DOUBT, msg("{other} pays the same amount to the same account.", other=other)
            break
    else:
        outcome, reason = Outcome.PASS, msg("No earlier instruction within a week is like it.")
    return Finding("duplicate", msg("Likely duplicates"), outcome, reason, terms.payments.errors_clause)


def _proposal(instruction: Instruction, paid: ties.Resolution, counterparty: str) -> hooks.Proposal:
    names = ("deal", "security", "quantity", "price", "maturity", "settlement_method")
    facts: dict[str, Any] = {name: getattr(instruction, name) for name in names}
    if paid.deal and instruction.kind in kinds.INVESTMENTS:
        row = paid.deal.item.row
        facts |= {"deal": ties.deal_of(paid.deal.item), "is_booked": True}
        if isinstance(row, Trade):
            facts |= {"security": row.security, "quantity": row.quantity, "price": row.price}
        else:
            facts["maturity"] = getattr(row, "maturity_date", None)
    return hooks.Proposal(
        mandate=instruction.mandate,
        reference=instruction.reference,
        kind=instruction.kind,
        counterparty=counterparty,
        amount=instruction.amount,
        value_date=instruction.pay_on,
        **facts,
    )


def _supervision(proposal: hooks.Proposal, terms: Terms) -> Iterator[Finding]:
    found = [finding for check in hooks.checks for finding in check(proposal)]
    yield from found
    is_new = proposal.kind in kinds.INVESTMENTS and not proposal.is_booked
    if is_new and not any(finding.check == "limits" for finding in found):
        reason = msg("The investment limits could not be checked.")
        yield Finding("limits", msg("Investment limits"), Outcome.DOUBT, reason, terms.payments.unlawful_clause)


def _securities(instruction: Instruction, terms: Terms, proposal: hooks.Proposal) -> Finding | None:
    """A sale, or a pledge for a repo. What other instructions will deliver, and frozen collateral, are not free."""
    if not (instruction.is_receipt and proposal.security and proposal.quantity):
        return None
    mandate, code = instruction.mandate, proposal.security
    book = books.book_of(mandate)
    held = holdings_after(book, books.state_before(book), {code})[code]
    if proposal.is_booked and proposal.deal == "sell":
        held += proposal.quantity
    others = mandate.instructions.filter(status__in=(Status.APPROVED, *PAID), deal__in=kinds.RECEIPTS, security=code)
    promised = list(others.exclude(pk=instruction.pk).exclude(deal="repo", maturity__lte=instruction.pay_on))
    booked = cash.named(book, {tie.reference for each in promised for tie in each.ties})
    owing = (each for each in promised if each.deal == "repo" or each.ties[0].name not in booked)
    free = held - total(each.quantity for each in owing if each.quantity) - shortfalls.frozen(mandate).get(code, 0)
    outcome, reason = Outcome.PASS, msg("The fund holds enough of {code}.", code=code)
    if (short := proposal.quantity - free) > 0:
        outcome, reason = (
            Outcome.HOLD,
            msg("The fund is {quantity} short of {code}.", quantity=trimmed(short), code=code),
        )
    return Finding("securities", msg("Enough securities"), outcome, reason, terms.payments.money_clause)


def _money(instruction: Instruction, terms: Terms, own: Sequence[Tie]) -> Finding | None:
    if instruction.is_receipt:
        return None
    position = Position(instruction.mandate, instruction, own)
    there = position.payable if instruction.status == Status.APPROVED else position.available
    outcome, reason = Outcome.PASS, msg("The account holds enough.")
    if (short := instruction.amount - there) > 0:
        outcome, reason = Outcome.HOLD, msg("The account is {amount} short.", amount=f"{short:,f}")
    elif -short < position.unconfirmed():
        outcome, reason = Outcome.DOUBT, msg("It needs money that was due in, and is not confirmed as arrived.")
    return Finding("money", msg("Enough money"), outcome, reason, terms.payments.money_clause)
