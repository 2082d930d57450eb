"""Instructions that pay what is in the books. The money leaves them once."""

from decimal import Decimal

import pytest

from accounts.payments import hooks
from accounts.payments.verification import verify
from reporting.supervision import instructions as supervision
from tests.accounts.payments.desk import CASH, CLEARING, DEALER, FLOWS, PLACEMENTS, finding, outcomes
from tests.steps import done, refusal

BUY = {"kind": "interbank", **DEALER}
REDEEM = {"kind": "redemption", **CLEARING}
AHEAD = {"deal": "buy", "security": "288001.IB", "quantity": "1000", "price": "100", **BUY}


def tie(instruction):
    return str(finding(instruction, "tie").reason)


@pytest.fixture(autouse=True)
def books_and_instructions_agree(desk):
    yield
    assert list(verify()) == []


def test_a_trade_is_paid_once_by_instruction_and_once_in_the_books(desk):
    desk.trade("B1", 1000)
    first, rival = desk.send("100000", **BUY), desk.send("100000", deal_reference="B1", **BUY)
    assert (tie(first), outcomes(first)["payee"]) == ("It settles B1 in the books.", "pass")
    desk.approve(first)
    assert desk.free() == CASH - 100000
    assert "already paid, or approved" in refusal(desk.step(rival, "check", note="再付"))
    done(desk.step(first, "execute"))
    desk.review(rival)
    assert rival.status == desk.send("100000", **BUY).status == "refused"
    assert desk.free() == desk.balance("2024-03-11") == CASH - 100000
    assert desk.moving() == [("instruction", "-100000.00", "expected")]


def test_it_must_fit_its_deal(desk):
    desk.trade("B1", 1000, charges=5)
    desk.trade("B2", 1000)
    for amount, facts, reason in (
        ("100001", {"deal_reference": "B1", **BUY}, "B1 settles for 100,005.00"),
        ("100005", {"deal_reference": "B1", "security": "608801.SH", **BUY}, "a trade in 288001.IB"),
        ("100005", {"deal_reference": "B1", "deal": "reverse_repo", **BUY}, "another kind of deal"),
        ("100000", BUY, "Several deals fit it"),
        ("100005", {"kind": "payment"}, "only an instruction of that kind"),
    ):
        instruction = desk.send(amount, **facts)
        assert (instruction.status, reason in tie(instruction)) == ("refused", True), tie(instruction)
    assert desk.send("77", **BUY).status == "held"
    assert outcomes(desk.send("100005", kind="interbank"))["payee"] == "doubt"

    desk.pay(desk.send("100000", deal_reference="B1", **BUY))
    assert ("deal", "-5.00", "expected") in desk.moving()
    assert desk.balance("2024-03-11") == CASH - 200005


def test_two_deals_of_one_day_cannot_both_have_the_same_money(desk):
    desk.trade("B1", 15000)
    desk.trade("B2", 14000)
    first, second = desk.send("1500000", **BUY), desk.send("1400000", **BUY)
    desk.approve(first)
    assert "918,950.00 short" in refusal(desk.step(second, "check"))
    done(desk.step(first, "execute"))
    assert "918,950.00 short" in refusal(desk.step(second, "check"))
    assert desk.send("1").status == "held"


def test_money_paid_before_its_deal_is_loaded_waits_in_clearing(desk, clock):
    instruction = desk.pay(desk.send("100000", deal_reference="N1", **AHEAD))
    assert "already paid" in tie(desk.send("100000", deal_reference="N1", **AHEAD))
    assert (desk.balance("2024-03-11"), desk.balance("2024-03-11", "3003")) == (CASH - 100000, 100000)

    clock("2024-03-12 10:00")
    desk.trade("N1", 400)  # allotted in part
    assert desk.free() == CASH - 100000
    assert "Only 60,000.00" in refusal(desk.step(instruction, "refund", day="2024-03-12", amount="60000.01"))
    done(desk.step(instruction, "refund", day="2024-03-12", amount="60000"))
    assert desk.free() == desk.balance("2024-03-12") == CASH - 40000
    assert desk.balance("2024-03-12", "3003") == 0


def test_a_deal_that_comes_under_another_reference_is_tied_again(desk):
    instruction = desk.pay(desk.send("100000", deal_reference="N1", **AHEAD))
    desk.trade("X9", 1000)
    assert "no unpaid deal X8" in refusal(desk.step(instruction, "retie", deal_reference="X8"))
    assert "T1 settles for 5,000,050.00" in refusal(desk.step(instruction, "retie", deal_reference="T1"))
    done(desk.step(instruction, "retie", deal_reference="X9"))
    assert desk.free() == desk.balance("2024-03-11") == CASH - 100000
    assert desk.send("100000", **BUY).status == "refused"


