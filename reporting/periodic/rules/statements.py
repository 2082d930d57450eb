"""The three statements, from a book's balances and what moved them. Every account falls in exactly one line."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from accounts.books.engine.chart import Key
from accounts.books.engine.state import State
from custody.core.money import ZERO, total
from reporting.periodic.rules import lines
from reporting.periodic.rules.lines import Line

Amounts = dict[str, Decimal]
PAID_IN, EQUALISATION = "4001", "4011"
_INCOME_TAX, _EARLIER_YEARS = "6801", "6901"
#: Entries that are no dealing in units, whatever they touch.
_NOT_DEALING = ("initial", "voucher")
#: A money fund's income turned into units. It counts as subscribed, and a loss as less subscribed.
_CARRIED = "carry_forward"


class Move(NamedTuple):
    """What one kind of entry did to one balance. A debit is positive."""

    kind: str
    key: Key
    amount: Decimal


class Distribution(NamedTuple):
    date: date
    share_class: str
    amount: Decimal
    #: Nothing for the registrar's rounding of an earlier one, or for a money fund's income.
    per_unit: Decimal = ZERO


@dataclass(frozen=True)
class Stretch:
    """The book between two valuation days, without the month-end closes of profit."""

    opening: State
    closing: State
    moves: Sequence[Move]
    distributions: Sequence[Distribution] = ()

    def moved(self, account: str, subject: str | None = None, kinds: Iterable[str] | None = None) -> Decimal:
        """The net credit."""
        wanted = (m for m in self.moves if m.key.account == account and subject in (None, m.key.subject))
        return ZERO - total(m.amount for m in wanted if kinds is None or m.kind in kinds)

    def dealings(self, sign: int) -> set[str]:
        """The kinds of entry that issue units, or with -1 those that cancel them."""
        issuing = {m.kind for m in self.moves if m.key.account == PAID_IN and m.amount * sign < 0}
        return issuing.difference(_NOT_DEALING, [_CARRIED]).union([_CARRIED] if sign > 0 else [])


def by_account(table: Iterable[Line]) -> dict[str, str]:
    return {account: line.key for line in table if not line.style for account in line.accounts.split()}


_BALANCE_LINES = by_account(lines.BALANCE)
_PROFIT_LINES = by_account(lines.PROFIT) | {_INCOME_TAX: "income_tax"}


def sum_of(balances: Mapping[Key, Decimal], accounts: str) -> Decimal:
    return total(amount for key, amount in balances.items() if key.account in accounts.split())


def balance_line(key: Key, amount: Decimal) -> str:
    """Clearing and derivatives are assets or liabilities by their sign, market by market."""
    if key.account.startswith("3"):
        return f"{'clearing' if key.account == '3003' else 'derivative'}_{'assets' if amount > 0 else 'liabilities'}"
    return _BALANCE_LINES.get(key.account, "other_assets" if key.account < "2" else "other_liabilities")


def balance_sheet(state: State) -> Amounts:
    debits: Amounts = defaultdict(lambda: ZERO)
    for key, amount in state.balances.items():
        if key.counts_in_net_assets:
            debits[balance_line(key, amount)] += amount
    owned = {line.key: debits[line.key] for line in lines.ASSETS if not line.style}
    owed = {line.key: ZERO - debits[line.key] for line in lines.LIABILITIES}
    parts = {line.key: sum_of(state.balances, line.accounts) for line in lines.ASSETS if line.style}
    net_assets, paid_in = state.net_assets, ZERO - sum_of(state.balances, PAID_IN)
    sums = {"assets": total(owned.values()), "liabilities": total(owed.values()), "net_assets": net_assets}
    equity = {"paid_in": paid_in, "undistributed": net_assets - paid_in, "both": sums["liabilities"] + net_assets}
    return owned | owed | parts | sums | equity


def income_statement(stretch: Stretch) -> Amounts:
    debits: Amounts = defaultdict(lambda: ZERO)
    for _, key, amount in stretch.moves:
        if key.account >= "6" and key.account != _EARLIER_YEARS:
            debits[_PROFIT_LINES.get(key.account, "other_income" if key.account < "64" else "other_expenses")] += amount
    earned = {line.key: ZERO - debits[line.key] for line in lines.INCOME}
    spent = {line.key: debits[line.key] for line in lines.EXPENSES}
    income, expenses, tax = total(earned.values()), total(spent.values()), debits["income_tax"]
    sums = {"income": income, "expenses": expenses, "profit": income - expenses, "income_tax": tax}
    return earned | spent | sums | {"net_profit": income - expenses - tax}


class Equity(NamedTuple):
    paid_in: Decimal
    undistributed: Decimal


def _sum(*parts: Equity) -> Equity:
    return Equity(total(part.paid_in for part in parts), total(part.undistributed for part in parts))


def changes_in_net_assets(stretch: Stretch) -> dict[str, Equity]:
    """A fund's first period starts from what was subscribed at its launch."""

    def held(state: State) -> Equity:
        sheet = balance_sheet(state)
        return Equity(sheet["paid_in"], sheet["undistributed"])

    def dealt(kinds: Iterable[str]) -> Equity:
        return Equity(stretch.moved(PAID_IN, kinds=kinds), stretch.moved(EQUALISATION, kinds=kinds))

    launched, subscribed, redeemed = dealt(["initial"]), dealt(stretch.dealings(1)), dealt(stretch.dealings(-1))
    distributed = Equity(ZERO, ZERO - total(each.amount for each in stretch.distributions))
    direct = (m for m in stretch.moves if m.key.account.startswith("4") or m.key.account == _EARLIER_YEARS)
    known = _sum(launched, subscribed, redeemed, distributed)
    other_paid_in = stretch.moved(PAID_IN) - known.paid_in
    other = Equity(other_paid_in, ZERO - total(m.amount for m in direct) - total(known) - other_paid_in)
    profit = Equity(ZERO, income_statement(stretch)["net_profit"])
    return {
        "opening": _sum(held(stretch.opening), launched),
        "change": _sum(profit, subscribed, redeemed, distributed, other),
        "profit": profit,
        "dealing": _sum(subscribed, redeemed),
        "subscribed": subscribed,
        "redeemed": redeemed,
        "distributed": distributed,
        "other": other,
        "closing": held(stretch.closing),
    }
