"""A fund in memory, for the pure engine."""

from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal as D

from accounts.books.engine.chart import Key
from accounts.books.engine.day import run_day
from accounts.books.engine.pockets import is_open
from accounts.books.engine.records import Flow, Inputs, Quote, Security, Source, Trade
from accounts.books.engine.state import ClassNav, Mark, State
from custody.core.calendars import Calendar
from custody.core.securities import AssetClass
from funds.terms import Terms

STOCK = Security("608801.SH", AssetClass.STOCK)
MONEY = Security("980001.OF", AssetClass.FUND, "货币市场基金")
MANAGEMENT = {"kind": "management", "rate": "1.2"}
CLASS_FEE = {"kind": "sales_service", "rate": "0.366", "share_class": "C"}


def on(text):
    """A month and day of 2024, or a whole date."""
    return date.fromisoformat(text if len(text) > 5 else f"2024-{text}")


def bond(code="288001.IB", rate="3.66", start="01-01", maturity="2029-01-01", per_year=1):
    return Security(code, AssetClass.BOND, "国债", rate and D(rate), on(start), on(maturity), per_year)


class Fund:
    """Starts with 1,000,000 in class A unless told otherwise. 2024-03-01 is a Friday."""

    def __init__(self, effective="03-01", capital=None, **terms):
        capital = {"A": 1_000_000} if capital is None else capital
        self.terms = Terms(schema_version=1, classes=tuple(capital) or ("A",), **terms)
        self.effective = on(effective)
        self.state, self.entries = State(self.effective - timedelta(1)), []
        self.securities, self.quotes, self.shares = {}, defaultdict(list), {}
        self.trades, self.flows, self.actions, self.placements = [], [], [], []
        #: Further fields of `Inputs`.
        self.more = {}
        self.pockets = {}
        for name, amount in capital.items():
            self.flow(effective, "initial", amount, amount, name)

    def flow(self, day, kind, units, amount, name="A", settles=None, fee=0, applied=None):
        dates = on(applied or day), on(day), on(settles or day)
        self.flows.append(Flow(f"F{len(self.flows)}", name, *dates, kind, D(units), D(amount), D(fee)))

    def trade(self, day, side, security, quantity, price, settles=None, interest=0, charges=0):
        self.securities[security.code] = security
        figures = map(D, (quantity, price, interest, charges))
        source = Source(1, len(self.trades) + 2)
        self.trades.append(
            Trade(f"T{len(self.trades)}", on(day), on(settles or day), security.code, side, *figures, source)
        )

    def quote(self, day, security, price=None, income=None, full=False):
        self.quotes[security.code].append(Quote(on(day), price and D(price), full, income and D(income)))

    def buy(self, day, security, quantity, price, **others):
        self.trade(day, "buy", security, quantity, price, **others)
        self.quote(day, security, price)

    def take_on(self, security, quantity, others):
        """Held at 100 on the effective date, with no interest under its own account."""
        self.securities[security.code], self.flows = security, []
        balances = {security.key("cost"): D(quantity * 100), **others}
        worth = sum(balances.values())
        self.state = State(
            self.effective,
            balances | {Key("4001", "", "A"): -worth},
            {security.key("cost"): D(quantity), Key("4001", "", "A"): worth},
            marks={security.code: Mark(D(100), self.effective)},
            classes={"A": ClassNav(worth, worth, D(1))},
        )

    def close(self, through):
        inputs = Inputs(
            lambda day: self.terms,
            Calendar(),
            self.effective,
            "乙基金管理有限公司",
            "甲银行股份有限公司",
            self.securities,
            self.quotes,
            self.actions,
            self.trades,
            self.flows,
            self.placements,
            unrealised_shares=self.shares,
            **self.more,
        )
        following = (lambda day: day + timedelta(1)) if self.terms.money else inputs.calendar.next_valuation_day
        while (day := following(self.state.date)) <= on(through):
            entries, self.state = run_day(self.state, day, replace(inputs, pockets=self.pockets))
            self.pockets = {name: left for name, (_, left) in self.state.pockets.items() if is_open(left)}
            self.entries += entries
        return self

    def __getitem__(self, prefix):
        """The debit balance of an account, or of an account and a detail."""
        prefix = (prefix,) if isinstance(prefix, str) else prefix
        return sum(amount for key, amount in self.state.balances.items() if key[: len(prefix)] == prefix)

    @property
    def worth(self):
        return {name: nav.net_assets for name, nav in self.state.classes.items()}
