"""What the engine is given."""

import datetime
from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from accounts.books.engine.chart import SECURITY_ACCOUNTS, Key
from accounts.books.engine.measures import Measure
from custody.core.calendars import Calendar
from custody.core.money import ZERO, fen, total
from custody.core.securities import AssetClass
from funds.terms import Terms

if TYPE_CHECKING:
    from accounts.books.engine.state import State

FACE = Decimal(100)
_DATE = attrgetter("date")
M = TypeVar("M", bound=Measure)
#: Figures with their dates, in order.
Dated = Sequence[tuple[datetime.date, Decimal]]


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
    #: A floater's coupon rates, each from its date.
    resets: Dated = ()
    next_reset: datetime.date | None = None
    next_put: datetime.date | None = None
    issue_price: Decimal | None = None
    #: What is repaid of 100 of face before maturity.
    repayments: Dated = ()
    #: How many units one becomes.
    splits: Dated = ()
    defaulted: datetime.date | None = None

    @cached_property
    def bears_interest(self) -> bool:
        return self.asset_class.bears_interest

    def rate_on(self, day: datetime.date) -> Decimal:
        return next((rate for since, rate in reversed(self.resets) if since <= day), self.coupon_rate or ZERO)

    @cached_property
    def discount(self) -> Decimal:
        """A discount bill's, which is earned as interest."""
        is_known = self.bears_interest and self.start_date and self.maturity_date and not self.coupon_rate
        return max(FACE - self.issue_price, ZERO) if is_known and self.issue_price else ZERO

    def outstanding_on(self, day: datetime.date) -> Decimal:
        return FACE - (total(amount for paid, amount in self.repayments if paid <= day) if self.repayments else ZERO)

    def face_on(self, day: datetime.date) -> Decimal:
        """What is still to be repaid of a unit, apart from its interest."""
        return self.outstanding_on(day) - (ZERO if self.is_in_default(day) else self.discount)

    def is_in_default(self, day: datetime.date) -> bool:
        return self.defaulted is not None and self.defaulted <= day

    def has_matured(self, day: datetime.date) -> bool:
        """A bond in default stays until it is sold or repaid."""
        ends = self.maturity_date
        is_due = self.bears_interest and ends is not None and ends <= day and not self.is_in_default(ends)
        return is_due or not self.outstanding_on(day)

    def key(self, detail: str) -> Key:
        if (found := self._keys.get(detail)) is None:
            found = self._keys[detail] = Key(SECURITY_ACCOUNTS[self.asset_class], detail, self.code)
        return found

    @cached_property
    def _keys(self) -> dict[str, Key]:
        return {}

    @cached_property
    def accruals(self) -> dict[datetime.date, Decimal]:
        """What `bonds.accrued` has worked out. Every fund that holds the bond is given this one record."""
        return {}


@dataclass(frozen=True)
class Quote:
    """A price in yuan, or a money fund's 万份收益."""

    date: datetime.date
    price: Decimal | None = None
    is_full: bool = False
    income_per_10k: Decimal | None = None
    source: Source | None = None
    #: At which a price in Hong Kong dollars was converted.
    exchange_rate: Decimal | None = None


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
    #: The price includes the accrued interest.
    is_full: bool = False
    is_new_issue: bool = False
    #: Owed to the broker, and not settled with the trade.
    commission: Decimal = ZERO
    broker: str = ""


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


class ClosedPeriod(NamedTuple):
    first: datetime.date
    last: datetime.date
    #: The net assets on its first valuation day. None if that is also its last.
    opening: Decimal | None


@dataclass(frozen=True)
class Inputs:
    """Everything that one valuation day rests on, besides the state of the day before."""

    terms_on: Callable[[datetime.date], Terms]
    calendar: Calendar
    effective: datetime.date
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
    #: In the order of their first days, and then of their approval.
    measures: Sequence[Measure] = ()
    #: Those that end in these days, and whose floating fee is to be worked out.
    closed_periods: Sequence[ClosedPeriod] = ()
    hkd_rates: Dated = ()
    #: The open side pockets by name, as the last valuation day left them.
    pockets: Mapping[str, "State"] = field(default_factory=dict)
    is_pocket: bool = False
    #: The last day of operation, once the fund's contract has ended.
    ended: datetime.date = datetime.date.max

    def measures_of(self, kind: type[M]) -> list[M]:
        return [each for each in self.measures if isinstance(each, kind)]

    def in_force(self, kind: type[M], day: datetime.date, subject: str = "") -> M | None:
        """Of several that cover the day, the one that began last."""
        if not self.measures:
            return None
        found = (each for each in reversed(self.measures_of(kind)) if each.subject == subject and each.covers(day))
        return next(found, None)

    def hkd_rate(self, day: datetime.date) -> tuple[datetime.date, Decimal] | None:
        """The latest on or before the day."""
        return next((each for each in reversed(self.hkd_rates) if each[0] <= day), None)

    def quote(self, code: str, day: datetime.date) -> Quote | None:
        """The latest on or before the day."""
        quotes = self.quotes.get(code, ())
        index = bisect_right(quotes, day, key=_DATE)
        return quotes[index - 1] if index else None
