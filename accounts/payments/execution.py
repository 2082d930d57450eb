"""Paying: the file for the bank, the books, and what comes of it. No payment system is connected."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Sum

from accounts.books import cash
from accounts.books import selectors as books
from accounts.books import services as posting
from accounts.payments import checks, dues, progress, review, ties
from accounts.payments.models import Instruction
from accounts.payments.models.instructions import PAID, Status, Tie
from accounts.payments.rules.findings import Outcome
from custody.access.actors import Actor
from custody.access.models import User
from custody.core.dates import business_today
from custody.core.messages import Message, Refusal, msg, refuse_any, verbatim
from custody.core.money import ZERO
from funds.archive import documents
from funds.archive import services as archive
from funds.archive.export import as_csv
from funds.archive.models import Audience, Document
from funds.duties import calendar
from funds.registry import services as registry

_HEADINGS = (
    "指令编号",
    "付款账号",
    "付款户名",
    "收款账号",
    "收款户名",
    "收款银行",
    "金额",
    "币种",
    "付款日期",
    "到账时间",
    "摘要",
)
#: The checks whose answer can change between approval and payment, and would make the payment wrong.
_STILL_BINDING = ("payer", "payee", "tie", "money", "securities")


def _obstacles(instruction: Instruction) -> list[Message]:
    if instruction.status != Status.APPROVED:
        return [msg("It is not approved, or has been dealt with.")]
    if instruction.pay_on > business_today():
        return [msg("{day} has not come yet.", day=instruction.pay_on)]
    now = checks.assess(instruction)
    binding = checks.Assessment([each for each in now.findings if each.check in _STILL_BINDING], now.ties)
    if found := binding.obstacles or now.reasons(Outcome.UNLAWFUL):
        return found
    if {tie.name: tie.amount for tie in now.ties} != {tie.name: tie.amount for tie in instruction.ties}:
        return [msg("What it pays has changed since it was approved. Hold it, and check it again.")]
    return []


def execute(user: User, instructions: Sequence[Instruction]) -> Document | None:
    """One fund's, all or none, with its lock held. Gives the payment file; receipts need none."""
    today = business_today()
    for each in instructions:
        refuse_any(msg("{subject}: {news}", subject=each, news=reason) for reason in _obstacles(each))
        if not each.is_receipt:
            _book(each, today, each.ties)
        progress.move(user, each, Status.EXECUTED, executor=user, executed_on=today)
    _follow_fees(user, instructions)
    paying = [each for each in instructions if not each.is_receipt]
    return _payment_file(user, paying) if paying else None


def _payment_file(user: User, paying: Sequence[Instruction]) -> Document:
    """The memo starts with the instruction's number, so that the bank's statement repeats it."""
    mandate, today = paying[0].mandate, business_today()
    rows = [
        (
            *(each.reference, each.payer_account, each.payer_name),
            *(each.payee_account, each.payee_name, each.payee_bank),
            *(each.amount, "CNY", today, each.pay_by, f"{each.reference} {each.purpose}"),
        )
        for each in paying
    ]
    name = f"付款文件_{mandate.fund.code}_{today:%Y%m%d}_{paying[0].pk}.csv"
    file = archive.attach(user, mandate.organisation, name, b"".join(as_csv(_HEADINGS, rows)))
    document = documents.file(user, mandate, "payment_file", file, audience=Audience.CUSTODIAN)
    for each in paying:
        progress.save(each, payment_file=document)
    return document


def _book(instruction: Instruction, day: date, paid: Sequence[Tie], suffix: str = "", *, failed: bool = False) -> None:
    rows = [tie.payment(instruction.subject + suffix, is_failure=failed) for tie in paid]
    posting.record_payments(instruction.mandate, day, rows)
    review.request(instruction.mandate)


def _follow_fees(actor: Actor, instructions: Sequence[Instruction]) -> None:
    if any(each.kind == "fee" for each in instructions):
        calendar.refresh(actor, instructions[0].mandate)


def _locked(instruction: Instruction) -> Instruction:
    registry.lock_fund(instruction.mandate)
    instruction.refresh_from_db()
    return instruction


