from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Barrier, BrokenBarrierError

from django.db import connection

from custody.access import lockout
from custody.access.models import Failures
from custody.access.roles import Role
from custody.audit.models import Event
from custody.core.messages import Refusal
from tests.custody.access.doors import ask_for, events, give_code, give_password, is_in
from tests.world import PASSWORD, Phone, signed_in


def fail(name, times):
    for number in range(times):
        give_password(name, "not-the-password", REMOTE_ADDR=f"192.0.2.{number}")


def test_five_wrong_passwords_from_anywhere_lock_one_name_for_half_an_hour(house, wait):
    name, other = (house.staff(Role.AUDITOR).username for _ in range(2))
    for _ in range(2):
        fail(name, 4)
        assert is_in(give_password(name)[0])
    fail(name, 5)
    wait(minutes=29)
    client, answer = give_password(name)
    assert "Too many wrong tries. Wait 1 minutes" in answer.text
    assert not is_in(client)
    assert is_in(give_password(other)[0])
    assert len(events("sign_in_failed")) == 13
    (event,) = events("locked_out")
    assert (event.scope, event.data) == (house.custodian.scope, {"username": name, "address": "192.0.2.4"})
    wait(minutes=2)
    assert is_in(give_password(name)[0])


def test_a_name_that_nobody_has_is_answered_alike_and_not_kept(house, wait):
    def answers(name):
        return [give_password(name, "wrong")[1].context["form"].errors for _ in range(6)]

    assert answers("my-password-by-mistake") == answers(house.maker.username)
    assert "by-mistake" not in str([*Failures.objects.values(), *Event.objects.values()])


def test_wrong_codes_count_and_the_right_password_does_not_clear_them(house, wait):
    phone = Phone.of(house.maker)
    client = give_password(house.maker.username)[0]
    for _ in range(5):
        give_code(house.maker, "wrong")
        wait(seconds=20)
    assert "Too many wrong tries" in client.post("/sign-in/code/", {"code": phone.code()}).text
    assert [event.data["wrong"] for event in events("sign_in_failed")] == ["code"] * 5


def test_the_password_page_gives_no_more_guesses(house):
    client, new = signed_in(house.maker), dict.fromkeys(("new_password1", "new_password2"), "quite-another-one")
    for _ in range(5):
        client.post("/password/", {"old_password": "a guess"} | new)
    assert "Too many wrong tries" in client.post("/password/", {"old_password": PASSWORD} | new).text


def test_two_administrators_unlock(house, admins):
    user = house.staff(Role.AUDITOR)
    fail(user.username, 5)
    assert signed_in(admins[0]).get("/staff/").text.count("Locked out") == 1
    request = ask_for("unlock", admins[0], user)
    assert not is_in(give_password(user.username)[0])
    house.approve(request, admins[1])
    assert is_in(give_password(user.username)[0])
    assert [event.actor for event in events("unlocked")] == [f"user:{admins[1].username}"]


def test_guesses_sent_together_get_five_tries(transactional_db):
    tried, together = [], Barrier(8)

    def is_right():
        tried.append(1)
        with suppress(BrokenBarrierError):
            together.wait(1)  # without the lock, all eight meet here
        return False

    def guess(_):
        with suppress(Refusal):
            lockout.attempt("someone", "password", "127.0.0.1", is_right)
        connection.close()

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(guess, range(8)))
    assert len(tried) == 5
