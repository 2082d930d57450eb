import threading
from pathlib import Path

import pytest
from django.core.handlers.base import BaseHandler
from django.db import connection, transaction
from django.db.backends.postgresql.operations import DatabaseOperations
from django.utils import translation

from custody.audit import trail
from custody.portal import counters
from tests import environment
from tests.world import House

SHARED = Path(__file__).parents[2] / "shared"


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings_parallel_suffix):
    environment.start_database()


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    """Tests roll back, so autovacuum would teach the planner that every table is empty."""
    with django_db_blocker.unblock(), connection.cursor() as cursor:
        cursor.execute(
            "SELECT oid::regclass::text FROM pg_class WHERE relkind = 'r' AND relnamespace = 'public'::regnamespace"
        )
        for (table,) in cursor.fetchall():
            cursor.execute(f"ALTER TABLE {table} SET (autovacuum_enabled = false)")


@pytest.fixture(scope="session", autouse=True)
def flush_past_the_guards():
    """Django empties the tables after a transactional test, which the product's triggers refuse."""
    flush = DatabaseOperations.execute_sql_flush

    def unguarded(operations, statements):
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SELECT tgrelid::regclass::text FROM pg_trigger WHERE tgname = 'keep_table'")
            tables = [table for (table,) in cursor.fetchall()]
            off = [f"ALTER TABLE {table} DISABLE TRIGGER keep_table" for table in tables]
            on = [f"ALTER TABLE {table} ENABLE ALWAYS TRIGGER keep_table" for table in tables]
            flush(operations, off + statements + on)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(DatabaseOperations, "execute_sql_flush", unguarded)
        yield


@pytest.fixture(autouse=True)
def plain_surroundings(settings, tmp_path, monkeypatch):
    """English messages, a cheap password hash, an archive of the test's own, and a menu that is counted afresh."""
    monkeypatch.setattr(counters, "KEPT_SECONDS", 0)
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    settings.ARCHIVE_URL = str(tmp_path / "archive")
    settings.WHITENOISE_AUTOREFRESH = True  # or each new client lists every static file first
    with translation.override("en"):
        yield


@pytest.fixture(autouse=True)
def no_request_leans_on_the_tests_transaction(monkeypatch):
    """A view that records an event outside a transaction fails in production, and would pass inside a test's."""
    record, respond, request = trail.record, BaseHandler.get_response, threading.local()

    def get_response(handler, incoming):
        request.depth = len(connection.atomic_blocks)
        try:
            return respond(handler, incoming)
        finally:
            del request.depth

    def checked(actor, name, scope, /, **data):
        assert len(connection.atomic_blocks) > getattr(request, "depth", -1), f"{name} needs a transaction"
        record(actor, name, scope, **data)

    monkeypatch.setattr(BaseHandler, "get_response", get_response)
    monkeypatch.setattr(trail, "record", checked)


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("the reference material is not beside the project")
    return SHARED


@pytest.fixture
def house(db):
    """A custodian with one fund and no files."""
    return House()


@pytest.fixture
def running(house):
    """The same, with its first week loaded and closed."""
    house.load_first_week()
    house.close("2024-03-08")
    return house
