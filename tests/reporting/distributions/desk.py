"""Both sides' accountants at a distribution, through the API."""

from accounts.valuation import signoff
from custody.runtime import signing
from funds.registry.selectors import latest_terms
from reporting.periodic import issuing
from reporting.periodic.rules.classes import distributable
from tests.steps import created, done, read, take
from tests.world import FLOWS, OPERATOR, PRICES, SECURITIES, TRADES, House

#: It realises 250,000.00.
SALE = """
    成交编号,成交日期,交收日期,证券代码,买卖方向,成交数量,成交价格
    T3,2024-03-08,2024-03-11,608801.SH,卖出,500000,10.50
"""
#: The plan comes to 160,000.00 and 20,000.00. The registrar's rounding leaves two fen with the fund.
RESULT = {"day": "2024-03-14", "accounts": 40, "cash_A": "109999.98", "reinvested_A": "50000.00"}
RESULT |= {"cash_C": "20000.00", "reinvested_C": "0"}


class Desk:
    """The first week is closed, and its last day signed off."""

    def __init__(self, **options):
        self.house = house = House(**options)
        flows = FLOWS if "C" in latest_terms(house.mandate).classes else FLOWS.replace("F2,C", "F2,A")
        for content in (SECURITIES, PRICES, flows, TRADES, SALE):
            house.load(content)
        house.close("2024-03-08")
        house.approve(signoff.request(house.maker, house.send_table("2024-03-08").comparison, "confirmed"))
        issuing.install_certificate(OPERATOR, house.custodian, signing.self_signed(house.custodian.name))

    def plan(self, **changes):
        navs = self.house.state(changes.get("base_date", "2024-03-08")).classes
        dates = {"base_date": "2024-03-08", "record_date": "2024-03-13", "pay_date": "2024-03-15"}
        profits = {f"profit_{name}": str(distributable(nav)) for name, nav in navs.items()}
        rates = {f"per_ten_{name}": rate for name, rate in zip(navs, ("0.2", "0.1"), strict=False)}
        return dates | profits | rates | changes

    def offer(self, **changes):
        return take(self.house.sender, "funds", self.house.code, "propose_distribution", **self.plan(**changes))

    def propose(self, **changes):
        self.pk = created(self.offer(**changes))

    def announce(self, **changes):
        self.propose(**changes)
        done(self.custodian("confirm"))
        done(self.manager("announce", day="2024-03-11"))

    def manager(self, step, **fields):
        return take(self.house.sender, "distributions", self.pk, step, **fields)

    def custodian(self, step, **fields):
        return take(self.house.maker, "distributions", self.pk, step, **fields)

    def read(self, user=None):
        return read(user or self.house.maker, "distributions", self.pk)

    def duties(self):
        found = self.house.mandate.duties.filter(kind__startswith="distribution_", is_lapsed=False)
        return {duty.kind.removeprefix("distribution_"): duty.done_on and str(duty.done_on) for duty in found}
