"""The Hong Kong dollar's invented rates, and a stock that one sample fund buys through Stock Connect."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from random import Random

from custody.formats import layouts
from custody.formats.facts import FACTS
from custody.formats.tables import Layout
from reporting.demo.market import Row

#: The fund whose terms allow it.
HOLDER = "980002"
_STOCK, _SHARES = "08808.HK", 60_000
#: By their numbers: the day of the purchase, and one on which Hong Kong is shut, so that only the rate moves.
_BOUGHT, _HOLIDAY = 14, -3


def _walk(days: Sequence[date], first: int, spread: int, places: int) -> dict[date, Decimal]:
    random, figure = Random(first), first
    return {day: Decimal(figure := figure + random.randint(-spread, spread)).scaleb(-places) for day in days}


def rates(days: Sequence[date]) -> list[Row]:
    return [{"date": day, "hkd": rate} for day, rate in _walk(days, 91_250, 90, 5).items()]


def holding(days: Sequence[date]) -> Iterator[tuple[str, Layout, list[Row]]]:
    """The files that it takes, each with its name."""
    stock, closes = {"security": _STOCK}, _walk(days, 3_640, 50, 2)
    quotes = {
        day: stock | {"price": closes[day], "currency": "港币", "exchange_rate": rate["hkd"]}
        for day, rate in zip(days, rates(days), strict=True)
    }
    named = {"name": "样例电讯", "category": "股票", "issuer": "样例电讯控股有限公司"}
    sizes = {"date": days[0], "issue_size": 2_000_000_000, "tradable_shares": 2_000_000_000}
    deal = {"reference": "H00001", "fund": HOLDER, "side": "买入", "quantity": _SHARES}
    dates = {"trade_date": days[_BOUGHT], "settlement_date": days[_BOUGHT + 2]}
    yield "港股通证券信息", layouts.SECURITIES, [{**stock, **named}]
    yield "港股通监督数据", FACTS, [{**stock, **sizes}]
    yield "港股通行情", layouts.PRICES, [{"date": day, **quotes[day]} for day in days if day != days[_HOLIDAY]]
    yield f"港股通成交_{HOLDER}", layouts.TRADES, [{**quotes[days[_BOUGHT]], **deal, **dates}]
