"""The limit on requests a minute. Each client loads the middleware anew, as a process does."""

import uuid

import pytest
import time_machine
from django.test import RequestFactory

from custody.access import tokens
from custody.portal.rates import address_of
from custody.runtime import servers
from tests.custody.access.doors import bearing
from tests.world import signed_in


@pytest.fixture(autouse=True)
def clock(settings):
    settings.REQUESTS_A_MINUTE, settings.SIGN_INS_A_MINUTE = 3, 2
    settings.CELERY_TASK_DEFAULT_QUEUE = f"test-{uuid.uuid4()}"
    with time_machine.travel("2025-06-03 10:00:20+08:00", tick=False) as traveller:
        yield traveller


def statuses(client, address, times, **request):
    return [client.get(address, **request).status_code for _ in range(times)]


@pytest.mark.external
def test_a_persons_sessions_and_tokens_share_one_limit_across_processes(house, clock, django_assert_num_queries):
    with servers.broker():
        page, program = signed_in(house.maker), bearing(tokens.issue(house.maker))
        assert statuses(page, "/password/", 2) + statuses(program, "/api/v1/funds/", 2) == [200, 200, 200, 429]
        with django_assert_num_queries(1):
            refused = program.get("/api/v1/funds/")
        assert refused.json()["problems"][0]["message"] == "More than 3 requests in a minute. Wait 40 seconds."
        assert refused["Retry-After"] == page.get("/password/")["Retry-After"] == "40"
        assert statuses(signed_in(house.checker), "/password/", 1) == [200]
        clock.shift(40)
        assert statuses(page, "/password/", 1) == [200]


def test_strangers_are_limited_by_address_without_redis_and_probes_never(
    db, settings, tmp_path, django_assert_num_queries
):
    settings.CELERY_BROKER_URL = f"redis+socket://{tmp_path}/none"
    client = signed_in(None)
    guesses = [client.get("/api/v1/funds/", headers={"Authorization": f"Bearer {n}"}).status_code for n in range(4)]
    assert guesses == [401, 401, 401, 429]
    with django_assert_num_queries(0):
        assert client.get("/sign-in/").status_code == 429
    assert statuses(client, "/sign-in/", 1, REMOTE_ADDR="192.0.2.1") == [200]
    assert 429 not in statuses(client, "/healthz", 1) + statuses(client, "/readyz", 1)
    assert [client.post("/sign-in/").status_code for _ in range(3)] == [200, 200, 429]


@pytest.mark.parametrize(
    ("proxies", "forwarded", "address"),
    [
        (0, "192.0.2.1", "127.0.0.1"),
        (1, "192.0.2.9, 192.0.2.1", "192.0.2.1"),
        (2, "192.0.2.9, 192.0.2.1, 192.0.2.2", "192.0.2.1"),
        (1, "", "127.0.0.1"),
        (2, "nonsense", "127.0.0.1"),
    ],
)
def test_only_our_own_proxies_are_believed(settings, proxies, forwarded, address):
    settings.PROXIES = proxies
    assert address_of(RequestFactory().get("/", headers={"X-Forwarded-For": forwarded})) == address
