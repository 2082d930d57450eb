"""A new fund from its application to its first closed day, by both parties, in the portal alone."""

import pytest
import time_machine

from custody.access.actors import System
from custody.access.services import ensure_organisation
from custody.runtime import verification
from tests.browser.pairs import Pair
from tests.world import run_jobs

pytestmark = pytest.mark.slow

FUND, BANK, MANAGER = "样例远帆债券型证券投资基金", "样例江城银行股份有限公司", "样例远帆基金管理有限公司"
AGREEMENT = f"""
    {FUND}托管协议
    基金管理人：{MANAGER}
    基金托管人：{BANK}
    一、基金托管协议当事人
    本协议由基金管理人与基金托管人订立，用以明确基金财产的保管、投资运作和净值计算等事宜。
    八、基金资产净值计算和会计核算
    基金份额净值的计算，精确到0.0001元，小数点后第5位四舍五入。
    十一、基金费用
    本基金的管理费按前一日基金资产净值的0.30%年费率计提。
    本基金的托管费按前一日基金资产净值的0.10%年费率计提。
    十三、基金有关文件档案的保存
    基金托管人应保存基金托管业务活动的记录、账册和报表，保存期限不少于20年。
"""
SUBSCRIPTIONS = """
    确认编号,基金代码,申请日期,确认日期,交收日期,业务类型,确认份额,确认金额
    F1,960001,2025-03-07,2025-03-12,2025-03-12,认购,366000000,366000000
"""
ACCOUNTS = {
    "custody_bank": "3100 6666 0180 1002",
    "securities_sh": "D890123456",
    "securities_sz": "0899123456",
    "settlement_reserve": "040000000000123456",
}


def apply(manager, officers):
    manager.step("apply", custodian=BANK, code="960001", name=FUND, planned_effective="2025-03-20")
    manager.step("draft-terms", file=("托管协议.txt", AGREEMENT), day="2025-02-10")
    manager.maker.sees("0.30%年费率计提")
    assert manager.page.input_value("[name=management_fee]") == "0.30"
    assert manager.page.input_value("[name=report_at]") == ""  # the agreement does not say
    manager.send(
        category="bond", operation="open_ended", classes="A", valuation_lag="0", report_at="0.25", announce_at="0.5"
    )
    assert "edit-terms" in manager.page.url  # nothing that was read is confirmed yet
    manager.maker.shoot("launch-1-draft")
    for box in manager.page.locator("[name^=confirm_]").all():
        box.check()
    manager.send()
    for category in ("fund_contract", "registration_approval"):
        manager.step("enclose", category=category, file=(f"{category}.txt", f"{FUND} {category}"), day="2025-02-10")
    manager.both("submit")

    officers.maker.follow("托管申请")
    officers.maker.follow(FUND)
    officers.both("send-back", reason="请补充管理人的业务许可证。")

    manager.page.reload()
    manager.maker.sees("请补充管理人的业务许可证")
    manager.step("enclose", category="licence", file=("许可证.txt", "样例许可证"), day="2020-01-02")
    manager.maker.shoot("launch-2-application")
    manager.both("submit")
    officers.page.reload()
    officers.both("accept")


def open_account(officers, kind):
    officers.tab("accounts")
    officers.page.locator(f"a[href$='kind={kind}']").first.click()
    officers.send()
    officers.both("check", seals="托管业务专用章（托管人保管）")
    officers.step("submit")
    officers.both("open", number=ACCOUNTS[kind], day="2025-03-03" if kind == "custody_bank" else "2025-03-12")
    officers.maker.sees(ACCOUNTS[kind].replace(" ", ""))


def raise_capital(manager, officers):
    manager.tab("registration")
    manager.both("offer", registration="样例许可〔2025〕1号", first="2025-02-17", last="2025-03-07")
    open_account(officers, "custody_bank")
    officers.maker.shoot("launch-3-account")
    report = {
        "ended": "2025-03-07",
        "day": "2025-03-11",
        "firm": "样例会计师事务所",
        "file": ("验资报告.txt", "样例验资报告"),
    }
    manager.both(
        "report", signers="样例会计师甲\n样例会计师乙", amount="366000000", units="366000000", holders="412", **report
    )

    officers.tab("registration")
    officers.step("verify", day="2025-03-11", amount="365999999.99", reference="HD20250311")
    officers.maker.sees("366,000,000.00")
    officers.send(amount="366000000")
    officers.approve()
    officers.both("take-effect", day="2025-03-12", file=("备案确认函.txt", "样例备案确认函"))


def go_live(officers):
    officers.step("go-live")
    assert officers.page.locator(".alert-danger div").count() == 3  # the accounts that are not open
    for kind in list(ACCOUNTS)[1:]:
        open_account(officers, kind)
    officers.tab("accounts")
    officers.maker.shoot("launch-4-checklist")
    officers.tab("registration")
    officers.both("go-live")
    officers.maker.shoot("launch-5-operating")


@pytest.fixture
def on_the_effective_date():
    with time_machine.travel("2025-03-12 09:00+08:00"):
        yield


def test_a_new_fund_goes_from_application_to_its_first_closed_day(visit, on_the_effective_date):
    bank = ensure_organisation(System.OPERATOR, "custodian", BANK)
    manager = Pair(visit, ensure_organisation(System.OPERATOR, "manager", MANAGER), "compliance")
    officers, administrators, accountants = (
        Pair(visit, bank, r) for r in ("account_officer", "staff_admin", "fund_accountant")
    )

    apply(manager, officers)
    raise_capital(manager, officers)
    go_live(officers)

    administrators.page.reload()
    administrators.maker.follow(accountants.user.username)
    administrators.page.get_by_label(FUND).check()
    administrators.send(name="样例会计")
    administrators.approve()

    accountants.maker.follow("上传文件")
    accountants.send(file=("认购确认.csv", SUBSCRIPTIONS))
    accountants.maker.press("导入")
    accountants.tab("day-end")
    for box in accountants.page.locator("[name=complete]").all():
        box.check()
    accountants.send(through="2025-03-12")
    run_jobs()
    accountants.tab("navs")
    accountants.maker.sees("366,000,000.00")
    accountants.maker.sees("1.0000")

    manager.maker.follow("工作台")
    manager.maker.sees("2025-03-12")
    manager.tab("documents")
    manager.maker.shoot("launch-6-archive")
    manager.tab("duties")
    manager.maker.shoot("launch-7-duties")
    assert not any(verification.verify().values())
