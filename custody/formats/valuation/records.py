"""What a valuation table holds."""

import datetime
from dataclasses import dataclass, field
from decimal import Decimal

from custody.core.messages import Problem
from custody.core.money import ZERO, total
from custody.core.securities import AssetClass
from custody.formats.sheets import Sheet


@dataclass(eq=False)
class AccountRow:
    """One row of the account tree. Amounts are in yuan and as printed: a liability is positive."""

    row: int
    code: str
    name: str
    quantity: Decimal | None
    cost: Decimal | None
    price: Decimal | None
    value: Decimal
    gain: Decimal | None
    exchange_rate: Decimal | None
    parent: "AccountRow | None" = field(default=None, repr=False)
    children: list["AccountRow"] = field(default_factory=list, repr=False)

    @property
    def account(self) -> str:
        return self.code[:4]

    @property
    def sign(self) -> int:
        """How the value bears on net assets."""
        return -1 if self.code.startswith("2") else 1

    def ancestors(self) -> list["AccountRow"]:
        """Nearest first."""
        return [self.parent, *self.parent.ancestors()] if self.parent else []

    def top(self) -> "AccountRow":
        return self.parent.top() if self.parent else self


@dataclass
class Position:
    """One security, added up over all the parents that it stands under."""

    security: str
    name: str
    asset_class: AssetClass
    rows: list[AccountRow] = field(default_factory=list)
    interest_rows: list[AccountRow] = field(default_factory=list)
    #: Premium, discount and impairment: part of the cost and the value, but not of the quantity.
    adjustment_rows: list[AccountRow] = field(default_factory=list)

    @property
    def quantity(self) -> Decimal:
        return sum((row.quantity or Decimal(0) for row in self.rows), Decimal(0))

    @property
    def cost(self) -> Decimal | None:
        if any(row.cost is None for row in self.rows):
            return None
        return total(row.cost or ZERO for row in self.rows + self.adjustment_rows)

    @property
    def price(self) -> Decimal | None:
        return self.rows[0].price

    @property
    def value(self) -> Decimal:
        return total(row.value for row in self.rows + self.adjustment_rows)

    @property
    def interest(self) -> Decimal:
        return total(row.value for row in self.interest_rows)


@dataclass
class ClassFigures:
    """The totals of one share class, or of the whole fund."""

    name: str
    #: The class as the table spells it, which may hold its own fund code.
    label: str = ""
    units: Decimal | None = None
    net_assets: Decimal | None = None
    unit_nav: Decimal | None = None
    total_assets: Decimal | None = None
    total_liabilities: Decimal | None = None
    income_per_10k: Decimal | None = None
    #: Both in percent.
    yield_7d: Decimal | None = None
    deviation: Decimal | None = None
    #: The row that each figure was read from.
    rows: dict[str, int] = field(default_factory=dict)


@dataclass
class ValuationTable:
    kind = "valuation_table"

    sheet: Sheet
    header_row: int
    date: datetime.date | None
    #: The text above the header, and the fund's name where that text marks it out.
    titles: list[str]
    fund_name: str | None
    whole: ClassFigures
    #: Empty for a fund of one class.
    classes: list[ClassFigures]
    #: The tops of the account tree, normally the four-digit accounts.
    accounts: list[AccountRow]
    positions: list[Position]
    #: Cells that cannot be read and figures that are absent. Such a table is not loaded.
    defects: list[Problem]
    #: Where the table disagrees with itself. It still loads, since the review must show what the manager sent.
    inconsistencies: list[Problem] = field(default_factory=list)

    @property
    def problems(self) -> list[Problem]:
        return self.defects + self.inconsistencies

    def remainders(self) -> dict[AccountRow, Decimal]:
        """What each top account holds besides positions and their interest."""
        left = {account: account.value for account in self.accounts}
        for position in self.positions:
            for row in position.rows + position.interest_rows + position.adjustment_rows:
                left[row.top()] -= row.value
        return left
