"""Every figure of a report, from the custodian's record. What the record cannot give is left out, never made zero."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from accounts.books.engine.fees import ACCOUNTS as FEE_ACCOUNTS
from accounts.books.engine.state import State
from custody.core.money import ZERO, fen, total
from reporting.periodic.rules import classes, growth, lines, portfolio, statements
from reporting.periodic.rules.classes import NO_UNITS, Close, ratio
from reporting.periodic.rules.layout import HOLDINGS, Figures, Layout, Place
from reporting.periodic.rules.portfolio import Named
from reporting.periodic.rules.statements import Distribution, Stretch

Found = Iterator[tuple[Place, Decimal | None]]


@dataclass(frozen=True)
class Record:
    """A stretch or a state is None where it reaches back before the books were taken on."""

    closing: State
    stretch: Stretch | None
    #: Every valuation day through the period's last, and every distribution.
    closes: Sequence[Close]
    distributions: Sequence[Distribution]
    #: Whether the books go back to the fund's launch.
    from_launch: bool
    securities: Mapping[str, Named] = field(default_factory=dict)
    year_end: State | None = None
    year_before: Stretch | None = None
    #: The count and the units of the holders on the period's register, by their type. The empty type is unknown.
    holders: Mapping[str, tuple[int, Decimal]] | None = None


def compute(layout: Layout, record: Record) -> Figures:
    found = [*_statements(record), *_portfolio(record), *_fees(layout, record), *_holders(record)]
    for name in layout.classes:
        found += [
            *_of_class(layout, record, name),
            *(_returns if layout.carry_forward else _growth)(layout, record, name),
        ]
    return dict(found)


def _column(table: str, column: str, amounts: Mapping[str, Decimal | None]) -> Found:
    return ((Place(table, line, column), amount) for line, amount in amounts.items())


def _statements(record: Record) -> Found:
    for column, state in (("now", record.closing), ("before", record.year_end)):
        if state:
            yield from _column("balance", column, statements.balance_sheet(state))
    for column, table, stretch in (
        ("now", "changes", record.stretch),
        ("before", "changes_before", record.year_before),
    ):
        if stretch:
            yield from _column("profit", column, statements.income_statement(stretch))
            for line, equity in statements.changes_in_net_assets(stretch).items():
                for part, amount in (equity._asdict() | {"total": total(equity)}).items():
                    yield Place(table, line, part), amount


def _portfolio(record: Record) -> Found:
    state, held = record.closing, portfolio.holdings(record.closing)
    allocation = portfolio.allocation(state)
    for table, values, whole in (
        ("allocation", allocation, allocation["total"]),
        ("bonds", portfolio.bonds_by_kind(held, record.securities), state.net_assets),
        (HOLDINGS, {each.code: each.value for each in held}, state.net_assets),
    ):
        yield from _column(table, "value", values)
        yield from _column(table, "percent", {line: ratio(100 * value, whole, 2) for line, value in values.items()})
    yield from _column(HOLDINGS, "quantity", {each.code: fen(each.quantity) for each in held})


def _fees(layout: Layout, record: Record) -> Found:
    fees: list[tuple[str, str | None]] = [(line.key, None) for line in lines.FEES]
    for kind, name in (*fees, *(("sales_service", name) for name in layout.classes)):
        (expense, payable), line = FEE_ACCOUNTS[kind], f"{kind} {name}" if name else kind
        owed = {key: amount for key, amount in record.closing.balances.items() if key.account == payable}
        # A fee that was taken on from a valuation table stands in one sum, which names no class.
        if not name or all(key.subject in layout.classes for key in owed):
            own = total(amount for key, amount in owed.items() if name in (None, key.subject))
            yield Place("fees", line, "payable"), ZERO - own
        if record.stretch:
            yield Place("fees", line, "charged"), ZERO - record.stretch.moved(expense, name)


def _holders(record: Record) -> Found:
    if record.holders is None:
        return
    count, units = sum(n for n, _ in record.holders.values()), total(held for _, held in record.holders.values())
    found = {"count": Decimal(count), "mean": ratio(units, Decimal(count), 2)}
    for kind in () if "" in record.holders else ("institution", "individual"):
        _, held = record.holders.get(kind, (0, ZERO))
        found |= {kind: held, f"{kind}_percent": ratio(100 * held, units, 2)}
    yield from _column("holders", "now", found)


def _of_class(layout: Layout, record: Record, name: str) -> Found:
    nav, stretch, first = record.closing.classes.get(name, NO_UNITS), record.stretch, layout.span.first
    yield from _column("indicators", name, classes.at_the_end(nav, layout.decimals))
    yield Place("units", "closing", name), nav.units
    if stretch:
        yield from _column("indicators", name, classes.earnings(stretch, record.closes, name, first))
        yield from _column("units", name, classes.dealings(stretch, name))
        prices = classes.prices(record.closes, stretch.distributions, name, from_launch=False)
        paid = {
            "for_ten": ratio(10 * total(price.paid for price in prices), Decimal(1), 4),
            "amount": total(each.amount for each in stretch.distributions if each.share_class == name),
        }
        yield from _column("distributions", name, paid)


def _growth(layout: Layout, record: Record, name: str) -> Found:
    prices = classes.prices(record.closes, record.distributions, name, from_launch=record.from_launch)
    trading = {close.date for close in record.closes if close.is_trading_day}
    for line, eve in layout.windows.items():
        if record.from_launch or record.closes[0].date <= eve:
            shown = growth.window(prices, eve)
            daily = [*shown[:1], *(price for price in shown[1:] if price.date in trading or price.paid)]
            yield Place("growth", line.key, name), growth.growth(shown) if shown else ZERO
            yield Place("deviation", line.key, name), growth.deviation(daily) if len(shown) > 1 else ZERO


def _returns(layout: Layout, record: Record, name: str) -> Found:
    """A money fund's unit NAV stays at par, so its growth is what it has paid."""
    for line, eve in layout.windows.items():
        if record.from_launch or record.closes[0].date <= eve:
            earned = {c.date: c.per_10k[name] for c in record.closes if c.date > eve and name in c.per_10k}
            yield Place("growth", line.key, name), growth.money_return(earned, layout.carry_forward)
            yield Place("deviation", line.key, name), growth.money_deviation(earned)
