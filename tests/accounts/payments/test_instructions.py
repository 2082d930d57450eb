"""An instruction's life, and each check on it."""

from decimal import Decimal

import pytest
from django.db import DatabaseError, connection, transaction
from django.urls import reverse

from accounts.payments import hooks
from accounts.payments.models import Instruction
from accounts.payments.rules.findings import Finding, Outcome
from accounts.payments.verification import verify
from custody.access import approvals
from custody.core.messages import Refusal, verbatim
from tests.accounts.payments.desk import CASH, DEALER, SCAN, Desk, finding, outcomes, rows_of
from tests.reporting.periodic.desk import words
from tests.steps import approve, ask, created, done, read, refusal, take
from tests.world import House, signed_in


def test_from_the_form_to_the_books_with_the_manager_told_of_each_step(desk):
    instruction = desk.send("30000.50", attachment=SCAN)
    assert set(outcomes(instruction).values()) == {"pass"}
    assert all(each.clause_number for each in instruction.findings)
    assert (instruction.sender, instruction.signer, instruction.notice) == (desk.sender, desk.signer, desk.notice)
    assert "as it now stands" in refusal(desk.step(instruction, "execute"))

    asked = desk.check(instruction, note="内部意见")
    assert "second person" in refusal(approve(desk.clerk, asked))
    assert desk.free() == CASH
    done(approve(desk.head, asked))
    assert desk.free() == CASH - Decimal("30000.50")

    done(desk.step(instruction, "execute"))
    assert "as it now stands" in refusal(desk.step(instruction, "execute"))
    assert "as it now stands" in refusal(desk.step(instruction, "cancel", desk.sender, reason="作废"))
    (row,) = rows_of(instruction.payment_file)
    assert (row["收款账号"], row["金额"], row["摘要"]) == ("7700000001", "30000.50", f"{instruction} 审计费")
    assert "second person" in refusal(desk.step(instruction, "confirm", day="2024-03-11", evidence="回单"))
    desk.confirm(instruction)

    assert desk.free() == desk.balance("2024-03-11") == CASH - Decimal("30000.50")
    assert desk.balance("2024-03-11", "6605") == Decimal("30000.50")
    seen = read(desk.sender, "instructions", instruction.pk)
    assert [each["status"] for each in seen["progress"]] == ["received", "checked", "approved", "executed", "confirmed"]
    assert len(desk.told(instruction.subject)) == 5
    assert [each["title"] for each in seen["documents"]] == [SCAN[0]]
    page = signed_in(desk.sender).get(instruction.get_absolute_url()).content.decode()
    assert "内部意见" not in page + str(seen)
    assert "内部意见" in signed_in(desk.head).get(instruction.get_absolute_url()).content.decode()
    assert list(verify()) == []


def test_the_same_number_is_one_instruction_and_with_other_content_is_refused(desk):
    content = desk.content("100")
    first = created(desk.post(content))
    assert created(desk.post(content | {"amount": "100.00"})) == first
    assert "other content (Payee's account)" in refusal(desk.post(content | {"payee_account": "1"}))

    rivals = [desk.content(amount, reference="R") for amount in ("1", "2")]
    one, other = (ask(desk.sender, "funds", desk.code, "send_instruction", **each) for each in rivals)
    done(approve(desk.signer, one))
    assert "other content" in refusal(approve(desk.signer, other))
    assert Instruction.objects.count() == 2


def test_what_cannot_be_an_instruction_is_not_stored(desk):
    for change, problem in (
        ({"amount_in_words": "壹佰零壹元整"}, "amount_in_words: The amount in words is not a valid spelling of 100.00"),
        ({"amount_in_words": "一百元整"}, "“一” may not be used"),
        ({"amount": "0"}, "amount: "),
        ({"amount": "-100"}, "amount: "),
        ({"amount": "NaN"}, "amount: "),
        ({"amount": "100.001"}, "amount: "),
        ({"amount": "1" + "0" * 17}, "amount"),
        ({"payee_bank": None}, "payee_bank: "),
        ({"pay_on": "2024-02-30"}, "pay_on: "),
        ({"pay_on": "9999-12-31"}, "pay_on: "),
        ({"pay_by": "25:00"}, "not a time of day"),
        ({"deal": "sell"}, "cannot settle that kind of deal"),
        ({"fee": "custody"}, "does not belong"),
        ({"attachment": ("空.txt", b"")}, "attachment: "),
    ):
        assert problem in refusal(desk.post(desk.content("100") | change)), change
    assert not Instruction.objects.exists()


