from base64 import b32decode
from io import StringIO

import pytest
from django.core.management import call_command
from django.urls import reverse

from custody.access import factors, seeds
from custody.access.models import Authenticator, User
from custody.access.remedies import RESET
from custody.access.roles import ABILITIES, Role
from custody.core.messages import Refusal
from tests.custody.access.doors import ask_for, events, give_code, give_password, is_in
from tests.steps import ask
from tests.world import PASSWORD, Phone, signed_in


def set_up(client):
    phone = Phone(client.get("/second-factor/").context["key"])
    return phone, client.post("/second-factor/", {"code": phone.code()}).context["codes"]


def test_every_role_but_the_auditor_approves_something_and_so_needs_it(house):
    everyone = [
        User(organisation=at, roles=[role]) for at in (house.custodian, house.manager) for role in ABILITIES[at.side]
    ]
    assert [user.roles for user in everyone if not factors.is_required(user)] == [[Role.AUDITOR]]
    assert is_in(give_password(house.staff(Role.AUDITOR).username)[0])


def test_with_a_password_alone_an_approver_can_only_set_it_up(house):
    maker, checker = house.staff(Role.ARCHIVIST), house.staff(Role.ARCHIVIST)
    asked = ask(maker, "funds", house.code, "export", purpose="移交").json()["approval"]
    client, decision = give_password(checker.username)[0], {"decision": "approve", "digest": asked["digest"]}
    assert client.post(f"/inbox/{asked['id']}/", decision)["Location"] == "/second-factor/"
    assert client.post("/token/", {"action": "issue"})["Location"] == "/second-factor/"
    assert client.post(f"/api/v1/approvals/{asked['id']}/", decision).status_code == 403
    assert "not the code" in client.get("/second-factor/").text + client.post("/second-factor/", {"code": "12345"}).text
    assert not is_in(client)
    assert not house.mandate.exports.exists()
    set_up(client)
    client.post(f"/inbox/{asked['id']}/", decision)
    assert house.mandate.exports.exists()
    assert len(events("factor_enrolled")) == 1


def test_someone_who_becomes_an_approver_is_stopped_in_mid_session(house):
    client = give_password((user := house.staff(Role.AUDITOR)).username)[0]
    User.objects.filter(pk=user.pk).update(roles=[Role.SETTLEMENT])
    assert client.get("/inbox/")["Location"] == "/second-factor/"


def test_a_password_alone_neither_signs_in_nor_replaces_a_device(house):
    thief = give_password(house.maker.username)[0]
    stolen = Phone(thief.get("/second-factor/").context["key"])
    phone, _ = set_up(give_password(house.maker.username)[0])
    house.maker.refresh_from_db()
    for client in (thief, give_password(house.maker.username)[0], signed_in(house.maker, verified=False)):
        assert client.post("/second-factor/", {"code": stolen.code()})["Location"].startswith("/sign-in/")
        assert not is_in(client)
    assert is_in(give_code(house.maker, phone.code(1))[0])


def test_a_code_works_once_and_only_near_its_time(house, wait):
    phone = Phone.of(house.maker)
    code = phone.code()
    assert is_in(give_code(house.maker, " ".join(code).translate({48 + n: 0xFF10 + n for n in range(10)}))[0])
    for wrong in (code, phone.code(-1), phone.code(3)):
        client, answer = give_code(house.maker, wrong)
        assert "wrong, or has been used" in answer.text
        assert not is_in(client)
        wait(seconds=8)
    assert is_in(give_code(house.maker, phone.code(1))[0])


def test_the_wait_after_a_wrong_code_doubles(house, wait):
    phone = Phone.of(house.maker)
    for seconds in (1, 2, 4):
        give_code(house.maker, "wrong")
        assert f"Wait {seconds} seconds" in give_code(house.maker, phone.code())[1].text
        wait(seconds=seconds)
    assert is_in(give_code(house.maker, phone.code())[0])


