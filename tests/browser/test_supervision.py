import pytest

from tests.browser.pairs import Pair
from tests.reporting.supervision.desk import watched_house

pytestmark = pytest.mark.slow


def test_a_breach_is_found_noticed_and_answered_and_a_limit_is_tried_and_added(visit):
    house = watched_house()
    house.close("2024-03-08")
    ours, theirs = (
        Pair(visit, house.custodian, "supervision", house.fund),
        Pair(visit, house.manager, "compliance", house.fund),
    )
    supervisor, page = ours.maker, ours.page

    ours.tab("limits")
    supervisor.follow("单一公司证券")
    for expected in ("样例能源公司", "1,045,000.00", "608801.SH"):
        supervisor.sees(expected)
    assert page.locator("main svg.chart").count() == 1
    supervisor.shoot("limits-1-result")

    page.locator("main a[href$='/what-if/']").click()
    ours.send(deal="buy", security="608801", quantity="10000", price="11")
    supervisor.sees("10.5000")
    supervisor.shoot("limits-2-what-if")

    page.locator("main a[href$='/rules/']").click()
    page.locator("a[href$='/actions/add-limit/']").click()
    ours.fill(title_zh="股票上限", clause="内控第1条", check="ratio", group="stocks", max="10")
    page.locator("main [formaction]").click()
    supervisor.sees("2024-03-07")
    supervisor.shoot("limits-3-trial")
    ours.send()
    ours.approve()
    assert house.mandate.versions.count() == 2

    page.locator("a[href='/supervision/']").first.click()
    page.locator("main a[href^='/cases/']").first.click()
    ours.both("notify")
    theirs.page.locator("a[href='/supervision/']").first.click()
    theirs.page.locator("main a[href^='/cases/']").first.click()
    theirs.both("reply", text="因股价上涨而被动超限，将尽快卖出。")
    page.reload()
    supervisor.sees("因股价上涨而被动超限")
    supervisor.shoot("limits-4-case")
    assert list(house.mandate.cases.get().letters.values_list("kind", flat=True).order_by("pk")) == ["notice", "reply"]
