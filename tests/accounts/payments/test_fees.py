"""A month's fees, from the accrual to the payment."""

from decimal import Decimal

from tests.accounts.payments.desk import CASH, MANAGER, finding
from tests.steps import done
from tests.world import run_jobs, signed_in


def reason(instruction):
    return instruction.status, str(finding(instruction, "tie").reason)


def test_fees_are_proposed_from_the_accruals_and_paid_once_to_the_fen(desk, clock):
    def march(user=None):
        return {each["fee"]: each for each in desk.get("fees", user)["fees"] if each["period"] == "2024-03"}

    def send(proposal, **changes):
        return desk.send(**proposal | changes)

    def duty():
        return desk.mandate.duties.get(kind="fee_payment", period="2024-03")

    for fee in march():
        desk.designate(fee, MANAGER)
    early = desk.send("100", kind="fee", purpose="2024年3月托管费", **MANAGER)
    assert reason(early) == ("held", "The books are not yet closed for all of 2024-03.")

    clock("2024-04-01 18:00")
    desk.house.close("2024-04-01")
    run_jobs()
    fees = march()
    for fee, expense in (("custody", "6404"), ("sales_service", "6406")):
        lines = desk.house.book.lines.filter(account=expense, amount__gt=0, entry__date__lte="2024-03-31")
        assert Decimal(fees[fee]["accrued"]) == sum(line.amount for line in lines) > 0
    assert (str(duty().due), duty().done_on, len(desk.told("fees"))) == ("2024-04-03", None, 1)
    assert march(desk.sender)["custody"]["accrued"] is None
    assert "amount" not in march(desk.sender)["custody"]["proposal"]

    clock("2024-04-02 10:00")
    custody = fees["custody"]["proposal"]
    wrong = desk.send(Decimal(custody["amount"]) + Decimal("0.01"), kind="fee", purpose="托管费", **MANAGER)
    assert reason(wrong) == ("refused", "It differs from the accrual for 2024-03.")
    assert finding(send(custody, payee_account="1"), "payee").outcome == "fail"
    paid = []
    for each in fees.values():
        sent = send(each["proposal"])
        assert "See that every fee of 2024-03" in signed_in(desk.sender).get("/today/").text
        paid.append(desk.pay(sent))
    assert reason(send(custody)) == ("refused", "Nothing of this fee is unpaid for 2024-03.")
    assert str(duty().done_on) == "2024-04-02"

    done(desk.step(paid[0], "fail", day="2024-04-02", reason="退回"))
    assert duty().done_on is None
    assert desk.balance("2024-04-02") == CASH - sum(each.amount for each in paid[1:])
    assert [each["unpaid"] for each in march().values()] == [str(paid[0].amount), *["0.00"] * (len(paid) - 1)]
    assert "Send an instruction" in signed_in(desk.sender).get(desk.mandate.url("fees")).content.decode()
