"""Manual vouchers and the reopening of days, under four eyes."""

from collections.abc import Iterator, Sequence
from datetime import date

from accounts.books import inputs, selectors, services, shortfalls
from accounts.books.engine.chart import ACCOUNTS, COST, GAIN, HOLDING_ACCOUNTS, INTEREST, KEPT, SECURITY_ACCOUNTS, Key
from accounts.books.engine.records import Line
from accounts.books.models import Book, Voucher
from custody.access import approvals
from custody.access.approvals import Action, Payload
from custody.access.models import Approval, User
from custody.access.previews import Preview
from custody.access.roles import Ability
from custody.audit import trail
from custody.core.digests import digest, jsonable
from custody.core.messages import Message, Problem, Refusal, msg, refuse_any
from custody.core.money import fen, total
from funds.market import selectors as market
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Mandate

Facts = list[tuple[Message, object]]


def _open(payload: Payload) -> tuple[Book, date]:
    book, day = selectors.book_of(registry.locked_mandate(payload["mandate"])), date.fromisoformat(payload["date"])
    registry.require_effective(book.mandate)
    if day < (first := selectors.first_bookable(book)):
        raise Refusal(msg("The books take nothing before {day}.", day=first))
    return book, day


def reopening(book: Book, day: date) -> Facts:
    """For the checker, where a change touches a day that is closed."""
    return (
        [(msg("Reopens {code} from", code=book.mandate.fund.code), day)]
        if day <= selectors.closed_through(book)
        else []
    )


def reopen_if_closed(approval: Approval, book: Book, day: date) -> None:
    if day <= selectors.closed_through(book):
        services.reopen(approval, book.mandate, day)


def _reopen(approval: Approval) -> None:
    reopen_if_closed(approval, *_open(approval.payload))


def _prepare_reopening(payload: Payload) -> Preview:
    book, day = _open(payload)
    if not (facts := reopening(book, day)):
        raise Refusal(msg("No day from {day} on is closed.", day=day))
    facts.append((msg("Reason"), payload["reason"]))
    return Preview(msg("Reopen and replay {fund}", fund=book.mandate), facts, link=book.mandate.url("journal"))


def _line_faults(book: Book, day: date, lines: Sequence[Line]) -> Iterator[Problem]:
    securities = market.securities(book.mandate.organisation, [line.key.subject for line in lines])
    kept, classes = selectors.state_before(book, day).balances, funds.terms_of(book.mandate)(day).classes
    for number, (key, amount, quantity, _) in enumerate(lines, 1):
        security = securities.get(key.subject)
        if key not in kept if key.detail == KEPT else key.account not in ACCOUNTS:
            yield Problem(msg("The account {code} is unknown.", code=key.account), number)
        elif key.account.startswith("4"):
            yield Problem(msg("Capital accounts move only through confirmations and the month-end close."), number)
        elif key.account in HOLDING_ACCOUNTS and key.detail != KEPT and key not in kept:
            if (
                key.detail not in (COST, INTEREST)
                or not security
                or SECURITY_ACCOUNTS[security.asset_class] != key.account
            ):
                yield Problem(msg("This account needs the code of a known security of its kind."), number)
        elif key.account in ("2208", "6406") and key.subject not in classes and key not in kept:
            yield Problem(
                msg("This account needs one of the fund's classes: {names}.", names=", ".join(classes)), number
            )
        if quantity and not (key.is_holding and key.detail == COST):
            yield Problem(msg("Only a security's cost takes a quantity."), number)
        if amount != fen(amount) or not (amount or quantity):
            yield Problem(msg("A line needs an amount to the fen, or a quantity."), number)


def _require_held(book: Book, day: date, lines: Sequence[Line]) -> None:
    """Before approval, which would reverse closed days that could not then be replayed."""
    codes = sorted(shortfalls.overdrawn_holdings(book, day, lines))
    refuse_any(msg("The holding of {code} would be negative.", code=code) for code in codes)


def _voucher_preview(title: Message, book: Book, payload: Payload, facts: Facts) -> Preview:
    day = date.fromisoformat(payload["date"])
    rows = [
        (key.account, key.account_name, key.subject, max(amount, 0) or None, max(-amount, 0) or None, quantity or None)
        for key, amount, quantity, _ in inputs.voucher_lines(payload["lines"])
    ]
    headings = [msg("Account"), msg("Name"), msg("Subject"), msg("Debit"), msg("Credit"), msg("Quantity")]
    facts = [(msg("Date"), day), (msg("Memo"), payload["memo"]), *facts, *reopening(book, day)]
    return Preview(title, facts, headings, rows, book.mandate.url("vouchers"))


