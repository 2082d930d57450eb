"""A valuation table's own arithmetic."""

import re
from collections.abc import Iterator
from decimal import Decimal

from custody.core.messages import Problem, msg
from custody.core.money import fen, places_of, round_to, total
from custody.core.securities import market_of
from custody.formats.valuation.positions import repeats_gain
from custody.formats.valuation.records import AccountRow, ClassFigures, ValuationTable

# Where a Hong Kong price comes without its rate, the yuan value must still lie in this band of it.
_HKD_BAND = (Decimal("0.75"), Decimal("1.05"))


def find_inconsistencies(table: ValuationTable, rows: list[AccountRow]) -> Iterator[Problem]:
    held = {row for position in table.positions for row in position.rows}
    with_gains = {row.parent for row in rows if repeats_gain(row)}
    for row in rows:
        if row.children:
            yield from _check_children(row, beside_gain=row.parent in with_gains)
            yield from _check_quantity(row, held)
    for position in table.positions:
        for row in position.rows:
            yield from _check_holding(row, in_hong_kong=market_of(position.security) == "HK")
    yield from _check_totals(table)
    # Some houses print one class's unit NAV on the fund's own row.
    if table.whole.unit_nav not in [figures.unit_nav for figures in table.classes]:
        yield from _check_unit_nav(table.whole)
    for figures in table.classes:
        yield from _check_unit_nav(figures)
    yield from _check_title(table)


def _check_children(row: AccountRow, *, beside_gain: bool) -> Iterator[Problem]:
    # A gain row counts where it stands alone (a derivative's), and repeats its neighbours elsewhere.
    without_gains = total(child.value for child in row.children if not repeats_gain(child))
    without_99 = total(child.value for child in row.children if not child.code.endswith("99"))
    if beside_gain and _lists_costs_only(row):
        return
    if row.value not in (without_gains, without_99, total(child.value for child in row.children)):
        message = msg(
            "Account {code} shows {stated}, but the rows under it add up to {computed}.",
            code=row.code,
            stated=row.value,
            computed=without_gains,
        )
        yield Problem(message, row.row)


def _check_quantity(row: AccountRow, held: set[AccountRow]) -> Iterator[Problem]:
    if row.quantity and held.issuperset(row.children):
        computed = total(child.quantity or Decimal(0) for child in row.children)
        if computed != row.quantity:
            message = msg(
                "Account {code} shows a quantity of {stated}, but the rows under it add up to {computed}.",
                code=row.code,
                stated=row.quantity,
                computed=computed,
            )
            yield Problem(message, row.row)


def _lists_costs_only(row: AccountRow) -> bool:
    """A derivative's contracts of no cost stand only under the gain row beside it, so only the costs add up."""
    return row.code.startswith("3") and row.cost == total(c.cost or Decimal(0) for c in row.children)


def _check_holding(row: AccountRow, *, in_hong_kong: bool) -> Iterator[Problem]:
    if row.price and row.quantity and (product := row.quantity * row.price) != row.value:
        # A printed price is rounded, so the product is good only to half its last digit on every unit.
        slack = abs(row.quantity) * Decimal(5).scaleb(-max(places_of(row.price), 2) - 1) + Decimal("0.01")
        fits = abs(product - row.value) <= slack
        if row.exchange_rate and row.exchange_rate != 1:  # the printed rate is rounded too
            slack += abs(product) * Decimal(5).scaleb(-max(places_of(row.exchange_rate), 4) - 1)
            fits = fits or abs(product * row.exchange_rate - row.value) <= slack
        elif in_hong_kong and not row.exchange_rate:
            fits = fits or _HKD_BAND[0] <= row.value / product <= _HKD_BAND[1]
        if not fits:
            message = msg(
                "{name}: quantity × price is {computed}, but the value shown is {stated}.",
                name=row.name,
                computed=f"{product * (row.exchange_rate or 1):.2f}",
                stated=row.value,
            )
            yield Problem(message, row.row)
    if row.gain and row.cost is not None and row.value - row.cost != row.gain:
        message = msg(
            "{name}: value less cost is {computed}, but the gain shown is {stated}.",
            name=row.name,
            computed=row.value - row.cost,
            stated=row.gain,
        )
        yield Problem(message, row.row)


def _check_totals(table: ValuationTable) -> Iterator[Problem]:
    whole = table.whole
    row = whole.rows.get("net_assets")
    accounts = total(account.sign * account.value for account in table.accounts)
    if accounts != whole.net_assets:
        message = msg(
            "Net assets are shown as {stated}, but the accounts add up to {computed}.",
            stated=whole.net_assets,
            computed=accounts,
        )
        yield Problem(message, row)
    if whole.total_assets is not None and whole.total_liabilities is not None:
        difference = whole.total_assets - whole.total_liabilities
        if difference != whole.net_assets:
            message = msg(
                "Net assets are shown as {stated}, but assets less liabilities are {computed}.",
                stated=whole.net_assets,
                computed=difference,
            )
            yield Problem(message, row)
    for name in ("net_assets", "units"):
        parts = [getattr(figures, name) for figures in table.classes]
        if parts and None not in parts and total(parts) != getattr(whole, name):
            message = msg(
                "The fund's total is shown as {stated}, but its classes add up to {computed}.",
                stated=getattr(whole, name),
                computed=fen(total(parts)),
            )
            yield Problem(message, whole.rows.get(name))


def _check_unit_nav(figures: ClassFigures) -> Iterator[Problem]:
    if not figures.units or figures.net_assets is None or figures.unit_nav is None:
        return
    if figures.income_per_10k is not None and figures.unit_nav == 1:  # a money fund's, whatever income is unpaid
        return
    exact = figures.net_assets / figures.units
    # The table does not say how its fund rounds, and a number cell drops trailing zeros.
    fewest = min(max(places_of(figures.unit_nav), 3), 8)
    readings = {round_to(exact, n, mode) for n in {fewest, max(fewest, 4)} for mode in ("half_up", "truncate")}
    if figures.unit_nav not in readings:
        message = msg(
            "The unit NAV is shown as {stated}, but net assets over units are {computed}.",
            stated=figures.unit_nav,
            computed=round_to(exact, max(fewest, 4)),
        )
        yield Problem(message, figures.rows.get("unit_nav"))


def _check_title(table: ValuationTable) -> Iterator[Problem]:
    for title in table.titles:
        found = re.match(r"(?:基金)?单位净值\s*[:：]\s*(\d+\.\d+)", title)
        if found and table.whole.unit_nav is not None and Decimal(found[1]) != table.whole.unit_nav:
            message = msg(
                "The unit NAV is {stated} here, but {other} in the title.", stated=table.whole.unit_nav, other=found[1]
            )
            yield Problem(message, table.whole.rows.get("unit_nav"))