def test_a_failed_payment_reopens_its_deal_for_a_new_instruction(desk, clock):
    desk.trade("B1", 1000)
    failed = desk.pay(desk.send("100000", **BUY))
    done(desk.step(failed, "fail", day="2024-03-11", reason="对手方券不足"))
    assert (desk.balance("2024-03-11"), desk.balance("2024-03-11", "3003")) == (CASH, -100000)
    assert desk.moving() == [("deal", "-100000.00", "failed")]

    clock("2024-03-12 10:00")
    desk.pay(desk.send("100000", **BUY))
    assert (desk.balance("2024-03-12"), desk.balance("2024-03-12", "3003")) == (CASH - 100000, 0)


def test_a_deal_of_an_earlier_day_is_paid_only_once_it_is_known_to_have_failed(desk):
    late = desk.send("3018900", deal_reference="T2", **BUY)
    assert (late.status, "The books settled T2 on 2024-03-04" in tie(late)) == ("held", True)
    done(desk.on_fund("fail_settlement", movement="trade:2024-03-04:T2", reason="未交收"))
    late.refresh_from_db()
    desk.pay(late)
    assert desk.free() == desk.balance("2024-03-11") == CASH


def test_a_deal_that_is_corrected_after_approval_is_not_paid(desk):
    desk.trade("B1", 1000)
    instruction = desk.approve(desk.send("100000", deal_reference="B1", **BUY))
    desk.trade("B1", 900, corrects=True)
    assert "B1 settles for 90,000.00" in refusal(desk.step(instruction, "execute"))


def test_a_sale_needs_the_securities_and_its_money_counts_once_it_is_confirmed(desk):
    sale = {"deal": "sell", "security": "288001.IB", "price": "100"}
    first = desk.pay(desk.receipt("2000000", deal_reference="S1", quantity="20000", **sale))
    second = desk.receipt("1000100", deal_reference="S2", quantity="10001", **sale)
    assert (first.payment_file, second.status) == (None, "held")
    assert "1 short of 288001.IB" in str(finding(second, "securities").reason)

    desk.trade("S1", 20000, side="卖出")
    waiting = desk.send(CASH + 1)
    assert (waiting.status, desk.free()) == ("held", CASH)
    desk.confirm(first)
    desk.review(waiting)
    assert (waiting.status, desk.free()) == ("received", CASH + 2000000)
    assert desk.balance("2024-03-11") == CASH + 2000000


def test_a_sale_that_fails_brings_no_money(desk):
    desk.trade("S1", 1000, side="卖出")
    sale = desk.pay(desk.receipt("100000", deal="sell"))
    done(desk.step(sale, "fail", day="2024-03-11", reason="对手方款不足"))
    assert desk.free() == desk.balance("2024-03-11") == CASH


def test_a_repo_is_received_and_repaid_with_its_interest(desk, clock):
    desk.house.load(PLACEMENTS + "R1,正回购,样例证券,2024-03-11,2024-03-12,365000,2.00,365")
    desk.confirm(desk.pay(desk.receipt("365000", deal="repo")))
    assert desk.balance("2024-03-11") == CASH + 365000
    clock("2024-03-12 10:00")
    desk.pay(desk.send("365020", purpose="正回购到期", **BUY))
    assert desk.free() == desk.balance("2024-03-12") == CASH - 20


def test_the_registrar_is_paid_the_net_amount_at_its_designated_account(desk):
    desk.house.load(
        FLOWS
        + "R1,A,2024-03-07,2024-03-11,2024-03-11,赎回,300000,300000\n"
        + "S1,C,2024-03-07,2024-03-11,2024-03-11,申购,100000,100000\n"
    )
    net = desk.send("200000", **REDEEM)
    assert (net.status, outcomes(net)["payee"]) == ("held", "hold")
    desk.designate("clearing", CLEARING)
    assert outcomes(desk.send("200000", kind="redemption"))["payee"] == "fail"
    assert "on that day is 200,000.00" in tie(desk.send("250000", **REDEEM))
    assert "The terms net it" in tie(desk.send("300000", **REDEEM))

    desk.review(net)
    desk.pay(net)
    assert [each.amount for each in net.ties] == [300000, -100000]
    assert desk.free() == desk.balance("2024-03-11") == CASH - 200000
    assert desk.send("200000", **REDEEM).status == "refused"


def test_supervision_refuses_a_purchase_that_would_break_a_limit_and_opens_its_case(desk, monkeypatch):
    monkeypatch.setattr(hooks, "checks", [supervision.check])
    shares = {"kind": "purchase", "security": "608801.SH", "price": "10.5", **DEALER}
    barred = desk.send("1050000", deal_reference="N1", quantity="100000", **shares)
    assert (barred.status, outcomes(barred)["lists"]) == ("refused", "unlawful")  # a bond fund may buy no shares
    assert desk.mandate.cases.filter(source="unlawful_instruction", key=barred.subject).exists()

    bond = desk.send(Decimal(100000), deal_reference="N2", **AHEAD)
    assert {"limits", "lists"} <= outcomes(bond).keys()
    assert desk.pay(bond).status == "executed"
