"""Comparing the manager's valuation with the custodian's. The breaks add up to the whole difference."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from accounts.books.engine.chart import INTEREST, Key
from accounts.books.engine.state import decimals_of
from accounts.valuation.rules.statement import Balance, ClassFigures, Holding, Statement
from custody.core.messages import Message, msg
from custody.core.money import ZERO, fen, places_of, round_to, total
from custody.core.securities import market_of, symbol_of
from funds.terms import Terms
from funds.terms.schema import Income

#: From best to worst.
VERDICTS = {
    "suspended": msg("Valuation suspended"),
    "awaiting_manager": msg("Awaiting the manager's table"),
    "agreed": msg("Agreed"),
    "differs": msg("Differs, same unit NAV"),
    "error": msg("NAV error"),
    "error_report": msg("NAV error: report it"),
    "error_announce": msg("NAV error: report and announce it"),
}
CAUSES = {
    "price": msg("Price"),
    "quantity": msg("Quantity"),
    "interest": msg("Interest"),
    "fee": msg("Fee"),
    "cash": msg("Cash"),
    "missing": msg("On one side only"),
    "settlement": msg("Unsettled money"),
    "balance": msg("Account balance"),
    "arithmetic": msg("The table does not add up"),
    "cost": msg("Cost"),
    "units": msg("Units"),
    "class_split": msg("Division among classes"),
    "unit_nav": msg("Unit NAV"),
    "income_per_10k": msg("Income per 10,000 units"),
    "yield_7d": msg("7-day yield"),
    "deviation": msg("Shadow deviation"),
}
_ACCOUNT_CAUSES = {
    **dict.fromkeys(("2206", "2207", "2208", "2209", "2210"), "fee"),
    **dict.fromkeys(("1002", "1021", "1031"), "cash"),
    **dict.fromkeys(("1204", "2231"), "interest"),
    **dict.fromkeys(("1207", "2203", "3003"), "settlement"),
}
#: Where the older chart keeps the interest on deposits and repos.
_LUMPS = {"1002": "1204", "1202": "1204", "2202": "2231"}
_NO_CLASS = ClassFigures(None, None, None)
_MONEY_FIGURES = ("income_per_10k", "yield_7d")


class Break(NamedTuple):
    cause: str
    #: A security, a four-digit account or a class.
    subject: str
    #: The manager's figure less the custodian's, as it bears on net assets.
    amount: Decimal
    ours: Decimal | None
    theirs: Decimal | None


class AccountPair(NamedTuple):
    account: str
    name: Message
    ours: Decimal | None
    theirs: Decimal | None


class ClassPair(NamedTuple):
    name: str
    ours: ClassFigures
    theirs: ClassFigures

    @property
    def deviation(self) -> Decimal | None:
        """In percent of the custodian's unit NAV, or of its net assets in a money fund, unrounded."""
        name = "unit_nav" if self.ours.income_per_10k is None else "net_assets"
        ours, theirs = getattr(self.ours, name), getattr(self.theirs, name)
        return None if not ours or theirs is None else 100 * (theirs - ours) / abs(ours)

    @property
    def is_in_error(self) -> bool:
        """Whether a figure that is published differs."""
        pairs = ((getattr(self.ours, name), getattr(self.theirs, name)) for name in _MONEY_FIGURES)
        return self.ours.unit_nav != self.theirs.unit_nav or any(None not in p and p[0] != p[1] for p in pairs)


@dataclass(frozen=True)
class Result:
    verdict: str
    difference: Decimal
    breaks: Sequence[Break]
    holdings: Sequence[tuple[Holding | None, Holding | None]]
    accounts: Sequence[AccountPair]
    classes: Sequence[ClassPair]


def compare(ours: Statement, theirs: Statement, terms: Terms) -> Result:
    ours, theirs = _align_interest(ours, theirs)
    holdings, accounts = _pair_holdings(ours, theirs), _pair_accounts(ours, theirs)
    classes = _pair_classes(ours, theirs, terms)
    breaks = [found for pair in holdings for found in _holding_breaks(*pair)]
    breaks += [found for pair in accounts for found in _account_breaks(pair)]
    difference = theirs.net_assets - ours.net_assets
    if unexplained := difference - total(found.amount for found in breaks):
        breaks.append(Break("arithmetic", "4104", unexplained, theirs.net_assets - unexplained, theirs.net_assets))
    breaks += _class_breaks(classes, difference)
    if theirs.units != ours.units and all(pair.theirs.units is None for pair in classes):
        breaks.append(Break("units", "4001", ZERO, ours.units, theirs.units))
    breaks += _money_breaks(classes, has_cause=any(found.amount for found in breaks))
    if ours.deviation is not None and theirs.deviation is not None and not _shows(theirs.deviation, ours.deviation):
        breaks.append(Break("deviation", "1103", ZERO, ours.deviation, theirs.deviation))
    breaks.sort(key=lambda found: -abs(found.amount))
    return Result(_verdict(classes, breaks, terms), difference, breaks, holdings, accounts, classes)


