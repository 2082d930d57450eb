"""Whatever a superuser changes or removes, in the database or in the archive, `custody verify` names."""

from pathlib import Path

import pytest
from django.db import transaction

from accounts.books.models import Day
from custody.audit import anchors
from custody.audit.models import Event, Head
from custody.runtime import verification
from tests.funds.archive.shelf import filed, path_of
from tests.funds.holders import registers
from tests.superuser import past_the_guards

pytestmark = pytest.mark.external

ENTRIES = "The entries of 970001 for 2024-03-08 are not those in the audit trail."
BALANCES = "The balances or NAVs of 970001 for 2024-03-08 do not follow from its entries."
CUT = "The audit trail of 970001 ({scope}) was cut short or rewritten"
LINE, DAY = "id = (SELECT max(id) FROM books_line)", "id = {day}"
EVENT = "scope = '{scope}' AND sequence = 2"
LAST_DAY = [
    "DELETE FROM books_nav WHERE day_id = {day}",
    "DELETE FROM books_day WHERE id = {day}",
    "DELETE FROM books_line WHERE entry_id IN (SELECT id FROM books_entry WHERE posting_id = {posting})",
    "DELETE FROM books_entry WHERE posting_id = {posting}",
    "DELETE FROM books_posting WHERE id = {posting}",
    "DELETE FROM audit_event WHERE scope = '{scope}' AND sequence >= {closed}",
    """UPDATE audit_head SET (sequence, hash) = (SELECT sequence, hash FROM audit_event
       WHERE scope = '{scope}' ORDER BY sequence DESC LIMIT 1) WHERE scope = '{scope}'""",
]
#: What is done, the part that finds it, what it says, and the statements.
IN_THE_DATABASE = [
    ("a line changed", "books", ENTRIES, [f"UPDATE books_line SET amount = amount + 0.01 WHERE {LINE}"]),
    ("a line moved", "books", ENTRIES, [f"UPDATE books_line SET account = '1002' WHERE {LINE}"]),
    ("a line removed", "books", ENTRIES, [f"DELETE FROM books_line WHERE {LINE}"]),
    ("entries removed", "books", ENTRIES, ["DELETE FROM books_entry WHERE posting_id = {posting}"]),
    (
        "a balance changed",
        "books",
        BALANCES,
        [f"UPDATE books_day SET snapshot = (SELECT snapshot FROM books_day WHERE date = '2024-03-07') WHERE {DAY}"],
    ),
    ("balances removed", "books", BALANCES, [f"DELETE FROM books_day WHERE {DAY}"]),
    ("a NAV changed", "books", BALANCES, ["UPDATE books_nav SET net_assets = net_assets + 1 WHERE day_id = {day}"]),
    ("a NAV removed", "books", BALANCES, ["DELETE FROM books_nav WHERE day_id = {day} AND share_class = 'C'"]),
    (
        "an event changed",
        "audit",
        "{scope} is broken at event 2",
        [f"UPDATE audit_event SET actor = 'x' WHERE {EVENT}"],
    ),
    ("an event removed", "audit", "{scope} is broken at event 3", [f"DELETE FROM audit_event WHERE {EVENT}"]),
    (
        "an event made unreadable",
        "audit",
        "{scope} is broken at event {closed}",
        ["UPDATE audit_event SET data = '[]' WHERE scope = '{scope}' AND sequence = {closed}"],
    ),
    (
        "a chain removed",
        "anchors",
        CUT,
        ["DELETE FROM audit_event WHERE scope = '{scope}'", "DELETE FROM audit_head WHERE scope = '{scope}'"],
    ),
    ("a tail cut off, with the anchor's receipt", "anchors", CUT, [*LAST_DAY, "DELETE FROM audit_receipt"]),
    (
        "a file's row changed",
        "archive",
        "{location} is not the one in the audit trail",
        ["UPDATE archive_storedfile SET size = size + 1 WHERE location = '{location}'"],
    ),
    (
        "a file's key changed",
        "archive",
        "{location} is damaged",
        ["UPDATE archive_storedfile SET wrapped_key = repeat('x', 40)::bytea WHERE location = '{location}'"],
    ),
    (
        "a file's row removed",
        "archive",
        "{sha256} is missing",
        ["DELETE FROM archive_storedfile WHERE location = '{location}'"],
    ),
    (
        "a register's key changed",
        "registers",
        "The keys of holder register {register} are",
        ["UPDATE holders_registerkey SET wrapped_key = repeat('x', 40)::bytea WHERE purpose ~ 'ID numbers'"],
    ),
    (
        "a register's key removed",
        "registers",
        "The keys of holder register {register} are",
        ["DELETE FROM holders_registerkey WHERE purpose ~ 'holders'"],
    ),
]


def found():
    return {part: " ".join(map(str, damage)) for part, damage in verification.verify().items() if damage}


@pytest.fixture
def place(house):
    """An anchored week whose last act is a close, and the names of what is in it."""
    house.load_first_week()
    house.close("2024-03-07")
    document, register = filed(house), registers.load(house, on="2024-03-07")
    house.close("2024-03-08")
    anchors.advance()
    assert found() == {}
    day, stored = Day.objects.latest("date"), document.latest.stored
    return {
        "scope": house.mandate.scope,
        "day": day.pk,
        "posting": day.posting_id,
        "closed": Event.objects.filter(name="day.closed").latest("pk").sequence,
        "register": register.pk,
        "location": stored.location,
        "sha256": stored.sha256,
        "path": path_of(document),
    }


def test_verify_names_whatever_a_superuser_changed_or_removed(place):
    for kind, part, finding, statements in IN_THE_DATABASE:
        with transaction.atomic():
            assert all(past_the_guards(*(each.format(**place) for each in statements))), kind
            assert finding.format(**place) in found().get(part, ""), kind
            transaction.set_rollback(True)

    sealed = place["path"].read_bytes()
    place["path"].write_bytes(sealed[:-1] + bytes([sealed[-1] ^ 1]))
    assert f"{place['location']} is damaged" in found()["archive"]
    place["path"].unlink()
    assert f"{place['location']} is missing" in found()["archive"]


def test_a_tail_that_is_cut_or_rewritten_without_a_trace_shows_against_the_anchor_alone(place, settings):
    with transaction.atomic():
        past_the_guards(*(each.format(**place) for each in LAST_DAY))
        assert list(damage := found()) == ["anchors"]
        assert CUT.format(**place) in damage["anchors"]
        transaction.set_rollback(True)

    end, statements = "", []
    for event in Event.objects.filter(scope=place["scope"]).order_by("sequence"):
        event.actor = "someone else" if event.sequence == 2 else event.actor
        end = event.hash_after(end)
        statements.append(f"UPDATE audit_event SET actor = '{event.actor}', hash = '{end}' WHERE id = {event.pk}")
    past_the_guards(*statements)
    Head.objects.filter(scope=place["scope"]).update(hash=end)
    assert list(damage := found()) == ["anchors"]
    assert CUT.format(**place) in damage["anchors"]

    for copy in Path(settings.ARCHIVE_URL, "anchors").iterdir():
        copy.unlink()
    assert found() == {"anchors": str(next(anchors.verify()))}
    assert "anchor 1 is missing" in found()["anchors"]
