"""Coupons, maturities of bonds and dividends, as movements of the bank account."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from accounts.books import cash, inputs, selectors, shortfalls
from accounts.books.engine import bonds
from accounts.books.engine.chart import BANK
from accounts.books.engine.state import State
from accounts.books.models import Book, Trade
from custody.core.dates import DAY, days
from custody.core.deadlines import due_after
from custody.core.money import ZERO, fen
from funds.registry import selectors as funds

Receipt = tuple[date, str, Decimal]


def items(book: Book, state: State, first: date, last: date) -> list[cash.Item]:
    """Given the last close. A dividend is known once its ex-date is closed, and a coupon from the bond's terms."""
    found = [(due.date, due.reference, due.amount) for due in state.dues if first <= due.date <= last]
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
    for code, bond in inputs.securities_on(book.mandate.organisation, {*state.holdings, *traded}, last).items():
        if not bond.bears_interest or not bonds.has_terms(bond):
            continue
        for day in days(state.date + DAY, min(last, bond.maturity_date or last)):
            if bonds.coupon(bond, ZERO, day) is not None:
                held = shortfalls.holdings_after(book, state, {code}, day - DAY)[code]
                face = fen(held * bond.face_on(day)) if day == bond.maturity_date else ZERO
                if held > 0:
                    paid_on = due_after(funds.calendar(), day - DAY, 1, "working_days").date
                    yield paid_on, code, fen(bonds.coupon(bond, held, day) or ZERO) + face
