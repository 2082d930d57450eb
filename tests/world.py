"""A small invented custodian for tests to work in, built through the product's own services."""

from base64 import b32decode
from datetime import date
from functools import cached_property
from textwrap import dedent

from django.test import Client
from django.utils import translation
from django_otp.oath import totp

from accounts.books import selectors as books
from accounts.valuation import selectors as valuation
from accounts.valuation.rules.layout import workbook
from custody.access import approvals, factors, seeds, sessions
from custody.access.actors import System
from custody.access.models import Authenticator, User
from custody.access.roles import Role
from custody.runtime import jobs
from funds import terms
from funds.intake import services as intake
from funds.registry import selectors as funds
from funds.registry import services as registry
from reporting.dayend import services as dayend
from reporting.dayend import takeon
from reporting.demo import mistakes

OPERATOR = System.OPERATOR
PASSWORD = "a-test-password"

SECURITIES = """
    证券代码,证券名称,证券类别,票面利率(%),起息日,到期日,每年付息次数
    608801.SH,样例能源,股票,,,,
    288001.IB,样例国债,国债,3.66,2024-01-01,2029-01-01,1
"""
PRICES = """
    日期,证券代码,价格
    2024-03-04,608801.SH,10.00
    2024-03-05,608801.SH,10.20
    2024-03-06,608801.SH,10.10
    2024-03-07,608801.SH,10.40
    2024-03-08,608801.SH,10.50
    2024-03-04,288001.IB,100.00
    2024-03-08,288001.IB,100.25
"""
FLOWS = """
    确认编号,份额类别,申请日期,确认日期,交收日期,业务类型,确认份额,确认金额
    F1,A,2024-03-01,2024-03-01,2024-03-01,认购,8000000,8000000
    F2,C,2024-03-01,2024-03-01,2024-03-01,认购,2000000,2000000
"""
TRADES = """
    成交编号,成交日期,交收日期,证券代码,买卖方向,成交数量,成交价格,应计利息,交易费用
    T1,2024-03-04,2024-03-05,608801.SH,买入,500000,10.00,0,50.00
    T2,2024-03-04,2024-03-04,288001.IB,买入,30000,100.00,18900.00,0
"""


def day(text):
    return date.fromisoformat(text) if isinstance(text, str) else text


def as_bytes(content):
    return dedent(content).lstrip().encode() if isinstance(content, str) else content


def run_jobs():
    """What a worker would do."""
    for job in jobs.pending().order_by("pk"):
        jobs.run(job.pk)


def signed_in(user, language="en", verified=True):
    """As after a password and, if `verified`, a code."""
    client = Client()
    client.cookies["django_language"] = language
    if user:
        client.force_login(user)
        session = client.session
        sessions.stamp(session, verified=verified)
        session.save()
    return client


class Phone:
    """An authenticator app."""

    def __init__(self, key):
        self.seed = b32decode(key.replace(" ", ""))

    @classmethod
    def of(cls, user):
        """The user's, set up now if they have none, with no code spent."""
        if not factors.is_enrolled(user):
            sealed = seeds.draw(user)
            factors.enrol(user, sealed, cls(factors.setup_key(user, sealed)).code())
        Authenticator.objects.filter(user=user).update(last_step=0)
        return cls(factors.setup_key(user, Authenticator.objects.get(user=user).sealed_seed))

    def code(self, steps_ahead=0):
        return f"{totp(self.seed, drift=steps_ahead):06}"


class House:
    """One fund, effective on Friday 2024-03-01, with its custodian and manager."""

    def __init__(self, code="970001", custodian="甲银行", manager="乙基金", agreed="huaan-niannianying", **options):
        agreed = terms.bundled(agreed) if isinstance(agreed, str) else agreed
        application = takeon.Application(
            agreed, code, date(2024, 3, 1), f"测试{code}号基金", manager, custodian, **options
        )
        self.mandate, _ = takeon.take_on(OPERATOR, application)
        self.code, self.fund, self.book = code, self.mandate.fund, books.book_of(self.mandate)
        self.custodian, self.manager = self.mandate.organisation, funds.manager_on(self.mandate, date.max).organisation

    def staff(self, *roles, at=None, granted=True):
        number = User.objects.count() + 1
        user = User.objects.create_user(
            f"user{number}", password=PASSWORD, organisation=at or self.custodian, roles=list(roles)
        )
        if granted:
            registry.set_grants(OPERATOR, user, [self.fund])
        return user

    @cached_property
    def maker(self):
        return self.staff(Role.FUND_ACCOUNTANT)

    @cached_property
    def checker(self):
        return self.staff(Role.FUND_ACCOUNTANT)

    @cached_property
    def sender(self):
        """The manager's accountant."""
        return self.staff(Role.FUND_ACCOUNTANT, at=self.manager)

    def receive(self, content, actor=OPERATOR, name="file.csv", on=None):
        return intake.receive(actor, self.custodian, name, as_bytes(content), self.mandate, day(on))

    def load(self, content, actor=OPERATOR, **options):
        return intake.load(actor, self.receive(content, actor, **options))

    def load_first_week(self):
        for content in (SECURITIES, PRICES, FLOWS, TRADES):
            self.load(content)

    def close(self, through):
        dayend.declare(OPERATOR, self.book, day(through))
        return dayend.run(OPERATOR, self.book, day(through))

    def state(self, on):
        return books.closed_day(self.book, day(on)).state

    def table(self, on, mistake=""):
        """The manager's table for a closed day. A mistake is one of price, quantity, interest, fee and cash."""
        decimals = self.state(on).decimals(funds.latest_terms(self.mandate).precision.decimals)
        stated = mistakes.plant(valuation.our_statement(books.closed_day(self.book, day(on))), mistake, decimals)
        with translation.override("zh-hans"):
            return workbook(stated, self.manager.name, self.fund.name, day(on), decimals)

    def send_table(self, on, mistake=""):
        self.load(self.table(on, mistake), self.sender, name="table.xlsx")
        return self.review(on)

    def review(self, on):
        return self.book.reviews.get(date=day(on))

    def approve(self, approval, checker=None):
        return approvals.approve(checker or self.checker, approval, approval.digest)
