"""Compiled queries, bulk inserts and remembered market data give what the ORM would."""

from contextlib import nullcontext, suppress
from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, connection, transaction

from accounts.books import selectors as books
from accounts.books.models import Line, Trade
from custody.runtime import bulk, locks
from custody.runtime.compiled import compiled
from custody.workflows import making
from funds.market import selectors as market
from funds.registry.models import Closure

pytestmark = pytest.mark.external


def trades(book, references, last):
    return Trade.objects.filter(book=book, reference__among=references, trade_date__lte=last).order_by("-pk")


def test_a_compiled_query_follows_its_arguments_before_and_after_it_is_prepared(running):
    rows = compiled(trades)
    cases = [({"T1"}, 4, ["T1"]), (["T1", "T2", "it's %s"], 4, ["T2", "T1"]), ((), 4, []), ({"T2"}, 3, [])]
    for references, last, expected in cases * 4:
        assert [each.reference for each in rows(running.book, references, date(2024, 3, last))] == expected
    assert vars(rows(running.book, ["T1"], date.max)[0])["price"] == Decimal(10)
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM pg_prepared_statements WHERE statement LIKE '%reference\" = ANY%'")
        assert cursor.fetchone()[0]
    with pytest.raises(TypeError, match="None"):
        rows(running.book, ["T1"], None)


def test_a_bulk_insert_keeps_awkward_text_and_meets_the_constraints(db):
    closures = [Closure(date=date(2030, 1, number), reason=text) for number, text in ((1, "a\tb\\N\n"), (2, ""))]
    bulk.create(closures)
    assert [Closure.objects.get(pk=each.pk).reason for each in closures] == ["a\tb\\N\n", ""]
    with pytest.raises(IntegrityError), transaction.atomic():
        bulk.create([Closure(date=date(2030, 1, 1), reason="again")])


@pytest.mark.parametrize("text", ["null", "NULL", "", " a, b ", "],[", "{甲}", 'say "no"', "a\\b", "]\n[", "\\."])
def test_text_that_looks_like_syntax_is_stored_and_found_as_it_is(db, text):
    bulk.create([Closure(date=date(2030, 1, 1), reason=text), Closure(date=date(2030, 1, 2), reason="other")])

    def reasons(wanted):
        return Closure.objects.filter(reason__among=wanted).values_list("reason", flat=True)

    assert list(reasons([text, "none"])) == compiled(reasons)([text, "none"]) == [text]


@pytest.mark.parametrize("amount", [Decimal("0.001"), Decimal("NaN"), 0.5])
def test_a_bulk_insert_never_rounds_money(db, amount):
    with pytest.raises(ValueError, match="exactly"):
        bulk.insert(Line, ["amount"], [[amount]])


def test_what_is_remembered_outlives_neither_a_change_nor_a_rollback(running, django_assert_num_queries):
    def known():
        return sorted(market.securities(running.custodian, ["608801.SH", "608802.SH"]))

    assert known() == ["608801.SH"]
    with django_assert_num_queries(1):
        known()
    with suppress(ZeroDivisionError), transaction.atomic():
        running.load("证券代码,证券名称,证券类别\n608802.SH,样例材料,股票\n")
        running.close("2024-03-11")
        assert (known(), books.state_before(running.book).date) == (["608801.SH", "608802.SH"], date(2024, 3, 11))
        raise ZeroDivisionError
    assert (known(), books.state_before(running.book).date) == (["608801.SH"], date(2024, 3, 8))


@pytest.mark.parametrize(
    ("amounts", "is_exact"),
    [
        (["1.10", "-1.1", "1E+3", "2.500"], True),
        (["0.005", "0.005"], False),
        (["0.001", "-0.001"], False),
        (["1E+70", "0.001"], False),
        (["Infinity", "-Infinity"], False),
    ],
)
def test_a_column_is_exact_only_if_each_amount_is(amounts, is_exact):
    with nullcontext() if is_exact else pytest.raises(ValueError, match="exactly"):
        Line._meta.get_field("amount").require_exact(map(Decimal, amounts))


def test_one_record_is_saved_changed_and_merged_as_the_orm_would(db):
    with making.watch() as is_made:
        closure = bulk.save(Closure(date=date(2030, 1, 1), reason="it's %s"))
    assert is_made(closure)
    assert Closure.objects.get(pk=closure.pk).reason == "it's %s"
    closure.reason, closure.date = "typhoon", date(2030, 1, 2)
    bulk.update(closure, "reason")
    assert list(Closure.objects.values_list("date", "reason")) == [(date(2030, 1, 1), "typhoon")]
    again = bulk.save(Closure(date=date(2030, 1, 1), reason="flood"), same=["date"], or_update=["reason"])
    assert list(Closure.objects.values_list("pk", "reason")) == [(closure.pk, "flood")] == [(again.pk, "flood")]
    with pytest.raises(ValueError, match="exactly"):
        bulk.save(Line(amount=Decimal("0.001")))


def advisory_locks():
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()")
        return cursor.fetchone()[0]


def test_a_lock_is_asked_for_once_and_again_when_a_rollback_or_a_commit_has_freed_it(
    transactional_db, django_assert_num_queries
):
    for _ in range(2):
        with transaction.atomic():
            locks.hold("outer")
            with suppress(ZeroDivisionError), transaction.atomic():
                locks.hold("inner")
                raise ZeroDivisionError
            assert advisory_locks() == 1
            with transaction.atomic():
                locks.hold("inner")
            with django_assert_num_queries(0):
                locks.hold("outer")
                locks.hold("inner")
            assert advisory_locks() == 2
            locks.hold("both", shared=True)
            locks.hold("both")
            assert advisory_locks() == 4
        assert advisory_locks() == 0
