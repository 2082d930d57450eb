"""A small fund in liquidation. Its report is published, and settlement has yet to pay."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.books import selectors as books
from custody.access.actors import System
from custody.access.models import User
from custody.core.dates import business_today
from custody.core.messages import refuse_any
from custody.formats import layouts
from funds.registry import selectors as funds
from funds.registry.models import Fund, Mandate
from funds.registry.workflows import FUNDS
from reporting.dayend import services as dayend
from reporting.demo import activity, builder, cast
from reporting.demo.records import paper, take
from reporting.demo.reviewing import Play
from reporting.succession.estate import Estate
from reporting.succession.workflows.liquidations import LIQUIDATIONS

FUND = cast.SampleFund(
    "980011", "样例青松短融定期开放债券型证券投资基金", "huaan-niannianying", cast.NORTH, cast.PINE, 48_000_000, {}
)
_TRADING_DAYS = 8


@transaction.atomic
def play(_: int) -> None:
    if Fund.objects.filter(code=FUND.code).exists():
        return
    days = builder.recent_days()[-_TRADING_DAYS:]
    book = builder.take_on(FUND, days[0], User.objects.exclude(organisation=None))
    launch = activity.launch(FUND, funds.latest_terms(book.mandate), days[0])
    builder.load_rows(book.mandate.organisation, f"认购确认_{FUND.code}", layouts.FLOWS, launch)
    ending = {"reason": "contract", "day": days[2], "file": paper("基金合同终止公告", FUND.name)}
    take(FUND.custodian, "officer", FUNDS, "terminate", book.mandate, **ending)
    book = books.book_of(funds.find_mandate(System.OPERATOR, FUND.code))
    dayend.declare(System.OPERATOR, book, days[-1])
    refuse_any(dayend.run(System.OPERATOR, book, days[-1]).problems)
    for day in books.days(book):
        Play(FUND, day).review("", "signed")
    _liquidate(book.mandate, days[3])


def _liquidate(mandate: Mandate, formed: date) -> None:
    ours, theirs = (FUND.custodian, "officer", LIQUIDATIONS), (FUND.manager, "signer", LIQUIDATIONS)
    case = mandate.liquidation
    group = {"accountants": "样例会计师事务所", "lawyers": "样例律师事务所", "members": "管理人与托管人各两人"}
    take(*theirs, "form_group", case, day=formed, **group)
    take(*ours, "realise", case, costs=Decimal("35000.00"))
    remainder = Estate.of(mandate).tiers[-1].payable
    take(*theirs, "report", case, remainder=remainder, file=paper("清算报告", FUND.name))
    take(*ours, "confirm", case)
    opinions = {"audit_report": paper("清算审计报告", FUND.name), "legal_opinion": paper("法律意见书", FUND.name)}
    take(*theirs, "add_opinions", case, day=business_today(), **opinions)
    for step, title in (("file", "备案回执"), ("publish", "清算报告公告")):
        take(*theirs, step, case, day=business_today(), file=paper(title, FUND.name))
