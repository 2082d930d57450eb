import shutil
from pathlib import Path

import pytest
from django.db import connections
from playwright.sync_api import expect, sync_playwright

from tests.world import PASSWORD, Phone

SCREENSHOTS = Path(__file__).parents[2] / "screenshots"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


class Visitor:
    """One person's browser. Anything that the console reports as an error fails the test."""

    def __init__(self, browser, address, errors):
        self.page = browser.new_context(base_url=address, viewport={"width": 1400, "height": 800}).new_page()
        self.page.on("console", lambda message: message.type == "error" and errors.append(message.text))

    def sign_in(self, username, password=PASSWORD, code=None):
        self.page.goto("/")
        self.page.fill("[name=username]", username)
        self.page.fill("[name=password]", password)
        self.press("登录")
        if code:
            self.page.fill("[name=code]", code)
            self.press("登录")
        return self

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def follow(self, name):
        self.page.get_by_role("link", name=name).first.click()

    def upload(self, label, name, content):
        self.page.get_by_label(label, exact=True).set_input_files(
            {"name": name, "mimeType": "text/plain", "buffer": content}
        )

    def sees(self, text):
        expect(self.page.locator("main")).to_contain_text(text)

    def shoot(self, name):
        self.page.screenshot(path=SCREENSHOTS / f"{name}.png", full_page=True)


@pytest.fixture
def visit(live_server, transactional_db, monkeypatch):
    """Signs a user in, in a browser of their own, with their password and their second factor. Or nobody."""
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if chromium is None:
        pytest.skip("the browser tests need Chromium on the PATH")
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")  # Playwright runs an event loop in this thread
    expect.set_options(timeout=30_000)
    errors = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)

        def sign_in(user, password=PASSWORD, with_code=True):
            if user is None:
                return Visitor(browser, live_server.url, errors)
            code = Phone.of(user).code() if with_code else None
            visitor = Visitor(browser, live_server.url, errors).sign_in(str(user.username), password, code)
            if with_code and user.organisation:
                expect(visitor.page).to_have_url("/today/")
                visitor.page.goto("/")  # the tests begin on the board
            return visitor

        yield sign_in
        browser.close()
        connections.close_all()
    assert errors == []
