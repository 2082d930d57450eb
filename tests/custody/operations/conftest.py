import io
import json
import logging

import pytest

from custody.operations import logs, readiness
from custody.runtime import home, servers


@pytest.fixture(autouse=True)
def no_earlier_checks(monkeypatch, settings, tmp_path):
    """And a broker that is away, unless a test starts one."""
    monkeypatch.setattr(readiness, "FRESH", 0)
    monkeypatch.setattr(readiness, "LIMIT", 60)
    monkeypatch.setattr(readiness, "_attempts", {})
    settings.CELERY_BROKER_URL = f"redis+socket://{tmp_path}/absent"


@pytest.fixture
def broker(settings, monkeypatch):
    monkeypatch.delenv("REDIS_URL", raising=False)
    settings.CELERY_BROKER_URL = f"redis+socket://{home.socket_folder('broker') / 'socket'}"
    with servers.broker():
        yield


class Log(io.StringIO):
    @property
    def lines(self):
        return [json.loads(line) for line in self.getvalue().splitlines()]


@pytest.fixture
def log(monkeypatch, caplog):
    """What the configured handler writes in a service, at the level that says most."""
    handler = next(each for each in logging.getLogger().handlers if each.name == "stderr")
    monkeypatch.setattr(logs, "service", "web")
    monkeypatch.setattr(handler, "stream", written := Log())
    for package in ("custody", "funds", "accounts", "reporting"):
        caplog.set_level(logging.INFO, package)
    return written
