"""Every list sorts, narrows and saves as Excel, and none asks the database more for having more rows.

The furnished house is built once. Every list is read by each side that may, everything stored is multiplied, and every
list is read again. `ROUTES='regex'` reads only those whose names match, as in `test_every_url.py`.
"""

from contextlib import ExitStack
from typing import NamedTuple
from unittest.mock import patch

import pytest
from django.db import transaction
from django.test import override_settings
from django.utils import translation

from custody.access.models import Approval
from custody.portal import counters, navigation
from tests.furnished import furnish
from tests.lists import copies, growth, handling, seeds
from tests.lists.reading import EXCEL, has_grown, read, repeated
from tests.lists.table import LISTS, NOT_LISTS, Listed
from tests.test_every_url import TRIED, address
from tests.url_rules import RULES
from tests.who import STAFF
from tests.world import House, signed_in

pytestmark = [pytest.mark.django_db, pytest.mark.slow]
SIDES = ("custodian", "manager")
PAGES = [name for name in LISTS if name in TRIED and not name.startswith("api")]


class Survey(NamedTuple):
    #: By address and then by who read it, and as what: the readings before and after.
    lists: dict
    not_lists: dict
    #: The same as for a list, of one that was made to ask once for each row.
    control: dict
    #: By page: what is wrong in how it sorts, narrows, saves or stands empty.
    handling: dict


def _clients(name, clients):
    return {side: clients[side] for side in SIDES if any(who.startswith(side) for who in RULES[name].get)}


def _read(name, things, clients):
    listed, found = LISTS[name], {}
    url = f"{address(name, things)}?{listed.query}"
    # The menu is the same on every page, and is counted with the board.
    with patch.object(navigation.main, "items", navigation.main.items * (name == "board")):
        for side, client in _clients(name, clients).items():
            found[side] = read(client, url, listed.marks)
        side = next(iter(found))
        if found[side].has_export:
            found[f"{side}, as Excel"] = read(clients[side], f"{url}&format=xlsx")
    return found


def _read_all(things, clients, waits=(False, True)):
    return {name: _read(name, things, clients) for name in LISTS if name in TRIED and LISTS[name].waits in waits}


def _read_control(things, clients):
    with patch.object(Approval, "title", property(lambda each: Approval.objects.get(pk=each.pk).action)):
        return _read("inbox", things, clients)


def _handle_all(things, clients):
    with patch.object(navigation.main, "items", []):
        return {
            name: list(handling.faults(name, next(iter(_clients(name, clients).values())), address(name, things)))
            for name in PAGES
        }


def _sign_in(readers):
    """A page that fails is a fault of that list, and not of all."""
    clients = dict(zip(SIDES, map(signed_in, readers), strict=True))
    for client in clients.values():
        client.raise_request_exception = False
    return clients


def _furnished():
    house = House()
    house.load_first_week()
    house.close("2024-03-08")
    things = furnish(house)
    roles = {side: [who.split()[1] for who in STAFF - {"custodian auditor"} if who.startswith(side)] for side in SIDES}
    return house, things, [house.staff(*sorted(roles[side]), at=getattr(house, side)) for side in SIDES]


def _paired(before, after):
    return {how: (first, after[how]) for how, first in before.items() if how in after}


def _survey():
    house, things, readers = _furnished()
    clients = _sign_in(readers)
    with patch.object(navigation.main, "items", []):
        not_lists = {
            name: read(next(iter(_clients(name, clients).values())), address(name, things))
            for name in NOT_LISTS & set(TRIED)
        }
    copies.lift_the_guards()
    seeds.seed(house, things, readers)
    before, control = _read_all(things, clients, [False]), _read_control(things, clients)
    growth.trade_on(house)
    before |= _read_all(things, clients, [True])
    things = growth.multiply(house, things, readers)
    after = _read_all(things, clients)
    lists = {name: _paired(before[name], after[name]) for name in before}
    return Survey(lists, not_lists, _paired(control, _read_control(things, clients)), _handle_all(things, clients))


@pytest.fixture(scope="module")
def survey(django_db_setup, django_db_blocker, tmp_path_factory):
    hashers, archive = ["django.contrib.auth.hashers.MD5PasswordHasher"], str(tmp_path_factory.mktemp("archive"))
    with ExitStack() as stack:
        stack.enter_context(override_settings(PASSWORD_HASHERS=hashers, ARCHIVE_URL=archive))
        stack.enter_context(translation.override("en"))
        stack.enter_context(patch.object(counters, "KEPT_SECONDS", 0))
        stack.enter_context(django_db_blocker.unblock())
        stack.enter_context(transaction.atomic())
        found = _survey()
        transaction.set_rollback(True)
    return found


def faults(readings, listed):
    """Each list must have grown for one reader at least, since a manager is shown less."""
    shown, grown = set(), set()
    for how, (before, after) in readings.items():
        if (before.status, after.status) != (200, 200):
            yield f"{how}: answered {before.status}, then {after.status}"
        elif has_grown(before, after):
            yield f"{how}: {len(before.queries)} queries, then {len(after.queries)}"
            yield from repeated(before, after)
        shown |= {*before.rows, *after.rows}
        grown |= {title for title, rows in after.rows.items() if rows > before.rows.get(title, 0)}
    if not shown:
        yield "it shows no list"
    yield from (f"“{title}” did not grow" for title in sorted(shown - grown) if not title.startswith(listed.fixed))


def test_every_address_that_can_be_read_is_a_list_or_is_said_not_to_be():
    assert not LISTS.keys() & NOT_LISTS
    assert {*LISTS, *NOT_LISTS} == {name for name, rule in RULES.items() if rule.get}, "see tests/lists/table.py"


@pytest.mark.parametrize("name", [name for name in LISTS if name in TRIED])
def test_a_list_takes_no_more_queries_for_more_rows(survey, name):
    found = list(faults(survey.lists[name], LISTS[name]))
    assert not found, "\n".join(found)


@pytest.mark.parametrize("name", PAGES)
def test_a_list_sorts_narrows_saves_and_says_what_to_do_when_empty(survey, name):
    assert survey.handling[name] == []


def test_what_is_said_not_to_be_a_list_shows_none(survey):
    assert {name: each.rows for name, each in survey.not_lists.items() if each.rows} == {}
    assert {name: each.status for name, each in survey.not_lists.items() if each.status not in (200, 302, 400)} == {}


def test_a_query_for_each_row_is_caught_on_the_page_and_in_its_export(survey):
    caught = [fault.partition(":")[0] for fault in faults(survey.control, Listed()) if "queries, then" in fault]
    assert caught == ["custodian", "manager", "custodian, as Excel"]


def test_a_list_that_did_not_grow_proves_nothing(survey):
    unchanged = {how: (before, before) for how, (before, _) in survey.control.items()}
    assert list(faults(unchanged, Listed())) == [f"“{EXCEL}” did not grow", "“Inbox” did not grow"]
