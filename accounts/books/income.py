"""Coupons, maturities of bonds and dividends, as movements of the bank account."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import cache

from accounts.books import cash, inputs, selectors, shortfalls
from accounts.books.engine import bonds, taxes
from accounts.books.engine.chart import BANK
from accounts.books.engine.measures import Tax
from accounts.books.engine.state import State
from accounts.books.models import Book, Trade
from custody.core.dates import DAY, days
from custody.core.deadlines import due_after
from custody.core.money import ZERO, fen, total
from funds.registry import selectors as funds

Receipt = tuple[date, str, Decimal]


def items(book: Book, state: State, first: date, last: date) -> list[cash.Item]:
    """Given the last close. A dividend is known once its ex-date is closed, and a coupon from the bond's terms."""
    dues = [due for each in (state, *selectors.open_pockets(book, state.date).values()) for due in each.dues]
    found = [(due.date, due.reference, due.amount) for due in dues if first <= due.date <= last]
    if first <= state.date:
        lines = selectors.lines(book).filter(
            account=BANK.account, entry__kind="settlement", entry__date__range=(first, last)
        )
        found += lines.values_list("entry__date", "entry__reference", "amount")
    deals = {reference for _, reference in cash.named(book, {each[1] for each in found})} if found else set()
    sums: dict[tuple[date, str], Decimal] = defaultdict(Decimal)
    for day, code, amount in (*(each for each in found if each[1] not in deals), *_coming(book, state, last)):
        if first <= day <= last:
            sums[day, code] += amount
    return [
        cash.Item(cash.INCOME, f"{code} {day}", day, -amount, cash.CLEARING) for (day, code), amount in sums.items()
    ]


def _coming(book: Book, state: State, last: date) -> Iterator[Receipt]:
    if last <= state.date:
        return
    traded = Trade.objects.current().filter(book=book, trade_date__gt=state.date).values_list("security", flat=True)
    codes, rates = {*selectors.all_holdings(book, state), *traded}, selectors.measures(book, Tax)
    holding, calendar = cache(lambda: shortfalls.holding_after(book, state, codes)), cache(funds.calendar)
    for code, bond in inputs.securities_on(book.mandate.organisation, codes, last).items():
        if not bond.bears_interest or not bonds.has_terms(bond):
            continue
        for day in days(state.date + DAY, last):
            if bond.has_matured(day - DAY):
                break
            is_due, repaid = bonds.coupon(bond, ZERO, day) is not None, dict(bond.repayments).get(day, ZERO)
            if (is_due or repaid) and (held := holding()(code, day - DAY)) > 0:
                kept = taxes.interest_kept(next((each for each in reversed(rates) if each.covers(day)), None), bond)
                face = bond.face_on(day) if is_due and day == bond.maturity_date else ZERO
                parts = (bonds.coupon(bond, held, day) or ZERO) * kept, held * repaid, held * face
                yield due_after(calendar(), day - DAY, 1, "working_days").date, code, total(map(fen, parts))
