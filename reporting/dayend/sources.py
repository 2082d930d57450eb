"""Whether a day's expected sources have arrived, or have been declared complete."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from django.db.models import QuerySet

from accounts.books import closed_periods
from accounts.books import selectors as books
from accounts.books.engine.measures import AgreedPrice, Suspension
from accounts.books.engine.records import Inputs
from accounts.books.engine.state import AT_ISSUE, State
from accounts.books.models import Book, Flow, Trade
from custody.core.dates import DAY, business_today
from custody.core.messages import Message, msg
from custody.core.money import ZERO
from custody.core.securities import market_of
from custody.runtime.compiled import compiled
from funds.registry import selectors as funds
from reporting.dayend.models import Declaration

TRADES, FLOWS, PRICES, FEE = "trades", "flows", "prices", "fee"
#: What `custody close` declares. It never waives a floating fee.
FILES = (TRADES, FLOWS, PRICES)
_MOST_NAMED = 5


def without_waived_fee(book: Book, day: date, inputs: Inputs) -> Inputs:
    is_waived = inputs.closed_periods and book.declarations.filter(source=FEE, through__gte=day).exists()
    return replace(inputs, closed_periods=()) if is_waived else inputs


@compiled
def _declared(book: Book) -> QuerySet[Declaration, tuple[str, date]]:
    latest = Declaration.objects.filter(book=book).order_by("source", "-through").distinct("source")
    return latest.values_list("source", "through")


@compiled
def _any_trade(book: Book, first: date, last: date) -> QuerySet[Trade, int]:
    return Trade.objects.current().filter(book=book, trade_date__range=(first, last)).values_list("pk", flat=True)[:1]


@compiled
def _any_flow(book: Book, first: date, last: date) -> QuerySet[Flow, int]:
    return Flow.objects.current().filter(book=book, booking_date__range=(first, last)).values_list("pk", flat=True)[:1]


def awaited(book: Book, before: State, day: date, inputs: Inputs) -> Iterator[Message]:
    """A source has arrived once it has rows of the day or later. A day that was closed before waits for no file."""
    declared = dict(_declared(book))
    due = {source for source in (*FILES, FEE) if declared.get(source, date.min) < day}
    if FEE in due and _lacks_floating_fee(book, before, day, inputs):
        yield msg(
            "A closed period has ended. Book its floating management fee by voucher, or declare that none is due."
        )
    if due.isdisjoint(FILES) or books.ever_closed_through(book) >= day:
        return
    if not inputs.calendar.is_trading_day(day):
        due -= {TRADES, FLOWS}
    since = (day, business_today())
    if TRADES in due and not _any_trade(book, *since):
        yield msg("Trades have not arrived.")
    if FLOWS in due and _takes_orders(book, day, inputs) and not _any_flow(book, *since):
        yield msg("The registrar's confirmations have not arrived.")
    unpriced = _to_be_priced(before, day, inputs)
    if PRICES in due and unpriced:
        yield msg(
            "Prices have not arrived for: {codes}",
            codes=" ".join(unpriced[:_MOST_NAMED]) + " …" * (len(unpriced) > _MOST_NAMED),
        )


def _to_be_priced(before: State, day: date, inputs: Inputs) -> list[str]:
    """What is still held that evening, and lacks the day's price.

    With the exchanges shut at a quarter's end, only unlisted funds may publish a price, and they get the valuation lag.
    """
    held = before.holdings
    for trade in inputs.trades:
        held[trade.security] = held.get(trade.security, ZERO) + trade.quantity * (1 if trade.side == "buy" else -1)
    for code, quantity in (move for each in inputs.measures if each.first > before.date for move in each.moves()):
        held[code] = held.get(code, ZERO) + quantity
    lacking = (code for code in sorted(inputs.securities) if not (q := inputs.quote(code, day)) or q.date < day)
    codes = [code for code in lacking if held.get(code) != 0 and _has_market(code, before, day, inputs)]
    if inputs.calendar.is_trading_day(day):
        return codes
    is_late = inputs.calendar.has_passed(inputs.terms_on(day).review.valuation_lag, day, business_today())
    return [] if is_late else [code for code in codes if market_of(code) == "OF"]


def _has_market(code: str, before: State, day: date, inputs: Inputs) -> bool:
    """Whether a price of the day can be expected, and is needed."""
    is_unlisted = (code in before.marks and before.marks[code].basis == AT_ISSUE) or any(
        trade.is_new_issue and trade.security == code for trade in inputs.trades
    )
    is_aside = any(code in pocket.holdings for pocket in inputs.pockets.values())
    is_settled = inputs.in_force(AgreedPrice, day, code) or inputs.in_force(Suspension, day)
    return not (is_unlisted or is_aside or is_settled or inputs.securities[code].has_matured(day))


def _takes_orders(book: Book, day: date, inputs: Inputs) -> bool:
    """An open period's last orders are confirmed after it has ended."""
    terms = inputs.terms_on(day)
    if inputs.calendar.has_passed(terms.review.valuation_lag + 1, min(inputs.ended, day), day):
        return False
    if terms.operation == "open_ended" or day == inputs.effective:
        return True
    ends = [last for first, last in funds.open_periods(book.mandate.fund) if first <= day]
    return bool(ends) and not inputs.calendar.has_passed(terms.review.valuation_lag + 1, ends[-1], day)


def _lacks_floating_fee(book: Book, before: State, day: date, inputs: Inputs) -> bool:
    """Where the books cannot work it out."""
    if inputs.closed_periods or not inputs.terms_on(day).has_fee("floating"):
        return False
    earliest = max(before.date, inputs.effective) + 2 * DAY
    has_ended = any(earliest <= first <= day + DAY for first, _ in funds.open_periods(book.mandate.fund))
    return has_ended and not closed_periods.has_fee(inputs.vouchers)