def test_only_the_funds_own_open_account_pays(desk):
    sibling = Desk(House("970002"), authorised=False)
    for change, reason in (
        ({"payer_account": str(sibling.account.number)}, "is not this fund's custody account"),
        ({"payer_name": sibling.account.name}, "is in the name of"),
    ):
        instruction = desk.send("100", **change)
        assert instruction.status == "refused"
        assert reason in desk.told(instruction.subject)[-1]
    assert outcomes(desk.send("100", payee_account=str(desk.account.number)))["payee"] == "fail"

    approved, officer = desk.approve(desk.send("200")), desk.house.staff("account_officer")
    done(take(officer, "accounts", desk.account.pk, "freeze", reason="司法冻结", day="2024-03-11"))
    assert "is frozen" in refusal(desk.step(approved, "execute"))
    assert desk.send("300").status == "held"


def test_an_expense_that_the_fund_may_not_bear_opens_a_case(desk, cases):
    barred = desk.send("100", purpose="广告宣传费")
    assert (barred.status, outcomes(barred)["expense"]) == ("refused", "unlawful")
    assert (cases[barred.subject].kind, cases[barred.subject].clause) == ("unlawful_instruction", "十一(五), 十一(七)")

    disguised, unlisted = desk.send("200", purpose="罚款", expense="audit"), desk.send("300", purpose="信息披露费")
    for each in (disguised, unlisted):
        assert (each.status, outcomes(each)["expense"]) == ("received", "doubt")
        assert "Give a reason" in refusal(desk.step(each, "check"))
    done(desk.step(disguised, "refuse", reason="实为罚款", is_unlawful=True))
    assert "实为罚款" in str(cases[disguised.subject].message)
    assert desk.approve(unlisted).status == "approved"


def test_the_limits_are_asked_and_unknown_is_not_a_pass(desk, cases, monkeypatch):
    deal = {"kind": "interbank", "deal": "buy", "security": "288001.IB", "quantity": "10", "price": "100", **DEALER}
    assert outcomes(desk.send("1000", deal_reference="N1", **deal))["limits"] == "doubt"
    asked = desk.check(waiting := desk.send("1001", deal_reference="N2", **deal))

    def breach(proposal):
        assert (proposal.security, proposal.quantity, proposal.is_booked) == ("288001.IB", 10, False)
        yield Finding("limits", verbatim("限制"), Outcome.UNLAWFUL, verbatim("超过比例"), "三(一)")

    monkeypatch.setattr(hooks, "checks", [breach])
    assert "超过比例" in refusal(approve(desk.head, asked))
    desk.review(waiting)
    assert (waiting.status, cases[waiting.subject].clause) == ("refused", "三(一)")


def test_a_likely_duplicate_needs_a_reason_that_the_approver_sees(desk):
    first, second = desk.send("500"), desk.send("500")
    assert outcomes(first)["duplicate"] == outcomes(desk.send("500", **DEALER))["duplicate"] == "pass"
    assert f"{first} pays the same amount" in refusal(desk.step(second, "check"))
    assert "两期费用" in desk.check(second, note="两期费用").content.decode()
    done(desk.step(first, "cancel", desk.sender, reason="重复"))
    desk.review(second)
    assert outcomes(second)["duplicate"] == "pass"


def test_a_late_one_is_accepted_and_one_short_of_money_counts_as_received_when_it_comes(desk, clock):
    large, small = desk.approve(desk.send(CASH - 100)), desk.send("100.01")
    assert (small.status, small.is_late) == ("held", False)
    assert "The account is 0.01 short." in desk.told(small.subject)[-1]
    assert "as it now stands" in refusal(desk.step(small, "check"))

    clock("2024-03-11 15:01")
    done(desk.step(large, "cancel", desk.sender, reason="作废"))
    desk.review(small)
    assert (small.status, small.is_late) == ("received", True)
    assert "received at 2024-03-11 15:01, after the cut-off of 15:00" in desk.told(small.subject)[-1]
    assert desk.pay(small).status == "executed"


def test_one_for_a_later_day_reserves_now_and_is_paid_then(desk, clock):
    instruction = desk.approve(desk.send("100", pay_on="2024-03-12"))
    assert desk.free() == CASH - 100
    assert "2024-03-12 has not come yet" in refusal(desk.step(instruction, "execute"))
    clock("2024-03-12 09:00")
    done(desk.step(instruction, "execute"))
    assert (desk.balance("2024-03-11"), desk.balance("2024-03-12")) == (CASH, CASH - 100)


