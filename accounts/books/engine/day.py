"""One valuation day, in the order that both sides' books follow."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from accounts.books.engine import (
    accruals,
    capital,
    distributions,
    events,
    fees,
    floating,
    gauges,
    holdings,
    income,
    lots,
    placements,
    pockets,
    taxes,
)
from accounts.books.engine.ledger import Ledger
from accounts.books.engine.measures import SidePocket, Suspension
from accounts.books.engine.records import Entry, Inputs
from accounts.books.engine.state import Mark, State
from custody.core.dates import DAY, days, is_month_end
from custody.core.messages import refuse_any

Closed = tuple[Sequence[Entry], State]


def run_day(before: State, day: date, inputs: Inputs) -> Closed:
    """Every calendar day since `before`, then the valuation. Refuses, naming all that is missing.

    The days of the fund's side pockets come with its state.
    """
    sides = {name: _run(last, day, pockets.inputs_of(name, last, inputs)) for name, last in inputs.pockets.items()}
    if sides:
        moved = {name: entries for name, (entries, _) in sides.items()}
        inputs = pockets.main_inputs(inputs, list(inputs.pockets.values()), moved)
    entries, state = _run(before, day, inputs)
    return entries, replace(state, pockets={**sides, **state.pockets})


def _run(before: State, day: date, inputs: Inputs) -> Closed:
    ledger = Ledger(before, inputs)
    ledger.today += DAY
    holdings.allot_lump_interest(ledger)
    for today in days(before.date + DAY, day):
        ledger.today = today
        _book_calendar_day(ledger)
        ending = [period for period in inputs.closed_periods if period.last == today]
        if ending or today == day:
            marks = _value(ledger)
        for period in ending:
            floating.charge(ledger, period)
        if is_month_end(today) and today < day:
            _close_month(ledger)
    state = _strike(ledger, marks)
    if is_month_end(day):
        _close_month(ledger)
    memos = {name: amount for name, amount in ledger.memos.items() if amount}
    return ledger.entries, replace(state, memos=memos)


def _book_calendar_day(ledger: Ledger) -> None:
    fees.accrue(ledger)
    accruals.spread_expenses(ledger)
    accruals.receive_interest(ledger)
    lots.keep_in_step(ledger)
    holdings.pay_coupons(ledger)
    lots.follow_resets(ledger)
    placements.mature(ledger)
    holdings.apply_actions(ledger)
    capital.book_flows(ledger)
    distributions.book(ledger)
    holdings.book_trades(ledger)
    placements.start(ledger)
    events.book(ledger)
    for entry in (*ledger.inputs.vouchers, *ledger.inputs.payments):
        if entry.date == ledger.today:
            ledger.post(entry.kind, entry.reference, entry.lines)
    lots.keep_in_step(ledger)
    holdings.earn_money_fund_income(ledger)
    ledger.settle()
    if ledger.inputs.is_pocket:
        pockets.pay_out(ledger)
    accruals.earn_interest(ledger)


def _value(ledger: Ledger) -> dict[str, Mark]:
    placements.accrue(ledger)
    marks = holdings.revalue(ledger)
    taxes.accrue_vat(ledger)
    return marks


def _strike(ledger: Ledger, marks: dict[str, Mark]) -> State:
    """The state shares the ledger's balances, so that the month's close still reaches it."""
    inputs, day, money = ledger.inputs, ledger.today, ledger.terms.money
    starting = [each for each in inputs.measures_of(SidePocket) if ledger.before.date < each.first <= day]
    opened: Mapping[str, Closed] = {each.reference: pockets.set_aside(ledger, each, marks) for each in starting}
    earnings = {}
    if money:
        earnings = income.distribute(ledger, money)
        income.carry_forward(ledger, money)
    classes = (money and income.at_par(ledger)) or capital.strike(ledger)
    refuse_any(ledger.problems.values())
    is_suspended = inputs.in_force(Suspension, day) is not None
    if is_suspended or inputs.is_pocket:
        classes = {name: nav._replace(unit_nav=None) for name, nav in classes.items()}
    measured = gauges.measure(ledger, marks) if money else None
    books = ledger.balances, ledger.quantities, ledger.dues
    return State(day, *books, marks, classes, ledger.lots, earnings, measured, is_suspended, pockets=opened)


def _close_month(ledger: Ledger) -> None:
    taxes.close_month(ledger, ledger.today)
    capital.close_month(ledger)
