"""Pages that are not counted, and the menu's numbers."""

from uuid import uuid4

import pytest
from django.contrib.auth.models import Permission

from custody.audit import trail
from custody.portal import counters
from custody.portal.commons import Commons
from custody.portal.paging import Pages
from custody.runtime import servers


@pytest.mark.parametrize(
    ("asked", "number", "length", "has_next"),
    [(None, 1, 2, True), ("2", 2, 2, True), ("3", 3, 1, False), ("x", 1, 2, True), ("9" * 30, 3, 1, False)],
)
def test_a_page_knows_whether_more_follow(db, asked, number, length, has_next):
    five = list(Permission.objects.order_by("pk")[:5])
    page = Pages(Permission.objects.filter(pk__lte=five[-1].pk).order_by("pk"), 2).get_page(asked)
    assert (page.number, page.has_next()) == (number, has_next)
    assert list(page) == five[2 * number - 2 :][:length]


def test_a_page_takes_one_query(db, django_assert_num_queries):
    with django_assert_num_queries(1):
        page = Pages(Permission.objects.order_by("pk"), 2).get_page("2")
        assert (page.paginator.num_pages, page.paginator.is_open_ended) == (3, True)


def test_the_menu_is_counted_again_once_the_user_has_done_something(house, monkeypatch):
    monkeypatch.setattr(counters, "KEPT_SECONDS", 30)
    maker, checker, numbers = house.maker, house.checker, iter(range(9))
    counted = {"inbox": lambda user: next(numbers)}
    assert counters.of(maker, counted) == {"inbox": 0}
    trail.record(checker, "staff.signed_in", house.custodian.scope)
    assert (counters.of(maker, counted), counters.of(checker, counted)) == ({"inbox": 0}, {"inbox": 1})
    trail.record(maker, "staff.signed_in", house.custodian.scope)
    assert counters.of(maker, counted) == {"inbox": 2}


@pytest.mark.external
def test_what_one_process_has_counted_serves_the_others(house, monkeypatch, settings):
    monkeypatch.setattr(counters, "KEPT_SECONDS", 30)
    monkeypatch.setattr(counters, "_shared", Commons(settings.CELERY_BROKER_URL, f"menu-{uuid4()}"))
    numbers = iter(range(9))
    counted = {"inbox": lambda user: next(numbers)}
    with servers.broker():
        assert counters.of(house.maker, counted) == {"inbox": 0}
        counters._kept.clear()
        assert counters.of(house.maker, counted) == {"inbox": 0}
        trail.record(house.maker, "staff.signed_in", house.custodian.scope)
        assert counters.of(house.maker, counted) == {"inbox": 1}
    counters._kept.clear()
