"""Starting a book from a valuation table, to the fen."""

from datetime import date
from decimal import Decimal

from accounts.books.engine.capital import units_key
from accounts.books.engine.chart import AMORTISED, COST, GAIN, INTEREST, REALISED, UNREALISED, Key
from accounts.books.engine.ledger import Ledger
from accounts.books.engine.records import Entry, Inputs, Line, Source
from accounts.books.engine.state import ClassNav, Earning, Mark, State, net_assets
from accounts.valuation.rules.statement import Holding, Statement
from custody.core.messages import Refusal, msg
from custody.core.money import ZERO, allocate, fen, round_to, total
from funds.terms import Terms


def class_names(statement: Statement, terms: Terms) -> list[str]:
    """The table's classes, as the terms call them where there is only one."""
    lone = len(statement.classes) == len(terms.classes) == 1
    return list(terms.classes) if lone else [name or "A" for name in statement.classes]


def open_book(statement: Statement, day: date, file: int, inputs: Inputs) -> tuple[list[Entry], State]:
    """A table does not divide profit, so the gain on holdings is taken as unrealised and the rest as realised."""
    ledger, terms = Ledger(State(day), inputs), inputs.terms_on(day)
    lines, marks = [], {}
    for holding in statement.holdings:
        source = Source(file, holding.row or 0)
        cost = holding.value if holding.cost is None else holding.cost
        rest = AMORTISED if terms.money and holding.account in ("1103", "1104") else GAIN
        for detail, amount in ((COST, cost), (rest, holding.value - cost), (INTEREST, holding.interest)):
            key = Key(holding.account, detail, holding.security)
            lines.append(Line(key, amount, holding.quantity if detail == COST else ZERO, source))
        marks[holding.security] = Mark(_price(holding), day, round_to(holding.interest / holding.quantity, 12), source)
    gain = total(line.amount for line in lines if line.key.detail == GAIN)
    lines += [Line(key, amount, source=Source(file, row or 0)) for key, amount, row in statement.balances]
    classes = _classes(statement, terms, gain)
    lines += [Line(units_key(name), -nav.units, nav.units) for name, nav in classes.items()]
    ledger.post("opening", "", [*lines, Line(Key("4104", UNREALISED), -gain)], Key("4104", REALISED))
    if (computed := net_assets(ledger.balances)) != statement.net_assets:
        raise Refusal(
            msg(
                "Net assets are shown as {stated}, but the accounts add up to {computed}.",
                stated=statement.net_assets,
                computed=computed,
            )
        )
    earnings = _earnings(statement, terms)
    return ledger.entries, State(day, ledger.balances, ledger.quantities, (), marks, classes, earnings=earnings)


def _earnings(statement: Statement, terms: Terms) -> dict[str, Earning]:
    """A money fund's published figures. The day's income is not in the table, and is worked back from them."""
    stated = zip(class_names(statement, terms), statement.classes.values(), strict=True) if terms.money else ()
    return {
        name: Earning(fen(units * per_10k / 10_000), units, [per_10k], figures.yield_7d)
        for name, figures in stated
        if (units := figures.units) and (per_10k := figures.income_per_10k) is not None
    }


def _price(holding: Holding) -> Decimal:
    """A printed price may be rounded or in Hong Kong dollars. The value stays as it is until a new price comes."""
    if holding.price and fen(holding.quantity * holding.price) == holding.value:
        return holding.price
    return round_to(holding.value / holding.quantity, 14)


def _classes(statement: Statement, terms: Terms, gain: Decimal) -> dict[str, ClassNav]:
    stated = dict(zip(class_names(statement, terms), statement.classes.values(), strict=True))
    worth = {name: figures.net_assets or ZERO for name, figures in stated.items()}
    if any(figures.net_assets is None for figures in stated.values()):
        weights = {name: (figures.units or ZERO) * (figures.unit_nav or ZERO) for name, figures in stated.items()}
        worth = allocate(statement.net_assets, weights) if all(weights.values()) else worth
    if total(worth.values()) != statement.net_assets or not all(figures.units for figures in stated.values()):
        raise Refusal(msg("Each class needs its units and net assets, and they must add up to the fund's."))
    gains, precision = allocate(gain, worth), terms.precision
    priced = {name: figures.units or ZERO for name, figures in stated.items()} if terms.money else worth
    return {
        name: ClassNav(
            worth[name], units, round_to(priced[name] / units, precision.decimals, precision.rounding), gains[name]
        )
        for name, figures in stated.items()
        if (units := figures.units)
    }
