"""The price of one unit of a holding: the market's latest, brought up to date, or what was agreed in its place."""

from decimal import Decimal
from math import prod

from accounts.books.engine import bonds, taxes
from accounts.books.engine.ledger import Ledger
from accounts.books.engine.measures import AgreedPrice, LockUp
from accounts.books.engine.records import Quote, Security
from accounts.books.engine.state import AGREED, AT_ISSUE, LOCKED, Mark
from custody.core.money import ZERO, round_to

_PLACES = 12


def mark(ledger: Ledger, security: Security, quantity: Decimal | None) -> Mark | None:
    """None for a security that has never had a price. With no holding's quantity, it is the price of free shares."""
    code, today = security.code, ledger.today
    latest, agreed = _latest(ledger, security), ledger.inputs.in_force(AgreedPrice, today, code)
    gross = bonds.accrued(security, today) if security.bears_interest else ZERO
    kept = taxes.interest_kept(ledger.tax, security)
    accrued = gross if kept == 1 else round_to(gross * kept, 8)
    if agreed:
        price, basis = agreed.price - (gross if agreed.is_full else 0), AGREED
        latest = latest or Mark(price, agreed.first)
    elif latest:
        price, basis = _brought_up_to_date(ledger, security, latest), latest.basis
    else:
        return None
    if quantity is not None and ledger.inputs.measures and (discount := _discount(ledger, code, quantity)):
        price, basis = round_to(price * (1 - discount), _PLACES), basis or LOCKED
    return Mark(price, latest.date, accrued, latest.source, basis, None if price == latest.price else latest.price)


def _latest(ledger: Ledger, security: Security) -> Mark | None:
    """As it was on its own date. A new issue has its issue price until the market gives one."""
    code = security.code
    quote, carried = ledger.inputs.quote(code, ledger.today), ledger.before.marks.get(code)
    if quote and (not carried or quote.date >= carried.date):
        return Mark(_clean(security, quote), quote.date, source=quote.source)
    if carried:
        price = carried.price if carried.quoted is None else carried.quoted
        return Mark(price, carried.date, source=carried.source, basis=AT_ISSUE * (carried.basis == AT_ISSUE))
    allotted = (each for each in ledger.inputs.trades if each.security == code and each.is_new_issue)
    return next((Mark(each.price, each.trade_date, source=each.source, basis=AT_ISSUE) for each in allotted), None)


def _clean(security: Security, quote: Quote) -> Decimal:
    price = quote.price if quote.price is not None and quote.income_per_10k is None else Decimal(1)
    return price - bonds.accrued(security, quote.date) if quote.is_full else price


def _brought_up_to_date(ledger: Ledger, security: Security, latest: Mark) -> Decimal:
    """For the splits, the repayments and the exchange rate since its date."""
    today, inputs = ledger.today, ledger.inputs
    quote = inputs.quote(security.code, today) if inputs.hkd_rates else None
    if not (security.splits or security.repayments or quote):
        return latest.price
    factor = 1 / prod((ratio for day, ratio in security.splits if latest.date < day <= today), start=Decimal(1))
    if security.repayments:
        factor *= security.outstanding_on(today) / security.outstanding_on(latest.date)
    rate = inputs.hkd_rate(today)
    if quote and quote.exchange_rate and rate and rate[0] >= quote.date == latest.date:
        factor *= rate[1] / quote.exchange_rate
    return latest.price if factor == 1 else round_to(latest.price * factor, _PLACES)


def _discount(ledger: Ledger, code: str, quantity: Decimal) -> Decimal:
    """On the whole holding. Shares that are freed on one day are one tranche, and its latest discount counts."""
    standing = (each for each in ledger.inputs.measures_of(LockUp) if each.subject == code)
    tranches = {each.last: each for each in standing if each.first <= ledger.today}
    off, free = ZERO, quantity
    for each in tranches.values():
        if each.covers(ledger.today):
            locked = min(each.quantity, free)
            off, free = off + locked * each.discount, free - locked
    return off / (100 * quantity)
