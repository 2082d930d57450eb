"""Whether a book could bear changed rows: nothing sold that is not held, or redeemed that is not in issue."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple, TypeVar

from accounts.books import inputs, selectors
from accounts.books.engine import records
from accounts.books.engine.capital import payable_key
from accounts.books.engine.chart import COST
from accounts.books.engine.holdings import after_split
from accounts.books.engine.measures import Measure
from accounts.books.engine.state import State
from accounts.books.models import Book, BookRow, Flow, Trade
from custody.core.dates import DAY, business_today, days
from custody.core.money import ZERO, round_to
from funds.intake.rows import Change
from funds.registry import selectors as funds

M = TypeVar("M", bound=BookRow)
#: More than a money fund's unit earns in a day. Its units grow on open days, so only their close tells exactly.
_MOST_EARNED = Decimal("0.0003")


class Move(NamedTuple):
    """Moves sort into the order that the engine books them in."""

    date: date
    order: int
    subject: str
    quantity: Decimal = ZERO
    bonus: Decimal = ZERO
    reference: str = ""
    #: A sale that the depository has confirmed stands, even if it falls short.
    is_confirmed: bool = False
    split: Decimal | None = None


class Shortfall(NamedTuple):
    move: Move
    held: Decimal


def _after(changes: Sequence[Change[M]], stored: Iterable[M]) -> list[M]:
    gone = {change.old.pk for change in changes if change.old}
    return [row for row in stored if row.pk not in gone] + [change.new for change in changes if change.new]


def _walk(held: defaultdict[str, Decimal], moves: Iterable[Move]) -> Iterator[Shortfall]:
    """Leaves in `held` what there is after the moves."""
    for move in sorted(moves, key=lambda move: move[:2]):
        has = max(held[move.subject], ZERO)
        if is_short := has + move.quantity < 0:
            yield Shortfall(move, has)
        if move.split:
            held[move.subject] += after_split(move.subject, has, move.split) - has
        elif move.is_confirmed or not is_short:
            held[move.subject] += move.quantity + round_to(has * move.bonus, 0, "truncate")


def oversales(book: Book, changes: Sequence[Change[Trade]]) -> Iterator[Shortfall]:
    sides = [side for change in changes for side in change.sides]
    return _short_holdings(book, min(side.trade_date for side in sides), {side.security for side in sides}, changes)


def overdrawn_holdings(book: Book, day: date, lines: Iterable[records.Line]) -> set[str]:
    """The securities that would fall short, then or at a later sale, if these lines were booked on the day."""
    moves = [Move(day, 3, line.key.subject, line.quantity) for line in lines if line.quantity]
    return {short.move.subject for short in _short_holdings(book, day, {move.subject for move in moves}, (), moves)}


def _short_holdings(
    book: Book, first: date, codes: set[str], changes: Sequence[Change[Trade]], added: Iterable[Move] = ()
) -> Iterator[Shortfall]:
    before = selectors.state_before(book, first)
    found = _walk(_start(book, before), [*_moves(book, before, codes, changes), *added])
    return (short for short in found if not short.move.is_confirmed)


def confirmed_oversales(book: Book, since: date) -> list[Shortfall]:
    sales = Trade.objects.current().filter(book=book, is_confirmed=True, side="sell", trade_date__gte=since)
    if not (codes := set(sales.values_list("security", flat=True))):
        return []
    before = selectors.state_before(book, since)
    return [short for short in _walk(_start(book, before), _moves(book, before, codes)) if short.move.is_confirmed]


def holdings_after(book: Book, before: State, codes: set[str], day: date = date.max) -> dict[str, Decimal]:
    """At the end of a day that is not closed yet, from the rows loaded so far. What is oversold is negative."""
    held = _start(book, before)
    list(_walk(held, [move for move in _moves(book, before, codes) if move.date <= day]))
    return {code: held[code] for code in codes}


def holding_after(book: Book, before: State, codes: set[str]) -> Callable[[str, date], Decimal]:
    """As `holdings_after`, to be asked of many securities and days. The rows are read once."""
    start, moves = _start(book, before), _moves(book, before, codes)

    def held(code: str, day: date) -> Decimal:
        found = defaultdict(Decimal, {code: start[code]})
        list(_walk(found, [move for move in moves if move.subject == code and move.date <= day]))
        return found[code]

    return held


def _start(book: Book, state: State) -> defaultdict[str, Decimal]:
    return defaultdict(Decimal, selectors.all_holdings(book, state))


def _moves(book: Book, before: State, codes: set[str], changes: Sequence[Change[Trade]] = ()) -> list[Move]:
    later = before.date + DAY, date.max
    stored = [trade for trade in inputs.trades_between(book, *later) if trade.security in codes]
    actions = inputs.actions_between(book.mandate.organisation, codes, *later)
    moves = [Move(a.ex_date, 0, a.security, bonus=a.bonus_per_share, split=a.split_ratio) for a in actions]
    for each in selectors.measures(book, Measure):
        own = ((code, quantity) for code, quantity in each.moves() if code in codes and each.first > before.date)
        moves += [Move(each.first, 3, *move, reference=each.reference) for move in own]
    for trade in _after(changes, stored):
        order, quantity = (1, trade.quantity) if trade.side == "buy" else (2, -trade.quantity)
        moves.append(Move(trade.trade_date, order, trade.security, quantity, ZERO, trade.reference, trade.is_confirmed))
    for voucher in inputs.vouchers_between(book, *later):
        lines = (n for n in inputs.voucher_lines(voucher.lines) if n.key.detail == COST and n.key.subject in codes)
        moves += [Move(voucher.date, 3, n.key.subject, n.quantity, reference=voucher.reference) for n in lines]
    return moves


def overredemptions(book: Book, changes: Sequence[Change[Flow]]) -> Iterator[Shortfall]:
    before = selectors.state_before(book, min(side.booking_date for change in changes for side in change.sides))
    stored = inputs.flows_between(book, before.date + DAY, date.max)
    flows = (inputs.as_record(records.Flow, row) for row in _after(changes, stored))
    moves = [Move(f.booking_date, -f.sign, f.share_class, f.sign * f.units, reference=f.reference) for f in flows]
    if funds.terms_of(book.mandate)(before.date + DAY).money:
        span = days(before.date + DAY, min(max(move.date for move in moves), business_today())) if moves else ()
        moves += [Move(day, 2, name, bonus=_MOST_EARNED) for day in span for name in {m.subject for m in moves}]
    issued = {name: nav.units - before.balances.get(payable_key(name), ZERO) for name, nav in before.classes.items()}
    units = issued if before.earnings else {name: nav.units for name, nav in before.classes.items()}
    return _walk(defaultdict(Decimal, units), moves)
