"""One side's valuation of a fund on a day, in a form that is the same for both sides."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, NamedTuple

import msgspec

from accounts.books.engine.chart import AMORTISED, COST, GAIN, INTEREST, KEPT, SECURITY_ACCOUNTS, Key
from accounts.books.engine.state import State
from accounts.valuation.rules.mapping import SavedMapping, map_account
from custody.core.money import ZERO, round_to, total
from custody.formats.valuation import ValuationTable


@dataclass(slots=True, unsafe_hash=True)  # not frozen, which would treble the cost of making one
class Holding:
    security: str
    name: str
    account: str
    quantity: Decimal
    cost: Decimal | None
    price: Decimal | None
    value: Decimal
    interest: Decimal = ZERO
    #: The custodian's accrued interest on one unit.
    accrued: Decimal = ZERO
    #: The row of the manager's table.
    row: int | None = None
    #: What a money fund has amortised. The cost includes it.
    amortised: Decimal = ZERO


class Balance(NamedTuple):
    """Anything but a holding, signed as it bears on net assets."""

    key: Key
    amount: Decimal
    row: int | None = None


class ClassFigures(NamedTuple):
    net_assets: Decimal | None
    units: Decimal | None
    unit_nav: Decimal | None
    income_per_10k: Decimal | None = None
    yield_7d: Decimal | None = None


@dataclass(frozen=True)
class Statement:
    holdings: Sequence[Holding]
    balances: Sequence[Balance]
    #: The whole fund stands under an empty name where a table names no class, or gives only their unit NAVs.
    classes: Mapping[str, ClassFigures]
    net_assets: Decimal
    #: Of a money fund's shadow price, in percent.
    deviation: Decimal | None = None

    @property
    def total_liabilities(self) -> Decimal:
        """Each market's clearing balance, and any other common account, goes to the side that its sign says."""
        return -total(
            amount
            for key, amount, _ in self.balances
            if key.account[0] == "2" or (key.account[0] == "3" and amount < 0)
        )

    @property
    def total_assets(self) -> Decimal:
        return self.net_assets + self.total_liabilities

    @property
    def units(self) -> Decimal:
        return total(figures.units or ZERO for figures in self.classes.values())


def to_json(statement: Statement) -> Any:
    """Comparisons keep this form for good: add to it, and change nothing."""
    return msgspec.json.decode(msgspec.json.encode(statement))


def from_json(data: Any) -> Statement:
    return msgspec.convert(data, Statement)


def remapped(ours: Statement, saved: SavedMapping) -> Statement:
    """An account that was taken on as it stood follows the manager's to wherever staff have since mapped it."""

    def moved(key: Key) -> Key:
        account = saved.get((key.account, key.subject)) if key.detail == KEPT else None
        return Key(account) if account else key

    return replace(ours, balances=[balance._replace(key=moved(balance.key)) for balance in ours.balances])


def of_books(state: State, names: Mapping[str, str]) -> Statement:
    holdings = []
    balance: Callable[[Any, Decimal], Decimal] = state.balances.get  # a plain tuple finds a key, and costs less
    for account, code, quantity in sorted(
        (a, c, n) for (a, detail, c), n in state.quantities.items() if detail == COST
    ):
        amortised, mark = balance((account, AMORTISED, code), ZERO), state.marks[code]
        cost, interest = balance((account, COST, code), ZERO) + amortised, balance((account, INTEREST, code), ZERO)
        value, name = cost + balance((account, GAIN, code), ZERO), names.get(code, code)
        price = round_to(value / quantity, 14) if code in state.lots else mark.price
        holdings.append(
            Holding(code, name, account, quantity, cost, price, value, interest, mark.accrued, None, amortised)
        )
    others = sorted(key for key in state.balances if not key.is_holding and key.counts_in_net_assets)
    classes = {name: ClassFigures(nav.net_assets, nav.units, nav.unit_nav) for name, nav in state.classes.items()}
    for name, earning in state.earnings.items():
        if name in classes:
            classes[name] = classes[name]._replace(income_per_10k=earning.per_10k, yield_7d=earning.yield_7d)
    balances = [Balance(key, state.balances[key]) for key in others]
    return Statement(holdings, balances, classes, state.net_assets, state.deviation)


def of_table(table: ValuationTable, saved: SavedMapping) -> Statement:
    holdings = [
        Holding(
            position.security,
            position.name,
            SECURITY_ACCOUNTS[position.asset_class],
            position.quantity,
            position.cost,
            position.price,
            position.value,
            position.interest,
            row=position.rows[0].row,
        )
        for position in table.positions
    ]
    balances = []
    for row, amount in table.remainders().items():
        if amount:
            account = map_account(row.account, row.name, saved)
            key = Key(account) if account else Key(row.account, KEPT, row.name)
            balances.append(Balance(key, row.sign * amount, row.row))
    stated = [figures for figures in table.classes if figures.units or figures.net_assets]
    stated = stated or [table.whole, *(table.classes if len(table.classes) > 1 else ())]
    classes = {f.name: ClassFigures(f.net_assets, f.units, f.unit_nav, f.income_per_10k, f.yield_7d) for f in stated}
    return Statement(holdings, balances, classes, table.whole.net_assets or ZERO, table.whole.deviation)
