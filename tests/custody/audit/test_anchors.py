import json
from pathlib import Path

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from custody.audit import anchors, tasks, trail
from custody.audit.models import Event, Head
from custody.core.messages import Refusal, msg
from funds.archive import storage
from tests.superuser import past_the_guards
from tests.world import OPERATOR

pytestmark = pytest.mark.django_db


def write(*scopes):
    for scope in scopes:
        trail.record(OPERATOR, "records.verified", scope, problems=0)


def findings():
    return [str(each) for each in anchors.verify()]


@pytest.fixture
def copies(settings):
    """Of an anchor of two events in one chain and one in another."""
    write("one", "one", "other")
    anchors.advance()
    return sorted(Path(settings.ARCHIVE_URL, "anchors").iterdir())


def test_the_scheduled_task_follows_the_chains_and_writes_only_when_they_move(copies, settings):
    def stored():
        (content,) = {copy.read_bytes() for copy in copies}
        return json.loads(content)

    assert tasks.anchor.name in settings.CELERY_BEAT_SCHEDULE
    tasks.anchor()
    assert stored()["number"] == 1
    write("one", "new")
    tasks.anchor()
    assert stored()["number"] == 2
    assert stored()["heads"] == {head.scope: [head.sequence, head.hash] for head in Head.objects.all()}


def test_the_queries_and_the_writes_do_not_grow_with_the_chains_that_moved(copies):
    def cost(chains):
        write(*(scopes := [f"mandate:{number}" for number in range(chains)]))
        anchors.advance()
        write(*scopes, *scopes)
        with CaptureQueriesContext(connection) as queries:
            assert anchors.advance().anchor.heads[scopes[-1]][0] >= 3
        return len(queries), len(list(storage.locations()))

    assert cost(2) == cost(50)


@pytest.mark.external
def test_later_work_does_not_cover_a_cut_and_accepting_it_leaves_a_record(copies):
    first = Event.objects.get(scope="one", sequence=1)
    past_the_guards("DELETE FROM audit_event WHERE scope = 'one' AND sequence = 2")
    Head.objects.filter(scope="one").update(sequence=1, hash=first.hash)
    write("one", "one", "other")
    anchor, problems = anchors.advance()
    assert (anchor.heads["one"][0], anchor.heads["other"][0]) == (2, 2)
    assert list(map(str, problems)) == findings() != []
    assert "one was cut short or rewritten: it does not go on from event 2" in findings()[0]

    call_command("anchor", "--accept=The database was rolled back")
    assert findings() == []
    accepted = Event.objects.get(name="anchor.restarted").data
    assert (accepted["reason"], len(accepted["findings"])) == ("The database was rolled back", 1)
    with pytest.raises(Refusal, match="nothing to accept"):
        anchors.start_afresh(OPERATOR, "again")


def test_a_damaged_copy_is_reported_and_mended_from_the_other(copies):
    copies[0].write_bytes(b"{")
    assert "One of the two copies" in findings()[0]
    anchors.advance()
    assert findings() == []


@pytest.mark.parametrize("change", ["forged", "put back"])
def test_an_anchor_that_is_forged_or_put_back_is_reported_and_never_written_over(copies, change):
    earlier = copies[0].read_bytes()
    write("one")
    anchors.advance()
    for copy in copies:
        copy.write_bytes(earlier.replace(b'"number":1', b'"number":2') if change == "forged" else earlier)
    assert (copies[0].read_bytes() == earlier) == (change == "put back")
    assert "anchor 2 is missing" in findings()[0]
    with pytest.raises(Refusal, match="anchor 2 is missing"):
        anchors.advance()


def test_a_write_that_fails_half_way_is_no_damage(copies, monkeypatch):
    def full(location, pieces):
        raise Refusal(msg("The archive cannot be used: {cause}", cause="full"))

    write("one")
    with monkeypatch.context() as patch:
        patch.setattr(storage, "write", full)
        with pytest.raises(Refusal, match="full"):
            anchors.advance()
    assert (copies[0].exists(), findings()) == (False, [])
    assert anchors.advance().anchor.heads["one"][0] == 3
    assert (copies[0].exists(), findings()) == (True, [])
