"""A sample money fund: three weeks of income, a dip of its shadow price, its holders, and two allocations."""

import itertools
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from random import Random

from django.db import transaction

from accounts.books import selectors as books
from accounts.books.models import Book, Day
from custody.access.actors import System
from custody.access.models import User
from custody.core.dates import DAY
from custody.core.money import round_to
from custody.formats import layouts
from custody.runtime import jobs
from funds.registry import services as registry
from funds.registry.models import Mandate
from funds.registry.workflows import FUNDS
from reporting.dayend import services as dayend
from reporting.demo import activity, builder, cast
from reporting.demo.market import Row
from reporting.demo.reviewing import Play
from reporting.periodic import reports

FUND = cast.SampleFund(
    "980010", "样例长川现金宝货币市场基金", "guojin-xinying", cast.NORTH, cast.RIVER, 2_000_000_000, {}
)
_TRADING_DAYS, _HOLDERS = 15, 2000
#: Each issuer, its category, the days to maturity, and the percent of the fund that is put into it.
_BILLS = (
    ("样例政策性银行", "政策性金融债", 150, 22),
    ("样例东湖银行股份有限公司", "同业存单", 91, 9),
    ("样例西岭银行股份有限公司", "同业存单", 120, 9),
    ("样例江州银行股份有限公司", "同业存单", 182, 9),
    ("样例海岳银行股份有限公司", "同业存单", 240, 9),
)
#: Yields in percent. The market's jumps on the days of a squeeze, counted from the last.
_YIELD, _SQUEEZE = Decimal("1.85"), {5: Decimal("0.7"), 4: Decimal("1.25"), 3: Decimal("1.2"), 2: Decimal("0.5")}


def play(_: int) -> None:
    """It goes on from where it was stopped."""
    days = builder.recent_days()[-_TRADING_DAYS:]
    book = Book.objects.filter(mandate__fund__code=FUND.code).first() or _launch(days)
    dayend.run(System.SCHEDULER, book, days[-1])
    reviewed = book.reviews.exclude(table=None).values("date")
    for day in books.days(book).exclude(date__in=reviewed):
        with transaction.atomic():
            registry.lock_fund(book.mandate)
            Play(FUND, day).review("", "open" if day.date == days[-1] else "signed")
    for day in [] if book.mandate.allocations.exists() else list(books.days(book))[-2:]:
        _allocate(book.mandate, day, is_wrong=day.date == days[-1])
    jobs.request(reports.JOB, book.mandate_id)


def _price(rate: Decimal, days: int) -> Decimal:
    return round_to(100 / (1 + rate * days / 36_500), 4)


@transaction.atomic
def _launch(days: Sequence[date]) -> Book:
    book = builder.take_on(FUND, days[0], User.objects.exclude(organisation=None))
    securities, prices, trades = list[Row](), list[Row](), list[Row]()
    for number, (issuer, category, term, percent) in enumerate(_BILLS, 1):
        code, maturity = f"11288{number:04}.IB", days[0] + term * DAY
        named = {"security": code, "name": f"{issuer[:6]}{term}天", "category": category, "issuer": issuer}
        dates = {"start_date": days[0], "maturity_date": maturity}
        securities.append(named | dates | {"rating": "AAA", "coupons_per_year": 0, "issue_size": 10**8})
        for age, day in enumerate(reversed(days)):
            price = _price(_YIELD + _SQUEEZE.get(age, 0), (maturity - day).days - 1)
            prices.append({"date": day, "security": code, "price": price})
        deal = {"reference": f"T{number:05}", "fund": FUND.code, "security": code, "side": "买入"}
        figures = {"quantity": FUND.size * percent // 10_000, "price": _price(_YIELD, term)}
        trades.append(deal | figures | {"trade_date": days[0], "settlement_date": days[0]})
    for name, layout, rows in (
        ("证券信息", layouts.SECURITIES, securities),
        ("行情", layouts.PRICES, prices),
        ("申赎确认", layouts.FLOWS, _flows(days)),
        ("成交", layouts.TRADES, trades),
        ("存款与回购", layouts.PLACEMENTS, _placements(days[0])),
    ):
        builder.load_rows(book.mandate.organisation, f"{name}_{FUND.code}", layout, rows)
    registrar = User.objects.get(username="river.registrar")
    for number, day in enumerate(days):
        FUNDS.take(
            registrar, "report_top_ten", book.mandate, {"day": day, "percent": Decimal(1630 + 41 * number) / 100}
        )
    dayend.declare(System.OPERATOR, book, days[-1])
    return book


def _flows(days: Sequence[date]) -> Iterator[Row]:
    random, size = Random(FUND.code), Decimal(FUND.size)
    yield activity.flow(FUND, "A", "认购", [days[0]] * 3, size, size) | {"reference": "F0"}
    for applied, confirmed in itertools.pairwise(days):
        amount, kind = Decimal(random.randint(10**8, 10**9)).scaleb(-2), random.choice(["申购", "赎回"])
        yield activity.flow(FUND, "A", kind, [applied, confirmed, confirmed], amount, amount) | {"fee_to_fund": 0}


def _placements(first: date) -> Iterator[Row]:
    for number, (kind, term, percent, rate) in enumerate((("定期存款", 91, 9, "1.95"), ("逆回购", 14, 22, "1.78")), 1):
        deal = {"reference": f"P{number:03}", "fund": FUND.code, "type": kind, "counterparty": _BILLS[number][0]}
        dates = {"start_date": first, "maturity_date": first + term * DAY}
        yield deal | dates | {"principal": FUND.size * percent // 100, "rate": Decimal(rate), "basis": 365}


def _allocate(mandate: Mandate, day: Day, *, is_wrong: bool) -> None:
    """The wrong one moves five fen from one holder to another, so that its total is still right."""
    earning, random = day.state.earnings["A"], Random(1)
    whole, income = int(100 * earning.units), int(100 * earning.income)
    units = [random.randint(10**4, whole // _HOLDERS) for _ in range(_HOLDERS - 1)]
    units.append(whole - sum(units))
    shares = [income * each // whole for each in units]
    left = income - sum(shares)
    shares = [share + (n < left) + is_wrong * {17: 5, 402: -5}.get(n, 0) for n, share in enumerate(shares)]
    rows = (f"{n:012},{Decimal(held).scaleb(-2)},{Decimal(shares[n]).scaleb(-2)}\n" for n, held in enumerate(units))
    file = f"收益分配明细_{FUND.code}_{day.date:%Y%m%d}.csv", ("基金账号,持有份额,分配收益\n" + "".join(rows)).encode()
    FUNDS.take(
        User.objects.get(username="river.accountant"), "check_allocation", mandate, {"day": day.date, "file": file}
    )
