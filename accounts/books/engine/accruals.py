"""What accrues each calendar day besides fees: interest on the fund's accounts, and expenses."""

from datetime import date
from decimal import Decimal

from accounts.books.engine.chart import BANK, INTEREST, Key
from accounts.books.engine.ledger import Ledger
from accounts.books.engine.measures import AccountRate, Expense, InterestPaid
from accounts.books.engine.records import Line
from custody.core.dates import DAY
from custody.core.money import ZERO, fen, total

#: The bank account, the settlement reserve and the margin.
EARNING = ("1002", "1021", "1031")
_INCOME, _EXPENSES = Key("6011"), "6605"


def receive_interest(ledger: Ledger) -> None:
    """What is paid takes the place of all that had accrued through the day before."""
    for paid in ledger.todays(InterestPaid):
        account = Key(paid.subject)
        money = (
            ledger.owe(ledger.today, Key("1221"), paid.amount, paid.reference, None)
            if account == BANK
            else Line(account, paid.amount)
        )
        accrued = ledger.bring_to(account._replace(detail=INTEREST), ZERO)
        ledger.post("account_interest", paid.reference, [money, accrued], _INCOME)


def earn_interest(ledger: Ledger) -> None:
    """On the evening's balance, each day rounded on its own. An overdraft earns nothing."""
    for account in EARNING:
        if agreed := ledger.inputs.in_force(AccountRate, ledger.today, account):
            balance = total(amount for key, amount in ledger.balances.items() if key[:2] == (account, ""))
            amount = fen(max(balance, ZERO) * agreed.rate / (100 * agreed.basis))
            ledger.post("account_interest", agreed.reference, [Line(Key(account, INTEREST), amount)], _INCOME)


def spread_through(expense: Expense, day: date) -> Decimal:
    """The total to date is rounded, so the last day brings it to the whole amount."""
    assert expense.last
    return fen(expense.amount * ((day - expense.first).days + 1) / ((expense.last - expense.first).days + 1))


def spread_expenses(ledger: Ledger) -> None:
    """A payment in advance goes to 1601 with no name, so it is used up from there."""
    for expense in ledger.inputs.measures_of(Expense):
        if expense.covers(ledger.today):
            amount = spread_through(expense, ledger.today) - spread_through(expense, ledger.today - DAY)
            other = Key("1601") if expense.is_prepaid else Key("2501", "", expense.subject)
            ledger.post("expense", expense.reference, [Line(Key(_EXPENSES, "", expense.subject), amount)], other)
