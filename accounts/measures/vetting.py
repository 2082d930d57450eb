"""Whether the books could bear a measure, or its cancellation: asked before any closed day is reversed for it."""

from collections.abc import Iterator
from datetime import date
from functools import singledispatch

from accounts.books import closed_periods, selectors, shortfalls
from accounts.books.engine import measures, placements, pockets
from accounts.books.engine.chart import COST, GAIN, INTEREST, Key
from accounts.books.engine.records import Line
from accounts.books.models import Book, Placement
from custody.core.dates import DAY, require_order
from custody.core.messages import Message, Refusal, msg, refuse_any
from custody.core.money import ZERO, round_to, total
from custody.core.securities import AssetClass
from funds.market import selectors as market
from funds.market.models import CorporateAction
from funds.registry import selectors as funds
from funds.registry import services as registry

#: Rates, which may have been in force before the books began.
_RATES = (measures.DepositRate, measures.AccountRate, measures.Tax)


def first_affected(book: Book, measure: measures.Measure) -> date:
    """A deposit rate changes nothing before the end of the closed period that it falls in."""
    first = max(measure.first, selectors.first_bookable(book))
    if isinstance(measure, measures.DepositRate):
        return min((last for _, last in closed_periods.spans(book) if last >= first), default=date.max)
    return first


def require_bearable(book: Book, measure: measures.Measure) -> None:
    registry.require_effective(book.mandate)
    if measure.first < (first := selectors.first_bookable(book)) and not isinstance(measure, _RATES):
        raise Refusal(msg("The books take nothing before {day}.", day=first))
    if measure.first > book.mandate.end:
        raise Refusal(msg("This custodian's books end on {day}.", day=book.mandate.end))
    require_order(measure.first, measure.last or date.max)
    refuse_any(_faults(measure, book))
    _require_held(book, measure, 1)


def require_removable(book: Book, measure: measures.Measure) -> None:
    if paid := [each for each in selectors.measures(book, measures.PocketPayout) if each.subject == measure.reference]:
        raise Refusal(msg("Cancel {name} first.", name=paid[-1].reference))
    _require_held(book, measure, -1)


def _require_held(book: Book, measure: measures.Measure, sign: int) -> None:
    if lines := [Line(Key("", COST, code), ZERO, sign * quantity) for code, quantity in measure.moves()]:
        codes = sorted(shortfalls.overdrawn_holdings(book, measure.first, lines))
        refuse_any(msg("The holding of {code} would be negative.", code=code) for code in codes)


def _is_a(book: Book, code: str, *classes: AssetClass) -> bool:
    return market.securities(book.mandate.organisation, [code])[code].asset_class in classes


def _unless_bond(book: Book, code: str) -> Iterator[Message]:
    if not _is_a(book, code, AssetClass.BOND, AssetClass.ABS):
        yield msg("{code} is not a bond, and bears no interest.", code=code)


def _unless_trading_day(day: date) -> Iterator[Message]:
    if not funds.calendar().is_trading_day(day):
        yield msg("{day} is not a trading day.", day=day)


@singledispatch
def _faults(measure: measures.Measure, book: Book) -> Iterator[Message]:
    return iter(())


@_faults.register
def _(tax: measures.Tax, book: Book) -> Iterator[Message]:
    if tax.vat_on_new and not tax.new_from:
        yield msg("Say from which day an issue is new.")


@_faults.register
def _(agreed: measures.AgreedPrice, book: Book) -> Iterator[Message]:
    if agreed.is_full:
        yield from _unless_bond(book, agreed.subject)


@_faults.register
def _(put: measures.Put, book: Book) -> Iterator[Message]:
    yield from _unless_bond(book, put.subject)


@_faults.register
def _(conversion: measures.Conversion, book: Book) -> Iterator[Message]:
    yield from _unless_bond(book, conversion.subject)
    if not _is_a(book, conversion.stock, AssetClass.STOCK):
        yield msg("{code} is not a stock.", code=conversion.stock)
    if any(
        conversion.subject in each.holdings for each in selectors.open_pockets(book, _eve(book, conversion)).values()
    ):
        yield msg("{code} is in a side pocket, which only sells.", code=conversion.subject)


