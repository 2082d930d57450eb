import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.custody.access.doors import is_in
from tests.world import signed_in

POLL = {"HX-Request": "true"}


@pytest.fixture
def client(house, wait, settings):
    settings.IDLE_SECONDS = 30 * 60
    return signed_in(house.maker)


def test_use_keeps_a_session_and_half_an_idle_hour_ends_it(client, wait):
    for _ in range(3):
        wait(minutes=29)
        assert is_in(client)
    wait(minutes=31)
    assert "Your session has timed out" in client.get("/inbox/", follow=True).text
    assert client.get("/api/v1/funds/").status_code == 401


def test_polling_keeps_no_session_alive_and_its_page_is_then_reloaded(client, wait):
    wait(minutes=20)
    assert client.get("/", headers=POLL).status_code == 200
    wait(minutes=11)
    answer = client.get("/", headers=POLL)
    assert (answer.status_code, answer["HX-Refresh"]) == (204, "true")
    assert not is_in(client)


def test_a_busy_session_ends_after_ten_hours(client, wait):
    alive = []
    for _ in range(21):
        wait(minutes=29)
        alive.append(client.get("/password/").status_code == 200)
    assert alive == [True] * 20 + [False]


def test_a_request_costs_its_session_and_its_user_and_one_write_a_minute(client, wait):
    def statements():
        with CaptureQueriesContext(connection) as captured:
            assert client.get("/language/").status_code == 302
        return [query["sql"].split()[0] for query in captured if "SAVEPOINT" not in query["sql"]]

    wait(seconds=59)
    assert statements() == ["SELECT", "SELECT"]
    wait(seconds=2)
    assert [statements(), statements()] == [["SELECT", "SELECT", "UPDATE"], ["SELECT", "SELECT"]]
