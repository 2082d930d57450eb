"""Tokens and the inbox, as a program uses them."""

from datetime import timedelta

import pytest
import time_machine
from django.urls import reverse
from django.utils import timezone

from custody.access import services, tokens
from custody.access.models import Token, User
from custody.access.roles import Role
from funds.registry import staff
from tests.custody.access.doors import bearing
from tests.steps import ask, colleague, done, refusal
from tests.world import House, signed_in


def works(secret):
    status = bearing(secret).get("/api/v1/funds/").status_code
    assert status in (200, 401)
    return status == 200


def test_a_token_is_shown_once_acts_as_its_owner_and_opens_no_page(house):
    House("970002")
    client = signed_in(archivist := house.staff(Role.ARCHIVIST))
    secret = client.post("/token/", {"action": "issue"}).context["secret"]
    assert secret not in client.get("/token/").text + str(Token.objects.values().get())
    assert [fund["code"] for fund in bearing(secret).get("/api/v1/funds/").json()["results"]] == [house.code]
    asked = bearing(secret).post(reverse("api.funds.export", args=[house.code]), {"purpose": "移交"})
    assert asked.json()["approval"]["maker"] == archivist.username
    assert bearing(secret).get("/documents/").status_code == 302
    assert not works(secret[:-1])


def reset_by_administrators(user, house):
    first, second = (house.staff(Role.STAFF_ADMIN, granted=False) for _ in range(2))
    same = {"username": "", "name": "", "roles": user.roles, "funds": [house.fund]}
    house.approve(staff.request_change(first, user, password="a-temporary-one", **same), second)


ENDINGS = {
    "revoked": lambda user, house: signed_in(user).post("/token/", {"action": "revoke"}),
    "replaced": lambda user, house: tokens.issue(user),
    "locked out": lambda user, house: User.objects.filter(pk=user.pk).update(is_active=False),
    "password changed": lambda user, house: services.change_password(user, "another-password"),
    "password reset": reset_by_administrators,
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_token_stops_working(house, ending):
    secret = tokens.issue(house.maker)
    assert works(secret)
    ENDINGS[ending](house.maker, house)
    assert not works(secret)


def test_a_token_expires_after_a_year(house):
    secret = tokens.issue(house.maker)
    for days, valid in ((364, True), (366, False)):
        with time_machine.travel(timezone.now() + timedelta(days)):
            assert works(secret) is valid


@pytest.fixture
def maker(house):
    return house.staff(Role.ARCHIVIST)


@pytest.fixture
def asked(house, maker):
    return ask(maker, "funds", house.code, "export", purpose="移交").json()["approval"]


def decide(user, asked, decision, **more):
    body = {"decision": decision, **more}
    return signed_in(user).post(reverse("api_approval", args=[asked["id"]]), body, content_type="application/json")


def test_a_second_person_approves_what_they_saw_and_only_once(house, maker, asked):
    checker, seen = colleague(maker), asked["digest"]
    assert asked["facts"] == [["Purpose", "移交"]]
    assert "A second person" in refusal(decide(maker, asked, "approve", digest=seen))
    assert "Things have changed" in refusal(decide(checker, asked, "approve"))
    assert "approve, return or withdraw" in refusal(decide(checker, asked, ["approve"], digest=seen))
    outsiders = house.staff(Role.AUDITOR), house.sender, house.staff(Role.ARCHIVIST, granted=False)
    assert [decide(user, asked, "approve", digest=seen).status_code for user in outsiders] == [403, 404, 404]
    assert done(decide(checker, asked, "approve", digest=seen))["checker"] == checker.username
    assert "already been decided" in refusal(decide(checker, asked, "approve", digest=seen))
    assert house.mandate.exports.count() == 1


def test_a_request_is_sent_back_with_a_reason(maker, asked):
    assert "Say why" in refusal(decide(colleague(maker), asked, "return"))
    assert done(decide(colleague(maker), asked, "return", remark="用途不明"))["decision"] == "returned"


def test_only_its_maker_withdraws_a_request(maker, asked):
    assert decide(colleague(maker), asked, "withdraw").status_code == 403
    assert done(decide(maker, asked, "withdraw"))["decision"] == "withdrawn"


def test_the_inbox_can_be_narrowed_to_what_awaits_the_reader(maker, asked):
    def count(user, awaiting):
        return signed_in(user).get("/api/v1/approvals/", {"awaiting": awaiting}).json()["count"]

    assert [count(maker, "false"), count(maker, "true"), count(colleague(maker), "true")] == [1, 0, 1]
