"""The order in which a liquidation pays: its own costs, tax, debts, and only then the holders."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

from accounts.books.engine.capital import units_key
from accounts.books.engine.chart import BANK, REALISED, Key
from accounts.books.engine.records import Line
from accounts.books.engine.state import ClassNav
from custody.core.messages import msg
from custody.core.money import ZERO, allocate, total

Balances = Mapping[Key, Decimal]

TIERS = {
    "costs": msg("Costs of the liquidation"),
    "tax": msg("Tax"),
    "debts": msg("Debts"),
    "holders": msg("The holders"),
}
COSTS_PAYABLE, COSTS = Key("2241", "", "清算费用"), Key("6605", "", "清算费用")
_TAX = ("2221", "2901")
_WRITTEN_OFF = Key("6302")


class Tier(NamedTuple):
    name: str
    owed: Decimal
    #: Less than is owed where the money runs out.
    payable: Decimal
    #: Whether it waits to be settled, even with nothing.
    is_open: bool


def _tier_of(key: Key) -> str:
    return "costs" if key == COSTS_PAYABLE else "tax" if key.account in _TAX else "debts"


def claims(balances: Balances, tier: str) -> dict[Key, Decimal]:
    owed = ((key, -amount) for key, amount in sorted(balances.items()) if key.counts_in_net_assets and amount < 0)
    return {key: amount for key, amount in owed if key != BANK and _tier_of(key) == tier}


def unrealised(balances: Balances) -> Iterator[tuple[Key, Decimal]]:
    """Whatever is not yet money in the bank, or a plain sum owed."""
    for key, amount in sorted(balances.items()):
        is_asset_account = key.account < "2"
        if key.counts_in_net_assets and amount and (amount < 0 if key == BANK else is_asset_account or amount > 0):
            yield key, amount


def tiers(balances: Balances, *, has_units: bool) -> list[Tier]:
    left, found = max(balances.get(BANK, ZERO), ZERO), []
    for name in list(TIERS)[:-1]:
        owed = total(claims(balances, name).values())
        found.append(Tier(name, owed, min(owed, left), bool(owed)))
        left -= found[-1].payable
    return [*found, Tier("holders", left, left, has_units or bool(left))]


def creditors_lines(balances: Balances, tier: Tier) -> list[Line]:
    """The tier's claims are gone afterwards: what cannot be paid of them is written off."""
    lines = [Line(key, amount) for key, amount in claims(balances, tier.name).items()]
    lines += [Line(BANK, -tier.payable), Line(_WRITTEN_OFF, tier.payable - tier.owed)]
    return [line for line in lines if line.amount]


def class_shares(amount: Decimal, classes: Mapping[str, ClassNav]) -> dict[str, Decimal]:
    """By net assets, since the classes' units differ in worth. Each is rounded to the fen; the last takes the rest."""
    return allocate(amount, {name: max(nav.net_assets, ZERO) for name, nav in classes.items()})


def holders_lines(amount: Decimal, classes: Mapping[str, ClassNav], *, has_units: bool) -> list[Line]:
    """As a redemption of every unit. Money that comes in later is paid out in the same way, with no units."""
    lines = [Line(BANK, -amount)]
    for name, share in class_shares(amount, classes).items():
        units = classes[name].units if has_units else ZERO
        lines += [Line(units_key(name), units, -units), Line(Key("4011", REALISED, name), share - units)]
    return [line for line in lines if line.amount or line.quantity]
