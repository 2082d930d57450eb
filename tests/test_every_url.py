"""Every URL, as every role, as another tenant, without a grant and signed out.

While working on a few, `ROUTES='case|limit' pytest tests/test_every_url.py` tries only those whose names match.
"""

import os
import re

import pytest
from django.db import transaction
from django.urls import URLResolver, get_resolver, reverse

from custody.access.models import User
from custody.portal import navigation
from tests.furnished import furnish
from tests.url_rules import FIXED_ARGUMENTS, PUBLIC, RULES
from tests.who import STAFF
from tests.world import House, signed_in

pytestmark = pytest.mark.slow

TRIED = {name: rule for name, rule in RULES.items() if re.search(os.environ.get("ROUTES", ""), name)}


def url_names(resolver=None):
    for pattern in (resolver or get_resolver()).url_patterns:
        if not isinstance(pattern, URLResolver):
            yield pattern.name or str(pattern.pattern)
        elif pattern.namespace != "admin":
            yield from url_names(pattern)


def test_every_url_has_a_rule():
    assert sorted(url_names()) == sorted({*RULES, *PUBLIC})


@pytest.fixture
def things(running):
    return furnish(running)


def address(name, things):
    return reverse(name, args=FIXED_ARGUMENTS.get(name) or [things[each] for each in RULES[name].arguments.split()])


def attempt(client, method, url):
    """Each request leaves the world as it was."""
    with transaction.atomic():
        response = getattr(client, method)(url)
        transaction.set_rollback(True)
    refused = response.status_code in (401, 403, 404, 405) or response.get("Location", "").startswith(
        reverse("sign_in")
    )
    assert refused or response.status_code <= 400, f"{method} {url}: {response.status_code}"
    return None if refused else response


def is_toured(name, who):
    """Whether `test_every_page` gets it as this role, and so proves that the role reaches it."""
    return who in RULES[name].get and not name.startswith("api")


def wrongs(user, things, expected, within=None, toured_as=None):
    """`within` leaves out what that role is refused even in its own tenant, which another test proves."""
    client = signed_in(user)
    for name, rule in TRIED.items():
        for method in (each for each in ("get", "post") if within is None or within in getattr(rule, each)):
            if method == "get" and is_toured(name, toured_as):
                continue
            if (attempt(client, method, address(name, things)) is not None) != expected(rule, getattr(rule, method)):
                yield f"{method} {name}"


def member(house, who, **options):
    side, role = who.split()
    return house.staff(role, at=getattr(house, side), **options)


def test_each_role_reaches_what_it_should_and_no_more(running, things, monkeypatch):
    monkeypatch.setattr(navigation.main, "items", [])  # counting for the menu is most of a refused page's time
    found = {
        who: list(wrongs(member(running, who), things, lambda rule, allowed, who=who: who in allowed, toured_as=who))
        for who in STAFF
    }
    assert {who: wrong for who, wrong in found.items() if wrong} == {}


def test_staff_without_a_grant_reach_nothing_of_the_fund(running, things):
    for who in sorted(STAFF):

        def expected(rule, allowed, who=who):
            return who in allowed and (not rule.arguments or rule.house_wide)

        assert (who, list(wrongs(member(running, who, granted=False), things, expected, who))) == (who, [])


def test_another_tenant_reaches_nothing_and_is_shown_nothing(running, things):
    other = House("970002", "丙银行", "丁基金")
    secrets = [running.code, running.fund.name, running.custodian.name, running.manager.name, "608801", "table.xlsx"]
    for who in sorted(STAFF):
        user = member(other, who)
        found = list(wrongs(user, things, lambda rule, allowed, who=who: who in allowed and not rule.arguments, who))
        assert (who, found) == (who, [])
        client = signed_in(user)
        for name in (name for name, rule in TRIED.items() if not rule.arguments and who in rule.get):
            page = client.get(address(name, things), follow=True).content.decode(errors="replace")
            assert [secret for secret in secrets if secret in page] == [], (who, name)


def test_one_funds_objects_are_not_reached_through_another_funds_address(running, things):
    sibling = House("970002")
    sibling.load_first_week()
    sibling.close("2024-03-08")
    client = signed_in(sibling.maker)
    every_funds = {"day", "first", "limit", "feed"}  # they name something of whichever fund the address is for
    names = [name for name, rule in RULES.items() if set(rule.arguments.split()) - every_funds > {"code"}]
    assert len(names) >= 6
    assert [name for name in names if attempt(client, "get", address(name, things | {"code": sibling.code}))] == []


def test_the_signed_out_and_the_platform_administrator_reach_nothing(things):
    for user in (None, User.objects.create_superuser("platform")):
        assert list(wrongs(user, things, lambda rule, allowed: False)) == []


def test_no_staff_reach_the_admin(running):
    admin = next(pattern for pattern in get_resolver().url_patterns if getattr(pattern, "namespace", "") == "admin")
    lists = [f"/admin/{pattern.pattern}" for pattern in admin.url_patterns if isinstance(pattern, URLResolver)]
    assert lists
    for user in (None, *(member(running, who) for who in STAFF)):
        client = signed_in(user)
        assert all(client.get(url)["Location"].startswith("/admin/login/") for url in ("/admin/", *lists))


@pytest.mark.parametrize("query", ["format=xlsx", "page=x&q=%27&day=x&first=9999-99-99&last=0001-01-01&fund=x"])
def test_every_page_bears_an_export_and_a_wrong_query(running, things, query):
    clients = {who: signed_in(member(running, who), "zh-hans") for who in STAFF}
    for name, rule in TRIED.items():
        if rule.get and not name.startswith("api"):
            assert attempt(clients[min(rule.get)], "get", f"{address(name, things)}?{query}"), name
