"""Invented securities, and a seeded random walk of their prices."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from random import Random
from typing import Any

from accounts.books.engine.records import Security
from custody.core.dates import add_months, days
from custody.core.money import round_to
from custody.core.securities import AssetClass, asset_class_of
from reporting.demo import cast

Row = dict[str, object]
MONEY_FUND = "998006.OF"

_BONDS = (
    ("019881.SH", "样例国债01", "国债", "财政部", "2.35", 2, 19, 84),
    ("288001.IB", "样例国债02", "国债", "财政部", "2.11", 1, 11, 60),
    ("288202.IB", "样例政金债03", "政策性金融债", "样例政策性银行", "2.48", 1, 7, 36),
    ("2880031.IB", "样例东湖银行债", "金融债", "样例东湖银行股份有限公司", "2.72", 1, 22, 36),
    ("2880042.IB", "样例西岭银行债", "金融债", "样例西岭银行股份有限公司", "2.66", 1, 4, 36),
    ("102880051.IB", "样例电力中票", "中期票据", "样例电力集团有限公司", "2.95", 1, 15, 60),
    ("188806.SH", "样例港务债", "公司债", "样例港务股份有限公司", "3.10", 1, 9, 60),
    ("148807.SZ", "样例轨交债", "公司债", "样例轨道交通有限公司", "2.88", 2, 5, 36),
    ("102880082.IB", "样例水务中票", "中期票据", "样例水务集团有限公司", "2.79", 1, 17, 36),
    ("102880093.IB", "样例高速中票", "中期票据", "样例高速公路有限公司", "3.02", 1, 2, 60),
)
_FUNDS = (
    ("998001.OF", "样例青松成长股票", "股票型基金", cast.PINE, cast.NORTH, "1.4820"),
    ("998002.OF", "样例长川价值股票", "股票型基金", cast.RIVER, cast.SOUTH, "2.1365"),
    ("998003.OF", "样例远山纯债", "债券型基金", cast.OTHER_MANAGER, cast.NORTH, "1.0871"),
    ("998004.OF", "样例远山灵活混合", "混合型基金", cast.OTHER_MANAGER, cast.SOUTH, "1.7244"),
    ("518805.SH", "样例宽基ETF", "股票型基金", cast.OTHER_MANAGER, cast.SOUTH, "3.912"),
    (MONEY_FUND, "样例远山货币", "货币市场基金", cast.OTHER_MANAGER, cast.NORTH, "1"),
)
_STOCKS = (("608801.SH", "样例能源", "18.42"), ("008802.SZ", "样例家电", "52.60"), ("608803.SH", "样例医药", "31.15"))
#: A day's drift and spread, in hundredths of a percent.
_WALKS = {AssetClass.BOND: (1, 14), AssetClass.FUND: (3, 70), AssetClass.STOCK: (3, 150)}


@dataclass(frozen=True)
class Market:
    securities: list[Row]
    terms: dict[str, Security]
    prices: dict[tuple[str, date], Decimal]
    incomes: dict[date, Decimal]
    actions: list[Row]

    def price_rows(self) -> Iterator[Row]:
        yield from ({"date": day, "security": code, "price": price} for (code, day), price in self.prices.items())
        yield from ({"date": day, "security": MONEY_FUND, "income_per_10k": n} for day, n in self.incomes.items())

    def fact_rows(self) -> Iterator[Row]:
        """What the limits ask of securities and banks."""
        since = add_months(min(day for _, day in self.prices), -36)
        sizes: dict[AssetClass, Row] = {
            AssetClass.BOND: {"issue_size": 30_000_000},
            AssetClass.STOCK: {"issue_size": 900_000_000, "tradable_shares": 600_000_000},
            AssetClass.FUND: {"fund_net_assets": 4_000_000_000, "inception": since},
        }
        for code, security in self.terms.items():
            shares = {"contract_stock_floor": 0, "recent_stock_share": 45} if "混合" in security.category else {}
            yield {"date": since, "security": code, **sizes[security.asset_class], **shares}
        for bank in cast.BANKS:
            yield {
                "date": since,
                "party": bank,
                "issuer_rating": "AAA",
                "custodian_bank": "是",
                "bank_net_assets": 10**11,
            }

    def codes(self, asset_class: AssetClass) -> list[str]:
        return [code for code, security in self.terms.items() if security.asset_class == asset_class]


def invent(trading_days: Sequence[date]) -> Market:
    random, first = Random(1), trading_days[0]
    market = Market([], {}, {}, {}, [])

    def add(code: str, name: str, category: str, price: Decimal, **facts: object) -> None:
        asset_class = asset_class_of(category)
        assert asset_class
        market.securities.append({"security": code, "name": name, "category": category, **facts})
        coupon: dict[str, Any] = {n: v for n, v in facts.items() if n in Security.__dataclass_fields__}
        market.terms[code] = Security(code, asset_class, category, **coupon)
        drift, spread = (1, 8) if category == "债券型基金" else _WALKS[asset_class]
        for day in () if code == MONEY_FUND else trading_days:
            step = Decimal(10_000 + drift + random.randint(-spread, spread)) / 10_000
            price = market.prices[code, day] = round_to(price * step, -int(price.as_tuple().exponent))

    for code, name, category, issuer, rate, per_year, age, life in _BONDS:
        start = add_months(first, -age)
        coupon = {"coupon_rate": Decimal(rate), "coupons_per_year": per_year, "start_date": start}
        price = Decimal(1_000_000 + random.randint(-4000, 16000)).scaleb(-4)
        add(code, name, category, price, issuer=issuer, rating="AAA", maturity_date=add_months(start, life), **coupon)
    for code, name, category, manager, custodian, nav in _FUNDS:
        add(code, name, category, Decimal(nav), fund_manager=manager, fund_custodian=custodian)
    for code, name, close in _STOCKS:
        add(code, name, "股票", Decimal(close), issuer=f"{name}股份有限公司")
    market.incomes.update(
        {day: Decimal(random.randint(3600, 4400)).scaleb(-4) for day in days(first, trading_days[-1])}
    )
    for code, index, cash in (("608801.SH", 20, "0.21"), ("998003.OF", 30, "0.002")):
        dates = {"ex_date": trading_days[index], "pay_date": trading_days[index + 1]}
        market.actions.append({"security": code, "cash_per_share": Decimal(cash), **dates})
    return market