@_faults.register
def _(event: measures.Reinvestment, book: Book) -> Iterator[Message]:
    if not _is_a(book, event.subject, AssetClass.FUND):
        yield msg("{code} is not a fund.", code=event.subject)
    elif closed := selectors.days(book).filter(date__gte=event.first).first():  # it would reopen, and stop there
        eve, receivable = selectors.state_before(book, event.first), Key("1203", "", event.subject)
        declared = CorporateAction.objects.current().filter(
            custodian=book.mandate.organisation, security=event.subject, ex_date__range=(eve.date + DAY, event.first)
        )
        if not (any(state.balances.get(receivable, ZERO) > 0 for state in (eve, closed.state)) or declared.exists()):
            yield msg("No dividend of {code} is owed on {day}. Load it first.", code=event.subject, day=event.first)


@_faults.register
def _(swing: measures.Swing, book: Book) -> Iterator[Message]:
    yield from _unless_trading_day(swing.first)


@_faults.register
def _(extra: measures.ExtraDecimals, book: Book) -> Iterator[Message]:
    yield from _unless_trading_day(extra.first)
    if extra.decimals <= (usual := funds.terms_of(book.mandate)(extra.first).precision.decimals):
        yield msg("The terms already give {count} decimals.", count=usual)


@_faults.register
def _(taken: measures.Withdrawal, book: Book) -> Iterator[Message]:
    deposit = Placement.objects.current().filter(book=book, reference=taken.subject, type="deposit").first()
    if deposit is None or not deposit.start_date < taken.first < deposit.maturity_date:
        yield msg("The deposit {name} is not running on {day}.", name=taken.subject, day=taken.first)
        return
    earlier = (each for each in selectors.measures(book, measures.Withdrawal) if each.subject == taken.subject)
    if taken.principal > (left := deposit.principal - total(each.principal for each in earlier)):
        yield placements.too_much(taken.subject, left)


def _eve(book: Book, measure: measures.Measure) -> date:
    return selectors.state_before(book, measure.first).date


@_faults.register
def _(pocket: measures.SidePocket, book: Book) -> Iterator[Message]:
    """Half of the fund or more is a case for suspending its valuation instead."""
    yield from _unless_trading_day(pocket.first)
    before, codes = selectors.state_before(book, pocket.first), set(pocket.securities)
    held = shortfalls.holdings_after(book, before, codes, pocket.first)
    aside = {code for each in selectors.open_pockets(book, before.date).values() for code in each.holdings}
    aside |= {
        c for each in selectors.measures(book, measures.SidePocket) if each.first > before.date for c in each.securities
    }
    for code in sorted(codes):
        if code in aside:
            yield msg("{code} is in a side pocket, which only sells.", code=code)
        elif held[code] <= 0:
            yield msg("{code} is not held on {day}.", code=code, day=pocket.first)
    parts = (key for key in before.balances if key.is_holding and key.detail in (COST, GAIN, INTEREST))
    worth = total(before.balances[key] for key in parts if key.subject in codes)
    if 2 * worth >= before.net_assets > 0:
        yield msg(
            "These are {share}% of net assets. From 50%, valuation is suspended instead "
            "(side-pocket guideline, article 5).",
            share=round_to(100 * worth / before.net_assets, 2),
        )


@_faults.register
def _(payout: measures.PocketPayout, book: Book) -> Iterator[Message]:
    """From money that had reached the pocket by the last close."""
    eve = _eve(book, payout)
    state = selectors.open_pockets(book, eve).get(payout.subject)
    others = (each for each in selectors.measures(book, measures.PocketPayout) if each.subject == payout.subject)
    promised = total(each.amount + each.expenses for each in others if each.first >= eve + DAY)
    if payout.amount + payout.expenses > (free := pockets.free_money(state.balances) - promised if state else ZERO):
        yield pockets.too_much(free, payout.first)
