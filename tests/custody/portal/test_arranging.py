"""Sorting and narrowing, which every list shares."""

from decimal import Decimal
from operator import itemgetter

import pytest
from django.urls import reverse

from custody.access.models import User
from custody.portal import arranging
from custody.portal.grid import Column
from custody.portal.values import Badge, Change
from tests.world import signed_in

COLUMNS = [
    Column("Name", itemgetter(0)),
    Column("Amount", itemgetter(1)),
    Column("Do", lambda row: "open", is_action=True),
]
ROWS = [
    ("甲 b", Decimal("1200.50")),
    (Badge("Late", "danger"), None),
    ("乙 A", Change(Decimal(-3))),
    ("丙", Decimal(90)),
    ("丁", Decimal(90)),
]


def places(sort="", words=""):
    rows = arranging.arrange(ROWS, COLUMNS, arranging.sort_from(sort, COLUMNS), words).rows
    return [ROWS.index(row) for row in rows]


def test_amounts_sort_as_numbers_with_empty_cells_last_and_ties_in_the_lists_order():
    assert (places("2"), places("-2")) == ([2, 3, 4, 0, 1], [0, 3, 4, 2, 1])


@pytest.mark.parametrize("sort", ["0", "3", "4", "--1", "x", "²", "9" * 5000])
def test_what_names_no_column_keeps_the_order(sort):
    assert places(sort) == [0, 1, 2, 3, 4]


@pytest.mark.parametrize(
    ("words", "found"),
    [("1,200.5", [0]), ("1200", [0]), ("９０ 丁", [4]), ("late", [1]), ("乙 a", [2]), ("open", []), ("none", [])],
)
def test_every_word_must_be_shown_in_some_cell(words, found):
    assert places(words=words) == found


def test_the_database_sorts_all_rows_and_what_it_cannot_is_bounded_and_said_to_be(house, monkeypatch):
    monkeypatch.setattr(arranging, "MOST_WORKED_OUT", 2)
    administrator = house.staff("staff_admin")
    names = sorted(each.username for each in (administrator, house.maker, house.checker))
    client = signed_in(administrator)

    def listed(**query):
        page = client.get(reverse("staff"), query)
        return [row.username for row in page.context["page"]], "Only the first 2 rows" in page.text

    assert listed(sort="-1") == (names[::-1], False)
    assert listed(q="user") == (names[:2], True)
    assert arranging.stored_as(Column("", "organisation"), User.objects.all()) is None
    assert arranging.stored_as(Column("", "organisation.name"), User.objects.all()) == "organisation__name"


def test_sorting_and_narrowing_keep_one_another_and_start_at_the_first_page(house):
    page = signed_in(house.staff("staff_admin")).get(reverse("staff"), {"q": "user", "sort": "1", "page": "1"})
    assert [each.address for each in page.context["table"]["headings"][:2]] == ["?q=user&sort=-1", "?q=user&sort=2"]
    assert '<input type="hidden" name="sort" value="1">' in page.text
