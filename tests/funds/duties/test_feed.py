"""The day's work, the month view and the calendar feed."""

import re
from datetime import date

from icalendar import Calendar

from custody.access.roles import Role
from custody.access.services import change_password
from funds.registry import services as registry
from tests.funds.archive.shelf import on
from tests.funds.duties.post import hourly, owe_an_original
from tests.steps import ask, colleague, done, refusal, take
from tests.world import OPERATOR, House, signed_in


def feed_address(user):
    page = signed_in(user).post("/duties/subscription/", {"action": "issue"}).text
    return re.search(r"/feeds/\S+?\.ics", page)[0]


def events(response):
    assert response["Content-Type"].startswith("text/calendar")
    return {str(event["uid"]): event for event in Calendar.from_ical(response.content).walk("VEVENT")}


def test_the_feed_gives_each_duty_as_a_day_under_a_lasting_id(house):
    duty = owe_an_original(house, "甲;字,七号")
    found = events(signed_in(None).get(feed_address(house.sender)))[f"duty-{duty.pk}@127.0.0.1"]
    assert (found["dtstart"].dt, found["dtend"].dt) == (date(2024, 4, 3), date(2024, 4, 4))
    assert "甲;字,七号" in found["summary"]
    assert found["url"] == f"http://127.0.0.1:8000{duty.link}"
    assert found["uid"] in events(signed_in(house.maker).get("/api/v1/duties.ics"))


def test_a_feed_shows_only_its_owners_funds_and_ends_when_it_should(house):
    owe_an_original(house)
    user, anyone = house.sender, signed_in(None)
    assert events(anyone.get(feed_address(House("970002", "丙银行", "丁基金").sender))) == {}
    replaced, address = feed_address(user), feed_address(user)
    borrowed = address.replace(f"/{user.pk}/", f"/{house.maker.pk}/", 1)
    assert [anyone.get(each).status_code for each in (address, replaced, borrowed)] == [200, 404, 404]
    registry.set_grants(OPERATOR, user, [])
    assert events(anyone.get(address)) == {}
    change_password(user, "another-password")
    assert anyone.get(address).status_code == 404
    address = feed_address(user)
    signed_in(user).post("/duties/subscription/", {"action": "revoke"})
    assert anyone.get(address).status_code == 404


def test_my_work_holds_what_i_can_do_once_it_is_near_and_what_awaits_my_approval(house):
    duty, registrar = owe_an_original(house), house.staff(Role.REGISTRAR, at=house.manager)

    def has_it(user):
        return duty.pk in [each["id"] for each in done(signed_in(user).get("/api/v1/today/"))["duties"]]

    with on("2024-03-05"):
        assert not has_it(house.sender)
    hourly("2024-03-25")
    with on("2024-03-25"):
        assert [has_it(user) for user in (house.sender, registrar, house.maker)] == [True, False, False]
        assert "甲字七号" in signed_in(house.sender).get("/today/").text
        officer = house.staff(Role.ACCOUNT_OFFICER)
        ask(officer, "duties", duty.pk, "waive", reason="已收")
        waiting = [done(signed_in(user).get("/api/v1/today/"))["approvals"] for user in (officer, colleague(officer))]
    assert list(map(len, waiting)) == [0, 1]


def test_the_month_shows_a_duty_in_its_own_month_and_side(house):
    owe_an_original(house)

    def shows(**query):
        return "甲字七号" in signed_in(house.maker).get("/duties/month/", query).text

    assert [shows(month="2024-04"), shows(month="2024-05"), shows(month="2024-04", ours="on")] == [True, False, False]
    assert "no trading calendar" in signed_in(house.maker).get("/duties/month/", {"month": "2040-01"}).text


def test_two_officers_waive_all_that_was_due_before_a_day(house):
    duty, officer = owe_an_original(house), house.staff(Role.ACCOUNT_OFFICER)
    assert "Nothing that was due" in refusal(
        ask(officer, "funds", house.code, "waive_backlog", day="2024-03-02", reason="迁入")
    )
    for day, status in (("2024-04-03", "overdue"), ("2024-04-04", "waived")):
        done(take(officer, "funds", house.code, "waive_backlog", day=day, reason="迁入"))
        duty.refresh_from_db()
        assert duty.status == status
