"""What the outside world reports of the sample funds: the books' own figures, with a few differences planted."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.books import selectors as books
from accounts.books.engine.chart import Key
from accounts.books.models import Day, Trade
from accounts.payments import expected
from accounts.reconciliation import services
from accounts.reconciliation.models import Break, Setup
from accounts.reconciliation.steps import BREAKS
from custody.access import approvals
from custody.access.actors import System
from custody.access.models import User
from custody.core.dates import DAY
from custody.core.money import ZERO, fen, total, trimmed
from custody.formats.workbooks import write_workbook
from custody.runtime import home
from funds.intake import services as intake
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.workflows import FUNDS
from reporting.demo import cast, dbase, records, reserve, reviewing
from reporting.demo.acting import staff
from reporting.demo.registrar import Registrar

#: The last days, for which every source is expected.
_RECENT = 3
#: What is wrong with each fund.
_PLANTED = {"980001": "charge", "980002": "price", "980003": "holding", "980004": "late"}
#: Its registrar confirmed an order that the books never got.
_WITH_LATE_ORDER = "980003"
_NOTE = "样例数据：基金、机构与人员均为虚构"
_MEMOS = {"exchange": "证券清算款", "registrar": "申购赎回款", "instruction": "划款", "transfer": "备付金划转"}
_CHARGE, _LOT = Decimal("-35.00"), 1000

File = tuple[str, bytes]


def play(_: int) -> None:
    records.furnish(0)  # the accounts that the files name
    for fund in cast.FUNDS:
        with transaction.atomic():
            registry.lock_fund(mandate := funds.find_mandate(System.OPERATOR, fund.code))
            if not Setup.objects.filter(mandate=mandate).exists():
                _Outside(fund).report()
    for custodian in (cast.NORTH, cast.SOUTH):
        reserve.report(custodian, _RECENT)


class _Outside:
    def __init__(self, fund: cast.SampleFund) -> None:
        self.fund, self.fault = fund, _PLANTED.get(fund.code)
        self.mandate = funds.find_mandate(System.OPERATOR, fund.code)
        self.book = books.book_of(self.mandate)
        self.days: Sequence[Day] = list(books.days(self.book).reverse()[:_RECENT])[::-1]
        self.last = self.days[-1].date
        self.numbers = dict(self.mandate.accounts.exclude(number=None).values_list("kind", "number__text"))
        self.trades = list(Trade.objects.current().filter(book=self.book, trade_date__lte=self.last).order_by("pk"))
        names = (f"{cast.PREFIXES[fund.custodian]}.settlement{n}" for n in ("", "2"))
        self.clerk, self.head = (User.objects.get(username=name) for name in names)
        self.sender = staff(fund.manager, "accountant")

    def report(self) -> None:
        setup = {"trades": "never", "flows": "never", "since": self.days[0].date, "escalate_after": 3}
        approval = FUNDS.take(self.clerk, "set_up_reconciliation", self.mandate, setup)
        approvals.approve(self.head, approval, approval.digest)
        statement = self.statement(self.last)
        if self.fault == "late":
            (outbox := home.path() / "sample-files").mkdir(exist_ok=True)
            (outbox / statement[0]).write_bytes(statement[1])
            statement = self.statement(self.days[0].date - DAY)
        for file in (statement, *self.exchanges(), *self.interbank()):
            self.load(self.clerk, file)
        for file in (self.trade_list(), self.trial_balance()):
            self.load(self.sender, file)
        self.registrar()
        services.run(System.SCHEDULER, self.mandate)
        for found in Break.objects.filter(mandate=self.mandate, feed="bank", theirs=_CHARGE):
            BREAKS.take(self.clerk, "explain", found, {"explanation": "银行扣收汇划费，待取得回单后补记凭证。"})

    def registrar(self) -> None:
        """The last day's NAV is not out yet. One that the custodian dissented from was published all the same."""
        days = list(books.days(self.book).reverse()[: reviewing.RECENT])
        published = {days[age].date: wrong for age, (wrong, end) in self.fund.planted.items() if end == "dissent"}
        registrar = Registrar(self.fund, self.mandate)
        registrar.record_codes()
        registrar.send_confirmations(has_late_order=self.fund.code == _WITH_LATE_ORDER)
        registrar.send_navs(days[:0:-1], published)

    def load(self, user: User, file: File) -> None:
        custodian, is_list = self.mandate.organisation, user == self.sender
        intake.load(user, intake.receive(user, custodian, *file, self.mandate, is_trade_list=is_list))

    def workbook(self, title: str, headings: str, rows: Sequence[Sequence[object]], *titles: str) -> File:
        content = write_workbook(headings.split(), rows, [f"{self.fund.name}{title}", *titles, _NOTE])
        return f"{title}_{self.fund.code}_{self.last:%Y%m%d}.xlsx", content

    def statement(self, last: date) -> File:
        first, balance, rows = self.mandate.start, ZERO, []
        lines = [
            (each.day, each.amount, each.counterparty, _MEMOS.get(each.channel) or " ".join(each.references[:3]))
            for each in expected.movements(self.mandate, first, last)
        ]
        if self.fault == "charge":
            lines.append((books.days(self.book).reverse()[2 * _RECENT].date, _CHARGE, "", "汇划费"))
        for day, amount, party, memo in sorted(lines, key=lambda line: (line[0], -line[1])):
            balance += amount
            rows.append((day, -amount if amount < 0 else None, amount if amount > 0 else None, balance, party, memo))
        titles = f"账号：{self.numbers['custody_bank']}", f"起止日期：{first} 至 {last}"
        name, content = self.workbook("银行对账单", "交易日期 借方发生额 贷方发生额 余额 对方户名 摘要", rows, *titles)
        return name.replace(f"{self.last:%Y%m%d}", f"{last:%Y%m%d}"), content

    def holdings(self, market: str) -> Iterator[tuple[date, str, Decimal]]:
        for day in self.days:
            held = sorted((code, n) for code, n in day.state.holdings.items() if code.endswith(market))
            for number, (code, quantity) in enumerate(held):
                is_short = self.fault == "holding" and (market, number, day.date) == ("SZ", 0, self.last)
                yield day.date, code.partition(".")[0], trimmed(quantity - _LOT * is_short)

    def dealt(self, market: str) -> Iterator[tuple[Trade, str, Decimal]]:
        """Each with its security's own code and its money before charges, which is negative for a purchase."""
        for trade in (each for each in self.trades if each.security.endswith(market)):
            principal = fen(trade.quantity * trade.price) + trade.accrued_interest
            yield trade, trade.security.partition(".")[0], -principal if trade.side == "buy" else principal

    def exchanges(self) -> Iterator[File]:
        layouts = {
            "SH": ("zqye", "ZQZH JZRQ ZQDM YE1", "jsmx", "ZQZH CJBH ZQDM1 JYRQ JSRQ CJSL JG1 QSJE SJSF MMBZ"),
            "SZ": (
                "sjsdz",
                "DZZQZH DZFSRQ DZZQDM DZZYGS",
                "sjsmx",
                "MXZQZH MXZXBH MXZQDM MXCJRQ MXJSRQ MXCJSL MXCJJG MXQSBJ MXSFJE",
            ),
        }
        for market, (held, held_fields, settled, settled_fields) in layouts.items():
            account = self.numbers.get(f"securities_{market.lower()}")
            holdings = [(account, f"{day:%Y%m%d}", code, f"{n:f}") for day, code, n in self.holdings(market)]
            trades = [
                (
                    account,
                    t.reference,
                    code,
                    f"{t.trade_date:%Y%m%d}",
                    f"{t.settlement_date:%Y%m%d}",
                    f"{t.quantity:f}",
                    f"{t.price:f}",
                    money,
                    money - t.charges,
                    t.side[0].upper(),
                )
                for t, code, money in self.dealt(market)
            ]
            for name, fields, rows in ((held, held_fields, holdings), (settled, settled_fields, trades)):
                if rows and account:
                    content = dbase.table([dict(zip(fields.split(), row, strict=False)) for row in rows])
                    yield f"{name}_{self.fund.code}.dbf", content

    def interbank(self) -> Iterator[File]:
        if held := [(day, code, quantity * 100) for day, code, quantity in self.holdings("IB")]:
            yield self.workbook("债券托管对账单", "对账日期 债券代码 持有面额(元)", held)
        settled = [
            (t.reference, t.settlement_date, code, "买入" if money < 0 else "卖出", t.quantity * 100, abs(money))
            for t, code, money in self.dealt("IB")
        ]
        if settled:
            yield self.workbook("债券交割单", "成交编号 结算日期 债券代码 买卖方向 券面总额(元) 结算金额(元)", settled)

    def trade_list(self) -> File:
        rows = []
        for t in self.trades:
            price = t.price + Decimal("0.01") * (self.fault == "price" and t == self.trades[-1])
            side = "买入" if t.side == "buy" else "卖出"
            rows.append((t.reference, t.trade_date, t.settlement_date, t.security, side, t.quantity, price))
        return self.workbook("交易清单", "成交编号 成交日期 交收日期 证券代码 买卖方向 成交数量 成交价格", rows)

    def trial_balance(self) -> File:
        rows = []
        for day in self.days:
            balances = day.state.balances
            for account in sorted({key.account for key in balances}):
                balance = total(amount for key, amount in balances.items() if key.account == account)
                rows.append((day.date, account, Key(account).account_name, max(balance, ZERO), max(-balance, ZERO)))
        return self.workbook("科目余额表", "日期 科目代码 科目名称 期末借方余额 期末贷方余额", rows)