@transaction.atomic
def confirm(actor: Actor, instruction: Instruction, day: date, evidence: str, by: User | None = None) -> None:
    """By a line of the bank's statement, or `by` a second person. Money that comes in is booked only now."""
    if _locked(instruction).status == Status.CONFIRMED:
        return
    if instruction.status != Status.EXECUTED:
        raise Refusal(msg("Instruction {name} has not been executed.", name=instruction))
    if instruction.is_receipt:
        _book(instruction, day, instruction.ties)
    reason = msg("Settled on {day}: {evidence}", day=day, evidence=evidence)
    progress.move(actor, instruction, Status.CONFIRMED, reason, confirmer=by)


def _paid(instruction: Instruction) -> dict[cash.Name, Decimal]:
    origins = (instruction.subject, instruction.subject + dues.REFUND)
    rows = books.book_of(instruction.mandate).payments.filter(origin__in=origins)
    return {
        (kind, name): amount for kind, name, amount in rows.values_list("kind", "reference").annotate(Sum("amount"))
    }


def _taken_back(instruction: Instruction) -> list[Tie]:
    paid = _paid(instruction)
    return [tie._replace(amount=-paid.get(tie.name, ZERO)) for tie in instruction.ties]


@transaction.atomic
def fail(actor: Actor, instruction: Instruction, day: date, reason: str) -> None:
    """The money did not go, or came back. What it paid is open again, for a new instruction."""
    if _locked(instruction).status == Status.FAILED:
        return
    if instruction.status not in PAID or instruction.executed_on is None:
        raise Refusal(msg("Instruction {name} has not been executed.", name=instruction))
    _book(instruction, max(day, instruction.executed_on), _taken_back(instruction), failed=True)
    progress.move(actor, instruction, Status.FAILED, verbatim(reason))
    _follow_fees(actor, [instruction])


def unused(instruction: Instruction) -> Decimal:
    """What a payment for one deal has left over: all of it while the deal is not in the books."""
    if instruction.status not in PAID or len(instruction.ties) != 1 or instruction.ties[0].kind not in cash.DEALS:
        return ZERO
    tie = instruction.ties[0]
    tab = cash.tabs(books.book_of(instruction.mandate), [tie.reference]).get(tie.name)
    left = tab.gap(date.max) if tab else ZERO
    return left if left * instruction.outgoing > 0 else ZERO


def awaits_deal(instruction: Instruction) -> bool:
    if not unused(instruction):
        return False
    tie = instruction.ties[0]
    return tie.name not in cash.named(books.book_of(instruction.mandate), [tie.reference])


def refund(instruction: Instruction, day: date, amount: Decimal) -> None:
    """Of money that the deal did not take, as when a new issue is allotted in part."""
    _book(instruction, day, [instruction.ties[0]._replace(amount=-amount)], dues.REFUND)


def deal_named(instruction: Instruction, reference: str) -> dues.Standing:
    book = books.book_of(instruction.mandate)
    claimed = {tie.name for each in dues.claimants(instruction.mandate) for tie in each.ties}
    for each in dues.standings(book, cash.named(book, [reference]).values()):
        if ties.fits(instruction, each) and not each.paid and each.item.name not in claimed:
            if not _could_have_paid(instruction, each):
                raise Refusal(msg("{deal} settles for {amount}.", deal=reference, amount=f"{abs(each.unpaid):,f}"))
            return each
    raise Refusal(msg("The books have no unpaid deal {deal} of this kind.", deal=reference))


def _could_have_paid(instruction: Instruction, deal: dues.Standing) -> bool:
    """A later deal may take less than was paid. One that was due before must be for the very amount."""
    amounts = [abs(amount) for amount in ties.amounts_of(deal)]
    if instruction.executed_on and deal.item.date < instruction.executed_on:
        return instruction.amount in amounts
    return min(amounts) <= instruction.amount


def retie(instruction: Instruction, deal: dues.Standing) -> None:
    """The deal came under another reference than the instruction gave."""
    (back,) = _taken_back(instruction)
    tie = deal.tie._replace(amount=-back.amount)
    _book(instruction, instruction.executed_on or business_today(), [back, tie])
    progress.save(instruction, stored_ties=progress.stored_ties([tie]))
