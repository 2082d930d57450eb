"""From the manager's notice of authorisation and its form to a matched line of the bank's statement."""

import csv
import io
from pathlib import Path

import pypdfium2
import pytest
import time_machine

from custody.runtime import verification
from tests.accounts.payments.desk import AUDITORS, CASH, MONDAY, Desk, moment
from tests.accounts.reconciliation.office import WEEK, statement
from tests.browser.conftest import SCREENSHOTS
from tests.browser.pairs import Pair
from tests.world import run_jobs

pytestmark = pytest.mark.slow

SCAN = ("扫描件.txt", "样例扫描件")


def download(visitor, link):
    with visitor.page.expect_download() as started:
        visitor.follow(link)
    return Path(started.value.path()).read_bytes()


def printed(visitor, link, name):
    (SCREENSHOTS / f"{name}.pdf").write_bytes(content := download(visitor, link))
    (page,) = pypdfium2.PdfDocument(content)
    return page.get_textpage().get_text_range()


def authorise(manager, custodian, mandate):
    manager.page.goto(mandate.url("authorisations"))
    manager.step("draft-authorisation", reference="授权1号", scan=SCAN, seal=SCAN)
    for number, right in ((1, "may_send"), (2, "may_sign")):
        manager.page.locator("a[href$='/actions/add-person/']").click()
        manager.page.check(f"[name={right}]")
        manager.send(person=f"manager.signer{number}", limit="500000", specimen=SCAN)
    manager.both("send")
    custodian.page.goto("/notices/")
    custodian.maker.follow("授权1号")
    custodian.both("confirm", how="电话确认")
    custodian.maker.sees("500,000.00")
    custodian.maker.shoot("payments-1-notice")


@time_machine.travel(moment(MONDAY))
def test_an_instruction_goes_from_the_managers_form_to_a_matched_statement_line(visit):
    house = Desk.after_first_week(authorised=False).house
    manager = Pair(visit, house.manager, "signer", house.fund)
    custodian = Pair(visit, house.custodian, "settlement", house.fund)
    authorise(manager, custodian, house.mandate)

    manager.tab("instructions")
    content = {"reference": "ZL-001", "kind": "expense", "amount": "30000.50", "purpose": "年度审计费", **AUDITORS}
    manager.step("send-instruction", **content, amount_in_words="叁万元整")
    assert manager.page.locator("[name=amount_in_words].is-invalid").count() == 1
    manager.maker.shoot("payments-2-form")
    manager.send(amount_in_words="人民币叁万元零伍角", attachment=SCAN)
    manager.approve()

    custodian.page.goto("/instructions/")
    custodian.maker.follow("ZL-001")
    custodian.page.locator("a[href$='/actions/check/']").click()
    custodian.maker.sees("七(二)5")
    custodian.maker.shoot("payments-3-check")
    custodian.send()
    custodian.maker.shoot("payments-4-approval")
    custodian.approve()
    custodian.step("execute")
    custodian.maker.follow("付款文件")
    (row,) = csv.DictReader(io.StringIO(download(custodian.maker, ".csv").decode("utf-8-sig")))

    line = ("03-11", f"-{row['金额']}", row["摘要"], row["收款账号"])  # the bank knows only the file
    custodian.page.goto("/files/upload/")
    custodian.maker.upload("文件", "对账单.csv", statement([*WEEK, line], last="03-11").encode())
    custodian.maker.press("预览")
    custodian.maker.press("导入")
    run_jobs()
    custodian.page.goto(house.mandate.url("fund_reconciliation") + "bank/")
    assert "已勾对" in custodian.page.locator("tbody tr", has_text="ZL-001").first.inner_text()
    custodian.maker.shoot("payments-5-statement")

    manager.tab("instructions")
    manager.maker.follow("ZL-001")
    manager.maker.sees("银行对账单")
    manager.maker.shoot("payments-6-confirmed")
    assert "人民币叁万元零伍角" in printed(manager.maker, "打印指令", "payments-instruction")
    assert "指令执行回执" in printed(manager.maker, "打印回执", "payments-receipt")
    manager.tab("settlement")
    manager.maker.sees(f"{CASH - house.mandate.instructions.get(status='confirmed').amount:,f}")
    manager.maker.shoot("payments-7-settlement")
    assert not any(verification.verify().values())
