"""What a fund holds at a period's end: by kind of asset, by kind of bond, and security by security."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

from accounts.books.engine.chart import COST
from accounts.books.engine.state import State
from custody.core.kinds import kinds_of
from custody.core.money import ZERO, total
from custody.core.securities import AssetClass
from reporting.periodic.rules import lines
from reporting.periodic.rules.statements import Amounts, balance_sheet, sum_of

_BONDS = "1103"
#: How many of the largest a report names, by account: stocks, bonds, asset-backed securities and funds.
_NAMED = {"1102": 10, _BONDS: 5, "1104": 10, "1105": 10}
#: The report's line for each kind of bond. Houses differ on where they put the kinds that are left out.
_BOND_LINES = {
    "treasury": "government",
    "local_government": "other",
    "central_bank_bill": "central_bank",
    "policy_bank_bond": "policy",
    "financial_bond": "financial",
    "enterprise_bond": "corporate",
    "corporate_bond": "corporate",
    "commercial_paper": "paper",
    "medium_term_note": "notes",
    "convertible": "convertible",
    "exchangeable": "convertible",
    "ncd": "certificates",
}


class Named(NamedTuple):
    """What the custodian's file of securities says of one."""

    name: str
    category: str


class Holding(NamedTuple):
    code: str
    account: str
    quantity: Decimal
    #: With its accrued interest.
    value: Decimal


def holdings(state: State) -> list[Holding]:
    """The largest first."""
    values: Amounts = defaultdict(lambda: ZERO)
    for key, amount in state.balances.items():
        if key.is_holding:
            values[key.subject] += amount
    held = (
        Holding(k.subject, k.account, n, values[k.subject]) for k, n in state.quantities.items() if k.detail == COST
    )
    return sorted(held, key=lambda each: (-each.value, each.code))


def must_be_named(held: list[Holding]) -> set[str]:
    """Of those that tie for the last place, a report may name any."""
    named = set()
    for account, count in _NAMED.items():
        own = [each for each in held if each.account == account]
        named |= {each.code for each in own[:count] if len(own) <= count or each.value > own[count].value}
    return named


def allocation(state: State) -> Amounts:
    sheet = balance_sheet(state)
    found = {line.key: sum_of(state.balances, line.accounts) for line in lines.ALLOCATION if line.accounts}
    found["derivatives"] = sheet["derivative_assets"]
    return found | {"other": sheet["assets"] - total(found.values()), "total": sheet["assets"]}


def _bond_kind(category: str) -> str | None:
    kind, *others = kinds_of(AssetClass.BOND, category)
    return None if others else _BOND_LINES.get(kind)


def bonds_by_kind(held: Iterable[Holding], securities: Mapping[str, Named]) -> Amounts:
    """Only the total, if some bond's category does not say which kind it is."""
    bonds = [(_bond_kind(securities[each.code].category), each.value) for each in held if each.account == _BONDS]
    whole = {"total": total(value for _, value in bonds)}
    if any(kind is None for kind, _ in bonds):
        return whole
    found = {line.key: total(value for kind, value in bonds if kind == line.key) for line in lines.BOND_KINDS}
    return found | {"financial": found["financial"] + found["policy"]} | whole