def _align_interest(ours: Statement, theirs: Statement) -> tuple[Statement, Statement]:
    """Where the manager keeps interest in one sum, as the older chart does, ours is summed to meet it."""
    stated = {balance.key.account for balance in theirs.balances}
    lumps = {
        account: Key(lump)
        for account, lump in _LUMPS.items()
        if lump in stated and _sum_of(account, ours) != _sum_of(account, theirs)
    }
    balances = [
        b._replace(key=lumps.get(b.key.account, b.key)) if b.key.detail == INTEREST else b for b in ours.balances
    ]
    holdings, interest = ours.holdings, total(holding.interest for holding in ours.holdings)
    if interest and stated & {"1103", "1104", "1204"} and not any(holding.interest for holding in theirs.holdings):
        balances = [*_in_one_sum(balances), Balance(Key("1204"), interest)]
        holdings = [replace(holding, interest=ZERO, accrued=ZERO) for holding in holdings]
        theirs = replace(theirs, balances=_in_one_sum(theirs.balances))
    return replace(ours, holdings=holdings, balances=balances), theirs


def _sum_of(account: str, statement: Statement) -> Decimal:
    return total(balance.amount for balance in statement.balances if balance.key.account == account)


def _in_one_sum(balances: Sequence[Balance]) -> list[Balance]:
    """What stands under bonds and belongs to no holding is interest. Books that were taken on can have some too."""
    return [b._replace(key=Key("1204")) if b.key.account in ("1103", "1104") else b for b in balances]


def _pair_holdings(ours: Statement, theirs: Statement) -> list[tuple[Holding | None, Holding | None]]:
    left = {holding.security: holding for holding in theirs.holdings}
    exact = [(holding, left.pop(holding.security, None)) for holding in ours.holdings]
    pairs: list[tuple[Holding | None, Holding | None]] = []
    for holding, other in exact:
        if other is None and len(alike := [code for code in left if _may_be(holding, left[code])]) == 1:
            other = left.pop(alike[0])
        pairs.append((holding, other))
    return pairs + [(None, holding) for holding in left.values()]


def _may_be(ours: Holding, theirs: Holding) -> bool:
    """A table may not show a market, and a fund has one code on and off the exchange."""
    same = symbol_of(ours.security) == symbol_of(theirs.security) and ours.account == theirs.account
    return same and (ours.account == "1105" or not market_of(ours.security) or not market_of(theirs.security))


def _holding_breaks(ours: Holding | None, theirs: Holding | None) -> Iterator[Break]:
    if ours is None or theirs is None:
        held = ours or theirs
        assert held
        worth = held.value + held.interest
        figures = (-worth, worth, None) if ours else (worth, None, worth)
        yield Break("missing", held.security, *figures)
        return
    code, value, interest = ours.security, ours.value, ours.interest
    if theirs.quantity != ours.quantity:
        value, interest = fen(theirs.quantity * (ours.price or ZERO)), fen(theirs.quantity * ours.accrued)
        yield Break("quantity", code, value + interest - ours.value - ours.interest, ours.quantity, theirs.quantity)
    elif theirs.cost not in (None, ours.cost, (ours.cost or ZERO) - ours.amortised):
        yield Break("cost", code, ZERO, ours.cost, theirs.cost)
    if theirs.value != value:
        yield Break("price", code, theirs.value - value, ours.price, theirs.price)
    if theirs.interest != interest:
        yield Break("interest", code, theirs.interest - interest, interest, theirs.interest)


def _pair_accounts(ours: Statement, theirs: Statement) -> list[AccountPair]:
    names: dict[str, Message] = {}

    def by_account(statement: Statement) -> Mapping[str, Decimal]:
        sums: dict[str, Decimal] = defaultdict(lambda: ZERO)
        for key, amount, _ in statement.balances:
            key = Key("2203") if key == Key("2204", "", key.subject) else key
            names.setdefault(key.account, key.account_name)
            sums[key.account] += amount
        return sums

    left, right = by_account(ours), by_account(theirs)
    return [AccountPair(code, names[code], left.get(code), right.get(code)) for code in sorted(names)]