def test_the_second_step_lapses_and_leads_only_within_the_portal(house, wait):
    phone = Phone.of(house.maker)
    for wanted, reached in (("/inbox/", "/inbox/"), ("//elsewhere.invalid/", "/today/")):
        client, answer = give_password(house.maker.username, query_params={"next": wanted})
        assert client.post(answer["Location"], {"code": phone.code()})["Location"] == reached
        wait(seconds=30)
    client, _ = give_password(house.maker.username)
    wait(minutes=6)
    assert client.post("/sign-in/code/", {"code": phone.code()})["Location"].startswith("/sign-in/?")


def test_a_recovery_code_works_once_and_no_secret_is_stored_in_the_clear(house, wait):
    client = give_password(house.maker.username)[0]
    key = client.get("/second-factor/").context["key"].replace(" ", "")
    waiting = str(dict(client.session))
    _, codes = set_up(client)
    stored = waiting + str(Authenticator.objects.values().get())
    assert not any(each in stored for each in (key, b32decode(key).hex(), codes[0], codes[0].replace("-", "")))
    assert [is_in(give_code(house.maker, codes[0].lower().replace("o", "0"))[0]) for _ in range(2)] == [True, False]
    assert events("recovery_code_used")[0].data == {"left": 9}
    with pytest.raises(Refusal, match="damaged"):
        seeds.unseal(house.checker, Authenticator.objects.get().sealed_seed)


def test_changing_the_device_or_the_recovery_codes_takes_a_recent_code(house, wait):
    client = give_password(house.maker.username)[0]
    old, codes = set_up(client)
    wait(minutes=11)
    assert "codes" not in client.post("/second-factor/", {"action": "renew"}).context
    assert client.post("/second-factor/", {"action": "move", "code": "wrong"}).status_code == 200
    wait(seconds=1)
    assert len(client.post("/second-factor/", {"action": "renew", "code": old.code()}).context["codes"]) == 10
    assert not is_in(give_code(house.maker, codes[0])[0])
    client.post("/second-factor/", {"action": "move"})
    new, _ = set_up(client)
    assert is_in(client)
    assert is_in(give_code(house.maker, new.code(1))[0])
    wait(minutes=1)
    assert not is_in(give_code(house.maker, old.code())[0])


def test_two_other_administrators_reset_a_lost_device(house, admins):
    client = give_code(house.maker, Phone.of(house.maker).code())[0]
    request = ask_for("reset_factor", admins[0], house.maker)
    assert is_in(client)
    house.approve(request, admins[1])
    assert not is_in(client)
    assert give_password(house.maker.username)[0].get("/")["Location"] == "/second-factor/"
    Phone.of(admins[1])
    with pytest.raises(Refusal, match="two other staff administrators"):
        house.approve(RESET.request(admins[0], admins[1], "遗失"), admins[1])


def test_the_operator_helps_only_those_whom_two_colleagues_cannot(house, admins, capsys):
    root = User.objects.create_superuser("root")
    for user in (root, admins[0]):
        Phone.of(user)
        call_command("administrator", "reset-factor", user.username, stdout=StringIO())
    assert [event.actor for event in events("factor_reset")] == ["operator"] * 2
    house.staff(Role.STAFF_ADMIN)
    for user in (house.maker, admins[0]):
        with pytest.raises(SystemExit):
            call_command("administrator", "reset-factor", user.username)
        assert "do this in the portal" in capsys.readouterr().err
    call_command("administrator", "leave", "root", stdout=StringIO())
    assert not User.objects.get(username="root").is_active


def test_the_admin_is_no_way_round(db):
    root, client = User.objects.create_superuser("root", password=PASSWORD), signed_in(None)
    assert client.post("/admin/login/", {"username": "root", "password": PASSWORD})["Location"].startswith("/sign-in/")
    assert "_auth_user_id" not in client.session
    client = give_password("root")[0]
    assert client.get(reverse("admin:access_user_add"))["Location"] == "/second-factor/"
    phone, _ = set_up(client)
    assert client.get("/admin/").status_code == 200
    assert client.get("/admin/password_change/")["Location"] == "/password/"
    assert give_password("root")[0].get("/admin/").status_code == 302
    assert give_code(root, phone.code(1))[1]["Location"] == "/admin/"
