"""Stored bytes leave through `custody.portal.pages` alone, whose headers keep a browser from running them."""

import io
import re
from pathlib import Path

import pytest
from django.urls import reverse

from custody.portal.pages import download, download_file
from tests.funds.archive.shelf import filed
from tests.world import signed_in

ROOT = Path(__file__).parents[3]
#: A response that is given a body of its own, rather than a template's or JSON.
RAW = re.compile(r"\b(?:File|StreamingHttp|Http)Response\((?!\)|status=)(\w[\w.]*)")
#: What the product itself writes, and shows in place.
OWN = {
    "contents.page_picture": "a PNG that was drawn afresh",
    "subscriptions.feed": "a calendar",
    "metrics.text": "counters, as plain text",
    "bytes": "an earlier answer of the API, given again as JSON",
    "_written": "the API's schema",
}


def assert_inert(response):
    assert response["Content-Disposition"].startswith("attachment")
    assert response["X-Content-Type-Options"] == "nosniff"
    assert response["Content-Security-Policy"].startswith("sandbox; default-src 'none'")
    assert response["Content-Type"] == "application/octet-stream"


@pytest.mark.parametrize("name", ["a.html", "图.svg", 'a"\r\nContent-Type: text/html', ""])
def test_no_name_changes_how_a_file_is_served(name):
    assert_inert(download(b"<script>", name))
    assert_inert(download_file(io.BytesIO(b"<script>"), name))


@pytest.mark.parametrize("route", ["document_file", "api_document_file"])
def test_the_portals_own_policy_does_not_replace_the_sandbox(house, route):
    document = filed(house, content=b"<script>")
    assert_inert(signed_in(house.maker).get(reverse(route, args=[document.pk, 1])))


def test_no_other_code_makes_a_response_from_bytes():
    paths = [path for name in ("custody", "funds", "accounts", "reporting") for path in (ROOT / name).rglob("*.py")]
    bodies = {
        body for path in paths if path != ROOT / "custody/portal/pages.py" for body in RAW.findall(path.read_text())
    }
    assert bodies == set(OWN), "serve it with `download` or `download_file`"