def _account_breaks(pair: AccountPair) -> Iterator[Break]:
    if amount := (pair.theirs or ZERO) - (pair.ours or ZERO):
        cause = _ACCOUNT_CAUSES.get(pair.account, "balance" if pair.ours and pair.theirs else "missing")
        yield Break(cause, pair.account, amount, pair.ours, pair.theirs)


def _pair_classes(ours: Statement, theirs: Statement, terms: Terms) -> list[ClassPair]:
    stated = dict(theirs.classes)
    if len(ours.classes) == len(stated) == 1 and not stated.keys() & set(terms.classes):
        stated = dict(zip(ours.classes, stated.values(), strict=True))
    stated.pop("", None)
    for name, figures in stated.items():
        if terms.money:
            figures = stated[name] = _as_published(figures, terms.money)
        struck = ours.classes.get(name, _NO_CLASS)
        if figures.units == 0 or (struck.units and struck.unit_nav is None):  # no units, or valuation is suspended
            stated[name] = figures._replace(unit_nav=None)
        elif figures.unit_nav is not None:
            decimals = decimals_of([struck.unit_nav], terms.precision.decimals)
            published = round_to(figures.unit_nav, decimals, terms.precision.rounding)
            stated[name] = figures._replace(unit_nav=published)
    return [
        ClassPair(name, ours.classes.get(name, _NO_CLASS), stated.get(name, _NO_CLASS))
        for name in {**ours.classes, **stated}
    ]


def largest_deviation(ours: Statement, theirs: Statement, terms: Terms) -> Decimal:
    """That of the class which decides the verdict, with its sign."""
    return max((pair.deviation or ZERO for pair in _pair_classes(ours, theirs, terms)), key=abs, default=ZERO)


def _as_published(figures: ClassFigures, rules: Income) -> ClassFigures:
    """A money fund's table may leave out the unit NAV, which is always 1."""
    per_10k, weekly = figures.income_per_10k, figures.yield_7d
    return figures._replace(
        unit_nav=figures.unit_nav or Decimal(1),
        income_per_10k=per_10k and round_to(per_10k, rules.per_10k_decimals, rules.per_10k_rounding),
        yield_7d=weekly and round_to(weekly, rules.yield_decimals),
    )


def _shows(stated: Decimal, ours: Decimal) -> bool:
    """Whether it is our figure to the decimals that the manager prints, which are taken to be two at least."""
    places = min(max(places_of(stated), 2), 4)
    return round_to(stated, places) == round_to(ours, places)


def _money_breaks(classes: Sequence[ClassPair], *, has_cause: bool) -> Iterator[Break]:
    """A figure that the table leaves out is a break. One that differs is, unless some amount accounts for it."""
    for pair, figure in product(classes, _MONEY_FIGURES):
        ours, theirs = getattr(pair.ours, figure), getattr(pair.theirs, figure)
        if ours is not None and theirs != ours and (theirs is None or not has_cause):
            yield Break(figure, pair.name, ZERO, ours, theirs)


def _class_breaks(classes: Sequence[ClassPair], difference: Decimal) -> Iterator[Break]:
    """Each is worth nothing in itself, and is raised only where no other break accounts for it."""
    for name, ours, theirs in classes:
        if theirs.units is not None and theirs.units != ours.units:
            yield Break("units", name, ZERO, ours.units, theirs.units)
        elif not difference and theirs.net_assets is not None and theirs.net_assets != ours.net_assets:
            yield Break("class_split", name, ZERO, ours.net_assets, theirs.net_assets)
        elif theirs.unit_nav != ours.unit_nav and not _follows(theirs, ours, difference):
            yield Break("unit_nav", name, ZERO, ours.unit_nav, theirs.unit_nav)


def _follows(theirs: ClassFigures, ours: ClassFigures, difference: Decimal) -> bool:
    """Whether the manager's unit NAV differs only because its net assets do."""
    if not difference or theirs.unit_nav is None or not ours.units:
        return False
    if theirs.net_assets is None:
        return True
    last_digit = Decimal(1).scaleb(int(theirs.unit_nav.as_tuple().exponent))
    return abs(theirs.net_assets / ours.units - theirs.unit_nav) < last_digit


def _verdict(classes: Sequence[ClassPair], breaks: Sequence[Break], terms: Terms) -> str:
    worst = max((abs(pair.deviation or ZERO) for pair in classes), default=ZERO)
    if worst >= terms.review.announce_at:
        return "error_announce"
    if worst >= terms.review.report_at:
        return "error_report"
    if any(pair.is_in_error for pair in classes):
        return "error"
    return "differs" if breaks else "agreed"
