"""A sample fund's invented business, as rows of the plain tables."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from random import Random

from accounts.books.engine import bonds
from accounts.books.engine.state import ClassNav
from custody.core.dates import DAY
from custody.core.money import ZERO, fen
from custody.core.securities import AssetClass, market_of
from funds.terms import Terms
from reporting.demo.cast import BANKS, SampleFund
from reporting.demo.market import Market, Row


def trades(fund: SampleFund, terms: Terms, market: Market, days: Sequence[date]) -> Iterator[Row]:
    """The portfolio is bought in the first week, and a tenth of one holding is sold or added every few days."""
    random = Random(fund.code)
    if terms.category == "bond":
        weights = dict.fromkeys(market.codes(AssetClass.BOND), 8)
    else:
        weights = dict.fromkeys(market.codes(AssetClass.FUND), 14) | dict.fromkeys(market.codes(AssetClass.STOCK), 2)
    lots = {
        code: fund.size * weight // 100 // market.prices.get((code, days[0]), 1) // 1000
        for code, weight in weights.items()
    }
    deals = [(1 + number % 4, code, "买入", lots[code] * 1000) for number, code in enumerate(lots)]
    for index in range(8, len(days) - 2, 4):
        code = random.choice(list(lots))
        deals.append((index, code, ("卖出", "买入")[index // 4 % 2], lots[code] * 100))
    for number, (index, code, side, quantity) in enumerate(sorted(deals), 1):
        yield trade(fund, market, number, days[index:], code, side, quantity)


def trade(
    fund: SampleFund, market: Market, number: int, days: Sequence[date], code: str, side: str, quantity: Decimal | int
) -> Row:
    """On the first of the days."""
    day, price = days[0], market.prices.get((code, days[0]), Decimal(1))
    interbank, security = market_of(code) == "IB", market.terms[code]
    accrued = bonds.accrued(security, day - DAY if interbank else day) if security.bears_interest else ZERO
    return {
        "reference": f"T{number:05}",
        "fund": fund.code,
        "trade_date": day,
        "settlement_date": day if interbank else days[1],
        "security": code,
        "side": side,
        "quantity": quantity,
        "price": price,
        "accrued_interest": fen(quantity * accrued),
        "charges": ZERO if market_of(code) == "OF" else fen(quantity * price / 100_000),
        **({"counterparty": BANKS[1], "settlement_method": "券款对付"} if interbank else {}),
    }


def placements(fund: SampleFund, terms: Terms, days: Sequence[date]) -> Iterator[Row]:
    deals = [("逆回购", 6, days[11], 3, "1.62")]
    if terms.category == "bond":
        deals += [
            ("定期存款", 3, days[3] + 182 * DAY, 10, "1.85"),
            ("正回购", len(days) - 4, days[-4] + 14 * DAY, 5, "1.58"),
        ]
    for number, (kind, index, maturity, percent, rate) in enumerate(deals, 1):
        yield {
            "reference": f"P{number:03}",
            "fund": fund.code,
            "type": kind,
            "counterparty": BANKS[0],
            "settlement_method": "" if kind == "定期存款" else "券款对付",
            "start_date": days[index],
            "maturity_date": maturity,
            "principal": fund.size * percent // 100,
            "rate": Decimal(rate),
            "basis": 360 if kind == "定期存款" else 365,
        }


def flow(fund: SampleFund, name: str, kind: str, dates: Sequence[date], units: Decimal, amount: Decimal) -> Row:
    return {
        "reference": f"F{dates[0]:%m%d}{name}",
        "fund": fund.code,
        "share_class": name,
        **dict(zip(("application_date", "confirmation_date", "settlement_date"), dates, strict=True)),
        "type": kind,
        "units": units,
        "amount": amount,
        "fee_to_fund": fen(amount / 800) if kind == "赎回" else ZERO,
    }


def launch(fund: SampleFund, terms: Terms, day: date) -> Iterator[Row]:
    shares = [100] if len(terms.classes) == 1 else [78, 22]
    for name, share in zip(terms.classes, shares, strict=True):
        amount = fen(Decimal(fund.size * share) / 100 + Decimal(Random(fund.code + name).randint(0, 10**7)) / 100)
        yield flow(fund, name, "认购", [day] * 3, amount, amount)


def orders(fund: SampleFund, navs: Mapping[str, ClassNav], dates: Sequence[date]) -> Iterator[Row]:
    """One order in each class, at the NAV of its day of application."""
    random = Random(f"{fund.code}{dates[0]}")
    for name, nav in navs.items():
        units = fen(nav.units * random.randint(5, 90) / 10_000)
        yield flow(fund, name, random.choice(["申购", "申购", "赎回"]), dates, units, fen(units * (nav.unit_nav or 1)))
