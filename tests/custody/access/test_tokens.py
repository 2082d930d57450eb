"""Scopes, expiry, and approving with a token."""

from datetime import timedelta

import pytest
from django.conf import settings
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.urls import get_resolver, reverse
from django.utils import timezone

from custody.access import factors, tokens
from custody.access.models import Token
from custody.access.roles import Role
from custody.core.digests import sha256
from custody.core.messages import Refusal
from tests.custody.access.doors import bearing, events
from tests.steps import ask, done, refusal
from tests.world import OPERATOR, Phone, signed_in


def issue(user, name="报表", scopes=("read",), days=30):
    page = signed_in(user).post("/token/", {"action": "issue", "name": name, "scopes": scopes, "days": days})
    return page.context["secret"]


def reads(secret):
    return bearing(secret).get("/api/v1/funds/").status_code == 200


@pytest.fixture
def request_of(house):
    maker = house.staff(Role.ARCHIVIST)
    return lambda purpose: ask(maker, "funds", house.code, "export", purpose=purpose).json()["approval"]


def decide(secret, asked, decision="approve", **more):
    body = {"decision": decision, "digest": asked["digest"], "remark": "已阅"} | more
    return bearing(secret).post(reverse("api_approval", args=[asked["id"]]), body, content_type="application/json")


def test_each_scope_opens_its_own_routes_and_no_other(house, request_of):
    user, asked = house.staff(Role.ARCHIVIST, Role.FUND_ACCOUNTANT), request_of("移交")
    calls = {
        "read": lambda secret: bearing(secret).get("/api/v1/files/"),
        "files": lambda secret: bearing(secret).post("/api/v1/files/"),
        "act": lambda secret: bearing(secret).post(reverse("api.funds.export", args=[house.code])),
        "approve": lambda secret: decide(secret, asked, "return"),
    }
    for scope in Token.Scope.values:
        secret = issue(user, scope, [scope])
        assert [name for name, call in calls.items() if call(secret).status_code != 403] == [scope]
    assert "lacks the scope “files”" in calls["files"](secret).json()["problems"][0]["message"]
    assert set(settings.TOKEN_SCOPES) <= set(get_resolver().reverse_dict)


def test_tokens_expire_and_are_revoked_one_by_one_and_only_by_their_owner(house, wait):
    short, first, second = issue(house.maker, "短", days=1), issue(house.maker, "甲"), issue(house.maker, "乙")
    assert reads(short)
    wait(days=1)
    revoke = {"action": "revoke", "token": Token.objects.get(name="甲").pk}
    assert signed_in(house.checker).post("/token/", revoke).status_code == 404
    assert signed_in(house.maker).post("/token/", revoke | {"token": "x"}).status_code == 404
    assert reads(first)
    signed_in(house.maker).post("/token/", revoke)
    assert [reads(each) for each in (short, first, second)] == [False, False, True]
    assert [event.data["name"] for event in events("token_revoked")] == ["甲"]
    assert [event.data["scopes"] for event in events("token_issued")] == [["read"]] * 3


def test_a_token_needs_a_scope_lasts_a_year_at_most_and_is_one_of_twenty(house):
    assert [issue(house.maker, **wrong) for wrong in ({"scopes": []}, {"scopes": ["root"]}, {"days": 366})] == [
        None
    ] * 3
    for number in range(20):
        tokens.issue(house.maker, str(number))
    with pytest.raises(Refusal, match="Revoke one first"):
        tokens.issue(house.maker, "more")


def test_a_token_approves_only_for_a_while_after_its_owners_code(house, request_of, wait):
    checker, (first, second, third) = house.staff(Role.ARCHIVIST), map(request_of, "甲乙丙")
    secret, other = tokens.issue(checker), tokens.issue(checker, "other")
    assert decide(secret, first).status_code == 403
    assert "Set up your second factor" in refusal(decide(secret, first, code="123456"))
    phone = Phone.of(checker)
    assert "The code is wrong" in refusal(decide(secret, first, code="wrong"))
    assert len(events("sign_in_failed")) == 1
    wait(seconds=1)
    assert done(decide(secret, first, code=phone.code()))["decision"] == "approved"
    assert decide(other, second).status_code == 403
    wait(minutes=14)
    assert done(decide(secret, second))["decision"] == "approved"
    wait(minutes=2)
    assert decide(secret, third).status_code == 403


def test_the_code_can_be_given_in_the_portal_and_a_reset_takes_it_back(house, request_of):
    checker, (first, second) = house.staff(Role.ARCHIVIST), map(request_of, "甲乙")
    secret, phone = tokens.issue(checker), Phone.of(checker)
    signed_in(checker).post("/token/", {"action": "confirm", "token": Token.objects.get().pk, "code": phone.code()})
    assert done(decide(secret, first))["decision"] == "approved"
    factors.reset(OPERATOR, checker)
    assert decide(secret, second).status_code == 403


def test_a_released_token_keeps_its_expiry_and_gets_every_scope(house):
    user, expiry = house.maker, timezone.now() + timedelta(200)
    loader = MigrationExecutor(connection).loader
    migration, before = loader.get_migration("access", "0003_sign_in"), ("access", "0002_guards")
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        with connection.schema_editor() as editor:
            migration.unapply(loader.project_state(before), editor)
        row = [sha256(b"released"), expiry, user.pk]
        cursor.execute("INSERT INTO access_token (sha256, expires_at, user_id) VALUES (%s, %s, %s)", row)
        with connection.schema_editor() as editor:
            migration.apply(loader.project_state(before), editor)
    assert Token.objects.values_list("scopes", "expires_at").get() == (["read", "files", "act", "approve"], expiry)
    assert reads("released")
