"""A fund in liquidation, as its books have it. Each payment is booked as a voucher, so a replay books it again."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Self

from accounts.books import inputs
from accounts.books import selectors as books
from accounts.books.engine.chart import Key
from accounts.books.engine.records import Flow as Confirmation
from accounts.books.engine.records import Line
from accounts.books.engine.state import State
from accounts.books.models import Book, Flow, Placement, Trade, Voucher
from accounts.payments.hooks import Proposal
from accounts.payments.rules.findings import Finding, Outcome
from custody.access.models import Approval
from custody.audit import trail
from custody.core.dates import DAY
from custody.core.digests import jsonable
from custody.core.messages import Message, msg
from custody.core.money import ZERO
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from reporting.dayend.services import next_day
from reporting.succession.models import Liquidation
from reporting.succession.rules import waterfall


@dataclass(frozen=True)
class Estate:
    """The last close, with the vouchers that wait for the next."""

    book: Book
    state: State
    balances: waterfall.Balances
    has_units: bool

    @classmethod
    def of(cls, mandate: Mandate) -> Self:
        book = books.book_of(mandate)
        state = books.state_before(book)
        balances: dict[Key, Decimal] = defaultdict(lambda: ZERO, state.balances)
        for voucher in inputs.vouchers(book).filter(date__gt=state.date):
            for line in inputs.voucher_lines(voucher.lines):
                balances[line.key] += line.amount
        return cls(book, state, balances, any(amount for key, amount in balances.items() if key.account == "4001"))

    @property
    def tiers(self) -> list[waterfall.Tier]:
        return waterfall.tiers(self.balances, has_units=self.has_units)

    def unrealised(self) -> Iterator[Message]:
        """What keeps the balances from being final."""
        book, day = self.book, self.state.date
        through = max(books.ever_closed_through(book), book.mandate.fund.ended or day)
        if next_day(book, day, funds.calendar(), through):
            yield msg("The custodian's books are not yet closed through {day}.", day=through)
        for key, amount in waterfall.unrealised(self.balances):
            account = f"{key.account} {key.subject}".strip()
            yield msg(
                "{name} ({account}) still stands at {amount}.", name=key.account_name, account=account, amount=amount
            )
        for name in books.open_pockets(book, day):
            yield msg("The side pocket {name} has not been paid out.", name=name)
        unsettled = (
            self.state.dues
            or book.payments.filter(date__gt=day).exists()
            or Trade.objects.current().filter(book=book, settlement_date__gt=day).exists()
            or Flow.objects.current().filter(book=book, booking_date__gt=day).exists()
            or Placement.objects.current().filter(book=book, maturity_date__gt=day).exists()
        )
        if unsettled:
            yield msg("Some deals or payments are still to be settled or booked after {day}.", day=day)

    def post(self, approval: Approval | None, day: date, memo: str, lines: Sequence[Line]) -> None:
        """No closed day is reopened for it."""
        assert approval
        day = max(day, books.ever_closed_through(self.book) + DAY)
        stored = jsonable([[*line.key, line.amount, line.quantity] for line in lines])
        voucher = Voucher.objects.create(book=self.book, date=day, memo=memo, lines=stored, approval=approval)
        trail.record(approval.approver, "voucher.added", self.book.mandate.scope, voucher=voucher.reference, date=day)


def too_late(reference: str, ended: date | None) -> Message:
    return msg("{reference} was applied for after the fund ended on {day}.", reference=reference, day=ended)


def holds_up(mandate: Mandate, flows: Sequence[Confirmation]) -> Iterator[Message]:
    ended = mandate.fund.ended
    for flow in (flow for flow in flows if ended and flow.application_date > ended):
        yield too_late(flow.reference, ended)


def check_instruction(proposal: Proposal) -> Iterator[Finding]:
    """The group only realises assets. Once it has, all money leaves in the liquidation's own order."""
    mandate = proposal.mandate
    if not mandate.fund.ended or not (case := Liquidation.objects.filter(mandate=mandate).first()):
        return
    if case.has_reached("realised") or proposal.kind == "distribution":
        reason = msg("A fund in liquidation pays its costs, tax, debts and holders in that order, from its own page.")
    elif proposal.deal in ("buy", "reverse_repo", "deposit", "repo") and not proposal.is_booked:
        reason = msg("A fund in liquidation makes no new investment.")
    else:
        return
    clause = funds.terms_of(mandate)(case.ended).liquidation.clause
    yield Finding("liquidation", msg("Liquidation"), Outcome.FAIL, reason, clause)
