"""The portal for someone with a screen reader, with no mouse, or with a phone."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from accounts.valuation import signoff
from accounts.valuation.models import SignOff
from tests.accounts.reconciliation.office import WEEK, Office, statement
from tests.steps import done
from tests.world import House

pytestmark = pytest.mark.slow

PHONE = {"width": 375, "height": 667}


def serious_findings(page):
    violations = Axe().run(page).response["violations"]
    return [
        (page.url, each["id"], each["nodes"][0]["html"][:200], each["nodes"][0]["failureSummary"])
        for each in violations
        if each["impact"] in ("serious", "critical")
    ]


def spills(page):
    return page.evaluate("document.documentElement.scrollWidth > document.documentElement.clientWidth")


def awaiting_approval():
    house = House()
    house.load_first_week()
    house.close("2024-03-08")
    review = house.send_table("2024-03-08", "price")
    return house, review, signoff.request(house.maker, review.comparison, SignOff.DISSENT, "价格不符")


def test_no_kind_of_page_has_a_serious_finding_or_spills_from_a_phone(visit):
    house, review, approval = awaiting_approval()
    visitor, fund = visit(house.staff("fund_accountant", "account_officer", "supervision")), house.mandate.url
    page, found = visitor.page, []
    addresses = [
        *("/", "/inbox/", approval.get_absolute_url(), "/duties/month/", review.get_absolute_url()),
        *map(fund, ("fund", "trial_balance", "new_voucher", "limits", "launch", "funds.request_account")),
    ]
    for address in addresses:
        page.set_viewport_size({"width": 1400, "height": 800})
        assert page.goto(address).ok
        found += serious_findings(page)
        page.set_viewport_size(PHONE)
        found += [(address, "wider than a phone")] * spills(page)
    page.goto(fund("reopen"))
    page.locator("main form").evaluate("form => { form.noValidate = true }")
    visitor.press("提交复核")
    expect(page.locator("[aria-invalid=true]").first).to_be_focused()
    found += serious_findings(page)
    visitor.press("菜单")
    found += serious_findings(page)
    page.keyboard.press("Escape")
    visitor.press("退出")
    expect(page.locator("[name=username]")).to_be_visible()
    assert found + serious_findings(page) == []


def test_the_widest_tables_fit_a_laptop_in_both_languages(visit, live_server):
    house = House()
    house.load_first_week()
    house.close("2024-03-08")
    office = Office(house)
    office.load(statement([*WEEK, ("03-07", "-1234567.89", "样例证券股份有限公司债券分销款")]))
    found = office.unresolved("bank").first()
    done(office.on_break(found, "explain", explanation="已向银行查询，待取得回单后补记凭证"))
    page = visit(house.staff("fund_accountant", "settlement", "supervision")).page
    page.set_viewport_size({"width": 1366, "height": 768})
    for language in ("zh-hans", "en"):
        page.context.add_cookies([{"name": "django_language", "value": language, "url": live_server.url}])
        for address in ("/reconciliation/", house.mandate.url("limits")):
            page.goto(address)
            table = page.locator(".table-responsive").first
            assert table.locator("th").count() >= 10
            assert table.evaluate("box => box.scrollWidth - box.clientWidth") == 0, (language, address)


def tab_to(page, target):
    """Each stop on the way shows that it has the focus."""
    for _ in range(40):
        page.keyboard.press("Tab")
        style = page.locator(":focus").evaluate("e => ['outlineStyle', 'boxShadow'].map(n => getComputedStyle(e)[n])")
        assert style != ["none", "none"]
        if target.evaluate("element => element === document.activeElement"):
            return
    raise AssertionError(f"the keyboard does not reach {target}")


def test_a_request_is_sent_back_by_keyboard_and_approved_on_a_phone(visit):
    house, review, approval = awaiting_approval()
    checker = visit(house.checker)
    page = checker.page
    page.goto(approval.get_absolute_url())
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="跳到正文")).to_be_in_viewport()
    page.keyboard.press("Enter")
    expect(page.locator("main")).to_be_focused()
    tab_to(page, page.locator("[name=remark]"))
    page.keyboard.insert_text("请补充依据")
    tab_to(page, page.locator("[value=return]"))
    page.keyboard.press("Enter")
    expect(page.locator("[value=return]")).to_have_count(0)
    approval.refresh_from_db()
    assert (approval.decision, approval.remark) == ("returned", "请补充依据")

    signoff.request(house.maker, review.comparison, SignOff.DISSENT, "已补充依据")
    page.set_viewport_size(PHONE)
    expect(page.locator("#menu")).to_be_hidden()
    checker.press("菜单")
    checker.follow("待办")
    page.locator("tbody a").first.click()
    checker.sees("已补充依据")
    button = page.locator("[value=approve]").bounding_box()
    assert not spills(page) and button["height"] >= 44 and button["x"] + button["width"] <= PHONE["width"]
    checker.shoot("phone-approval")
    page.locator("[value=approve]").dblclick()
    expect(page.locator("[value=approve]")).to_have_count(0)
    expect(page.locator(".alert-danger")).to_have_count(0)  # the second click sent nothing
    assert house.review("2024-03-08").outcome == "dissent"
