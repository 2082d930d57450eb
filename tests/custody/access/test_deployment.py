"""What is safe by default, and what only the demonstration is let off."""

import os
import subprocess
import sys
from importlib import import_module

import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import transaction

from custody.access import demonstration, services
from custody.access.actors import System
from custody.access.models import Demonstration, Organisation, User
from custody.audit import trail
from custody.core.messages import Refusal
from custody.runtime import serving
from reporting.demo import builder
from tests.custody.access.doors import give_password, is_in
from tests.world import House, signed_in


def test_check_deploy_is_clean_by_default():
    environment = {name: value for name, value in os.environ.items() if name != "CUSTODY_HTTPS"}
    command = [sys.executable, "-c", "from custody.cli import main; main()", "check", "--deploy", "--fail-level=DEBUG"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "System check identified no issues (0 silenced).\n"), done.stderr


def test_the_policy_allows_nothing_inline_and_nothing_from_elsewhere(db):
    platform = signed_in(User.objects.create_superuser("root"))
    for address in ("/sign-in/", "/admin/", "/api/v1/funds/", "/nowhere/"):
        policy = dict(each.split(" ", 1) for each in platform.get(address)["Content-Security-Policy"].split("; "))
        assert {policy[name] for name in ("default-src", "object-src", "base-uri", "frame-ancestors")} == {"'none'"}
        assert set(policy.values()) == {"'none'", "'self'", "'self' data:"}
        assert policy["script-src"] == policy["style-src"] == "'self'"


def test_sample_data_makes_no_demonstration(house):
    Organisation.objects.update(is_sample=True)
    services.ensure_organisation(System.OPERATOR, "custodian", builder.cast.NORTH, is_sample=True)
    import_module("custody.access.migrations.0004_demonstration").mark(apps, None)
    with pytest.raises(Refusal, match="empty home"), transaction.atomic():
        demonstration.begin()
    assert not builder.is_built()
    assert not is_in(give_password(house.maker.username)[0])


def test_a_released_demonstration_is_still_one(db):
    services.ensure_organisation(System.OPERATOR, "custodian", builder.cast.NORTH, is_sample=True)
    trail.record(System.OPERATOR, "staff.appointed", trail.PLATFORM, username="platform")
    import_module("custody.access.migrations.0004_demonstration").mark(apps, None)
    assert builder.is_built()


def test_the_demonstration_takes_a_password_alone_and_only_from_this_machine(db, settings):
    demonstration.begin()
    name = House().maker.username
    assert is_in(give_password(name)[0])
    assert "for this machine alone" in give_password(name, REMOTE_ADDR="192.0.2.1")[1].text
    settings.PROXIES = 1  # and yet no proxy stands in front
    claimed = give_password(name, REMOTE_ADDR="192.0.2.1", HTTP_X_FORWARDED_FOR="127.0.0.1")
    assert "for this machine alone" in claimed[1].text


@pytest.fixture
def served(db, monkeypatch):
    """Each start's host, and the `CUSTODY_HTTPS` that the portal would get. Nothing listens."""
    starts = []
    monkeypatch.delenv("CUSTODY_HTTPS")
    monkeypatch.setattr(
        serving, "serve", lambda host, *_, **__: starts.append((host, os.environ.pop("CUSTODY_HTTPS", None)))
    )
    return starts


def test_the_demonstration_listens_on_loopback_alone(served, capsys):
    with pytest.raises(SystemExit):
        call_command("demo", "--host=0.0.0.0")
    assert not Demonstration.objects.exists()
    demonstration.begin()
    for host in ("0.0.0.0", "", "192.0.2.1", "localhost.example.invalid"):
        with pytest.raises(SystemExit):
            call_command("serve", f"--host={host}")
    assert capsys.readouterr().err.count("is not loopback") == 5
    call_command("serve", "--host=localhost")
    assert served == [("localhost", "false")]


def test_serve_is_plain_only_for_loopback_names(served, settings):
    for hosts in (["localhost", "[::1]"], ["localhost", "portal.example.invalid"]):
        settings.ALLOWED_HOSTS = hosts
        call_command("serve")
    assert [https for _, https in served] == ["false", None]