def _overdrawn(book: Book, day: date, lines: Sequence[Line]) -> Facts:
    """Assets and liabilities from which the voucher takes more than the last close left in them."""
    before, facts = selectors.state_before(book, day).balances, Facts()
    for key in dict.fromkeys(line.key for line in lines if line.key.account < "3" and line.key.detail != GAIN):
        side, moved = 1 if key.account < "2" else -1, total(line.amount for line in lines if line.key == key)
        if side * moved < 0 and side * (before.get(key, 0) + moved) < 0:
            warning = msg("This takes more from {account} than it held at the last close.", account=key.account_name)
            facts.append((msg("Worth checking"), warning))
    return facts


def _prepare_voucher(payload: Payload) -> Preview:
    (book, day), lines = _open(payload), inputs.voucher_lines(payload["lines"])
    refuse_any(_line_faults(book, day, lines))
    if not lines:
        raise Refusal(msg("The voucher has no lines."))
    if difference := total(line.amount for line in lines):
        raise Refusal(msg("Debits and credits differ by {amount}.", amount=abs(difference)))
    _require_held(book, day, lines)
    return _voucher_preview(
        msg("Manual voucher for {fund}", fund=book.mandate), book, payload, _overdrawn(book, day, lines)
    )


def _add_voucher(approval: Approval) -> None:
    _reopen(approval)
    (book, day), payload = _open(approval.payload), approval.payload
    voucher = Voucher.objects.create(
        book=book, date=day, memo=payload["memo"], lines=payload["lines"], approval=approval
    )
    trail.record(approval.approver, "voucher.added", approval.scope, voucher=voucher.reference, date=day)


def _prepare_cancellation(payload: Payload) -> Preview:
    book, day = _open(payload)
    if not (voucher := inputs.vouchers(book).filter(pk=payload["voucher"]).first()):
        raise Refusal(msg("The voucher has already been cancelled."))
    _require_held(book, day, [line._replace(quantity=-line.quantity) for line in inputs.voucher_lines(voucher.lines)])
    title = msg("Cancel voucher {reference} of {fund}", reference=voucher.reference, fund=book.mandate)
    return _voucher_preview(title, book, payload, [(msg("Reason"), payload["reason"])])


def _cancel_voucher(approval: Approval) -> None:
    _reopen(approval)
    Voucher.objects.filter(pk=approval.payload["voucher"]).update(cancellation=approval)
    trail.record(approval.approver, "voucher.cancelled", approval.scope, voucher=approval.subject)


REOPEN = Action("book.reopen", Ability.KEEP_BOOKS, _prepare_reopening, _reopen)
ADD_VOUCHER = Action("voucher.add", Ability.KEEP_BOOKS, _prepare_voucher, _add_voucher)
CANCEL_VOUCHER = Action("voucher.cancel", Ability.KEEP_BOOKS, _prepare_cancellation, _cancel_voucher)


def request_reopening(maker: User, mandate: Mandate, day: date, reason: str) -> Approval:
    return approvals.request(maker, REOPEN, mandate.scope, "", {"mandate": mandate.pk, "date": day, "reason": reason})


def request_voucher(maker: User, mandate: Mandate, day: date, memo: str, lines: Sequence[Line]) -> Approval:
    stored = jsonable([[*line.key, line.amount, line.quantity] for line in lines])
    payload = {"mandate": mandate.pk, "date": day, "memo": memo, "lines": stored}
    return approvals.request(maker, ADD_VOUCHER, mandate.scope, digest(payload), payload)


def request_cancellation(maker: User, voucher: Voucher, reason: str) -> Approval:
    mandate = voucher.book.mandate
    payload = {"mandate": mandate.pk, "voucher": voucher.pk, "reason": reason}
    payload |= {"date": voucher.date, "memo": voucher.memo, "lines": voucher.lines}
    return approvals.request(maker, CANCEL_VOUCHER, mandate.scope, voucher.reference, payload)


def voucher_keys(book: Book) -> list[Key]:
    """What a voucher's form offers: the chart's accounts, and the balances that stand under a detail or a subject."""
    chart = {Key(code, COST if code in HOLDING_ACCOUNTS else "") for code in ACCOUNTS}
    standing = {key for key in selectors.state_before(book).balances if not key.is_holding}
    return sorted(key for key in chart | standing | {Key("1103", INTEREST)} if not key.account.startswith("4"))
