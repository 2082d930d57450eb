"""A book at the end of a valuation day, and its stored form."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple, Self

from accounts.books.engine.chart import COST, SHORT, Key
from accounts.books.engine.records import Source
from custody.core.digests import jsonable
from custody.core.money import ZERO, total


class Due(NamedTuple):
    """A balance that moves to the bank account on a date."""

    date: datetime.date
    key: Key
    amount: Decimal
    reference: str
    source: Source | None


class Mark(NamedTuple):
    """How one unit of a holding was valued: the clean price, that price's date, and the accrued interest."""

    price: Decimal
    date: datetime.date
    accrued: Decimal = ZERO
    source: Source | None = None


class ClassNav(NamedTuple):
    net_assets: Decimal
    units: Decimal
    unit_nav: Decimal | None
    #: The part of its undistributed profit that is not realised.
    unrealised: Decimal = ZERO


@dataclass(frozen=True)
class State:
    date: datetime.date
    balances: Mapping[Key, Decimal] = field(default_factory=dict)
    quantities: Mapping[Key, Decimal] = field(default_factory=dict)
    dues: Sequence[Due] = ()
    marks: Mapping[str, Mark] = field(default_factory=dict)
    classes: Mapping[str, ClassNav] = field(default_factory=dict)

    @property
    def net_assets(self) -> Decimal:
        return net_assets(self.balances)

    @property
    def holdings(self) -> dict[str, Decimal]:
        return holdings(self.quantities)

    @property
    def oversold(self) -> dict[str, Decimal]:
        """What is owed to the depository, as negative quantities."""
        return {key.subject: quantity for key, quantity in self.quantities.items() if key.detail == SHORT}

    def to_json(self) -> dict[str, Any]:
        """Closed days keep this form for good: add to it, and change nothing."""
        return jsonable(
            {
                "balances": [[*key, amount] for key, amount in sorted(self.balances.items())],
                "quantities": [[*key, quantity] for key, quantity in sorted(self.quantities.items())],
                "dues": self.dues,
                "marks": self.marks,
                "classes": [[name, *figures] for name, figures in self.classes.items()],
            }
        )

    @classmethod
    def from_json(cls, date: datetime.date, data: Mapping[str, Any]) -> Self:
        day = datetime.date.fromisoformat
        return cls(
            date,
            {Key(*key): Decimal(amount) for *key, amount in data["balances"]},
            {Key(*key): Decimal(quantity) for *key, quantity in data["quantities"]},
            [Due(day(d), Key(*key), Decimal(a), name, s and Source(*s)) for d, key, a, name, s in data["dues"]],
            {c: Mark(Decimal(p), day(d), Decimal(a), s and Source(*s)) for c, (p, d, a, s) in data["marks"].items()},
            {n: ClassNav(Decimal(a), Decimal(u), v and Decimal(v), Decimal(g)) for n, a, u, v, g in data["classes"]},
        )


def net_assets(balances: Mapping[Key, Decimal]) -> Decimal:
    return total(amount for key, amount in balances.items() if key.counts_in_net_assets)


def holdings(quantities: Mapping[Key, Decimal]) -> dict[str, Decimal]:
    return {key.subject: quantity for key, quantity in quantities.items() if key.detail == COST}
