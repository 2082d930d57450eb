"""A large custodian's invented market and funds, as the rows of its files. The same arguments give the same rows."""

import csv
import io
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from random import Random
from zlib import crc32

from accounts.books.engine import bonds, records
from custody.core.dates import add_months
from custody.core.money import ZERO, fen, round_to
from custody.core.securities import asset_class_of
from custody.formats import layouts
from custody.formats.tables import Layout
from funds import terms
from funds.terms import answers

Row = dict[str, object]
CUSTODIAN = "样例托管银行"
HOLDINGS, TRADES, FUNDS_A_MANAGER = 300, 50, 20
COUNTERPARTIES = [f"样例交易对手{number:02}" for number in range(40)]
_OTHER_PARTIES = {"fund_manager": "样例其他管理人", "fund_custodian": "样例其他银行"}
_SIZE = Decimal(2_000_000_000)

#: For each sort of security: its category, its first code, its market, and how many there are.
_SORTS = {
    "stock": ("股票", 600_000, "SH", 2000),
    "equity_fund": ("股票型基金", 700_000, "OF", 600),
    "bond_fund": ("债券型基金", 710_000, "OF", 900),
    "treasury": ("国债", 100_000, "SH", 500),
    "note": ("中期票据", 102_000_000, "IB", 2000),
    "bill": ("政策性金融债", 2_400_000, "IB", 300),
    "paper": ("短期融资券", 42_000_000, "IB", 700),
}
#: For each agreement and sort of security: how many are held, and their percentage of the fund.
_MIXES = {
    "dongfanghong-xinhe": {"equity_fund": (120, 60), "bond_fund": (120, 32), "stock": (40, 1), "note": (20, 1)},
    "gongyin-jiazhi": {"equity_fund": (60, 15), "bond_fund": (180, 77), "stock": (30, 1), "note": (30, 1)},
    "huaan-niannianying": {"treasury": (60, 25), "note": (240, 66)},
    "fangzheng-huli": {"treasury": (60, 25), "note": (240, 66)},
    "guojin-xinying": {"bill": (100, 40), "paper": (200, 50)},
}


def as_csv(layout: Layout, rows: Iterable[Row]) -> bytes:
    rows = list(rows)
    columns = [column for column in layout.columns if any(column.name in row for row in rows)]
    text = io.StringIO()
    csv.writer(text).writerows(
        [[column.heading for column in columns], *([row.get(c.name, "") for c in columns] for row in rows)]
    )
    return text.getvalue().encode()


class Market:
    """7,000 securities, as of the funds' first day."""

    def __init__(self, first: date) -> None:
        self.first, self.rows, self.terms, self.codes = first, list[Row](), dict[str, records.Security](), {}
        for sort, (category, start, market, count) in _SORTS.items():
            self.codes[sort] = [f"{start + number}.{market}" for number in range(count)]
            for number, code in enumerate(self.codes[sort]):
                coupon = self._coupon(sort, number) if asset_class_of(category).bears_interest else {}
                issuer = {"treasury": "财政部", "bill": "样例政策性银行"}.get(sort, f"样例公司{number // 2:04}")
                about = _OTHER_PARTIES if "fund" in sort else {"issuer": issuer}
                self.rows.append({"security": code, "name": f"样例{code[:-3]}", "category": category} | about | coupon)
                self.terms[code] = records.Security(code, asset_class_of(category), category, **coupon)

    def _coupon(self, sort: str, number: int) -> Row:
        is_short = sort in ("bill", "paper")
        maturity = self.first + timedelta(20 + number % 150 if is_short else 2200 + number % 900)
        start = add_months(maturity, -12 if is_short else -120)
        rate = Decimal(180 + number % 150) / 100
        return {"coupon_rate": rate, "coupons_per_year": 1, "start_date": start, "maturity_date": maturity}

    def narrow_to(self, codes: Collection[str]) -> None:
        """Its files then name no others."""
        self.rows = [row for row in self.rows if row["security"] in codes]
        self.terms = {code: self.terms[code] for code in codes}

    def facts(self) -> Iterator[Row]:
        since = add_months(self.first, -36)
        for sort, codes in self.codes.items():
            if "fund" in sort:
                stated = {"fund_net_assets": 4 * 10**9, "inception": since}
            elif sort == "stock":
                stated = {"issue_size": 9 * 10**8, "tradable_shares": 6 * 10**8}
            else:
                stated = {
                    "issue_size": 5 * 10**7,
                    "issuer_rating": "AAA",
                    "rating": "A-1" if sort == "paper" else "AAA",
                }
            yield from ({"date": since, "security": code, **stated} for code in codes if code in self.terms)

    def price(self, code: str, day: date) -> Decimal:
        security, noise = self.terms[code], crc32(f"{code}{day}".encode()) % 201 - 100
        if security.bears_interest:
            return Decimal(
                1_000_000 + noise * (1 if security.category in ("政策性金融债", "短期融资券") else 20)
            ).scaleb(-4)
        usual = Decimal(100 + crc32(code.encode()) % 200) / (10 if security.category == "股票" else 100)
        return round_to(usual * (10_000 + noise) / 10_000, 2 if security.category == "股票" else 4)

    def prices(self, day: date) -> bytes:
        rows = ({"date": day, "security": code, "price": self.price(code, day)} for code in self.terms)
        return as_csv(layouts.PRICES, rows)


