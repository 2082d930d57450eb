"""What the lists and the custodian's consents say of a deal."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from custody.core.text import party_key
from reporting.supervision.rules.portfolio import Position


@dataclass
class Allowance:
    """A consent in force, with what earlier deals have left of it."""

    kind: str
    #: A security's code, or an institution's `party_key`.
    subject: str
    left: Decimal


@dataclass
class Lists:
    #: By kind of list and `party_key` or code, the settlement methods that are allowed. "" allows any.
    entries: Mapping[str, Mapping[str, frozenset[str]]] = field(default_factory=dict)
    #: The kinds that allow everything while there is no list.
    open_kinds: Sequence[str] = ()
    #: By `party_key`: the two parties themselves, and all that they have listed.
    related: frozenset[str] = frozenset()
    has_both_related: bool = False
    allowances: Sequence[Allowance] = ()

    def _listed(self, kind: str, key: str) -> bool | None:
        if kind not in self.entries:
            return True if kind in self.open_kinds else None
        return key in self.entries[kind] if key else None

    def is_related(self, position: Position, day: date) -> bool | None:
        """An underwriter counts until the issue's start date."""
        if position.party and party_key(position.party) in self.related:
            return True
        underwriter = position.facts.get("underwriter")
        if underwriter and day <= position.facts.get("start_date", date.min) and party_key(underwriter) in self.related:
            return True
        return False if self.has_both_related and position.party else None

    def _settles_as_listed(self, counterparty: str, method: str) -> bool | None:
        """A counterparty that is not on the list breaks that limit, and not this one too."""
        if self._listed("counterparties", counterparty) is None:
            return None
        allowed = self.entries.get("counterparties", {}).get(counterparty, frozenset([""]))
        return True if "" in allowed else method in allowed if method else None

    def of_deal(self, position: Position, counterparty: str, method: str, amount: Decimal) -> dict[str, Any]:
        """Ask once for each deal, in order: it uses up the consents that cover it."""
        other, subjects = party_key(counterparty), (position.code, party_key(position.party))
        covered = set()
        for allowance in self.allowances:
            if allowance.subject in subjects and allowance.kind not in covered and allowance.left >= amount:
                allowance.left -= amount
                covered.add(allowance.kind)
        return {
            "side": "buy" if position.quantity > 0 else "sell",
            "in_pool": self._listed("pool", position.code),
            "bank_listed": self._listed("deposit_banks", other),
            "counterparty_listed": self._listed("counterparties", other),
            "settles_as_listed": self._settles_as_listed(other, method),
            "consent": frozenset(covered),
        }