def test_a_hold_frees_the_money_and_ends_only_by_hand_with_a_new_approval(desk):
    instruction = desk.approve(desk.send("100"))
    done(desk.step(instruction, "hold", reason="请补发票"))
    desk.review(instruction)
    assert (instruction.status, desk.free()) == ("held", CASH)
    done(take(desk.sender, "instructions", instruction.pk, "attach", desk.signer, attachment=SCAN))
    done(desk.step(instruction, "release"))
    assert (instruction.status, instruction.approver) == ("received", None)


def test_only_the_last_check_can_be_approved_and_a_cancelled_one_not_at_all(desk, monkeypatch):
    monkeypatch.setattr(approvals, "lapse", lambda requests: None)  # as for one that was being decided just then
    instruction = desk.send("100")
    stale, fresh = desk.check(instruction), desk.check(instruction, charged_to="1601")
    assert "last check" in refusal(approve(desk.head, stale))
    assert "does not name" in refusal(desk.step(instruction, "cancel", desk.director, reason="作废"))
    done(desk.step(instruction, "record_cancellation", reason="作废", attachment=SCAN))
    assert "as it now stands" in refusal(approve(desk.head, fresh))


def test_money_that_comes_back_is_booked_on_an_open_day(desk, clock):
    instruction = desk.pay(desk.send("100"))
    assert desk.balance("2024-03-11") == CASH - 100
    desk.pay(desk.send("7"))
    done(desk.step(instruction, "fail", day="2024-03-11", reason="账号有误，退回"))
    assert desk.free() == CASH - 7
    clock("2024-03-12 18:00")
    assert (desk.balance("2024-03-12"), desk.balance("2024-03-12", "6605")) == (CASH - 7, 7)
    assert list(verify()) == []


def test_several_go_out_in_one_file_or_none_does(desk):
    first, second = (desk.approve(desk.send(amount, payee_name="=样例")) for amount in ("1", "2"))
    assert "instructions: " in refusal(desk.on_fund("pay_instructions", instructions=[first.pk, desk.send("3").pk]))
    done(desk.on_fund("pay_instructions", instructions=[first.pk, second.pk]))
    (document,) = desk.mandate.documents.filter(category="payment_file")
    assert [row["金额"] for row in rows_of(document)] == ["1.00", "2.00"]
    assert not rows_of(document)[0]["收款户名"].startswith("=")
    assert signed_in(desk.sender).get(document.get_absolute_url()).status_code == 404


def test_a_paper_one_is_keyed_in_as_it_is_and_its_signatures_compared(desk, clock):
    def key_in(amount, **facts):
        content = desk.content(amount, attachment=SCAN, arrived_at="2024-03-11 09:40") | facts
        return Instruction.objects.get(pk=created(desk.on_fund("key_in_instruction", **content)))

    clock("2024-03-11 15:30")
    assert "It lacks: Payee's bank" in str(finding(key_in("1", payee_bank=None), "elements").reason)
    assert outcomes(key_in("2", amount_in_words="叁元整"))["words"] == "fail"
    assert outcomes(key_in("3", arrived_at="2024-03-11 09:00"))["authority"] == "fail"
    instruction = key_in("4")
    assert (instruction.is_late, outcomes(instruction)["authority"]) == (False, "doubt")
    people = {"sender": desk.sender.pk, "signer": desk.signer.pk}
    assert "seal_matches: " in refusal(desk.step(instruction, "check", **people))
    swapped = {"sender": desk.signer.pk, "signer": desk.sender.pk}
    assert "may not send" in refusal(desk.step(instruction, "check", seal_matches=True, **swapped))
    assert desk.pay(instruction, seal_matches=True, note=None, **people).signer == desk.signer


def table(desk, *rows):
    head = "指令编号,基金代码,付款人,付款账号,收款人,收款账号,收款银行,金额,大写金额,款项事由,支付时间\n"
    parties = f"{desk.code},{desk.account.name},{desk.account.number},样例事务所,7700000001,样例银行"
    return head + "".join(f"{row.replace(',', f',{parties},', 1)}\n" for row in rows)