@dataclass(frozen=True)
class Fund:
    """The five agreements take turns. One fund in fifty holds too much of one security."""

    market: Market
    number: int

    @property
    def code(self) -> str:
        return f"{950_000 + self.number}"

    @property
    def name(self) -> str:
        return f"样例第{self.number}号基金"

    @property
    def manager(self) -> str:
        return f"样例管理人{self.number // FUNDS_A_MANAGER:02}"

    @property
    def kind(self) -> str:
        return list(_MIXES)[self.number % len(_MIXES)]

    @cached_property
    def terms(self) -> terms.Terms:
        """With no build-up period, so that every ratio binds from the first day."""
        agreed = terms.bundled(self.kind)
        agreed = answers.answered(agreed, Decimal("0.80"), ["A"]) if agreed.has_fee("unstated") else agreed
        bound = agreed.supervision.model_copy(update={"build_up_months": 0})
        return agreed.model_copy(update={"fund_name": self.name, "manager": self.manager, "supervision": bound})

    @cached_property
    def holdings(self) -> dict[str, Decimal]:
        random, held = Random(self.number), {}
        for sort, (count, percent) in _MIXES[self.kind].items():
            for code in random.sample(self.market.codes[sort], count):
                worth = _SIZE * percent / 100 / count
                held[code] = worth / self.market.price(code, self.market.first) // 100 * 100
        if self.number % 50 == 2:
            held = {code: n * 85 // 10_000 * 100 for code, n in held.items()} | {code: _SIZE * 11 / 10_000}
        assert len(held) == HOLDINGS
        return held

    def trades(self, day: date, following: date) -> list[records.Trade]:
        """The first day buys the portfolio. Each later one makes 25 purchases and 25 sales within it."""
        if day == self.market.first:
            deals = [(code, "buy", quantity) for code, quantity in self.holdings.items()]
        else:
            codes = Random(f"{self.number}{day}").sample(list(self.holdings), TRADES)
            deals = [(code, ("buy", "sell")[n % 2], self.holdings[code] // 2000 * 10) for n, code in enumerate(codes)]
        return [self._trade(n, day, following if n >= len(deals) - TRADES else day, *d) for n, d in enumerate(deals)]

    def _trade(self, n: int, day: date, settles: date, code: str, side: str, quantity: Decimal) -> records.Trade:
        security, price = self.market.terms[code], self.market.price(code, day)
        interest = fen(quantity * bonds.accrued_before(security, day)) if security.bears_interest else ZERO
        charges = fen(quantity * price / 100_000)
        return records.Trade(f"T{day:%Y%m%d}{n:03}", day, settles, code, side, quantity, price, interest, charges)

    def flows(self, before: date, day: date, following: date) -> list[records.Flow]:
        """The offering, and then a subscription and a redemption for each class."""
        classes = self.terms.classes
        if day == self.market.first:
            part = fen(_SIZE / len(classes))
            return [records.Flow(f"F{name}", name, day, day, day, "initial", part, part) for name in classes]
        orders = [(name, kind, Decimal(n)) for name in classes for kind, n in _ORDERS.items()]
        return [
            records.Flow(f"F{day:%Y%m%d}{n}", name, before, day, following, kind, units, units)
            for n, (name, kind, units) in enumerate(orders)
        ]

    def files(self, days: Sequence[date]) -> dict[str, bytes]:
        """For the middle one of three trading days in a row."""
        trades = [
            {"fund": self.code, **{name: getattr(trade, name) for name in _TRADE_COLUMNS}}
            | ({"counterparty": COUNTERPARTIES[n % 40], "settlement_method": "DVP"} if ".IB" in trade.security else {})
            for n, trade in enumerate(self.trades(*days[1:]))
        ]
        flows = [
            {"fund": self.code, "confirmation_date": flow.booking_date, **{n: getattr(flow, n) for n in _FLOW_COLUMNS}}
            for flow in self.flows(*days)
        ]
        return {"trades": as_csv(layouts.TRADES, trades), "flows": as_csv(layouts.FLOWS, flows)}


_ORDERS = {"subscription": "1000000.00", "redemption": "950000.00"}
_TRADE_COLUMNS = ("reference", "trade_date", "settlement_date", "security", "side", "quantity", "price")
_TRADE_COLUMNS += ("accrued_interest", "charges")
_FLOW_COLUMNS = ("reference", "share_class", "application_date", "settlement_date", "type", "units", "amount")
