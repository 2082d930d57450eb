from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, connection, transaction

from custody.audit import trail
from custody.audit.models import Event
from tests.world import OPERATOR


@pytest.fixture
def cursor(db):
    """With two sound chains of three events."""
    for number in range(3):
        for scope in ("one", "two"):
            trail.record(
                OPERATOR, "thing.done", scope, amount=Decimal("1.50") * number, day=date(2024, 3, 1), by="张三"
            )
    assert list(trail.verify()) == []
    with connection.cursor() as cursor:
        yield cursor


@pytest.mark.external
@pytest.mark.parametrize(
    "change", ["UPDATE audit_event SET name = ''", "DELETE FROM audit_event", "TRUNCATE audit_event"]
)
def test_the_database_refuses_changes_even_with_triggers_switched_off_for_the_session(cursor, change):
    cursor.execute("SET LOCAL session_replication_role = replica")
    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
        cursor.execute(change)


@pytest.mark.parametrize(
    ("change", "sequences", "damage"),
    [
        ("UPDATE audit_event SET data = '{}'", [2], "is broken at event 2"),
        ("UPDATE audit_event SET actor = 'scheduler'", [1], "is broken at event 1"),
        ("UPDATE audit_event SET name = 'other'", [3], "is broken at event 3"),
        ("UPDATE audit_event SET at = at - interval '1 second'", [2], "is broken at event 2"),
        ("DELETE FROM audit_event", [1], "is broken at event 2"),
        ("DELETE FROM audit_event", [3], "does not end where it should"),
        ("DELETE FROM audit_event", [1, 2, 3], "does not end where it should"),
    ],
)
def test_verify_names_the_chain_and_the_place_of_tampering(cursor, change, sequences, damage):
    cursor.execute("ALTER TABLE audit_event DISABLE TRIGGER keep_rows")
    cursor.execute(f"{change} WHERE scope = 'one' AND sequence = ANY(%s)", [sequences])
    assert [str(found) for found in trail.verify()] == [f"The audit trail of one {damage}."]


def test_an_event_forged_with_its_own_hash_breaks_the_next(cursor):
    cursor.execute("ALTER TABLE audit_event DISABLE TRIGGER keep_rows")
    first, forged, _ = Event.objects.filter(scope="one").order_by("sequence")
    forged.data = {}
    forged.hash = forged.hash_after(first.hash)
    forged.save()
    assert [str(found) for found in trail.verify()] == ["The audit trail of one is broken at event 3."]


@pytest.mark.external
def test_events_need_a_transaction_go_with_it_and_form_one_chain_under_many_writers(transactional_db):
    with pytest.raises(RuntimeError, match="needs the transaction"):
        trail.record(OPERATOR, "thing.done", "one")

    def write(_):
        for number in range(10):
            with transaction.atomic():
                trail.record(OPERATOR, "thing.done", "one")
                transaction.set_rollback(number % 2 == 1)
        connection.close()

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(write, range(3)))
    assert Event.objects.count() == 15
    assert list(trail.verify()) == []


def test_many_events_join_old_and_new_chains_in_two_statements_and_are_heard(
    cursor, django_assert_num_queries, monkeypatch
):
    heard = []
    monkeypatch.setattr(trail, "listeners", [lambda *event: heard.append(event)])
    scopes = ["two", "new", "one", "two", "new"]
    events = [(scope, {"turn": n, "amount": Decimal("1.50"), "by": '张"三\\{,}'}) for n, scope in enumerate(scopes)]
    with django_assert_num_queries(2):
        trail.record_many(OPERATOR, "thing.seen", events)
        trail.record_many(OPERATOR, "thing.seen", [])
    written = Event.objects.filter(name="thing.seen").order_by("pk")
    assert [(each.scope, each.sequence) for each in written] == list(zip(scopes, [4, 1, 4, 5, 2], strict=True))
    assert [each.data["turn"] for each in written] == [0, 1, 2, 3, 4]
    assert heard == [(each.name, each.scope, each.data) for each in written]
    trail.record(OPERATOR, "thing.done", "new")
    assert list(trail.verify()) == []


@pytest.mark.external
def test_writers_of_many_chains_in_opposite_orders_do_not_deadlock(transactional_db):
    events = [(f"mandate:{number}", {}) for number in range(100)]
    with pytest.raises(RuntimeError, match="needs the transaction"):
        trail.record_many(OPERATOR, "thing.seen", events)

    def write(step):
        for _ in range(10):
            with transaction.atomic():
                trail.record_many(OPERATOR, "thing.seen", events[::step])
        connection.close()

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(write, [1, -1]))
    assert Event.objects.count() == 2000
    assert list(trail.verify()) == []
