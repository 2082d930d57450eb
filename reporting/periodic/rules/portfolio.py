"""What a fund holds at a period's end: by kind of asset, by kind of bond, and security by security."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

from accounts.books.engine.chart import COST
from accounts.books.engine.state import State
from custody.core.money import ZERO, total
from reporting.periodic.rules import lines
from reporting.periodic.rules.statements import Amounts, balance_sheet, sum_of

_BONDS = "1103"
#: How many of the largest a report names, by account: stocks, bonds, asset-backed securities and funds.
_NAMED = {"1102": 10, _BONDS: 5, "1104": 10, "1105": 10}
#: The first that fits holds. Local government bonds are reported under "other".
_BOND_WORDS = {
    "other": ("地方", "local"),
    "policy": ("政策性", "政金", "国开", "policy"),
    "convertible": ("可转", "可交", "convertible", "exchangeable"),
    "government": ("国债", "国家债", "government", "treasury"),
    "central_bank": ("央行", "央票", "central bank"),
    "certificates": ("存单", "ncd"),
    "financial": ("金融", "银行", "资本债", "次级", "financial"),
    "paper": ("融资券", "短融", "commercial paper"),
    "notes": ("中期票据", "中票", "medium-term"),
    "corporate": ("企业债", "公司债", "corporate"),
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
    return next((kind for kind, words in _BOND_WORDS.items() if any(w in category.casefold() for w in words)), None)


def bonds_by_kind(held: Iterable[Holding], securities: Mapping[str, Named]) -> Amounts:
    """Only the total, if some bond's category does not say which kind it is."""
    bonds = [(_bond_kind(securities[each.code].category), each.value) for each in held if each.account == _BONDS]
    whole = {"total": total(value for _, value in bonds)}
    if any(kind is None for kind, _ in bonds):
        return whole
    found = {line.key: total(value for kind, value in bonds if kind == line.key) for line in lines.BOND_KINDS}
    return found | {"financial": found["financial"] + found["policy"]} | whole
