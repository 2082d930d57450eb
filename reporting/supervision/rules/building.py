"""A portfolio from a statement of either side, and deals from the rows of trades and placements."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from accounts.books.engine.chart import BANK, INTEREST, PRINCIPAL, Key
from accounts.valuation.rules.statement import Statement
from custody.core.calendars import Calendar
from custody.core.money import ZERO, fen, total
from custody.core.securities import market_of
from reporting.supervision.rules.lists import Lists
from reporting.supervision.rules.portfolio import Deal, Portfolio, Position, cash
from reporting.supervision.rules.reference import Reference

_PLACEMENTS = {"1002": "deposit", "1202": "reverse_repo", "2202": "repo"}
_CLEARING, _DERIVATIVES = "3003", ("3102", "3201")


class Trade(NamedTuple):
    reference: str
    security: str
    side: str
    quantity: Decimal
    price: Decimal
    accrued_interest: Decimal = ZERO
    charges: Decimal = ZERO
    settlement_date: date = date.min
    counterparty: str = ""
    settlement_method: str = ""


class Placement(NamedTuple):
    reference: str
    type: str
    counterparty: str
    start_date: date
    maturity_date: date | None
    principal: Decimal
    settlement_method: str = ""
    is_withdrawable: bool = False


def _code(kind: str, reference: str) -> str:
    """A deposit or a repo is known by its contract, and a balance that was taken on whole by its account."""
    return reference or next(account for account, each in _PLACEMENTS.items() if each == kind) + "*"


@dataclass
class Builder:
    day: date
    reference: Reference
    lists: Lists = field(default_factory=Lists)
    #: By reference.
    placements: Mapping[str, Placement] = field(default_factory=dict)

    def portfolio(
        self, statement: Statement, calendar: Calendar, traits: frozenset[str], unpriced: Collection[str] = ()
    ) -> Portfolio:
        """`unpriced` are the holdings with no price of the last trading day. A stock among them is suspended."""
        positions = [
            self._security(h.security, h.value + h.interest, h.quantity, h.interest, is_unpriced=h.security in unpriced)
            for h in statement.holdings
        ]
        clearing: dict[str, Decimal] = defaultdict(Decimal)
        for key, amount, _ in statement.balances:
            if key.account == _CLEARING:
                clearing[key.subject] += amount
            elif key.account in _DERIVATIVES:
                positions.append(Position(key.account, "衍生工具", frozenset(["derivative"]), abs(amount)))
        positions += [*self._placed(statement), cash(total(b.amount for b in statement.balances if b.key == BANK))]
        return Portfolio(self.day, calendar, traits, statement.net_assets, statement.total_assets, positions, clearing)

    def _security(
        self, code: str, value: Decimal, quantity: Decimal, interest: Decimal = ZERO, *, is_unpriced: bool = False
    ) -> Position:
        position = self.reference.position(code, value, quantity)
        is_halted = is_unpriced and "stock" in position.kinds and market_of(code) != "HK"  # its holidays differ
        position.facts = {"related": self.lists.is_related(position, self.day), **position.facts}
        if is_halted:
            position.facts = {"suspended": True, **position.facts}
        position.interest_share = interest / (value or 1)
        return position

    def _placed(self, statement: Statement) -> Iterator[Position]:
        sums: dict[tuple[str, str], dict[Key, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
        for key, amount, _ in statement.balances:
            if key.account in _PLACEMENTS and key not in (BANK, BANK._replace(detail=INTEREST)):
                sums[_PLACEMENTS[key.account], key.subject][key] += amount
        for (kind, reference), parts in sums.items():
            principal = abs(total(amount for key, amount in parts.items() if key.detail in (PRINCIPAL, "")))
            value = principal if kind == "repo" else total(parts.values())
            if placement := self.placements.get(reference):
                yield self._placement(placement, value)
            else:
                yield Position(_code(kind, reference), reference, frozenset([kind]), value, principal)

    def _placement(self, placement: Placement, value: Decimal) -> Position:
        return self.reference.placement(
            placement.reference,
            placement.type,
            placement.counterparty,
            value,
            placement.principal,
            start_date=placement.start_date,
            maturity_date=placement.maturity_date,
            withdrawable=placement.is_withdrawable,
        )

    def deal(self, row: Trade | Placement, held: Mapping[str, Position]) -> Deal:
        """At the value of what the fund holds that evening, or else at its own price."""
        if isinstance(row, Placement):
            position = held.get(row.reference) or self._placement(row, row.principal)
            money, waits_in = row.principal if row.type == "repo" else -row.principal, ""
        else:
            sign, old = 1 if row.side == "buy" else -1, held.get(row.security)
            gross = fen(row.quantity * row.price) + row.accrued_interest
            value = fen(old.value * row.quantity / old.quantity) if old else gross
            position = self._security(row.security, sign * value, sign * row.quantity)
            money = -sign * gross - row.charges
            waits_in = market_of(row.security) if row.settlement_date > self.day else ""
        said = self.lists.of_deal(position, row.counterparty, row.settlement_method, amount_of(row))
        return Deal(
            replace(position, facts={**position.facts, **said}), row.reference, money, waits_in, row.counterparty
        )


def amount_of(row: Trade | Placement) -> Decimal:
    """What a deal uses of a consent."""
    return row.principal if isinstance(row, Placement) else fen(row.quantity * row.price)
