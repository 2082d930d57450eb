"""Times the pure engine: all limits on a fund of 300 holdings, and those across a manager's funds as they multiply.

    python benchmarks/limits.py

Each time is a median. It starts from a day's balances and reference data in memory, and ends with the findings.
"""

import json
import statistics
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from random import Random

from accounts.books.engine.chart import BANK
from accounts.valuation.rules.statement import Balance, Holding, Statement
from custody.core.calendars import Calendar
from custody.core.securities import asset_class_of
from funds import terms
from reporting.supervision.rules import episodes, periods
from reporting.supervision.rules.building import Builder, Trade
from reporting.supervision.rules.judging import judge_all
from reporting.supervision.rules.measures import Measurer, Pool
from reporting.supervision.rules.portfolio import Portfolio
from reporting.supervision.rules.reference import Reference, Security

DAY, HOLDINGS, TRADES = date(2025, 6, 30), 300, 50
CATEGORIES = (
    "股票",
    "股票",
    "国债",
    "公司债",
    "中期票据",
    "短期融资券",
    "同业存单",
    "资产支持证券",
    "混合型基金",
    "债券型基金",
)
FACTS = {
    **dict.fromkeys(("issue_size", "tradable_shares", "fund_net_assets", "originator_total"), Decimal(10**10)),
    **dict.fromkeys(("contract_stock_floor", "recent_stock_share"), Decimal(60)),
    **dict.fromkeys(("start_date", "inception"), date(2023, 1, 1)),
    **dict.fromkeys(("rating", "issuer_rating"), "AAA"),
}


def security(number: int) -> Security:
    category = CATEGORIES[number % len(CATEGORIES)]
    facts = FACTS | {"maturity_date": DAY + timedelta(1 + number % 400)}
    return Security(f"证券{number}", asset_class_of(category), (category,), f"发行人{number // 2}", facts)


MARKET = {f"{600000 + number}.SH": security(number) for number in range(3000)}


def day_of(seed: int, agreed: terms.Terms) -> Callable[[], Portfolio]:
    """One holding is a sixth of the fund, so that a breach's cause has to be worked out too."""
    random = Random(seed)
    allowed = [code for code, each in MARKET.items() if not agreed.money or each.asset_class.bears_interest]
    codes = random.sample(allowed, HOLDINGS)
    values = [Decimal(random.randint(10**7, 5 * 10**8)).scaleb(-2) for _ in codes[1:]]
    values.insert(0, sum(values) / 5)
    holdings = [
        Holding(code, code, "1102", Decimal(10_000), None, None, n) for code, n in zip(codes, values, strict=True)
    ]
    statement = Statement(holdings, [Balance(BANK, Decimal(10**8))], {}, sum(values) + 10**8)
    trades = [Trade(f"T{n}", code, "buy", Decimal(100), Decimal(10)) for n, code in enumerate(codes[:TRADES])]

    def portfolio() -> Portfolio:
        builder = Builder(DAY, Reference({code: MARKET[code] for code in codes}))
        held = builder.portfolio(statement, Calendar(), periods.traits_on(agreed, (), DAY))
        by_code = {position.code: position for position in held.positions}
        return replace(held, deals=[builder.deal(trade, by_code) for trade in trades])

    return portfolio


def milliseconds(work: Callable[[], object], runs: int) -> float:
    times = []
    for _ in range(runs):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return round(1000 * statistics.median(times), 1)


def one_fund(name: str) -> float:
    build = day_of(0, agreed := terms.bundled(name))

    def work() -> object:
        fund = Measurer(build())
        return episodes.findings(judge_all(agreed, fund, Pool([fund])))

    return milliseconds(work, 31)


def for_each_of(count: int) -> float:
    agreed = terms.bundled("dongfanghong-xinhe")
    portfolios = [day_of(seed, agreed)() for seed in range(count)]

    def work() -> None:
        pool = Pool([Measurer(portfolio) for portfolio in portfolios])
        for fund in pool.members:
            episodes.findings(judge_all(agreed, fund, pool, "manager"))

    return round(milliseconds(work, 3) / count, 1)


if __name__ == "__main__":
    funds = {name: one_fund(name) for name in terms.bundled_names()}
    pooled = {count: for_each_of(count) for count in (10, 100, 400)}
    print(json.dumps({"limits_ms": max(funds.values()), "by_terms": funds, "pooled_ms_per_fund": pooled}))
