"""The calendar of duties, through the duty to deliver a contract's original."""

from datetime import date

import pytest

from custody.access.roles import Role
from custody.audit.models import Event
from funds import terms
from funds.duties import calendar, selectors
from funds.duties.models import Duty
from funds.registry import services as registry
from funds.registry.models import CalendarYear, Closure
from tests.funds.archive.shelf import filed, filing, replace_manager
from tests.funds.duties.post import hourly
from tests.steps import approve, ask, colleague, done, read, refusal, take
from tests.world import OPERATOR, signed_in


def contract(house, signed="2024-03-04", **facts):
    return filed(house, "甲字七号", category="major_contract", when=signed, **facts)


def original():
    return Duty.objects.get(kind="original")


def allow(house, within):
    data = terms.bundled("huaan-niannianying").model_dump(mode="json")
    data["records"]["originals_within"] = within
    registry.add_terms(OPERATOR, house.mandate, terms.validate(data), date.min)


def told(user):
    return [str(notice.text) for notice in selectors.visible(user).filter(topic=f"duty:{original().pk}")]


def shown(user):
    pages = ("/duties/?settled=on", "/api/v1/duties/", "/notices/")
    return "".join(signed_in(user).get(page).content.decode() for page in pages)


def test_a_contracts_original_is_owed_under_its_clause_until_two_record_its_arrival(house):
    filed(house, "not a contract")
    document, keeper = contract(house), house.staff(Role.SETTLEMENT)
    duty = read(house.sender, "duties", original().pk)
    assert [duty[n] for n in ("party", "due", "clause", "status")] == ["manager", "2024-04-03", "五(八)", "overdue"]
    assert [original() in selectors.overdue(user) for user in (house.sender, house.maker)] == [True, False]
    assert "is before" in refusal(take(keeper, "documents", document.pk, "receive_original", day="2024-03-01"))
    done(take(keeper, "documents", document.pk, "receive_original", day="2024-03-20"))
    assert (original().status, original().done_on) == ("done", date(2024, 3, 20))
    page, client = house.mandate.url("fund_duties"), signed_in(house.sender)
    assert ["甲字七号" in client.get(page, query).text for query in ({}, {"settled": "on"})] == [False, True]


def test_where_the_agreement_says_only_promptly_there_is_no_date_and_no_notice(house):
    allow(house, None)
    contract(house)
    hourly()
    assert (original().due, original().status, told(house.sender)) == (None, "open", [])


def test_a_provisional_date_is_marked_and_moves_with_the_years_holidays(house):
    allow(house, {"count": 2})
    contract(house, "2040-01-02")
    assert "2040-01-04 (provisional)" in signed_in(house.sender).get("/duties/", {"due": "2040-01-04"}).text
    Closure.objects.create(date=date(2040, 1, 3), reason="休市")
    CalendarYear.objects.create(year=2040)
    hourly("2040-01-02")
    assert (original().due, original().is_provisional) == (date(2040, 1, 5), False)
    assert Event.objects.get(name="duty.changed", data__kind="original").data["changed"]["due"] == "2040-01-05"


def test_each_side_is_told_once_from_the_day_after_it_was_due(house):
    contract(house)
    hourly("2024-04-03")
    assert told(house.sender) == []
    hourly("2024-04-04")
    events = Event.objects.count()
    hourly("2024-04-05")
    assert Event.objects.count() == events
    notice = f"{house.fund}: “Deliver the original of 甲字七号” was due on 2024-04-03."
    assert told(house.sender) == told(house.maker) == [notice]


def test_two_of_the_custodians_officers_waive_a_duty_for_good(house):
    contract(house)
    officer, signer = house.staff(Role.ACCOUNT_OFFICER), house.staff(Role.SIGNER, at=house.manager)
    assert ask(signer, "duties", original().pk, "waive", reason="不想交").status_code == 403
    asked = ask(officer, "duties", original().pk, "waive", reason="迁入前已收")
    assert original().status == "overdue"
    done(approve(colleague(officer), asked))
    hourly()
    assert (original().status, told(house.sender)) == ("waived", [])
    assert "cannot be done" in refusal(ask(officer, "duties", original().pk, "waive", reason="again"))


def test_a_duty_lapses_while_nothing_calls_for_it_and_is_never_removed(house, monkeypatch):
    contract(house)
    with monkeypatch.context() as patch:
        patch.setattr(calendar, "_providers", [])
        hourly()
    assert original().status == "lapsed"
    assert not selectors.overdue(house.sender).exists()
    hourly()
    assert original().status == "overdue"


@pytest.mark.parametrize("audience", ["custodian", "restricted"])
def test_duties_and_notices_do_not_give_away_a_hidden_contracts_title(house, audience):
    contract(house, audience=audience)
    hourly()
    assert "Deliver the original of Major contract" in told(house.sender)[0]
    assert "甲字七号" not in shown(house.sender) + shown(house.maker)


def test_hiding_a_contract_takes_its_title_off_the_calendar_at_once(house):
    allow(house, None)
    document = contract(house)
    assert "甲字七号" in shown(house.sender)
    done(take(house.staff(Role.ARCHIVIST), "documents", document.pk, "set_audience", audience="custodian"))
    assert "甲字七号" not in shown(house.sender)


def test_a_successor_owes_the_original_of_what_it_files_whatever_its_date(house):
    old, new = house.sender, replace_manager(house)
    done(take(new, "funds", house.code, "file_document", **filing(category="major_contract", title="甲字七号")))
    assert ["甲字七号" in shown(user) for user in (old, new)] == [False, True]
