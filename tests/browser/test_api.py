"""The schema's viewer under the portal's content security policy, and a webhook from its form to its receiver."""

import pytest
from playwright.sync_api import expect

from reporting.webhooks.models import Destination
from tests.reporting.webhooks.receiver import LOOPBACK, is_genuine, listening
from tests.world import run_jobs

pytestmark = pytest.mark.slow


def test_an_integrator_adds_a_webhook_and_tries_the_api(visit, house, live_server):
    visitor = visit(house.sender)
    page, asked = visitor.page, []
    page.on("request", lambda request: asked.append(request.url))
    with listening() as receiver:
        Destination.objects.create(organisation=house.manager, url=receiver.url, networks=LOOPBACK)
        visitor.follow(str(house.sender))
        visitor.follow("事件推送")
        page.get_by_label("review.signed").check()
        visitor.shoot("webhook-form")
        visitor.press("新增事件推送")
        secret = page.locator("#secret").inner_text()
        visitor.press("发送测试")
        visitor.sees("测试消息正在发送")
        run_jobs()
        page.reload()
        visitor.sees(receiver.requests[0][1]["Webhook-Id"])
        visitor.shoot("webhooks")
        assert is_genuine(secret, *receiver.requests[0][1:])

    assert "script-src 'self'" in page.goto("/api/v1/docs/#/me/getMe").headers["content-security-policy"]
    expect(page.locator("#operations-me-getMe")).to_be_in_viewport()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text(f'"username": "{house.sender.username}"')
    page.locator("#operations-tag-files").click()
    page.locator("#operations-files-postFiles .opblock-summary-control").click()
    expect(page.locator("#operations-files-postFiles")).to_contain_text("Idempotency-Key")
    visitor.shoot("api-viewer")
    assert [url for url in asked if not url.startswith((live_server.url, "data:"))] == []
