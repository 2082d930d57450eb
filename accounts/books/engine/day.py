"""One valuation day, in the order that both sides' books follow."""

from collections.abc import Sequence
from datetime import date

from accounts.books.engine import capital, distributions, fees, gauges, holdings, income, lots, placements
from accounts.books.engine.ledger import Ledger
from accounts.books.engine.records import Entry, Inputs
from accounts.books.engine.state import State
from custody.core.dates import DAY, days, is_month_end
from custody.core.messages import refuse_any


def run_day(before: State, day: date, inputs: Inputs) -> tuple[Sequence[Entry], State]:
    """Every calendar day since `before`, then the valuation. Refuses, naming all that is missing."""
    ledger = Ledger(before, inputs)
    ledger.today += DAY
    holdings.allot_lump_interest(ledger)
    for today in days(before.date + DAY, day):
        ledger.today = today
        _book_calendar_day(ledger)
        if is_month_end(today) and today < day:
            capital.close_month(ledger)
    placements.accrue(ledger)
    marks = holdings.revalue(ledger)
    earnings, money = {}, ledger.terms.money
    if money:
        earnings = income.distribute(ledger, money)
        income.carry_forward(ledger, money)
    classes = (money and income.at_par(ledger)) or capital.strike(ledger)
    refuse_any(ledger.problems.values())
    measured = gauges.measure(ledger, marks) if money else None
    if is_month_end(day):
        capital.close_month(ledger)
    books = ledger.balances, ledger.quantities, ledger.dues
    return ledger.entries, State(day, *books, marks, classes, ledger.lots, earnings, measured)


def _book_calendar_day(ledger: Ledger) -> None:
    fees.accrue(ledger)
    lots.keep_in_step(ledger)
    holdings.pay_coupons(ledger)
    lots.follow_resets(ledger)
    placements.mature(ledger)
    holdings.apply_actions(ledger)
    capital.book_flows(ledger)
    distributions.book(ledger)
    holdings.book_trades(ledger)
    placements.start(ledger)
    for entry in (*ledger.inputs.vouchers, *ledger.inputs.payments):
        if entry.date == ledger.today:
            ledger.post(entry.kind, entry.reference, entry.lines)
    lots.keep_in_step(ledger)
    holdings.earn_money_fund_income(ledger)
    ledger.settle()
