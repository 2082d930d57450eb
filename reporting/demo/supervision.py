"""The sample funds' lists, and a fund past its build-up with a case at each stage."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.books import selectors as books
from accounts.books.models import Book
from custody.access.actors import System
from custody.access.models import User
from custody.core.dates import DAY, business_today
from custody.core.securities import AssetClass
from custody.formats import layouts, name_lists
from custody.formats.facts import FACTS
from custody.runtime import jobs
from funds import terms
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Mandate
from funds.registry.workflows import FUNDS
from reporting.dayend import services as dayend
from reporting.demo import activity, builder, cast, market, vouchers
from reporting.demo.market import Market, Row
from reporting.demo.records import paper, take
from reporting.demo.reviewing import Play
from reporting.periodic import reports
from reporting.supervision import letters, selectors
from reporting.supervision.models import NameList
from reporting.supervision.workflows.cases import CASES
from reporting.supervision.workflows.exchanges import NAME_LISTS

FUND = cast.SampleFund(
    "980007", "样例青松信用添利定期开放债券型证券投资基金", "huaan-niannianying", cast.NORTH, cast.PINE, 300_000_000, {}
)
_TRADING_DAYS = 32
#: Bought past its limit and sold back; near its limit; mostly put back to its issuer; bought from outside the pool.
_OVERBOUGHT, _NEAR, _PUT_BACK, _UNPOOLED = "188806.SH", "102880051.IB", "102880082.IB", "102880093.IB"


def play(_: int) -> None:
    """It goes on from where it was stopped."""
    all_days = builder.recent_days()
    invented, days = market.invent(all_days), all_days[-_TRADING_DAYS:]
    book = Book.objects.filter(mandate__fund__code=FUND.code).first() or _launch(invented, days)
    for fund in (FUND, *cast.FUNDS):
        if not (mandate := funds.find_mandate(System.OPERATOR, fund.code)).namelists.exists():
            _exchange_lists(fund, mandate, invented)
    dayend.run(System.SCHEDULER, book, days[-1])
    for day in books.days(book).exclude(date__in=book.reviews.exclude(table=None).values("date")):
        with transaction.atomic():
            registry.lock_fund(book.mandate)
            Play(FUND, day).review("", "signed")
    if not book.mandate.consents.exists():
        _correspond(book.mandate, invented)
    jobs.request(reports.JOB, book.mandate_id)


def _deals(invented: Market) -> Iterator[tuple[int, str, str, Decimal]]:
    """The day's number, the bond, the side, and the percent of the fund."""
    for number, code in enumerate(code for code in invented.codes(AssetClass.BOND) if code != _UNPOOLED):
        share = "14" if number < 3 else "9.2" if code == _NEAR else "6.5"
        yield 1 + number % 4, code, "买入", Decimal(share)
    yield -8, _OVERBOUGHT, "买入", Decimal("4.2")
    yield -6, _OVERBOUGHT, "卖出", Decimal("2.5")
    yield -2, _UNPOOLED, "买入", Decimal(1)


@transaction.atomic
def _launch(invented: Market, days: Sequence[date]) -> Book:
    agreed = terms.bundled(FUND.terms)
    agreed = agreed.model_copy(update={"supervision": agreed.supervision.model_copy(update={"build_up_months": 1})})
    book = builder.take_on(FUND, days[0], User.objects.exclude(organisation=None), agreed)
    custodian, trades = book.mandate.organisation, list[Row]()
    for number, (index, code, side, share) in enumerate(_deals(invented), 1):
        lots = int(FUND.size * share / 100 / invented.prices[code, days[index]] / 1000)
        trades.append(activity.trade(FUND, invented, number, days[index:], code, side, Decimal(lots * 1000)))
    put = {"date": days[-4], "security": _PUT_BACK, "issue_size": 7_500_000}
    builder.load_rows(custodian, f"认购确认_{FUND.code}", layouts.FLOWS, activity.launch(FUND, agreed, days[0]))
    builder.load_rows(custodian, f"成交_{FUND.code}", layouts.TRADES, trades)
    builder.load_rows(custodian, "回售结果", FACTS, [put])
    vouchers.book_charges(FUND, book.mandate, days)
    dayend.declare(System.OPERATOR, book, days[-1])
    return book


def _send_list(fund: cast.SampleFund, mandate: Mandate, kind: str, names: Sequence[str], first: date) -> NameList:
    sender = (fund.custodian, "supervisor") if kind == "own_related_parties" else (fund.manager, "compliance")
    entries = name_lists.read_typed("\n".join(names), name_lists.SECURITIES if kind == "pool" else name_lists.PARTIES)
    take(*sender, FUNDS, "send_list", mandate, kind=kind, first=first, entries=entries)
    return mandate.namelists.latest("pk")


@transaction.atomic
def _exchange_lists(fund: cast.SampleFund, mandate: Mandate, invented: Market) -> None:
    """As they were confirmed on paper when the fund began."""
    registry.lock_fund(mandate)
    start, owed = mandate.fund.effective, funds.latest_terms(mandate).supervision.lists_owed
    lists = {
        "counterparties": [f"{bank}；券款对付" for bank in cast.BANKS],
        "deposit_banks": cast.BANKS,
        "pool": [code for code in invented.terms if (fund, code) != (FUND, _UNPOOLED)],
        "related_parties": [fund.manager.replace("基金管理", "控股集团")],
        "own_related_parties": [fund.custodian.replace("银行股份", "金融租赁")],
    }
    for kind in dict.fromkeys((*owed, "counterparties", "related_parties", "own_related_parties")):
        addressee = (fund.manager, "compliance") if kind == "own_related_parties" else (fund.custodian, "supervisor")
        take(*addressee, NAME_LISTS, "acknowledge", _send_list(fund, mandate, kind, lists[kind], start), day=start)


@transaction.atomic
def _correspond(mandate: Mandate, invented: Market) -> None:
    """The purchase from outside the pool still awaits its notice."""
    registry.lock_fund(mandate)
    today, supervisor, manager = business_today(), (FUND.custodian, "supervisor"), (FUND.manager, "compliance")
    for case in selectors.breaches(mandate).filter(is_incident=False):
        dates = {"reply_by": today + 3 * DAY, "correct_by": max(case.cure_by or today, today)}
        take(*supervisor, CASES, "notify", case, text=letters.notice_text(case), **dates)
        text = (
            "因交易员未核对集中度而超限，已卖出并增设事前校验。"
            if case.cured_on
            else "因发行规模缩小而被动超限，将在期限内卖出。"
        )
        take(*manager, CASES, "reply", case, text=text)
        if case.cured_on:
            take(*supervisor, CASES, "close", case, finding="经复查已纠正，回函所述措施可行。")
    _send_list(FUND, mandate, "pool", invented.codes(AssetClass.BOND), today)
    asked = {"kind": "related_party", "subject": "样例青松控股集团有限公司", "amount": 10_000_000, "first": today}
    reasons = {"note": "拟按簿记价格认购其中期票据。", "file": paper("董事会决议", FUND.name)}
    take(*manager, FUNDS, "ask_consent", mandate, last=today + 30 * DAY, **asked, **reasons)
