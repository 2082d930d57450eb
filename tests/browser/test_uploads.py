"""An uploaded page or drawing never runs in the portal's origin."""

from pathlib import Path

import pytest
from django.http import HttpResponse
from django.urls import reverse
from playwright.sync_api import Error, expect

from custody.access.roles import Role
from custody.portal import pages
from funds.archive.models import Document
from funds.archive.views import documents as views
from tests.world import House

pytestmark = pytest.mark.slow

SCRIPT = "<script>localStorage.setItem('ran', 'yes')</script>"
FILES = {
    "page.html": ("text/html", f"<!doctype html><html><body><p>函件</p>{SCRIPT}</body></html>".encode()),
    "drawing.svg": ("image/svg+xml", f'<svg xmlns="http://www.w3.org/2000/svg">{SCRIPT}</svg>'.encode()),
}


def has_run(page):
    page.goto("/")
    return page.evaluate("() => { const ran = localStorage.getItem('ran'); localStorage.clear(); return !!ran }")


def test_uploaded_html_and_svg_are_saved_and_never_run(visit, monkeypatch):
    house = House()
    archivist = visit(house.staff(Role.ARCHIVIST))
    page = archivist.page
    for name, (kind, content) in FILES.items():
        page.goto(house.mandate.url("funds.file_document"))
        page.set_input_files("[name=file]", {"name": name, "mimeType": kind, "buffer": content})
        page.select_option("[name=category]", "other")
        page.fill("[name=day]", "2024-03-04")
        archivist.press("提交")
        archivist.sees(name)
        document = Document.objects.latest("pk")
        page.goto(document.get_absolute_url())
        archivist.sees("<script>")  # the preview shows it as text
        for route in ("document_file", "api_document_file"):
            with page.expect_download() as download, pytest.raises(Error, match="Download is starting"):
                page.goto(reverse(route, args=[document.pk, 1]))
            assert Path(download.value.path()).read_bytes() == content
        assert page.request.get(document.latest.url("document_page", 1)).status == 404
        assert not has_run(page)

        # The sandbox holds by itself, in a browser that is made to show the file. With no policy, the script runs.
        other = page.context.new_page()  # whose console may complain
        sandbox = pages._inert(name)["Content-Security-Policy"]
        for policy, runs in ((sandbox, False), ("default-src * 'unsafe-inline'", True)):
            with monkeypatch.context() as patch:
                shown = {"Content-Security-Policy": policy}
                patch.setattr(views, "download", lambda *_, k=kind, c=content, h=shown: HttpResponse(c, k, headers=h))
                other.goto(reverse("document_file", args=[document.pk, 1]))
            assert has_run(other) is runs


def test_a_request_that_is_too_large_gets_a_page_that_says_so(visit):
    house = House()
    page = visit(house.staff(Role.ARCHIVIST)).page.context.new_page()  # the console reports the status as an error
    page.goto(house.mandate.url("funds.file_document"))
    page.select_option("[name=category]", "other")
    page.fill("[name=day]", "2024-03-04")
    page.eval_on_selector("[name=file]", "field => field.multiple = true")
    page.set_input_files("[name=file]", [{"name": name, "mimeType": "text/plain", "buffer": b"a"} for name in "abcd"])
    page.get_by_role("button", name="提交", exact=True).click()
    expect(page.locator("main")).to_contain_text("请求中的文件超过 3 个")
