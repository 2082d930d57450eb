"""A book at the end of a valuation day, and its stored form."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple, Self

import msgspec

from accounts.books.engine.chart import COST, SHORT, Key
from accounts.books.engine.records import Entry, Source
from custody.core.digests import canonical_plain
from custody.core.messages import msg
from custody.core.money import ZERO, round_to, total


class Due(NamedTuple):
    """A balance that moves to the bank account on a date."""

    date: datetime.date
    key: Key
    amount: Decimal
    reference: str
    source: Source | None


#: Why a holding is not valued at the market's price.
AGREED, LOCKED, AT_ISSUE = "agreed", "locked", "at_issue"


class Mark(NamedTuple):
    """How one unit of a holding was valued: the clean price, that price's date, and the accrued interest."""

    price: Decimal
    date: datetime.date
    accrued: Decimal = ZERO
    source: Source | None = None
    basis: str = ""
    #: The price of that date, where the holding is valued at another.
    quoted: Decimal | None = None

    def stored(self) -> Sequence[object]:
        return self if self.basis or self.quoted is not None else self[:4]


class ClassNav(NamedTuple):
    net_assets: Decimal
    units: Decimal
    unit_nav: Decimal | None
    #: The part of its undistributed profit that is not realised.
    unrealised: Decimal = ZERO


class Lot(NamedTuple):
    """One purchase of a bond that is carried at amortised cost."""

    since: datetime.date
    quantity: Decimal
    cost: Decimal
    #: The effective rate for one day. None where it is amortised in a straight line.
    rate: Decimal | None = None


class Earning(NamedTuple):
    """What one class of a money fund earned on a day."""

    income: Decimal
    #: Those that share in it: after the day's confirmations, and before its carry-forward.
    units: Decimal
    #: 万份收益 as published, for up to seven days that end with this one.
    week: Sequence[Decimal]
    yield_7d: Decimal | None

    @property
    def per_10k(self) -> Decimal:
        return self.week[-1]


class Gauges(NamedTuple):
    """A money fund's measures on a trading day."""

    #: The holdings at market prices, less what they are carried at.
    shadow_gap: Decimal
    average_term: int | None
    average_life: int | None


class MoneyFigures(NamedTuple):
    """What a money fund publishes for one class. The last three are the whole fund's, on trading days."""

    income: Decimal
    income_per_10k: Decimal
    yield_7d: Decimal | None
    deviation: Decimal | None
    wam: int | None
    wal: int | None

    @classmethod
    def from_json(cls, data: Sequence[Any]) -> Self:
        return cls._make(Decimal(each) if isinstance(each, str) else each for each in data)


MONEY_LABELS = {
    "income": msg("The day's income"),
    "income_per_10k": msg("Income per 10,000 units"),
    "yield_7d": msg("7-day yield, %"),
    "deviation": msg("Shadow deviation, %"),
    "wam": msg("Average term, days"),
    "wal": msg("Average life, days"),
}


_Figure = tuple[str, str, str, Decimal]


class _Stored(msgspec.Struct):
    """What `State.spelt` writes."""

    balances: list[_Figure]
    quantities: list[_Figure]
    dues: list[Due]
    marks: dict[str, Mark]
    classes: list[tuple[str, Decimal, Decimal, Decimal | None, Decimal]]
    lots: dict[str, list[Lot]] = {}
    earnings: dict[str, Earning] = {}
    gauges: Gauges | None = None
    is_suspended: bool = False
    memos: dict[str, Decimal] = {}


