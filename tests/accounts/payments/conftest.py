import shutil
from copy import deepcopy

import pytest
import time_machine
from django.db import transaction
from django.test import override_settings

from accounts.payments import hooks
from tests.accounts.payments.desk import MONDAY, Desk, moment


@pytest.fixture
def clock():
    """Stands at 09:30 on the Monday after the `running` fund's first week, until it is told another time."""
    with time_machine.travel(moment(MONDAY), tick=False) as traveller:
        yield lambda text: traveller.move_to(moment(text))


@pytest.fixture
def without_limits(monkeypatch):
    """The small fund keeps few of its limits. Supervision's own tests try them on instructions."""
    monkeypatch.setattr(hooks, "checks", [])


@pytest.fixture
def cases(monkeypatch):
    """The cases that supervision is asked to open, by key, for as long as they are not cured."""
    found = {}
    monkeypatch.setattr(hooks, "case_openers", [*hooks.case_openers, lambda _, case: found.update({case.key: case})])
    monkeypatch.setattr(hooks, "case_curers", [*hooks.case_curers, lambda _, mandate, key, day: found.pop(key)])
    return found


@pytest.fixture(scope="module")
def built(django_db_setup, django_db_blocker, tmp_path_factory):
    """One desk for a file's tests, in a transaction that each of them nests in. Another fund needs another code."""
    archive, cheap = tmp_path_factory.mktemp("archive"), ["django.contrib.auth.hashers.MD5PasswordHasher"]
    with django_db_blocker.unblock(), transaction.atomic():
        with (
            override_settings(ARCHIVE_URL=str(archive), PASSWORD_HASHERS=cheap, ALLOWED_HOSTS=["testserver"]),
            time_machine.travel(moment(MONDAY), tick=False),
        ):
            desk = Desk.after_first_week()
        yield desk, archive
        transaction.set_rollback(True)


@pytest.fixture
def desk(built, db, clock, without_limits, settings):
    desk, archive = built
    shutil.copytree(archive, settings.ARCHIVE_URL)
    return deepcopy(desk)
