"""The audit page in words."""

import pytest

from custody.access.roles import Role
from custody.audit import details, names
from custody.audit.models import Event
from tests.furnished import furnish
from tests.steps import done, take
from tests.world import signed_in


def shown(user, **query):
    table = signed_in(user).get("/audit/", query).context["table"]
    return [(str(cells[2][0]), str(cells[3][0])) for _style, cells in table["body"]]


def test_events_have_names_in_the_readers_language_and_are_found_by_them(house):
    archivist = house.staff(Role.ARCHIVIST)
    done(take(archivist, "funds", house.code, "export", purpose="检查"))
    assert shown(archivist, q="whole record") == [
        (f"{archivist}-2", "Request approved: Export the whole record"),
        (f"{archivist}-2", "Export the whole record"),
        (f"{archivist}", "Approval requested: Export the whole record"),
    ]
    assert set(shown(archivist, q="fund.taken_on")) == {("The operator", "Fund taken into custody")}
    assert "基金纳入托管" in signed_in(archivist, "zh-hans").get("/audit/", {"q": "纳入托管"}).text


def test_an_events_data_is_in_words_with_the_stored_record_folded_under_it():
    event = Event(name="staff.appointed", data={"roles": ["staff_admin"], "username": "<li>", "digest": "ab"})
    summary, _, stored = details.folded(event).partition("</summary>")
    assert summary.endswith("Sign-in name &lt;li&gt; · Roles Staff administrator")
    assert "staff.appointed" in stored and "digest" in stored


def test_an_event_that_nobody_has_named_is_spelt_out():
    assert str(names.name_of("side_pocket.opened")) == "Side pocket: opened"


@pytest.mark.slow
def test_every_event_of_a_furnished_world_has_a_name(running):
    furnish(running)
    codes = {*Event.objects.values_list("name", flat=True)}
    codes |= {*Event.objects.filter(name="approval.requested").values_list("data__action", flat=True)}
    assert sorted(codes - set(names.matching(""))) == []
