"""What each role lands on."""

import pytest
import time_machine
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from accounts.valuation import signoff
from custody.access import approvals
from custody.core.messages import verbatim
from funds.duties import work
from funds.duties.services import notify
from funds.duties.work import Urgency
from funds.registry import services as registry
from tests.accounts.payments.desk import MONDAY, SCAN, Desk, moment
from tests.steps import ask, colleague, created, done, take
from tests.who import STAFF
from tests.world import OPERATOR, PASSWORD, House, Phone, signed_in


def tasks(user, kind=None):
    return [task for title, task in work.in_order(work.piles(user)) if kind in (None, str(title))]


def kinds(user):
    return {str(pile.title) for pile in work.piles(user)} - {"Duties with a date", "Duties to do promptly"}


@pytest.fixture
def monday(db):
    with time_machine.travel(moment(MONDAY)):
        yield


def test_signing_in_leads_to_the_days_work_unless_a_page_was_wanted(house):
    for wanted, landing in (("/", "/today/"), ("/files/", "/files/")):
        client, user = Client(), house.staff("settlement")
        code = Phone.of(user).code()
        step = client.post(f"/sign-in/?next={wanted}", {"username": user.username, "password": PASSWORD})
        assert client.post(step["Location"], {"code": code})["Location"] == landing


def test_each_role_is_shown_its_own_work_and_a_stranger_none(monday, running):
    desk, code = Desk(running), running.code
    running.send_table("2024-03-07")
    running.send_table("2024-03-08", "fee")
    desk.send("30000")
    done(take(desk.clerk, "instructions", desk.send("500").pk, "hold", reason="缺发票"))
    done(take(desk.signer, "funds", code, "request_account", kind="trading_unit", institution="某证券"))
    account = {"name": "乙基金", "number": "7700000009", "bank": "某银行", "effective": "2024-04-30"}
    done(take(desk.signer, "funds", code, "notify_fee_account", file=SCAN, **account))
    done(take(desk.signer, "funds", code, "file_document", category="major_contract", file=SCAN, day="2024-03-01"))
    case = {"title": "违规", "clause": "三", "text": "请纠正", "day": "2024-03-08"}
    case |= {"reply_by": "2024-03-12", "correct_by": "2024-03-20"}
    done(take(running.staff("supervision"), "funds", code, "raise_case", **case))
    held = "Instructions on hold"
    expected = {
        "custodian fund_accountant": {"Days to sign", "NAV differences"},
        "custodian settlement": {"Instructions to check or pay", held, "Fee accounts to record"},
        "custodian account_officer": {"Accounts to open"},
        "custodian supervision": {"Cases"},
        "custodian archivist": {"Originals awaited"},
        "manager fund_accountant": {"Tables to send", "NAV differences"},
        "manager instruction_sender": {held},
        "manager signer": {held},
    }
    for who in sorted(STAFF):
        side, role = who.split()
        user, stranger = (running.staff(role, at=getattr(running, side), granted=g) for g in (True, False))
        assert (who, kinds(user) - {"Colleagues' overdue duties"}) == (who, expected.get(who, set()))
        assert (who, tasks(stranger)) == (who, [])
        client, found = signed_in(user), tasks(user)
        assert all(str(task.link) in client.get("/today/").text for task in found[:1])
        assert [link for link in {task.link for task in found} if client.get(link).status_code != 200] == [], who
    by_role = {role: running.staff(role, at=running.manager) for role in ("compliance", "registrar")}
    assert "Reply to the notice" in "".join(str(task.what) for task in tasks(by_role["compliance"]))
    assert ["register" in str(task.what).lower() for task in tasks(by_role["registrar"])] == [True]


def test_the_worst_difference_is_first_and_a_request_moves_to_its_checker_and_back(monday, running):
    maker, checker = running.maker, running.checker
    agreed, slight, grave = (running.send_table(f"2024-03-0{n}", m) for n, m in ((6, ""), (7, "fee"), (8, "quantity")))
    first = [(task.urgency, task.link) for task in tasks(maker)[:3]]
    assert [link for _, link in first] == [each.get_absolute_url() for each in (grave, slight, agreed)]
    assert first[0][0] == Urgency.ALARM
    assert {task.urgency for task in tasks(running.staff("archivist"), "Colleagues' alarms")} == {Urgency.TO_FOLLOW}

    asked = signoff.request(maker, agreed.comparison, "confirmed")
    assert (kinds(maker), kinds(checker)) == ({"NAV differences"}, {"NAV differences", "Awaiting my approval"})
    approvals.send_back(checker, asked, "再核对")
    assert kinds(maker) == {"NAV differences", "Days to sign", "Sent back to me"}
    signoff.request(maker, agreed.comparison, "confirmed")
    assert kinds(maker) == {"NAV differences"}


