"""A fund on a day, as the limits see it, and the same fund with deals added or taken back."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any, Self

from custody.core.calendars import Calendar
from custody.core.money import ZERO, total

CASH = "1002"
REPO = frozenset(["repo"])


@dataclass(slots=True, eq=False)  # not frozen, which would treble the cost of making one
class Position:
    """A security, a deposit or a repo, or the cash. Where its category is vague it has several possible kinds."""

    code: str
    name: str
    kinds: frozenset[str]
    #: With accrued interest. Repo borrowing is its principal, and positive.
    value: Decimal
    quantity: Decimal = ZERO
    #: The issuer, the originator or the bank. Empty if it is not known.
    party: str = ""
    #: What is known of it. What is not known is absent.
    facts: Mapping[str, Any] = field(default_factory=dict)
    #: The part of its value that is accrued interest.
    interest_share: Decimal = ZERO


@dataclass(frozen=True)
class Deal:
    """A trade, or the start of a placement."""

    #: What was dealt in. Its value and quantity are the change in the holding, and so negative for a sale.
    position: Position
    reference: str
    #: What the fund receives; negative for what it pays.
    money: Decimal
    #: The market in whose clearing account the money waits. Empty if it has moved.
    unsettled_in: str = ""
    counterparty: str = ""

    def reversed(self, *, at_value: bool = False) -> Self:
        """`at_value` leaves out what it gained or lost, so that net assets stay as they are."""
        position = self.position
        money = (position.value if position.kinds == REPO else -position.value) if at_value else self.money
        return replace(
            self, position=replace(position, value=-position.value, quantity=-position.quantity), money=-money
        )


@dataclass(frozen=True)
class Portfolio:
    day: date
    calendar: Calendar
    traits: frozenset[str]
    net_assets: Decimal
    total_assets: Decimal
    positions: Sequence[Position]
    #: Each market's clearing balance. It is an asset only while it is above zero.
    clearing: Mapping[str, Decimal] = field(default_factory=dict)
    #: The day's deals, which the positions include. None where they are not known, as in a valuation table.
    deals: Sequence[Deal] | None = ()
    is_building_up: bool = False
    #: The first valuation day on which ratios bind.
    is_first_bound: bool = False
    #: The last day of the closed period that the day is in, or that comes next, where that is known.
    closed_until: date | None = None
    #: The top ten holders' share in percent, where it is known.
    top_ten: Decimal | None = None
    #: A money fund's shadow gap and net assets on its last trading days, the latest first.
    shadow_gaps: Sequence[tuple[Decimal, Decimal]] = ()
    #: The settlement reserve and margins.
    on_demand: Decimal = ZERO
    #: The sum of each unsettled amount times its trading days to settlement.
    settling: Decimal = ZERO

    def after(self, deals: Iterable[Deal]) -> Self:
        """With these as its only deals."""
        deals = list(deals)
        held, clearing = {position.code: position for position in self.positions}, dict(self.clearing)
        net, assets = self.net_assets, self.total_assets

        def add(change: Position) -> None:
            old = held.get(change.code)
            held[change.code] = (
                replace(old, value=old.value + change.value, quantity=old.quantity + change.quantity) if old else change
            )

        for deal in deals:
            add(deal.position)
            is_debt = deal.position.kinds == REPO
            net += deal.money + (-deal.position.value if is_debt else deal.position.value)
            assets += ZERO if is_debt else deal.position.value
            if market := deal.unsettled_in:
                before = clearing.get(market, ZERO)
                clearing[market] = before + deal.money
                assets += max(clearing[market], ZERO) - max(before, ZERO)
            else:
                add(cash(deal.money))
                assets += deal.money
        dealt = {deal.position.code for deal in deals}
        kept = [position for code, position in held.items() if code not in dealt or position.quantity > 0]
        settling = self.settling + total(deal.money for deal in deals if deal.unsettled_in)  # as if on the next day
        changed = replace(self, net_assets=net, total_assets=assets, positions=kept, clearing=clearing, deals=deals)
        return replace(changed, settling=settling)

    def without_deals(self, *, at_value: bool = False) -> Self:
        return self.after(deal.reversed(at_value=at_value) for deal in self.deals or ())


def cash(amount: Decimal) -> Position:
    return Position(CASH, "银行存款", frozenset(["cash"]), amount)