def test_a_batch_is_taken_whole_or_not_at_all_and_once(desk):
    def send(text):
        return take(desk.sender, "funds", desk.code, "send_batch", desk.signer, file=("指令.csv", text.encode()))

    good = ("B1,100,壹佰元整,审计费,2024-03-11", "B2,200,人民币贰佰元整,律师费,2024-03-11 10:00")
    assert "not a valid spelling" in refusal(send(table(desk, *good, "B3,300,叁拾元整,审计费,2024-03-11")))
    assert "appears twice" in refusal(send(table(desk, *good, good[0])))
    assert "written as an amount" in refusal(send(table(desk, *good).replace("7700000001", "7700000001.00")))
    assert "another fund" in refusal(send(table(desk, *good).replace(f",{desk.code},", ",970009,")))
    assert "not a table of instructions" in refusal(send("日期,证券代码,价格\n2024-03-11,608801.SH,1\n"))
    assert refusal(send(table(desk, *good)[:-22]))
    assert not Instruction.objects.exists()
    for _ in range(2):
        done(send(table(desk, *good)))
    found = [(each.reference, each.expense, each.pay_by, each.is_late) for each in Instruction.objects.order_by("pk")]
    assert found == [("B1", "audit", "", False), ("B2", "legal", "10:00", True)]
    assert "other content" in refusal(send(table(desk, "B1,101,壹佰零壹元整,审计费,2024-03-11")))


def test_the_sender_and_the_signer_are_told_of_a_past_day_before_the_instruction_leaves(desk):
    passed = "The day of payment of Z1, 2024-03-08, has passed. It cannot be paid on that day."
    content = desk.content("100", reference="Z1", pay_on="2024-03-08")
    page = signed_in(desk.sender).post(reverse("funds.send_instruction", args=[desk.code]), content, follow=True)
    assert passed in page.text
    assert passed in signed_in(desk.signer).get(page.context["approval"].get_absolute_url()).text

    rows = table(desk, "B1,100,壹佰元整,审计费,2024-03-11", "Z1,200,贰佰元整,律师费,2024-03-08")
    asked = ask(desk.sender, "funds", desk.code, "send_batch", file=("指令.csv", rows.encode()))
    assert (asked.json()["warnings"], Instruction.objects.exists()) == ([passed], False)

    desk.send("300", reference="B1")
    record = signed_in(desk.signer).get(reverse("api_approval", args=[asked.json()["approval"]["id"]]))
    assert "other content" in done(record)["warnings"][0]


def test_a_request_that_grows_late_while_it_waits_says_so_and_can_still_be_signed(desk, clock):
    asked = ask(desk.sender, "funds", desk.code, "send_instruction", **desk.content("100"))
    assert asked.json()["warnings"] == []
    for time, warning in (("2024-03-11 18:00", "after the cut-off"), ("2024-03-12 09:00", "has passed")):
        clock(time)
        record = signed_in(desk.signer).get(reverse("api_approval", args=[asked.json()["approval"]["id"]]))
        assert [warning in each for each in done(record)["warnings"]] == [True]
    assert done(approve(desk.signer, asked))["warnings"] == []
    assert Instruction.objects.get().is_late


def test_a_file_that_the_custodian_loads_is_checked_as_paper(desk):
    for name in ("a.csv", "b.csv"):
        desk.house.load(table(desk, "B1,100,壹佰元整,审计费,2024-03-11") + "\n" * (name == "b.csv"), name=name)
    assert outcomes(Instruction.objects.get())["authority"] == "doubt"
    with pytest.raises(Refusal, match="other content"):
        desk.house.load(table(desk, "B1,100,壹佰元整,律师费,2024-03-11"))


def test_the_instruction_and_its_receipt_are_printed_and_archived(desk):
    def printed(sheet):
        return words(signed_in(desk.sender).get(reverse("instruction_print", args=[instruction.pk, sheet])).content)

    instruction = desk.send("1680.32")
    assert "不表示款项已经到账" in printed("receipt")
    desk.confirm(desk.pay(instruction))
    assert all(text in printed("instruction") for text in ("壹仟陆佰捌拾元零叁角贰分", "1,680.32", str(desk.signer)))
    assert "指令执行回执" in printed("receipt")
    assert sorted(each.versions.count() for each in desk.mandate.documents.filter(category="instruction")) == [1, 2]


def test_the_database_keeps_what_was_stated_and_verify_finds_the_rest(desk):
    paid, waiting = desk.pay(desk.send("100")), desk.send("200")
    for instruction, change in (
        (waiting, {"payee_account": "1"}),
        (waiting, {"status": "executed"}),
        (waiting, {"status": "failed"}),
        (waiting, {"status": "approved", "checker": desk.clerk, "approver": desk.clerk}),
        (paid, {"status": "approved"}),
    ):
        with pytest.raises(DatabaseError), transaction.atomic():
            Instruction.objects.filter(pk=instruction.pk).update(**change)
    Instruction.objects.filter(pk=paid.pk).update(status="failed")
    with connection.cursor() as cursor:
        cursor.execute('UPDATE payments_signatory SET "limit" = 5')
    damage = " ".join(map(str, verify()))
    assert all(text in damage for text in (f"Instruction {paid} of", "as its status says", "notice of authorisation"))
