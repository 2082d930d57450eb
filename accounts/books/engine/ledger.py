"""The working copy of a book while one day is computed."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import cache

from accounts.books.engine.chart import BANK, Key
from accounts.books.engine.measures import Tax
from accounts.books.engine.records import Entry, Inputs, Line, M, Security, Source
from accounts.books.engine.state import Due, State, holdings
from custody.core.messages import Message, msg
from custody.core.money import ZERO, fen, total
from funds.terms import Terms

ENTRY_KINDS = {
    "opening": msg("Opening balances"),
    "fee": msg("Fee accrued"),
    "floating_fee": msg("Floating management fee"),
    "expense": msg("Expense accrued"),
    "account_interest": msg("Interest on an account"),
    "tax": msg("Tax accrued"),
    "repayment": msg("Principal repaid"),
    "split": msg("Units split or merged"),
    "put": msg("Bond put to its issuer"),
    "conversion": msg("Bond converted"),
    "dividend_reinvested": msg("Dividend reinvested"),
    "withdrawal": msg("Deposit withdrawn early"),
    "side_pocket": msg("Moved to a side pocket"),
    "pocket_payout": msg("Side pocket paid out"),
    "coupon": msg("Coupon"),
    "maturity": msg("Maturity"),
    "corporate_action": msg("Dividend or bonus shares"),
    "initial": msg("Initial subscription"),
    "subscription": msg("Subscription"),
    "redemption": msg("Redemption"),
    "switch_in": msg("Switch in"),
    "switch_out": msg("Switch out"),
    "distribution": msg("Profit distributed"),
    "distribution_rounding": msg("The registrar's rounding of a distribution"),
    "reinvestment": msg("Distribution reinvested"),
    "buy": msg("Purchase"),
    "sell": msg("Sale"),
    "deposit": msg("Term deposit"),
    "reverse_repo": msg("Reverse repo"),
    "repo": msg("Repo"),
    "voucher": msg("Manual voucher"),
    "money_fund_income": msg("Money fund income"),
    "amortisation": msg("Amortisation"),
    "income": msg("The day's income, owed to holders"),
    "carry_forward": msg("Income turned into units"),
    "settlement": msg("Money settled"),
    "payment": msg("Money paid or received"),
    "prepaid": msg("Settled against an earlier payment"),
    "failed_settlement": msg("Failed settlement"),
    "interest": msg("Interest accrued"),
    "valuation": msg("Revaluation"),
    "month_end": msg("Month-end close of profit"),
}


class Ledger:
    def __init__(self, before: State, inputs: Inputs) -> None:
        self.before, self.inputs = before, inputs
        self.today: date = before.date
        self._terms_on = cache(inputs.terms_on)
        self.balances, self.quantities = dict(before.balances), dict(before.quantities)
        self.dues, self.lots = list(before.dues), dict(before.lots)
        self.memos = dict(before.memos)
        self.entries: list[Entry] = []
        #: How many of the entries VAT has been accrued on.
        self.taxed = 0
        #: What stops the day, by subject, so that each is said once.
        self.problems: dict[object, Message] = {}

    @property
    def terms(self) -> Terms:
        return self._terms_on(self.today)

    @property
    def tax(self) -> Tax | None:
        return self.inputs.in_force(Tax, self.today)

    def todays(self, kind: type[M]) -> list[M]:
        return [each for each in self.inputs.measures_of(kind) if each.first == self.today]

    def balance(self, key: Key) -> Decimal:
        return self.balances.get(key, ZERO)

    def quantity(self, key: Key) -> Decimal:
        return self.quantities.get(key, ZERO)

    def held(self) -> list[tuple[Security, Decimal]]:
        return [(self.inputs.securities[code], n) for code, n in sorted(holdings(self.quantities).items())]

    def post(
        self, kind: str, reference: str, lines: Iterable[Line], rest: Key | None = None, source: Source | None = None
    ) -> None:
        """`rest` takes what balances the entry. Lines of nothing are left out."""
        kept = list(lines)
        if rest:
            kept.append(Line(rest, -total(line.amount for line in kept)))
        kept = [line for line in kept if line.amount or line.quantity]
        if source:
            kept = [Line(key, amount, quantity, own or source) for key, amount, quantity, own in kept]
        amounts = [line.amount for line in kept]
        if total(amounts) or amounts != list(map(fen, amounts)):
            raise ArithmeticError(f"The entry {kind} {reference} does not balance to the fen.")
        for key, amount, quantity, _ in kept:
            _add(self.balances, key, amount)
            if quantity:
                _add(self.quantities, key, quantity)
        if kept:
            self.entries.append(Entry(self.today, kind, reference, kept))

    def bring_to(self, key: Key, target: Decimal, source: Source | None = None) -> Line:
        return Line(key, target - self.balances.get(key, ZERO), ZERO, source)

    def owe(self, day: date, key: Key, amount: Decimal, reference: str, source: Source | None) -> Line:
        """The line that puts money in waiting. It reaches the bank on the day."""
        self.dues.append(Due(day, key, amount, reference, source))
        return Line(key, amount)

    def settle(self) -> None:
        for due in self.dues:
            if due.date <= self.today:
                self.post("settlement", due.reference, [Line(due.key, -due.amount)], BANK, due.source)
        self.dues = [due for due in self.dues if due.date > self.today]

    def movement(self, account: str, subject: str | None = None) -> Decimal:
        """Since the last valuation day, leaving out the month-end close."""
        lines = (line for entry in self.entries if entry.kind != "month_end" for line in entry.lines)
        return total(n.amount for n in lines if n.key.account == account and subject in (None, n.key.subject))


def _add(balances: dict[Key, Decimal], key: Key, change: Decimal) -> None:
    if result := balances.get(key, ZERO) + change:
        balances[key] = result
    else:
        balances.pop(key, None)
