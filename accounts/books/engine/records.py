"""What the engine is given."""

import datetime
from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from accounts.books.engine.chart import SECURITY_ACCOUNTS, Key
from custody.core.calendars import Calendar
from custody.core.money import ZERO, fen
from custody.core.securities import AssetClass
from funds.terms import Terms

FACE = Decimal(100)


class Source(NamedTuple):
    """A row of an archived file."""

    file: int
    row: int


class Line(NamedTuple):
    key: Key
    #: A debit is positive and a credit negative.
    amount: Decimal
    quantity: Decimal = ZERO
    source: Source | None = None


@dataclass(frozen=True)
class Entry:
    date: datetime.date
    kind: str
    reference: str
    lines: Sequence[Line]


@dataclass(frozen=True)
class Security:
    code: str
    asset_class: AssetClass
    category: str = ""
    coupon_rate: Decimal | None = None
    start_date: datetime.date | None = None
    maturity_date: datetime.date | None = None
    coupons_per_year: int | None = None
    fund_manager: str = ""
    fund_custodian: str = ""
    source: Source | None = None
    #: A floater's coupon rates, each from its date, in order.
    resets: Sequence[tuple[datetime.date, Decimal]] = ()
    next_reset: datetime.date | None = None
    next_put: datetime.date | None = None

    @property
    def bears_interest(self) -> bool:
        return self.asset_class.bears_interest

    def rate_on(self, day: datetime.date) -> Decimal:
        return next((rate for since, rate in reversed(self.resets) if since <= day), self.coupon_rate or ZERO)

    def face_on(self, day: datetime.date) -> Decimal:
        return FACE

    def key(self, detail: str) -> Key:
        return Key(SECURITY_ACCOUNTS[self.asset_class], detail, self.code)


@dataclass(frozen=True)
class Quote:
    """A price in yuan, or a money fund's 万份收益."""

    date: datetime.date
    price: Decimal | None = None
    is_full: bool = False
    income_per_10k: Decimal | None = None
    source: Source | None = None


@dataclass(frozen=True)
class CorporateAction:
    security: str
    ex_date: datetime.date
    pay_date: datetime.date
    cash_per_share: Decimal = ZERO
    bonus_per_share: Decimal = ZERO
    source: Source | None = None


@dataclass(frozen=True)
class Trade:
    reference: str
    trade_date: datetime.date
    settlement_date: datetime.date
    security: str
    side: str
    quantity: Decimal
    price: Decimal
    accrued_interest: Decimal = ZERO
    charges: Decimal = ZERO
    source: Source | None = None
    #: By the depository, so that it stands even if it sells more than is held.
    is_confirmed: bool = False


@dataclass(frozen=True)
class Flow:
    reference: str
    share_class: str
    application_date: datetime.date
    #: The confirmation date, or the effective date for an initial subscription.
    booking_date: datetime.date
    settlement_date: datetime.date
    type: str
    units: Decimal
    amount: Decimal
    fee_to_fund: Decimal = ZERO
    source: Source | None = None

    @property
    def sign(self) -> int:
        return -1 if self.type in ("redemption", "switch_out") else 1


@dataclass(frozen=True)
class Placement:
    reference: str
    type: str
    start_date: datetime.date
    maturity_date: datetime.date
    principal: Decimal
    rate: Decimal
    basis: int
    source: Source | None = None


class Allotment(NamedTuple):
    """How the registrar has divided a class's distribution."""

    date: datetime.date
    cash: Decimal
    reinvested: Decimal
    #: What the reinvested part bought, and when that was confirmed. It may be known later than the rest.
    units: Decimal = ZERO
    units_from: datetime.date | None = None


@dataclass(frozen=True)
class Payout:
    """One class's part in a distribution."""

    reference: str
    share_class: str
    per_unit: Decimal
    record_date: datetime.date
    ex_date: datetime.date
    pay_date: datetime.date
    #: Whose NAV the reinvested part buys at.
    priced_on: datetime.date
    allotment: Allotment | None = None
    #: In issue on the record date. None until that is closed.
    units: Decimal | None = None

    @property
    def name(self) -> str:
        return f"{self.reference} {self.share_class}"

    def on(self, units: Decimal) -> Decimal:
        return fen(units * self.per_unit)


@dataclass(frozen=True)
class Inputs:
    """Everything that one valuation day rests on, besides the state of the day before."""

    terms_on: Callable[[datetime.date], Terms]
    calendar: Calendar
    effective: datetime.date
    #: The last day of operation, once the fund's contract has ended.
    ended: datetime.date = datetime.date.max
    manager: str = ""
    custodian: str = ""
    securities: Mapping[str, Security] = field(default_factory=dict)
    #: In date order, from the latest one before these days.
    quotes: Mapping[str, Sequence[Quote]] = field(default_factory=dict)
    actions: Sequence[CorporateAction] = ()
    trades: Sequence[Trade] = ()
    flows: Sequence[Flow] = ()
    placements: Sequence[Placement] = ()
    vouchers: Sequence[Entry] = ()
    #: What really moved in the bank account, so far as the deals above do not move it.
    payments: Sequence[Entry] = ()
    #: By class and application date: the part of the class's net assets that was unrealised.
    unrealised_shares: Mapping[tuple[str, datetime.date], Decimal] = field(default_factory=dict)
    payouts: Sequence[Payout] = ()

    def quote(self, code: str, day: datetime.date) -> Quote | None:
        """The latest on or before the day."""
        quotes = self.quotes.get(code, ())
        index = bisect_right(quotes, day, key=lambda quote: quote.date)
        return quotes[index - 1] if index else None
