"""One shape of error, and one way to page and filter."""

from datetime import UTC, date, datetime
from itertools import product

import pytest
import time_machine
from django.test import Client

from accounts.valuation import services as valuation
from accounts.valuation import signoff
from custody.access import api as access_api
from reporting.supervision.models import Case
from tests.accounts.payments.desk import Desk
from tests.custody.api.program import program
from tests.reporting.supervision.desk import Desk as Watch
from tests.steps import done, refusal
from tests.world import House, signed_in

API = "/api/v1/"


def cause(response, status):
    assert (response.status_code, response["Content-Type"]) == (status, "application/json")
    (problem,) = response.json()["problems"]
    assert problem.keys() == {"row", "column", "message"}
    return problem["message"]


def found(client, address, member="id"):
    return [row[member] for row in done(client.get(API + address))["results"]]


def test_what_fails_outside_a_view_has_the_same_shape(house, monkeypatch):
    client = program(house.sender, raise_request_exception=False)
    assert "no such route" in cause(client.get(API + "valuations/"), 404)
    assert "no such route" in cause(client.post(f"{API}funds/{house.code}/actions/fly/"), 404)
    assert cause(client.get(API + "files/0/"), 404) == "Not found."
    assert cause(client.delete(API + "schema/"), 405) == "Method Not Allowed"
    assert "host" in cause(client.get(API + "me/", headers={"Host": "not a host"}), 400)
    monkeypatch.setattr(access_api, "jsonable", lambda data: 1 / 0)
    assert "X-Request-ID" in cause(crashed := client.get(API + "me/"), 500)
    assert crashed["X-Request-ID"]
    assert client.get("/valuations/")["Content-Type"].startswith("text/html")


def test_a_missing_role_is_named(house):
    client = program(house.sender)
    assert cause(client.get(API + "cases/"), 403) == "This needs one of these roles: Signer, Compliance."
    assert cause(client.get(API + "reports/"), 403) == "No role of your organisation may do this."


def test_a_session_that_must_change_its_password_is_told_so(house):
    house.sender.must_change_password = True
    house.sender.save()
    assert "Change your password" in cause(signed_in(house.sender).get(API + "me/"), 403)


def test_a_post_without_the_slash_stays_a_post(house):
    moved = program(house.sender).post(API + "files")
    assert (moved.status_code, moved["Location"]) == (308, API + "files/")


def test_only_the_api_heeds_accept_language(db):
    client = Client(headers={"Accept-Language": "en-GB,en;q=0.9"})
    assert [client.get(each)["Content-Language"] for each in (API + "me/", "/")] == ["en", "zh-hans"]
    assert Client().get(API + "me/")["Content-Language"] == "zh-hans"


def test_a_download_may_be_asked_for_by_its_type(house):
    asked = program(house.sender).get(API + "duties.ics", headers={"Accept": "text/calendar"})
    assert asked.content.startswith(b"BEGIN:VCALENDAR")


def test_a_program_learns_who_it_is(house):
    me = done(program(house.sender, ["read"]).get(API + "me/"))
    assert (me["organisation"]["side"], me["roles"], me["token"]["scopes"]) == (
        "manager",
        ["fund_accountant"],
        ["read"],
    )
    assert done(signed_in(house.sender).get(API + "me/"))["token"] is None


def test_verdicts_are_listed_paged_and_filtered(running):
    agreed = running.send_table("2024-03-07")
    running.send_table("2024-03-08", "price")
    running.approve(signoff.request(running.maker, agreed.comparison, "confirmed"))
    client = program(running.sender)
    first = done(client.get(API + "reviews/?page_size=4"))
    days = [row["date"][-2:] for row in first["results"] + done(client.get(first["next"]))["results"]]
    assert (first["count"], len(first["results"]), days) == (6, 4, ["08", "07", "06", "05", "04", "01"])
    row = first["results"][0]
    assert done(client.get(row["url"])).items() >= {(n, v) for n, v in row.items() if n not in ("fund", "url")}
    assert (row["difference"], first["results"][2]["difference"]) == ("70900.00", None)
    assert found(client, "reviews/?verdict=agreed&sign_off=confirmed", "date") == ["2024-03-07"]
    assert found(client, "reviews/?sign_off=none&date_from=2024-03-06", "date") == ["2024-03-08", "2024-03-06"]
    assert found(client, "reviews/?fund=970002", "date") == []
    assert found(program(House("970002", "丙银行", "丁基金").sender), "reviews/", "date") == []

    def navs(query):
        return {nav["date"] for nav in done(client.get(f"{API}funds/{running.code}/navs/?{query}"))}

    assert (navs("other=1"), navs("date_from=2024-03-08")) == ({"2024-03-07", "2024-03-08"}, {"2024-03-08"})
    assert navs("date_from=2024-03-06&date_to=2024-03-06") == set()  # its own table for that day is not in


