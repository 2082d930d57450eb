"""Every page of the furnished world in Chinese, as each role that may see it. `ROUTES` narrows it too."""

from collections import defaultdict
from functools import cache, partial

import pytest
from django.contrib.messages import ERROR, get_messages
from django.db import transaction
from django.urls import resolve

from custody.core.messages import Refusal, verbatim
from custody.portal import navigation
from custody.workflows.steps import Workflow
from tests import steps
from tests.furnished import furnish
from tests.reading import Page, english_in, fill_in
from tests.test_every_url import TRIED, address, attempt, is_toured, member
from tests.url_rules import RULES
from tests.who import STAFF
from tests.world import signed_in

pytestmark = pytest.mark.slow


def send(client, url, data=None):
    """Each request leaves the world as it was."""
    with transaction.atomic():
        response = client.get(url) if data is None else client.post(url, data)
        transaction.set_rollback(True)
    return response


def is_page(response):
    return response.status_code == 200 and response["Content-Type"].startswith("text/html")


@cache
def route_of(link):
    return resolve(link.partition("?")[0]).url_name


def refuse(*arguments):
    raise Refusal(verbatim("不予受理"))


class Tour:
    def __init__(self):
        self.faults, self.tried, self.refused = defaultdict(set), set(), set()

    def read(self, name, response):
        page = Page(response)
        for passage in page.english():
            self.faults[f"English: {passage}"].add(name)
        return page

    def visit(self, who, client, name, url):
        """Gives the page's links."""
        if (response := attempt(client, "get", url)) is None:
            self.faults[f"{name} is refused"].add(who)
        if response is None or not is_page(response):
            return set()
        page = self.read(name, response)
        if who in RULES[name].post and name not in self.tried:
            for form in page.forms():
                self.tried.add(name)
                self.try_form(client, name, form.get("action") or url, form)
        return page.links()

    def try_form(self, client, name, url, form):
        entered, sent = fill_in(form)
        response = send(client, url, sent)
        if is_page(response):
            self.refused.add(name)
            for field, _value in entered - self.read(name, response).values():
                self.faults[f"A refused form loses {field}"].add(name)
        elif response.status_code >= 400 or any(m.level == ERROR for m in get_messages(response.wsgi_request)):
            self.faults["A refused form is not shown again"].add(name)
        client.cookies.pop("messages", None)

    def follow(self, who, client, links):
        """One link to each route, leaving out the addresses that the role has been to."""
        for url, source in links.values():
            if (status := send(client, url).status_code) >= 400:
                self.faults[f"{source} links to {route_of(url)}: {status}"].add(who)


def test_pages_are_in_chinese_and_link_only_where_the_reader_may_go_and_keep_what_was_typed(running, monkeypatch):
    """One test, since furnishing the world and drawing its pages is all of the cost."""
    monkeypatch.setattr(steps, "signed_in", partial(signed_in, language="zh-hans"))  # a request keeps its maker's words
    things, tour, menu = furnish(running), Tour(), navigation.main.items
    monkeypatch.setattr(Workflow, "take", refuse)
    for who in sorted(STAFF):
        client, links = signed_in(member(running, who), "zh-hans"), {}
        own = {name: address(name, things) for name in TRIED if is_toured(name, who)}
        monkeypatch.setattr(navigation.main, "items", menu)
        for name, url in own.items():
            for link in sorted(tour.visit(who, client, name, url)):
                if own.get(route := route_of(link)) != link.partition("?")[0]:
                    links.setdefault(route, (link, name))
            monkeypatch.setattr(navigation.main, "items", [])  # it is the same on each page, and slow to count
        tour.follow(who, client, links)
    faults = [f"{fault} ({', '.join(sorted(where)[:4])})" for fault, where in tour.faults.items()]
    if faults:
        pytest.fail("\n".join(sorted(faults)))
    assert len(tour.refused) > len(tour.tried) * 0.8


def test_english_is_told_from_names_and_codes():
    assert english_in("user3-2 于 2024-03-08 上传 table.xlsx（SHA-256 09b1ecf9cae4），可导出 Excel 或 PDF") == []
    assert english_in("状态：not_due，Enter a date.") == ["not", "due", "Enter", "date"]
