"""A fund old enough to have reported on a half-year or a year, with its reports reviewed and the custodian's issued."""

from dataclasses import replace
from datetime import date

from django.db import transaction

from accounts.books import selectors as books
from accounts.books.models import Book
from custody.access.actors import System
from custody.access.models import User
from custody.core.dates import DAY, business_today, days
from custody.core.securities import AssetClass
from custody.formats import layouts
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Mandate
from funds.registry.workflows import FUNDS
from reporting.dayend import services as dayend
from reporting.demo import activity, builder, cast, distributions, market, periodic, registers
from reporting.demo.acting import staff
from reporting.demo.records import take
from reporting.demo.reviewing import Play
from reporting.periodic import reports
from reporting.periodic.papers import drafting
from reporting.periodic.rules.periods import Span
from reporting.periodic.workflows import SUBMISSIONS

FUND = cast.SampleFund(
    "980006", "样例长川安泰定期开放债券型证券投资基金", "huaan-niannianying", cast.SOUTH, cast.RIVER, 530_000_000, {}
)
#: At the half-year's end: just too old to be excused.
_AGE = 70 * DAY
#: Which of its days has a wrong price in the manager's first table.
_MISTAKEN = 20


def play() -> None:
    """It goes on from where it was stopped."""
    through = books.closed_through(books.book_of(funds.find_mandate(System.OPERATOR, cast.FUNDS[0].code)))
    span = Span("interim", date(through.year, 1, 1))
    span = span if span.last <= through else Span("annual", date(through.year - 1, 1, 1))
    book = Book.objects.filter(mandate__fund__code=FUND.code).first() or _launch(span.last - _AGE, through)
    if not book.reviews.exclude(table=None).exists():
        _distribute(book, through)
    dayend.run(System.SCHEDULER, book, through)
    _review(book, span.last)
    if not book.mandate.submissions.exists():
        _report(book.mandate, span)
    _review(book, through)


def _own_bonds(trading_days: list[date]) -> market.Market:
    """Under other codes than the other funds' bonds, whose prices start later."""
    invented = market.invent(trading_days)
    codes = {code: code.replace("88", "77", 1) for code in invented.codes(AssetClass.BOND)}
    rows = [row for row in invented.securities if row["security"] in codes]
    return market.Market(
        [row | {"security": codes[str(row["security"])], "name": f"{row['name']}B"} for row in rows],
        {new: replace(invented.terms[code], code=new) for code, new in codes.items()},
        {(codes[code], day): price for (code, day), price in invented.prices.items() if code in codes},
        {},
        [],
    )


@transaction.atomic
def _launch(first: date, through: date) -> Book:
    trading_days = list(filter(funds.calendar().is_trading_day, days(first, through)))
    book, bonds = (
        builder.take_on(FUND, trading_days[0], User.objects.exclude(organisation=None)),
        _own_bonds(trading_days),
    )
    agreed = funds.latest_terms(book.mandate)
    for name, layout, rows in (
        ("证券信息", layouts.SECURITIES, bonds.securities),
        ("行情", layouts.PRICES, bonds.price_rows()),
        ("认购确认", layouts.FLOWS, activity.launch(FUND, agreed, trading_days[0])),
        ("成交", layouts.TRADES, activity.trades(FUND, agreed, bonds, trading_days[:10])),
    ):
        builder.load_rows(book.mandate.organisation, f"{name}_{FUND.code}", layout, rows)
    dayend.declare(System.OPERATOR, book, through)
    return book


def _distribute(book: Book, through: date) -> None:
    """Before the last days are signed off. It is to be paid on the next trading day, if the calendar has one."""
    calendar = funds.calendar()
    known = filter(calendar.covers, days(through - 20 * DAY, through + 20 * DAY))
    trading_days = list(filter(calendar.is_trading_day, known))
    closed = sum(day <= through for day in trading_days)
    base, _, _, record, confirmed, pay = trading_days[: closed + 1][-6:]
    dayend.run(System.SCHEDULER, book, base)
    with transaction.atomic():
        registry.lock_fund(book.mandate)
        Play(FUND, books.closed_day(book, base)).review("", "signed")
        distributions.carry_out(FUND, book, base, record, confirmed, pay)


def _review(book: Book, through: date) -> None:
    sent = set(book.reviews.exclude(table=None).values_list("date", flat=True))
    for number, day in enumerate(books.days(book).filter(date__lte=through)):
        if day.date not in sent:
            with transaction.atomic():
                registry.lock_fund(book.mandate)  # before any audit chain
                Play(FUND, day).review(*(("price", "corrected") if number == _MISTAKEN else ("", "signed")))


def _report(mandate: Mandate, span: Span) -> None:
    """What the fund owed for other periods is waived, as for a fund that came from another system."""
    today, (quarter, *_) = business_today(), periodic.closed(mandate, "quarterly")
    reports.draft_ended(mandate.pk)
    registers.send(mandate, staff(FUND.manager, "registrar"), span.last)
    for each in (quarter, span):
        sent = periodic.submit(FUND, mandate, each)
        periodic.review(FUND, "confirm", sent)
        take(FUND.manager, "accountant", SUBMISSIONS, "publish", sent, day=today)
    take(FUND.custodian, "officer", FUNDS, "waive_backlog", mandate, day=today, reason="样例：迁入本系统前已办结")
    for kind, each in (("supervision", quarter), ("custodian", span)):
        has_matters = drafting.draft(mandate.reports.get(kind=kind, period=str(each))).matters
        periodic.issue(FUND, mandate, kind, each, opinion="qualified" if has_matters else "clean")
