"""A month's statements from the template to the confirmation, and the custodian's own, in the portal alone."""

import pytest
import time_machine

from custody.formats.sheets import read_sheets
from custody.runtime import verification
from reporting.periodic import reports
from tests.browser.pairs import Pair
from tests.browser.test_records import fetch
from tests.reporting.periodic.desk import Desk, words
from tests.world import House

pytestmark = pytest.mark.slow


@time_machine.travel("2024-04-03 09:00+08:00")
def test_statements_are_sent_queried_and_confirmed_and_the_custodians_own_are_issued_and_recognised(visit):
    house = House()
    house.load_first_week()
    house.close("2024-03-31")
    desk = Desk(house)
    reports.draft_ended(house.mandate.pk)
    senders = Pair(visit, house.manager, "fund_accountant", house.fund)
    reviewers = Pair(visit, house.custodian, "reporting", house.fund)

    senders.tab("reports")
    assert "资产负债表" in [sheet.name for sheet in read_sheets(fetch(senders.maker, "模板"))]
    senders.maker.shoot("reports-tab")
    senders.page.get_by_role("link", name="提交", exact=True).click()
    senders.send(workbook=desk.workbook("2024-02", figures={}))
    senders.maker.sees("数据表的报告期为 2024-02，而不是 2024-03")
    senders.send(workbook=desk.workbook("2024-03", {"profit/custody/now": 1}))
    senders.approve()

    reviewers.page.goto("/today/")
    reviewers.maker.shoot("reports-today")
    reviewers.maker.follow("复核：月度报表（2024-03）")
    reviewers.maker.sees("不一致 1")
    reviewers.step("query", text="托管费与账册不符")
    reviewers.maker.shoot("reports-queried")

    senders.page.goto(reviewers.page.url)
    senders.step("answer", answer="录入有误，随后更正")
    senders.both("revise", workbook=desk.workbook("2024-03"), note="更正托管费")
    reviewers.page.reload()
    reviewers.maker.sees("全部数据与托管人账册一致")
    reviewers.both("confirm")
    senders.page.reload()
    assert "予以确认" in words(fetch(senders.maker, "PDF"))

    reviewers.tab("reports")
    reviewers.maker.follow("托管月度报表（2024-03）")
    reviewers.step("edit", basis="本报表未经审计，仅供核对。")
    reviewers.both("issue")
    reviewers.maker.shoot("reports-issued")
    with reviewers.page.expect_download() as download:
        reviewers.page.get_by_role("link", name="PDF", exact=True).click()
    content = download.value.path().read_bytes()
    assert "仅供核对" in words(content)
    for sent, verdict in ((content + b"\n", "签发后已被改动"), (content, "确为托管人签发")):
        reviewers.page.goto("/reports/check/")
        reviewers.send(file=("报表.pdf", sent))
        reviewers.maker.sees(verdict)
    reviewers.maker.shoot("reports-recognised")

    reviewers.page.goto("/duties/month/")
    reviewers.maker.sees("签发：托管月度报表（2024-03）")
    reviewers.maker.shoot("reports-month")
    reviewers.page.goto("/duties/")
    reviewers.maker.follow("邮件与日历订阅")
    reviewers.maker.press("生成新地址")
    reviewers.maker.sees("duties.ics")
    reviewers.maker.shoot("reports-subscription")
    assert not any(verification.verify().values())
