"""Building the demonstration. It is one transaction, so an interrupted build leaves the home empty."""

import csv
import io
from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from pathlib import Path

from django.contrib.auth.hashers import make_password
from django.db import transaction

from accounts.books import selectors as books
from accounts.books.models import Book
from custody.access import demonstration
from custody.access.actors import System
from custody.access.models import Organisation, User
from custody.access.roles import Role, Side
from custody.access.services import ensure_organisation
from custody.audit import trail
from custody.core.dates import DAY, business_today
from custody.core.messages import refuse_any
from custody.formats import layouts
from custody.formats.facts import FACTS
from custody.formats.tables import Layout
from custody.runtime import jobs
from funds import terms
from funds.intake import services as intake
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Fund
from funds.terms import answers
from reporting.dayend import services as dayend
from reporting.dayend import takeon
from reporting.demo import activity, cast, hong_kong, market, records, reserve, reviewing
from reporting.demo.cast import SampleFund
from reporting.demo.market import Row

TRADING_DAYS = 50
#: Each is played by the module of that name, in this order, on the worker: the portal is up the sooner.
LATER_PARTS = (
    "supervision",
    "payments",
    "reconciliation",
    "measures",
    "events",
    "periodic",
    "money_fund",
    "ended_fund",
    "offered_fund",
    "webhook",
)
_OPERATOR = System.OPERATOR


def is_built() -> bool:
    return demonstration.is_this()


def recent_days() -> list[date]:
    """Ending yesterday, or where the calendar does."""
    calendar, day = funds.calendar(), business_today()
    found: list[date] = []
    while len(found) < TRADING_DAYS:
        day -= DAY
        if calendar.covers(day) and calendar.is_trading_day(day):
            found.insert(0, day)
    return found


@transaction.atomic
def build(password: str, outbox: Path, progress: Callable[[object], None] = lambda fund: None) -> None:
    """A table that is still to be uploaded is left in the outbox."""
    demonstration.begin()
    days, staff = recent_days(), _appoint(make_password(password))
    invented = market.invent(days)
    for custodian in Organisation.objects.filter(side=Side.CUSTODIAN):
        load_rows(custodian, "证券信息", layouts.SECURITIES, invented.securities)
        load_rows(custodian, "权益信息", layouts.CORPORATE_ACTIONS, invented.actions)
        load_rows(custodian, "行情", layouts.PRICES, invented.price_rows())
        load_rows(custodian, "监督数据", FACTS, invented.fact_rows())
        load_rows(custodian, "港币汇率", layouts.EXCHANGE_RATES, hong_kong.rates(days))
    for fund in cast.FUNDS:
        progress(f"{fund.code} {fund.name}")
        book = take_on(fund, days[0], staff.values())
        keep_books(fund, book, invented, days)
        reviewing.play_recent(fund, book, outbox)
        dayend.run(System.SCHEDULER, book, business_today())
    for job in (reviewing.JOB, records.JOB, *(f"demo.{name}" for name in LATER_PARTS)):
        jobs.request(job, 0)


def _appoint(password_hash: str) -> dict[str, User]:
    staff = {}
    for person in cast.STAFF:
        side = Side.CUSTODIAN if person.organisation in (cast.NORTH, cast.SOUTH) else Side.MANAGER
        organisation = ensure_organisation(_OPERATOR, side, person.organisation, is_sample=True)
        staff[person.username] = User.objects.create(
            username=person.username,
            name=person.name,
            organisation=organisation,
            roles=[person.role],
            password=password_hash,
        )
        trail.record(_OPERATOR, "staff.appointed", organisation.scope, username=person.username, roles=[person.role])
    User.objects.create(username=cast.PLATFORM_ADMINISTRATOR, is_staff=True, is_superuser=True, password=password_hash)
    trail.record(_OPERATOR, "staff.appointed", trail.PLATFORM, username=cast.PLATFORM_ADMINISTRATOR)
    return staff


def take_on(fund: SampleFund, effective: date, staff: Iterable[User], agreed: terms.Terms | None = None) -> Book:
    agreed = agreed or terms.bundled(fund.terms)
    if agreed.has_fee("unstated"):
        agreed = answers.answered(agreed, Decimal("0.80"), ["A"])
    named = agreed.model_copy(update={"fund_name": fund.name, "manager": fund.manager, "custodian": fund.custodian})
    mandate, _ = takeon.take_on(_OPERATOR, takeon.Application(named, fund.code, effective))
    grant(fund, staff)
    return books.book_of(mandate)


def grant(fund: SampleFund, staff: Iterable[User]) -> None:
    for user in staff:
        if user.employer.name in (fund.custodian, fund.manager) and Role.STAFF_ADMIN not in user.roles:
            registry.set_grants(_OPERATOR, user, Fund.objects.filter(mandates__organisation=user.employer))


def load_rows(custodian: Organisation, name: str, layout: Layout, rows: Iterable[Row]) -> None:
    rows, text = list(rows), io.StringIO()
    headings = {column.name: column.heading for column in layout.columns if any(column.name in row for row in rows)}
    csv.DictWriter(text, headings).writerows([headings, *rows])
    intake.load(_OPERATOR, intake.receive(_OPERATOR, custodian, f"{name}.csv", text.getvalue().encode("utf-8-sig")))


def keep_books(fund: SampleFund, book: Book, invented: market.Market, days: list[date]) -> None:
    custodian, agreed = book.mandate.organisation, funds.latest_terms(book.mandate)

    def close(through: date) -> None:
        dayend.declare(_OPERATOR, book, through)
        refuse_any(dayend.run(_OPERATOR, book, through).problems)

    load_rows(custodian, f"认购确认_{fund.code}", layouts.FLOWS, activity.launch(fund, agreed, days[0]))
    for name, layout, held in hong_kong.holding(days) if fund.code == hong_kong.HOLDER else ():
        load_rows(custodian, name, layout, held)
    load_rows(custodian, f"成交_{fund.code}", layouts.TRADES, activity.trades(fund, agreed, invented, days))
    load_rows(custodian, f"存款与回购_{fund.code}", layouts.PLACEMENTS, activity.placements(fund, agreed, days))
    reserve.pay_in(fund, book.mandate, days[1])
    for index in range(12, len(days) - 5, 6) if agreed.operation == "open_ended" else ():
        close(days[index])
        dates = [days[index], days[index + 3], days[index + 5]]
        rows = activity.orders(fund, books.state_before(book).classes, dates)
        load_rows(custodian, f"申赎确认_{fund.code}_{dates[1]:%Y%m%d}", layouts.FLOWS, rows)
    close(days[-1])
