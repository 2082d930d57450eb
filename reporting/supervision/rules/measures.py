"""A ratio's numerator and denominator for each of its subjects, in one fund or across a manager's."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from custody.core.money import ZERO, total
from custody.core.text import party_key
from funds.terms.limits.schema import Limit
from funds.terms.limits.vocabulary import BASES
from reporting.supervision.rules.portfolio import Portfolio, Position
from reporting.supervision.rules.selection import NOTHING, Missing, Selector

_SHARES = frozenset(["stock", "depositary_receipt"])
_FACE = 100
_NO_ISSUER = frozenset(["issuer"])


@dataclass(slots=True)
class Group:
    """One subject of a ratio. The numerator holds only what is known to count."""

    subject: str
    numerator: Decimal = ZERO
    denominator: Decimal | None = None
    positions: list[Position] = field(default_factory=list)
    missing: Missing = NOTHING


def _subject(position: Position, per: str | None) -> tuple[str, str, Missing]:
    """Its key, its name, and what is missing to tell them. With no issuer, a holding stands alone."""
    if per is None:
        return "", "", NOTHING
    if per == "security" or (per == "issue" and not position.kinds <= _SHARES):
        return position.code, position.code, NOTHING
    if position.party:
        return party_key(position.party), position.party, NOTHING
    return position.code, position.code, _NO_ISSUER


class Measurer:
    """Measures one portfolio, each test once however many limits state it."""

    def __init__(self, portfolio: Portfolio) -> None:
        self.portfolio, self.selector = portfolio, Selector(portfolio, portfolio.positions)
        self._groups: dict[str, dict[str, Group]] = {}
        #: A money fund's average term and life, once they are worked out.
        self.averages: dict[str, int | None] = {}

    @cached_property
    def without_deals(self) -> "Measurer":
        return Measurer(self.portfolio.without_deals()) if self.portfolio.deals else self

    @cached_property
    def before_deals(self) -> "Measurer":
        """Without the deals but with their gains and charges, which would nudge every ratio."""
        return Measurer(self.portfolio.without_deals(at_value=True)) if self.portfolio.deals else self

    def groups(self, limit: Limit) -> dict[str, Group]:
        if limit.test not in self._groups:
            self._groups[limit.test] = self._measure(limit)
        return self._groups[limit.test]

    def _measure(self, limit: Limit) -> dict[str, Group]:
        portfolio, base = self.portfolio, BASES[limit.of]
        if limit.check == "leverage":
            return {"": Group("", portfolio.total_assets, portfolio.net_assets)}
        own = None if base.per else self._own_base(limit.of)
        groups = {} if limit.per else {"": Group("", denominator=own)}
        for position, missing in self.selector.select(limit.holdings).items():
            key, subject, unplaced = _subject(position, limit.per)
            if (group := groups.get(key)) is None:
                group = groups[key] = Group(subject, denominator=position.facts.get(limit.of) if base.per else own)
                if group.denominator is None:
                    group.missing = frozenset([limit.of])
            group.positions.append(position)
            group.missing |= missing | unplaced
            if not missing:
                counted = position.value if base.counts == "value" else position.quantity
                group.numerator += counted * _FACE if base.counts == "face" else counted
        return groups

    def _own_base(self, name: str) -> Decimal:
        if name == "stock_assets":
            return total(position.value for position in self.portfolio.positions if position.kinds <= _SHARES)
        return self.portfolio.total_assets if name == "total_assets" else self.portfolio.net_assets


class Pool:
    """One manager's funds at a custodian on a day. Each test is added up once, and every fund reads its part."""

    def __init__(self, members: Sequence[Measurer]) -> None:
        self.members = members
        self._groups: dict[str, dict[str, Group]] = {}

    @cached_property
    def without_deals(self) -> "Pool":
        return Pool([member.without_deals for member in self.members])

    @property
    def before_deals(self) -> "Pool":
        """No pooled base is a fund's own, so gains and charges move nothing."""
        return self.without_deals

    def groups(self, limit: Limit) -> dict[str, Group]:
        if limit.test not in self._groups:
            sums: dict[str, Group] = {}
            for member in self.members:
                for key, group in member.groups(limit).items() if limit.binds(member.portfolio.traits) else ():
                    whole = sums.setdefault(key, Group(group.subject, denominator=group.denominator))
                    whole.numerator += group.numerator
                    whole.missing |= group.missing
            self._groups[limit.test] = sums
        return self._groups[limit.test]