@pytest.mark.parametrize(
    ("address", "told"),
    [
        ("reviews/?day=2024-03-01", "day: There is no such field."),
        ("reviews/?date_from=March", "date_from: A filter has a value of the wrong kind."),
        ("reviews/?page_size=0", "page_size: A filter has a value of the wrong kind."),
        ("duties/?page_size=many", "page_size: A filter has a value of the wrong kind."),
        ("duties/?outstanding=yes", "outstanding: Give one of: true, false."),
        ("files/?received_from=noon", "received_from: A filter has a value of the wrong kind."),
        ("funds/970001/navs/?date_to=x", "date_to: Enter a valid date."),
    ],
)
def test_a_wrong_filter_is_named(house, address, told):
    assert refusal(program(house.sender).get(API + address)) == told


def test_a_time_may_have_any_offset_or_none(house):
    with time_machine.travel(datetime(2024, 3, 8, 2, tzinfo=UTC), tick=False):
        file = house.receive("不是表格", house.sender).pk
    client = program(house.sender)
    for since in ("2024-03-08T10:00", "2024-03-08T02:00:00Z", "2024-03-08T23:53:00%2B21:53"):
        assert found(client, f"files/?received_from={since}") == [file]
    assert found(client, "files/?received_from=2024-03-08T10:01") == []
    assert "wrong kind" in refusal(client.get(API + "files/?received_from=0001-01-01T00:00:00%2B08:00"))


def test_a_page_is_never_larger_than_the_largest(running, monkeypatch):
    monkeypatch.setattr("custody.portal.api.LARGEST_PAGE", 2)
    assert len(found(program(running.sender), f"reviews/?page_size={'9' * 5000}", "date")) == 2


def test_files_instructions_documents_duties_and_approvals_are_filtered(running):
    client, desk = program(running.sender), Desk(running)
    table, refused = running.send_table("2024-03-07").table.file, running.receive("不是表格", running.sender)
    assert found(client, "files/") == [refused.pk, table.pk]
    assert found(client, "files/?is_loaded=false") == [refused.pk]
    assert found(client, f"files/?fund={running.code}&kind=valuation_table&sha256={table.stored.sha256}") == [table.pk]
    assert found(client, "documents/?date_from=2024-03-07&date_to=2024-03-07", "category") == ["valuation_table"]
    early, late = (desk.quickly_send("100", pay_on=date(2999, 1, day)).pk for day in (2, 3))
    assert found(client, "instructions/?pay_to=2999-01-02") == [early]
    assert found(client, "instructions/?pay_from=2999-01-03") == [late]
    owed, settled = (set(found(client, f"duties/?outstanding={each}", "status")) for each in ("true", "false"))
    assert owed and owed <= {"open", "overdue"} and not settled & {"open", "overdue"}
    signer = program(desk.signer)
    assert found(signer, "approvals/?decision=approved", "action") == ["authorisations.send"]
    assert found(signer, "approvals/?decision=pending") == []


def test_the_filter_on_a_cases_status_agrees_with_the_case(running):
    watch = Watch(running)
    pk, client, days = watch.raise_case(), program(watch.compliance), (None, date(2024, 3, 8))
    for withdrawn, incident, cured, closed in product((False, True), (False, True), days, days):
        Case.objects.filter(pk=pk).update(
            is_withdrawn=withdrawn, is_incident=incident, cured_on=cured, closed_on=closed
        )
        listed = [s for s in ("open", "cured", "closed", "withdrawn") if found(client, f"cases/?status={s}")]
        assert listed == [Case.objects.get(pk=pk).status]


def test_a_manager_reads_explanations_and_comments_but_no_working_notes(running):
    review, client = running.send_table("2024-03-08", "price"), program(running.sender)
    valuation.explain(running.maker, review.comparison.breaks.get(), "收盘价不同")
    valuation.comment(running.maker, review, "内部备忘", is_internal=True)
    address = f"funds/{running.code}/reviews/2024-03-08/comments/"
    said = done(client.post(API + address, {"text": "已更正"}, "application/json"))
    assert (said["text"], said["side"]) == ("已更正", "manager")
    assert found(client, address, "text") == ["已更正", "收盘价不同"]
    assert found(client, address, "explains") == [None, {"cause": "price", "subject": "608801.SH"}]
    assert "Only the custodian" in refusal(client.post(API + address, {"text": "x", "is_internal": True}))


def test_options_gives_the_fields_that_this_user_has_on_this_record(house):
    address = f"{API}funds/{house.code}/actions/file-document/"
    theirs, ours = (done(program(user).options(address))["fields"] for user in (house.sender, house.maker))
    assert ("audience" in theirs["properties"], "audience" in ours["required"]) == (False, True)
    assert "major_contract" in theirs["properties"]["category"]["enum"]
    assert program(House("970002", "丙银行", "丁基金").sender).options(address).status_code == 404
    assert program(house.staff("auditor")).options(address).status_code == 403
