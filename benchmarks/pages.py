"""Times the ten busiest pages under twenty signed-in users, in a home that `benchmarks.dayend` has filled.

Each user is a fund accountant and supervisor who sees every fund. They ask for the pages in random order, and of random
funds, with a pause of one second on average. The portal runs as `custody serve` runs it, on loopback.
"""

import argparse
import http.client
import json
import socket
import statistics
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from random import Random
from typing import Any

from benchmarks.scratch import new_home

USERS, WARM_UP = 20, 8
OF_ALL_FUNDS = ("board", "today", "inbox", "supervision", "files")
OF_ONE_FUND = ("fund", "review", "valuation", "limits", "trial_balance")


def sign_in(number: int) -> str:
    """Gives the cookie."""
    from django.conf import settings
    from django.db import transaction
    from django.test import Client

    from benchmarks import installation
    from custody.access import sessions
    from custody.access.models import User
    from custody.access.roles import Role
    from funds.registry import services as registry
    from funds.registry.models import Fund

    job = {"organisation": installation.custodian(), "roles": [Role.FUND_ACCOUNTANT, Role.SUPERVISION]}
    user, is_new = User.objects.get_or_create(username=f"bench{number}", defaults=job)
    if is_new:
        with transaction.atomic():
            registry.set_grants(installation.OPERATOR, user, Fund.objects.all())
    client = Client()
    client.force_login(user)
    session = client.session
    sessions.stamp(session, verified=True)
    session.save()
    return f"{settings.SESSION_COOKIE_NAME}={session.session_key}"


def addresses() -> dict[str, list[str]]:
    from django.urls import reverse

    from benchmarks import installation
    from custody.core.dates import business_today

    mandates = list(installation.custodian().mandates.select_related("fund"))
    found = {name: [reverse(name)] for name in OF_ALL_FUNDS}
    for name in OF_ONE_FUND:
        found[name] = [each.url(name, *[business_today()] * (name == "review")) for each in mandates]
    return found


@contextmanager
def portal() -> Iterator[tuple[int, int]]:
    """Gives its port and its process id."""
    from django.db import connections

    from custody.runtime import servers, serving

    connections.close_all()
    with socket.create_server(("127.0.0.1", 0)) as listener, servers.broker():
        command = [*serving.portal(listener), "--config", "python:benchmarks.evening"]
        with serving.child(command, (listener.fileno(),)) as process:
            yield listener.getsockname()[1], process.pid


def browse(port: int, cookie: str, pages: dict[str, list[str]], end: float, pause: float) -> list[tuple[str, float]]:
    random, times = Random(cookie), []
    while time.monotonic() < end:
        time.sleep(random.uniform(0, 2 * pause))
        name = random.choice(list(pages))
        address, started = random.choice(pages[name]), time.perf_counter()
        link = http.client.HTTPConnection("127.0.0.1", port)
        link.request("GET", address, headers={"Cookie": cookie})
        answer = link.getresponse()
        answer.read()
        link.close()
        times.append((name, 1000 * (time.perf_counter() - started)))
        if answer.status != 200:
            raise SystemExit(f"{address} answered {answer.status}.")
    return times


def p95(times: list[float]) -> int:
    return round(statistics.quantiles(times, n=20, method="inclusive")[-1])


def measure(seconds: int, pause: float) -> dict[str, Any]:
    from benchmarks import evening, installation  # noqa: F401 (the first holds the date)

    cookies, pages = [sign_in(number) for number in range(USERS)], addresses()
    installation.settle_database()
    with portal() as (port, pid), ThreadPoolExecutor(USERS) as users:

        def run(length: int) -> list[tuple[str, float]]:
            end = time.monotonic() + length
            return [each for own in users.map(lambda c: browse(port, c, pages, end, pause), cookies) for each in own]

        run(WARM_UP)
        times, peak = run(seconds), installation.peak_mb([pid])
    by_page = defaultdict(list)
    for name, taken in times:
        by_page[name].append(taken)
    return {
        "requests": len(times),
        "p95_ms": p95([taken for _, taken in times]),
        "median_and_p95": {name: [round(statistics.median(by_page[name])), p95(by_page[name])] for name in pages},
        "portal_peak_mb": peak,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--home", required=True)
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--pause", type=float, default=1, help="the mean, in seconds")
    options = parser.parse_args()
    with new_home(options.home):
        print(json.dumps(measure(options.seconds, options.pause)))


if __name__ == "__main__":
    main()
