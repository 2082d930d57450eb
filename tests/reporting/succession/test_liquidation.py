"""From the end of the contract to the start of the retention clocks."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from accounts.books import adjustments
from accounts.books.engine.chart import Key
from accounts.books.engine.records import Line
from custody.runtime import verification
from funds import terms
from funds.archive import retention
from tests.funds.archive.shelf import filed
from tests.reporting.succession.parties import PAPER, Parties, with_paper
from tests.steps import created, done, read, refusal, take
from tests.world import FLOWS, House, day, signed_in

SALES = """
    成交编号,成交日期,交收日期,证券代码,买卖方向,成交数量,成交价格,应计利息,交易费用
    T3,2024-03-11,2024-03-12,608801.SH,卖出,500000,10.50,0,50.00
    T4,2024-03-11,2024-03-11,288001.IB,卖出,30000,100.25,21000.00,0
"""
GROUP = {"accountants": "某会计师事务所", "lawyers": "某律师事务所", "members": "双方各两人"}


class Winding(Parties):
    def end(self, last="2024-03-07"):
        self.pk = created(self.on_fund(self.officer, "terminate", reason="contract", day=last))

    def step(self, name, user=None, **data):
        return with_paper(user or self.officer, "liquidations", self.pk, name, **data)

    def to_pay(self):
        return {tier["name"]: tier["payable"] for tier in read(self.officer, "liquidations", self.pk)["to_pay"]}

    def publish(self):
        done(self.step("report", self.signer, remainder=self.to_pay()["holders"]))
        done(self.step("confirm"))
        done(self.step("add_opinions", self.signer, day="2024-03-13", audit_report=PAPER, legal_opinion=PAPER))
        done(self.step("file", self.signer, day="2024-03-13"))
        done(self.step("publish", self.signer, day="2024-03-14"))

    def pay(self, tier, amount=None):
        return self.step("pay", self.settler, tier=tier, amount=amount or self.to_pay()[tier], day="2024-03-15")


def test_a_fund_is_wound_up_in_order_and_its_retention_then_starts(db):
    agreed = terms.bundled("huaan-niannianying").model_dump(mode="json")
    agreed["records"]["documents"]["counted_from"] = "fund_end"
    house = House(agreed=terms.validate(agreed))
    house.load_first_week()
    house.close("2024-03-08")
    fund, letter = Winding(house), filed(house, when="2024-03-04")
    fees = house.state("2024-03-07").balances[Key("2206")]
    fund.end()
    house.mandate.fund.refresh_from_db()
    house.book.mandate.fund.refresh_from_db()
    assert fund.duty("liquidation_group").due == date(2024, 4, 22)
    assert "cannot be done" in refusal(fund.step("realise", costs="0"))
    assert "cannot be done" in refusal(fund.call("other"))
    done(fund.step("form_group", fund.signer, day="2024-03-11", **GROUP))
    house.close("2024-03-08")
    assert "(1102 608801.SH) still stands at" in refusal(fund.step("realise", costs="0"))

    house.load(SALES)
    tax = [Line(Key("6605"), Decimal(300)), Line(Key("2221"), Decimal(-300))]
    house.approve(adjustments.request_voucher(house.maker, house.mandate, day("2024-03-11"), "计提税款", tax))
    assert house.close("2024-03-12").problems == []
    last = house.state("2024-03-12")
    assert last.balances[Key("2206")] == fees
    assert not house.mandate.cases.filter(opened__gt="2024-03-07").exists()
    done(fund.step("realise", costs="20000"))
    assert Decimal(fund.to_pay()["holders"]) == last.net_assets - 20000
    assert "Left for the holders: you have 1" in refusal(fund.step("report", fund.signer, remainder="1"))
    assert "cannot be done" in refusal(fund.pay("costs"))
    fund.publish()
    assert fund.duty("liquidation_notice").due == date(2024, 3, 20)

    assert "This must be paid first: Costs of the liquidation. See 十六(三)." in refusal(fund.pay("holders"))
    assert "The books give 20000.00" in refusal(fund.pay("costs", "19999.99"))
    done(fund.pay("costs"))
    assert "This must be paid first: Tax." in refusal(fund.pay("debts"))
    for tier in ("tax", "debts", "holders"):
        done(fund.pay(tier))
    assert "Nothing is owed" in refusal(fund.pay("holders", "1"))
    assert "not yet closed through 2024-03-15" in refusal(fund.step("wind_up", day="2024-03-18"))
    assert house.close("2024-03-15").problems == []
    emptied = house.state("2024-03-15")
    assert (emptied.net_assets, emptied.quantities, Key("1002") in emptied.balances) == (0, {}, False)
    assert {name: nav.units for name, nav in emptied.classes.items()} == {"A": 0, "C": 0}

    letter.mandate.fund.refresh_from_db()
    assert retention.expiry(letter) is None
    assert signed_in(fund.signer).get(reverse("liquidation", args=[fund.pk])).status_code == 200
    done(fund.step("wind_up", day="2024-03-18"))
    letter.mandate.fund.refresh_from_db()
    assert retention.expiry(letter) == date(2039, 3, 18)
    assert read(fund.signer, "funds", house.code)["stage"] == "liquidated"
    for name in ("fund", "navs", "fund_events", "launch", "fund_reports", "limits", "settlement"):
        assert signed_in(fund.officer).get(reverse(name, args=[house.code])).status_code == 200, name
    assert not any(verification.verify().values())


def test_an_order_after_the_end_is_not_booked(running):
    fund = Winding(running)
    running.load(FLOWS.split("F1")[0] + "F9,A,2024-03-08,2024-03-11,2024-03-12,申购,100,100")
    assert "F9 was applied for after the fund ended" in refusal(
        fund.on_fund(fund.officer, "terminate", reason="contract", day="2024-03-07")
    )


@pytest.mark.parametrize(
    ("reason", "clause"), [("no_successor", "《证券投资基金法》第八十条"), ("sponsored", "《运作管理办法》第十二条")]
)
def test_a_ground_that_the_records_do_not_show_is_refused(parties, reason, clause):
    parties.begin("manager")
    assert clause in refusal(parties.on_fund(parties.officer, "terminate", reason=reason, day="2024-09-03"))


def test_a_money_fund_is_wound_up_within_its_six_months_and_its_account_closed_first(db):
    house = House(agreed="guojin-xinying")
    house.load(FLOWS.split("F2")[0].replace(",A,", f",{terms.bundled('guojin-xinying').classes[0]},"))
    house.close("2024-03-07")
    fund = Winding(house)
    account = created(fund.on_fund(fund.officer, "request_account", kind="custody_bank"))
    fund.end()
    house.book.mandate.fund.refresh_from_db()
    done(fund.step("form_group", day="2024-03-11", **GROUP))
    assert fund.duty("liquidation").due == date(2024, 9, 11)
    assert "allow no extension. See 十六(三)." in refusal(fund.step("extend", day="2024-10-11", reason="停牌"))
    done(fund.step("realise", costs="0"))
    fund.publish()
    for tier in ("debts", "holders"):
        done(fund.pay(tier))
    assert house.close("2024-03-16").problems == []
    assert house.state("2024-03-16").net_assets == 0
    assert "An account is not closed" in refusal(fund.step("wind_up", day="2024-03-18"))
    done(take(fund.officer, "accounts", account, "withdraw", reason="基金终止"))
    done(fund.step("wind_up", day="2024-03-18"))
