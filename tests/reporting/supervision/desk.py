"""Both sides' supervision staff, at work on a house's fund."""

from functools import cached_property

from custody.core.dates import DAY, business_today
from funds import terms
from funds.intake import corrections
from reporting.supervision import selectors
from reporting.supervision.rules import notes
from tests.steps import created, done, take
from tests.world import FLOWS, OPERATOR, House, day, run_jobs

PAPER = ("决议.txt", "董事会决议".encode())
SECURITIES = """
    证券代码,证券名称,证券类别,发行人,发行量,流通股本,票面利率(%),起息日,到期日,每年付息次数
    608801.SH,样例能源,股票,样例能源公司,1000000,1000000,,,,
    288001.IB,样例国债,国债,财政部,,,3.66,2024-01-01,2029-01-01,1
"""
PRICES = "日期,证券代码,价格\n"
TRADES = "成交编号,成交日期,交收日期,证券代码,买卖方向,成交数量,成交价格,交易对手,结算方式\n"
LIMITS = [
    {"item": 4, "clause": "三(4)", "like": "one_company"},
    {"item": 5, "clause": "三(5)", "like": "all_funds_one_security"},
    {"item": 6, "clause": "三(6)", "like": "other_limits"},
    {"clause": "三(7)", "like": "listed_counterparty"},
    {"clause": "三(8)", "like": "listed_settlement"},
]


def watched_house(code="970001", shares=95_000, **options):
    """A mixed fund of 10 million with no build-up. It buys a stock at 10.00 on 03-04, which is 11.00 the next day."""
    rules = {"build_up_months": 0, "reply_within": {"count": 1}, "lists_within": {"count": 2}, "limits": LIMITS}
    rules |= {"lists_owed": ["counterparties"], "notice_clause": "三(三)", "consent_within": {"count": 2}}
    agreed = terms.bundled("huaan-niannianying").model_dump(mode="json") | {"category": "mixed", "supervision": rules}
    house = House(code, agreed=terms.validate(agreed), **options)
    prices = "2024-03-04,608801.SH,10.00\n2024-03-05,608801.SH,11.00\n2024-03-04,288001.IB,100"
    bought = f"T1,2024-03-04,2024-03-05,608801.SH,买入,{shares},10.00,,"
    for content in (SECURITIES, PRICES + prices, FLOWS, TRADES + bought):
        house.load(content)
    return house


class Desk:
    def __init__(self, house):
        self.house = house

    @cached_property
    def supervisor(self):
        return self.house.staff("supervision")

    @cached_property
    def compliance(self):
        return self.house.staff("compliance", at=self.house.manager)

    def results(self, on=None, **wanted):
        found = notes.data(selectors.checked(OPERATOR, self.house.mandate, day(on)).results)
        return [row for row in found if wanted.items() <= row.items()]

    def cases(self, **wanted):
        return list(selectors.breaches(self.house.mandate).filter(**wanted))

    def trade(self, reference, on, side, quantity, security="608801.SH", price=11, other="", method=""):
        self.house.load(TRADES + f"{reference},{on},{on},{security},{side},{quantity},{price},{other},{method}")

    def correct(self, content):
        """Rows for closed days, approved and replayed."""
        house = self.house
        house.approve(corrections.request_load(house.maker, house.receive(content, house.maker), "更正"))
        run_jobs()

    def on_fund(self, user, step, **data):
        return take(user, "funds", self.house.code, step, **data)

    def raise_case(self, by=None):
        today = business_today()
        notice = {
            "title": "未按约定提供资料",
            "text": "请纠正。",
            "correct_by": today + 9 * DAY,
            "reply_by": today + DAY,
        }
        return created(self.on_fund(by or self.supervisor, "complain" if by else "raise_case", day=today, **notice))

    def send_list(self, kind, typed, first="2024-03-01", by=None):
        return created(self.on_fund(by or self.compliance, "send_list", kind=kind, typed=typed, first=first))

    def put_in_force(self, kind, typed, first="2024-03-01"):
        sender, other = self.compliance, self.supervisor
        sender, other = (other, sender) if kind == "own_related_parties" else (sender, other)
        done(take(other, "lists", self.send_list(kind, typed, first, sender), "acknowledge", day=first))
        run_jobs()

    def ask_consent(self, kind, subject, amount):
        days = {"first": business_today(), "last": business_today() + 30 * DAY}
        asked = {"kind": kind, "subject": subject, "amount": amount, "note": "价格公允", "file": PAPER}
        return created(self.on_fund(self.compliance, "ask_consent", **asked, **days))
