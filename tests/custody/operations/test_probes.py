import math
import shutil
import threading
from datetime import timedelta
from pathlib import Path

import pytest
import time_machine
from django.db import connection
from django.test import Client
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from custody.core.messages import msg
from custody.operations import monitoring, pulse, readiness, registry
from custody.runtime import jobs
from funds.archive import services as archive
from funds.archive import watch
from funds.duties import services as duties
from tests.world import OPERATOR

TOKEN = "0123456789abcdef" * 2


def ready():
    answer = Client().get("/readyz")
    assert answer.status_code == (200 if answer.json()["ready"] else 503)
    return answer.json()


def wrong():
    return {name: state for name, state in ready()["checks"].items() if state != "ok"}


def beat(service):
    pulse._last = -math.inf
    pulse.beat(service)


def scraped(settings):
    settings.METRICS_TOKEN = TOKEN
    text = Client().get("/metrics", headers={"Authorization": f"Bearer {TOKEN}"}).content.decode()
    samples = (sample for family in text_string_to_metric_families(text) for sample in family.samples)
    return {(sample.name.removeprefix("custody_"), *sample.labels.values()): sample.value for sample in samples}


def test_probes_need_neither_tls_nor_the_portals_name(db, settings):
    settings.SECURE_SSL_REDIRECT, settings.ALLOWED_HOSTS = True, ["custody.example.com"]
    settings.METRICS_TOKEN = TOKEN
    client = Client(headers={"Host": "127.0.0.1:8000", "Authorization": f"Bearer {TOKEN}"})
    statuses = [client.get(path).status_code for path in ("/healthz", "/readyz", "/metrics", "/jobs/", "/healthz/")]
    assert statuses == [200, 200, 200, 400, 400]
    assert client.post("/healthz").status_code == 405


def test_health_asks_nothing_of_the_database():
    assert Client().get("/healthz").json() == {"alive": True}  # without the `db` fixture, a query would raise


def test_the_portal_is_ready_without_a_broker_and_says_so(db):
    assert ready() == {
        "ready": True,
        "checks": {"database": "ok", "migrations": "ok", "keys": "ok", "archive": "ok"},
        "background": {"broker": "failed", "worker": "unknown", "scheduler": "unknown"},
    }


def test_workers_and_the_scheduler_count_while_they_are_heard(db, broker, settings, tmp_path):
    assert ready()["background"] == {"broker": "ok", "worker": "silent", "scheduler": "silent"}
    settings.PULSE_FILE = tmp_path / "pulse"
    beat("worker")
    beat("scheduler")
    assert set(ready()["background"].values()) == {"ok"}
    assert settings.PULSE_FILE.exists()
    with pulse._broker() as client:
        client.expire(pulse._key("scheduler"), pulse._KEPT - 100)
    assert ready()["background"] == {"broker": "ok", "worker": "ok", "scheduler": "silent"}
    assert scraped(settings)["last_heard_seconds", "scheduler"] >= 100


def test_a_pulse_with_no_broker_stops_no_work(settings, tmp_path):
    settings.PULSE_FILE = tmp_path / "pulse"
    beat("worker")
    assert not settings.PULSE_FILE.exists()


def test_each_thing_that_the_portal_needs_is_named_when_it_is_lacking(db, settings, monkeypatch, tmp_path):
    known = monitoring._known_migrations() | {("runtime", "9999_later")}
    monkeypatch.setattr(monitoring, "_known_migrations", lambda: known)
    settings.SECRET_KEY = ""
    (tmp_path / "archive").write_text("a file where the folder should be")
    report = readiness.report()
    assert report.needed == {"database": "ok", "migrations": "pending", "keys": "missing", "archive": "not_writable"}
    assert not report.is_ready


def test_a_database_that_is_away_or_read_only_is_not_ready_and_its_address_is_not_told(db, monkeypatch, tmp_path):
    monkeypatch.setitem(connection.settings_dict, "OPTIONS", {"options": "-c default_transaction_read_only=on"})
    assert wrong() == {"database": "read_only"}
    monkeypatch.setitem(connection.settings_dict, "HOST", str(tmp_path))
    assert wrong() == {"database": "failed", "migrations": "failed"}


