import pytest
from django.core import mail as sent
from django.db import transaction
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from custody.access import approvals, factors, services, tokens
from custody.access.models import User
from custody.access.remedies import LEAVE
from custody.access.roles import Ability, Role
from custody.audit import trail
from custody.core.messages import Refusal, msg
from funds.duties import mail, subscriptions
from funds.duties.models import Mail, Notice
from funds.registry import staff
from funds.registry.services import granted_funds
from tests.custody.access.doors import ask_for, bearing, events, give_password, is_in
from tests.steps import ask
from tests.world import PASSWORD, Phone, signed_in


def change(admins, user, **more):
    same = {"username": "", "name": "", "roles": user.roles, "funds": granted_funds(user)}
    request = staff.request_change(admins[0], user, **same | more)
    approvals.approve(admins[1], request, request.digest)


WAYS = {
    "recorded as a leaver": lambda house, admins, user: house.approve(ask_for("leave", admins[0], user), admins[1]),
    "may not sign in": lambda house, admins, user: change(admins, user, is_active=False),
    "by the platform": lambda house, admins, user: signed_in(User.objects.create_superuser("root")).post(
        reverse("admin:access_user_change", args=[user.pk]), {"email": user.email}
    ),
}


@pytest.mark.parametrize("way", WAYS)
def test_a_leaver_loses_everything_at_once_and_regains_none_of_it_on_return(house, admins, way):
    user = house.staff(Role.ARCHIVIST)
    user.email = "leaver@example.invalid"
    user.save()
    Phone.of(user)
    session, spare, secret, feed = signed_in(user), signed_in(user), tokens.issue(user), subscriptions.issue_feed(user)
    asked = ask(user, "funds", house.code, "export", purpose="移交").json()["approval"]
    news = {"is_alarm": True, "message": msg("Yes").to_json(), "ability": Ability.READ_FUNDS}
    Mail.objects.create(
        notice=Notice.objects.create(scope=house.mandate.scope, **news), user=user, next_try=timezone.now()
    )

    def held(client):
        return {
            "session": is_in(client),
            "token": bearing(secret).get("/api/v1/approvals/").status_code == 200,
            "feed": Client().get(feed).status_code == 200,
            "password": give_password(user.username)[1].status_code == 302,
            "device": factors.is_enrolled(user),
            "grants": bool(granted_funds(user)),
            "request": not approvals.Approval.objects.get(pk=asked["id"]).decision,
        }

    assert set(held(session).values()) == {True}
    WAYS[way](house, admins, user)
    assert [name for name, has in held(session).items() if has] == []
    mail.send_waiting()
    assert (Mail.objects.get().status, sent.outbox) == ("withheld", [])
    assert len(events("left")) == len(events("token_revoked")) == 1
    assert [*approvals.verify(), *trail.verify()] == []

    user.refresh_from_db()
    with pytest.raises(Refusal, match="needs a new first password"), transaction.atomic():
        change(admins, user)
    change(admins, user, password=PASSWORD)
    services.change_password(User.objects.get(pk=user.pk), "one-of-their-own")
    assert [name for name, has in held(spare).items() if has] == []


def test_a_waiting_change_does_not_hold_up_a_leaving_and_cannot_undo_it(house, admins):
    same = {"username": "", "name": "", "roles": house.maker.roles, "funds": [house.fund], "password": PASSWORD}
    waiting = staff.request_change(admins[0], house.maker, **same)
    house.approve(LEAVE.request(admins[0], house.maker, "离职"), admins[1])
    with pytest.raises(Refusal, match="Things have changed"):
        house.approve(waiting, admins[1])


def test_one_of_two_administrators_is_replaced_first(admins):
    with pytest.raises(Refusal, match="Appoint another first"):
        LEAVE.request(admins[0], admins[1], "离职")
