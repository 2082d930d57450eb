"""A side pocket, and a NAV that was published wrong, in the portal alone."""

import pytest
import time_machine

from tests.browser.conftest import SCREENSHOTS
from tests.browser.pairs import Pair
from tests.browser.test_records import fetch
from tests.reporting.naverrors.scene import FOUND, correct, misvalue
from tests.reporting.periodic.desk import words
from tests.world import run_jobs

pytestmark = pytest.mark.slow


def both_sides(visit, house):
    return (Pair(visit, side, "fund_accountant", house.fund) for side in (house.custodian, house.manager))


@time_machine.travel("2024-03-12 09:00+08:00")
def test_the_manager_proposes_a_side_pocket_and_the_custodian_opens_it(visit, running):
    ours, theirs = both_sides(visit, running)
    theirs.tab("measures")
    theirs.maker.follow("新增估值事项")
    theirs.maker.shoot("measures-1-kinds")
    paper = ("决议.txt", "启用侧袋机制")
    theirs.step("measure-side-pocket", first="2024-03-08", securities="608801", reason="发行人违约", file=paper)
    theirs.maker.sees("应暂停估值")
    theirs.send(securities="288001", file=paper)
    theirs.approve()
    ours.page.goto("/today/")
    ours.maker.follow("答复管理人的提议")
    ours.both("accept")
    run_jobs()
    ours.page.reload()
    ours.maker.sees("3,027,900.00")
    ours.maker.shoot("measures-2-pocket")
    ours.tab("measures")
    ours.maker.follow("新增估值事项")
    ours.maker.follow("税率")
    ours.maker.shoot("measures-3-tax")
    ours.send(first="2024-03-11", reason="财税〔2017〕56号")
    ours.approve()
    ours.maker.sees("已复核通过")


@time_machine.travel("2024-03-12 09:00+08:00")
def test_an_error_is_recorded_assessed_and_agreed(visit, running):
    correct(misvalue(running))
    run_jobs()
    ours, theirs = both_sides(visit, running)
    ours.tab("errors")
    ours.both("open-nav-error", **FOUND)
    ours.page.locator("main tbody a").first.click()
    ours.both("assess", share="20")
    ours.maker.sees("3,200.00")
    ours.maker.shoot("error-assessed")
    theirs.page.goto(ours.page.url)
    (SCREENSHOTS / "error-assessment.pdf").write_bytes(paper := fetch(theirs.maker, "PDF"))
    assert "估值错误处理意见书" in words(paper)
    theirs.both("agree")
    theirs.maker.sees("待赔偿")