def test_an_archive_without_this_databases_files_is_not_ready(house, settings):
    archive.store(OPERATOR, house.custodian, b"kept")
    before = set(Path(settings.ARCHIVE_URL).rglob("*"))
    registry.checks()["archive"]()
    assert set(Path(settings.ARCHIVE_URL).rglob("*")) == before
    shutil.rmtree(settings.ARCHIVE_URL)
    with pytest.raises(registry.Unready, match="files_missing"):
        registry.checks()["archive"]()


def test_a_check_that_hangs_is_answered_for_and_is_not_begun_twice(monkeypatch):
    release, begun = threading.Event(), []
    monkeypatch.setattr(readiness, "LIMIT", 0.05)
    monkeypatch.setattr(registry, "checks", lambda: {"archive": lambda: (begun.append(1), release.wait())})
    try:
        assert [wrong(), wrong()] == [{"archive": "timeout"}] * 2
    finally:
        release.set()
    readiness._attempts["archive"].join()
    assert begun == [1]


def test_metrics_are_off_without_a_token_and_refused_with_a_wrong_one(settings):
    assert Client().get("/metrics", headers={"Authorization": "Bearer "}).status_code == 404
    settings.METRICS_TOKEN = TOKEN
    for offered in ("", "Bearer ", f"Bearer {TOKEN[:-1]}", TOKEN, "Bearer é"):
        assert Client().get("/metrics", headers={"Authorization": offered}).status_code == 401


def test_metrics_tell_of_requests_jobs_funds_mail_and_verification_and_name_no_tenant(house, settings):
    before = scraped(settings)
    assert ("verify_problems",) not in before
    Client().get(f"/jobs/{house.code}/retry/")
    watch.run(0)
    with time_machine.travel(timezone.now() - timedelta(hours=1)):
        jobs.request("dayend", house.book.pk)
    jobs.pending().filter(kind="dayend").update(failures=2, due_at=timezone.now())
    house.close("2024-03-08")  # it has no subscriptions, so its first day is held
    house.maker.email = "maker@example.com"
    house.maker.save()
    duties.notify(OPERATOR, [house.mandate.scope], "test", "1", msg("Alarm"), "/", alarm=True)

    found = scraped(settings)
    request = ("requests_total", "GET", "/jobs/<int:pk>/retry/", "302")
    assert found[request] == before.get(request, 0) + 1
    assert found["request_seconds_count", "GET", "/jobs/<int:pk>/retry/"] >= 1
    assert (found["jobs_pending", "dayend"], found["jobs_failed", "dayend"], found["jobs_failed", "inbox"]) == (1, 1, 0)
    assert found["jobs_oldest_seconds", "dayend"] >= 3600
    assert (found["funds_behind",], found["funds_held", "waiting"], found["funds_held", "failed"]) == (1, 1, 0)
    assert (before["mail_unsent",], found["mail_unsent",], found["mail_failed",]) == (0, 1, 0)
    assert found["verify_problems",] == 0
    assert (found["check_ok", "database"], found["check_ok", "broker"]) == (1, 0)
    names = (house.code, house.fund.name, house.custodian.name, house.manager.name, "maker")
    assert [name for name in names if name in str(list(found))] == []


def test_a_fund_is_behind_from_the_day_after_its_first_open_one(running):
    def behind(at):
        with time_machine.travel(at):
            return next(each.value for each in registry.gauges()["funds"]() if each.name == "funds_behind")

    assert [behind("2024-03-11T23:00+08:00"), behind("2024-03-12T01:00+08:00")] == [0, 1]


def test_gauges_that_cannot_be_read_are_left_out_and_not_given_as_zero(db, settings, monkeypatch):
    monkeypatch.setitem(registry.gauges(), "funds", lambda: connection.cursor().execute("SELECT 1 / 0"))
    found = scraped(settings)
    assert (found["gauges_ok", "funds"], found["gauges_ok", "mail"]) == (0, 1)
    assert ("funds_behind",) not in found