@dataclass(frozen=True)
class State:
    date: datetime.date
    balances: Mapping[Key, Decimal] = field(default_factory=dict)
    quantities: Mapping[Key, Decimal] = field(default_factory=dict)
    dues: Sequence[Due] = ()
    marks: Mapping[str, Mark] = field(default_factory=dict)
    classes: Mapping[str, ClassNav] = field(default_factory=dict)
    lots: Mapping[str, Sequence[Lot]] = field(default_factory=dict)
    earnings: Mapping[str, Earning] = field(default_factory=dict)
    gauges: Gauges | None = None
    #: The books are kept, but no unit NAV is struck.
    is_suspended: bool = False
    #: Running totals that are no balance.
    memos: Mapping[str, Decimal] = field(default_factory=dict)
    #: The same day of each side pocket. They are stored in their own books.
    pockets: Mapping[str, tuple[Sequence[Entry], "State"]] = field(default_factory=dict, compare=False)

    @cached_property
    def net_assets(self) -> Decimal:
        """The month's close, which may still reach the balances of a new state, does not change it."""
        return net_assets(self.balances)

    @property
    def holdings(self) -> dict[str, Decimal]:
        return holdings(self.quantities)

    @property
    def oversold(self) -> dict[str, Decimal]:
        """What is owed to the depository, as negative quantities."""
        return {key.subject: quantity for key, quantity in self.quantities.items() if key.detail == SHORT}

    @property
    def deviation(self) -> Decimal | None:
        """Of the shadow price, in percent of net assets, half up to 4 decimals."""
        worth = self.net_assets
        return round_to(100 * self.gauges.shadow_gap / worth, 4) if self.gauges and worth > 0 else None

    def decimals(self, usual: int) -> int:
        return decimals_of((nav.unit_nav for nav in self.classes.values()), usual)

    def money_figures(self, share_class: str) -> MoneyFigures | None:
        if (earning := self.earnings.get(share_class)) is None:
            return None
        term, life = self.gauges[1:] if self.gauges else (None, None)
        return MoneyFigures(earning.income, earning.per_10k, earning.yield_7d, self.deviation, term, life)

    def to_json(self) -> dict[str, Any]:
        return msgspec.json.decode(self.spelt(), type=dict)

    def spelt(self) -> str:
        """Closed days keep this form for good: add to it, and change nothing."""
        rarer: dict[str, object] = {"lots": self.lots, "earnings": self.earnings, "gauges": self.gauges}
        rarer |= {"is_suspended": self.is_suspended, "memos": self.memos}
        figures = {"balances": self.balances, "quantities": self.quantities}
        return canonical_plain(
            {
                **{name: sorted([(*key, figure) for key, figure in own.items()]) for name, own in figures.items()},
                "dues": self.dues,
                "marks": {code: mark.stored() for code, mark in self.marks.items()},
                "classes": [[name, *figures] for name, figures in self.classes.items()],
                **{name: value for name, value in rarer.items() if value},
            }
        )

    @classmethod
    def from_json(cls, date: datetime.date, data: Mapping[str, Any]) -> Self:
        return cls._of(date, msgspec.convert(data, _Stored))

    @classmethod
    def from_text(cls, date: datetime.date, text: str) -> Self:
        return cls._of(date, msgspec.json.decode(text, type=_Stored))

    @classmethod
    def _of(cls, date: datetime.date, stored: _Stored) -> Self:
        return cls(
            date,
            _by_key(stored.balances),
            _by_key(stored.quantities),
            stored.dues,
            stored.marks,
            {row[0]: ClassNav(*row[1:]) for row in stored.classes},
            stored.lots,
            {name: each._replace(week=tuple(each.week)) for name, each in stored.earnings.items()},
            stored.gauges,
            stored.is_suspended,
            stored.memos,
        )


def _by_key(rows: Iterable[_Figure]) -> dict[Key, Decimal]:
    new = tuple.__new__  # `Key(…)` is a call in Python, for each of a thousand rows
    return {new(Key, row[:3]): row[3] for row in rows}


def decimals_of(unit_navs: Iterable[Decimal | None], usual: int) -> int:
    """The terms' decimals, or more on a day for which that was agreed."""
    return max([usual, *(-int(each.as_tuple().exponent) for each in unit_navs if each is not None)])


def net_assets(balances: Mapping[Key, Decimal]) -> Decimal:
    return total(amount for key, amount in balances.items() if key.counts_in_net_assets)


def holdings(quantities: Mapping[Key, Decimal]) -> dict[str, Decimal]:
    return {key.subject: quantity for key, quantity in quantities.items() if key.detail == COST}
