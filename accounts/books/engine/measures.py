"""What has been approved for one fund's valuation, beyond its files. Stored measures are read back into these."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from custody.core.money import ZERO


@dataclass(frozen=True, kw_only=True)
class Measure:
    reference: str = ""
    first: datetime.date
    last: datetime.date | None = None
    #: Its last day, where it was ended early or had no end.
    ended: datetime.date | None = None
    #: A security, an account, a contract or a name.
    subject: str = ""

    def covers(self, day: datetime.date) -> bool:
        return self.first <= day <= (self.ended or self.last or day)

    def moves(self) -> Iterator[tuple[str, Decimal]]:
        """What it adds to holdings on its first day."""
        return iter(())


@dataclass(frozen=True, kw_only=True)
class DepositRate(Measure):
    """The one-year deposit rate after tax, which a floating fee's benchmark follows."""

    rate: Decimal


@dataclass(frozen=True, kw_only=True)
class AccountRate(Measure):
    rate: Decimal
    basis: int = 360


@dataclass(frozen=True, kw_only=True)
class InterestPaid(Measure):
    amount: Decimal


@dataclass(frozen=True, kw_only=True)
class Expense(Measure):
    amount: Decimal
    is_prepaid: bool = False


@dataclass(frozen=True, kw_only=True)
class Tax(Measure):
    """Rates are in percent, and the lists hold names from `custody.core.kinds`."""

    vat: Decimal = ZERO
    surcharge: Decimal = ZERO
    vat_on_interest: Sequence[str] = ()
    #: Kinds whose interest is taxed only where it runs from `new_from` or later.
    vat_on_new: Sequence[str] = ()
    new_from: datetime.date | None = None
    vat_on_gains: Sequence[str] = ()
    withheld_on: Sequence[str] = ()
    withheld_interest: Decimal = ZERO
    withheld_dividends: Decimal = ZERO
    withheld_hk_dividends: Decimal = ZERO


@dataclass(frozen=True, kw_only=True)
class AgreedPrice(Measure):
    price: Decimal
    is_full: bool = False


@dataclass(frozen=True, kw_only=True)
class LockUp(Measure):
    quantity: Decimal
    discount: Decimal


@dataclass(frozen=True, kw_only=True)
class Suspension(Measure):
    pass


@dataclass(frozen=True, kw_only=True)
class Swing(Measure):
    #: In percent. Negative on a day of net redemptions.
    factor: Decimal


@dataclass(frozen=True, kw_only=True)
class ExtraDecimals(Measure):
    decimals: int


@dataclass(frozen=True, kw_only=True)
class SidePocket(Measure):
    securities: Sequence[str]


@dataclass(frozen=True, kw_only=True)
class PocketPayout(Measure):
    """Its subject is the pocket's reference."""

    amount: Decimal
    expenses: Decimal = ZERO


@dataclass(frozen=True, kw_only=True)
class Withdrawal(Measure):
    principal: Decimal
    interest: Decimal
    manager_makes_good: bool = False


@dataclass(frozen=True, kw_only=True)
class Conversion(Measure):
    quantity: Decimal
    stock: str
    shares: Decimal
    cash: Decimal = ZERO

    def moves(self) -> Iterator[tuple[str, Decimal]]:
        yield from ((self.subject, -self.quantity), (self.stock, self.shares))


@dataclass(frozen=True, kw_only=True)
class Put(Measure):
    quantity: Decimal
    price: Decimal
    interest: Decimal = ZERO

    def moves(self) -> Iterator[tuple[str, Decimal]]:
        yield self.subject, -self.quantity


@dataclass(frozen=True, kw_only=True)
class Reinvestment(Measure):
    amount: Decimal
    units: Decimal

    def moves(self) -> Iterator[tuple[str, Decimal]]:
        yield self.subject, self.units


#: By the name that is stored.
RECORDS: dict[str, type[Measure]] = {
    "deposit_rate": DepositRate,
    "account_rate": AccountRate,
    "interest_paid": InterestPaid,
    "expense": Expense,
    "tax": Tax,
    "agreed_price": AgreedPrice,
    "lock_up": LockUp,
    "suspension": Suspension,
    "swing": Swing,
    "extra_decimals": ExtraDecimals,
    "side_pocket": SidePocket,
    "pocket_payout": PocketPayout,
    "withdrawal": Withdrawal,
    "conversion": Conversion,
    "put": Put,
    "reinvestment": Reinvestment,
}
