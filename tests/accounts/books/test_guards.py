"""What the database itself refuses, what `verify` finds once its guards are lifted, and a race."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from django.db import DatabaseError, IntegrityError, connection, transaction

from accounts.books import adjustments, loaders, verification
from accounts.books.models import Trade
from custody.core.messages import Refusal
from funds.intake import services as intake
from funds.registry import services as registry
from tests.world import OPERATOR, House, day, run_jobs

pytestmark = pytest.mark.external

LEDGER = ["books_line", "books_entry", "books_nav", "books_day", "books_posting"]
POSTING = "INSERT INTO books_posting (book_id, date, kind, posted_at) SELECT min(id), '{}', '{}', now() FROM books_book"
ENTRY = (
    "INSERT INTO books_entry (posting_id, date, kind, reference) SELECT max(id), '{}', 'voucher', '' FROM books_posting"
)
OPEN_ENTRY = [POSTING.format("2024-03-11", "close"), ENTRY.format("2024-03-11")]


def lines(*amounts, book="min"):
    return f"""INSERT INTO books_line (entry_id, book_id, account, detail, subject, amount, quantity)
        SELECT (SELECT max(id) FROM books_entry), (SELECT {book}(id) FROM books_book), '1002', '', '', amount, 0
        FROM unnest('{{{",".join(amounts)}}}'::numeric[]) AS amount"""


def execute(*statements):
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)


def assert_refused(cause, *statements):
    with pytest.raises(IntegrityError, match=cause), transaction.atomic():
        execute(*statements)


@pytest.fixture(params=["origin", "replica"])
def guarded(running, request):
    """The replica role switches ordinary triggers off."""
    execute(f"SET LOCAL session_replication_role = {request.param}")
    return running


def test_an_entry_that_does_not_balance_is_refused(guarded):
    for amounts in (["1.00", "-0.99"], ["1.00"], ["NaN", "NaN"]):
        assert_refused("does not balance", *OPEN_ENTRY, lines(*amounts))


def test_nothing_is_updated_deleted_or_truncated(guarded):
    execute("SET CONSTRAINTS ALL IMMEDIATE")  # a table with checks pending cannot be truncated anyway
    for table in [*LEDGER, "books_trade", "books_flow", "market_price", "market_security", "intake_sourcefile"]:
        assert_refused("no UPDATE", f"UPDATE {table} SET id = -id")
        assert_refused("no DELETE", f"DELETE FROM {table}")
        assert_refused("no TRUNCATE", f"TRUNCATE {table} CASCADE")
    assert_refused("set once", "UPDATE books_trade SET superseded = true", "UPDATE books_trade SET superseded = false")


def test_nothing_is_posted_into_a_closed_day(guarded):
    for closed in ("2024-03-08", "2024-03-02"):
        assert_refused("day is closed", POSTING.format(closed, "close"))
        assert_refused("day is closed", OPEN_ENTRY[0], ENTRY.format(closed))
    assert_refused("day is closed", ENTRY.format("2024-03-08"))
    assert_refused("day is closed", lines("1", "-1"))


def test_a_posting_cannot_be_left_open_or_reach_into_another_book(guarded):
    House("970002")
    assert_refused("must close a day", *OPEN_ENTRY, lines("1", "-1"), "SET CONSTRAINTS ALL IMMEDIATE")
    assert_refused("another book", *OPEN_ENTRY, lines("1", "-1", book="max"))


def test_a_line_or_an_entry_cannot_refer_to_what_is_not_there(guarded):
    balanced = lines("1", "-1")
    for stray in (
        OPEN_ENTRY[1].replace("max(id)", "max(id) + 1"),
        balanced.replace("max(id) FROM books_entry", "max(id) + 1 FROM books_entry"),
        balanced.replace("min(id)", "max(id) + 1"),
    ):
        with pytest.raises(DatabaseError, match=r"books_check_(entries|lines)"), transaction.atomic():
            execute(*OPEN_ENTRY, stray)
    unsourced = balanced.replace("quantity)", "quantity, source_id)").replace("amount, 0", "amount, 0, -1")
    assert_refused("names no file", *OPEN_ENTRY, unsourced)


def test_a_day_is_not_reversed_without_an_approval(guarded):
    pending = adjustments.request_reopening(guarded.maker, guarded.mandate, day("2024-03-08"), "a check")
    reversal = f"""INSERT INTO books_posting (book_id, date, kind, posted_at, approval_id)
        VALUES ({guarded.book.pk}, '2024-03-08', 'reversal', now(), {pending.pk})"""
    assert_refused("needs an approval", POSTING.format("2024-03-08", "reversal"))
    assert_refused("needs an approval", reversal)
    assert_refused("not that day's", "UPDATE books_day SET reversal_id = posting_id")


TAMPERING = {
    "one amount": ("does not balance", ["UPDATE books_line SET amount = 51 WHERE detail = 'charges'"]),
    "both sides": ("not those in the audit trail", ["UPDATE books_line SET amount = amount * 2"]),
    "a source row": ("not those in the audit trail", ['UPDATE books_line SET "row" = "row" + 1']),
    "a line's book": (
        "not those in the audit trail",
        ["UPDATE books_line SET book_id = (SELECT max(id) FROM books_book)"],
    ),
    "an entry's date": (
        "not those in the audit trail",
        ["UPDATE books_entry SET date = '2024-03-03' WHERE date = '2024-03-02'"],
    ),
    "a line of no entry": ("books_line belongs to no day", [lines("1").replace("max(id) FROM books_entry", "-1")]),
    "an entry of no day": ("books_entry belongs to no day", [OPEN_ENTRY[1].replace("max(id)", "min(-id)")]),
    "a unit NAV": ("do not follow", ["UPDATE books_nav SET unit_nav = unit_nav + 0.001"]),
    "a snapshot": ("do not follow", ["""UPDATE books_day SET snapshot = snapshot || '{"marks": {}}'"""]),
    "a reversed day": (
        "do not follow",
        [
            f"DELETE FROM {t} WHERE {c} IN (SELECT id FROM books_day WHERE reversal_id > 0)"
            for t, c in (("books_nav", "day_id"), ("books_day", "id"))
        ],
    ),
    "every day": ("2024-03-08 are missing", [f"DELETE FROM {table}" for table in LEDGER]),
    "the whole book": (
        "970001 for 2024-03-08 are missing",
        [f"DELETE FROM {table}" for table in [*LEDGER, "books_book"]],
    ),
}


def test_verify_finds_each_kind_of_tampering(running):
    House("970002")
    running.approve(adjustments.request_reopening(running.maker, running.mandate, day("2024-03-08"), "a check"))
    run_jobs()
    execute("SET CONSTRAINTS ALL IMMEDIATE", "SET LOCAL session_replication_role = replica")
    for kind, (finding, statements) in TAMPERING.items():
        assert list(verification.verify()) == []
        with transaction.atomic():
            execute(*(f"ALTER TABLE {table} DISABLE TRIGGER USER" for table in LEDGER), *statements)
            assert finding in " ".join(map(str, verification.verify())), kind
            transaction.set_rollback(True)


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("locks", "sales"), [(True, 1), (False, 2)], ids=["locked", "control without the lock"])
def test_two_loads_at_once_cannot_together_oversell(monkeypatch, locks, sales):
    house = House()
    house.load_first_week()
    header = "成交编号,成交日期,交收日期,证券代码,买卖方向,成交数量,成交价格\n"
    files = [house.receive(f"{header}{name},2024-03-05,2024-03-06,608801.SH,卖出,300000,10") for name in ("S1", "S2")]
    both_checked, apply = threading.Barrier(2), loaders.Trades.apply

    def apply_once_both_have_checked(loader, changes):
        with suppress(threading.BrokenBarrierError):  # under the lock the other never gets this far
            both_checked.wait(1 if locks else 60)
        apply(loader, changes)

    def load(file):
        try:
            intake.load(OPERATOR, file)
        except Refusal as refusal:
            assert refusal.problems[0].message.values["held"] == "200000"
        finally:
            connection.close()

    monkeypatch.setattr(loaders.Trades, "apply", apply_once_both_have_checked)
    if not locks:
        monkeypatch.setattr(registry, "lock", lambda *arguments, **options: None)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(load, files))
    assert Trade.objects.filter(side="sell").count() == sales
