"""A distribution from its plan to the registrar's accepted result, in the portal alone."""

import pytest
import time_machine

from tests.browser.pairs import Pair
from tests.browser.test_records import fetch
from tests.reporting.distributions.desk import RESULT, Desk
from tests.reporting.periodic.desk import words

pytestmark = pytest.mark.slow


@time_machine.travel("2024-03-14 09:00+08:00")
def test_a_plan_is_refused_corrected_confirmed_and_allotted(visit):
    desk = Desk()
    house = desk.house
    senders = Pair(visit, house.manager, "fund_accountant", house.fund)
    reviewers = Pair(visit, house.custodian, "fund_accountant", house.fund)

    senders.tab("distributions")
    senders.step("propose-distribution", **desk.plan(per_ten_A="0.3"))
    senders.maker.sees("每 10 份分配金额不超过其可供分配利润（A 类）")
    senders.maker.shoot("distribution-refused")
    senders.send(per_ten_A="0.2")
    senders.approve()

    reviewers.page.goto("/today/")
    reviewers.maker.follow("复核方案")
    reviewers.both("confirm")
    senders.page.goto(reviewers.page.url)
    assert "予以确认" in words(fetch(senders.maker, "PDF"))
    senders.both("announce")

    house.close("2024-03-13")
    units = round(50_000 / house.state("2024-03-13").classes["A"].unit_nav, 2)
    senders.both("send-result", **{name: str(value) for name, value in RESULT.items()}, units_A=str(units))
    reviewers.page.reload()
    reviewers.both("accept-result")
    reviewers.maker.sees("109,999.98")
    reviewers.maker.shoot("distribution-allotted")
    reviewers.tab("navs")
    reviewers.maker.sees("累计净值")