def test_requests_and_alarms_name_their_fund_in_the_queries_that_find_them(monday, running):
    def counted():
        with CaptureQueriesContext(connection) as queries:
            work.piles(running.checker)
        return len(queries)

    agreed, fund = running.send_table("2024-03-07"), str(running.fund)
    counted()
    before = counted()
    asked = signoff.request(running.maker, agreed.comparison, "confirmed")
    for scope in (running.mandate.scope, running.custodian.scope):
        notify(OPERATOR, [scope], "trial", "1", verbatim("告警"), "/notices/", alarm=True)
    assert [task.fund for task in tasks(running.checker, "Awaiting my approval")] == [fund]
    assert [task.fund for task in tasks(running.checker, "Standing alarms")] == [fund, None]
    assert counted() == before
    approvals.send_back(running.checker, asked, "再核对")
    assert [task.fund for task in tasks(running.maker, "Sent back to me")] == [fund]


def test_an_instruction_passes_from_hand_to_hand_and_its_executor_is_not_offered_the_confirmation(monday, running):
    desk = Desk(running)
    later, now = desk.send("100", pay_on="2024-03-13"), desk.send("30000")
    queue = "Instructions to check or pay"
    assert [task.urgency for task in tasks(desk.clerk, queue)] == [Urgency.TODAY, Urgency.COMING]
    ask(desk.clerk, "instructions", now.pk, "check", charged_to="6605")
    assert [task.link for task in tasks(desk.head, queue)] == [later.get_absolute_url()]
    (asked,) = approvals.awaiting(desk.head)
    running.approve(asked, desk.head)
    done(take(desk.clerk, "instructions", now.pk, "execute"))
    for user, is_theirs in ((desk.clerk, False), (desk.head, True)):
        page = signed_in(user).get(now.get_absolute_url()).text
        assert (bool(tasks(user, "Payments to confirm")), "actions/confirm/" in page) == (is_theirs, is_theirs)


def test_an_application_waits_for_each_side_in_turn(house):
    signer, officer = house.staff("signer", at=house.manager), house.staff("account_officer")
    details = {
        "code": "970009",
        "name": "新基金",
        "planned_effective": "2030-01-02",
        "start_from": "huaan-niannianying",
    }
    pk = created(take(signer, "organisations", house.manager.pk, "apply", custodian=house.custodian.pk, **details))
    for category in ("fund_contract", "custody_agreement"):
        done(take(signer, "applications", pk, "enclose", category=category, file=SCAN, day="2024-03-01"))
    assert [len(tasks(user, "Applications")) for user in (signer, officer)] == [1, 0]
    done(take(signer, "applications", pk, "submit"))
    assert [len(tasks(user, "Applications")) for user in (signer, officer)] == [0, 1]
    ask(officer, "applications", pk, "accept")
    assert [len(tasks(colleague(officer), kind)) for kind in ("Applications", "Awaiting my approval")] == [0, 1]


def test_more_funds_cost_no_more_queries_and_a_long_queue_is_cut_and_counted(monday, running, monkeypatch):
    monkeypatch.setattr(work, "MOST", 7)
    client = signed_in(running.sender)
    client.get("/today/")
    with CaptureQueriesContext(connection) as alone:
        client.get("/today/")
    queries, other = len(alone), House("970002")
    other.load_first_week()
    other.close("2024-03-08")
    registry.set_grants(OPERATOR, running.sender, [running.fund, other.fund])
    with CaptureQueriesContext(connection) as with_more:
        page = client.get("/today/")
    assert len(with_more) == queries
    pile = next(pile for pile in page.context["piles"] if str(pile.title) == "Tables to send")
    assert (pile.size, len(pile.tasks), "The first 7 of each kind" in page.text) == (12, 7, True)
