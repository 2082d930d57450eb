"""Replacing the manager or the custodian."""

from datetime import date

from django.urls import reverse

from accounts.books import selectors as books
from custody.core.messages import verbatim
from custody.runtime import verification
from funds.intake import services as intake
from reporting.dayend import services as dayend
from reporting.succession.models import Change
from reporting.supervision import cases
from tests.funds.archive.shelf import on
from tests.reporting.succession.parties import Parties
from tests.steps import ask, created, done, read, refusal, take
from tests.world import OPERATOR, House, as_bytes, day, run_jobs, signed_in

LATER_PRICES = "日期,证券代码,价格\n2024-03-11,608801.SH,10.70\n2024-03-12,288001.IB,100.10\n"
UNSETTLED = """
    成交编号,成交日期,交收日期,证券代码,买卖方向,成交数量,成交价格,应计利息,交易费用
    T9,2024-03-08,2024-03-11,608801.SH,卖出,100000,10.45,0,30.00
"""


def status_of(user, name, *arguments):
    return signed_in(user).get(reverse(name, args=arguments)).status_code


def test_a_manager_is_nominated_elected_and_handed_over_to_in_that_order(parties, running):
    newcomer, pk = parties.newcomer("manager", "继任基金"), parties.begin("manager")
    assert parties.duty("election").due == date(2024, 9, 4)
    assert "cannot be done" in refusal(parties.change(pk, "fix_date", day="2024-04-10"))
    assert "Nobody had been nominated as Manager by 2024-03-05. See 十四." in refusal(parties.call("manager"))

    nomination = {"name": "继任基金", "nominator": "holders", "day": "2024-03-05"}
    assert "10% to all of the 10000000.00 units" in refusal(
        parties.change(pk, "nominate", units="999999.99", **nomination)
    )
    own = nomination | {"nominator": "manager"}
    assert "The other party nominates" in refusal(parties.change(pk, "nominate", parties.signer, **own))
    both = nomination | {"name": "甲银行", "units": "1000000"}
    assert "第三十五条" in refusal(parties.change(pk, "nominate", **both))
    done(parties.change(pk, "nominate", units="1000000", **nomination))

    assert "must decide by 2024-09-04. See 十四." in refusal(parties.call("manager", held_on="2024-09-05"))
    assert "at least 30 days ahead" in refusal(parties.call("manager", held_on="2024-04-03"))
    meeting = created(parties.call("manager"))
    assert "cannot be done" in refusal(parties.meeting(meeting, "announce", day="2024-04-09"))
    done(parties.meeting(meeting, "count", present="6000000", in_favour="4000000"))
    assert (parties.duty("resolution_filing").due, parties.duty("resolution_notice").due) == (
        date(2024, 4, 13),
        date(2024, 4, 10),
    )
    assert parties.meeting(meeting, "announce", parties.signer, day="2024-04-09").status_code == 403
    assert status_of(newcomer, "change", pk) == 404
    for step in ("file", "announce"):
        done(parties.meeting(meeting, step, day="2024-04-09"))
    assert (status_of(newcomer, "change", pk), status_of(newcomer, "fund", running.code)) == (200, 404)

    assert "cannot come before 2024-04-08" in refusal(parties.change(pk, "fix_date", day="2024-04-03"))
    done(parties.change(pk, "fix_date", day="2024-04-10"))
    assert "not yet closed through 2024-04-09" in refusal(parties.change(pk, "state"))
    outcome = running.close("2024-04-10")
    assert (outcome.stopped_at, str(outcome.problems[0])) == (
        day("2024-04-10"),
        "The handover set for 2024-04-10 is not complete.",
    )
    done(parties.change(pk, "state"))
    assert status_of(newcomer, "api_change_statement", pk) == 200
    assert "继任基金 has not agreed the assets. See 十四." in refusal(parties.change(pk, "hand_over"))
    totals = parties.totals("2024-04-09")
    wrong = totals | {"total_assets": totals["total_assets"] + 1}
    assert "Total assets: you have" in refusal(parties.change(pk, "agree", newcomer, **wrong))
    assert parties.change(pk, "agree", parties.signer, **totals).status_code == 403
    done(parties.change(pk, "agree", newcomer, **totals))
    done(parties.change(pk, "hand_over"))

    assert running.close("2024-04-10").closed == [day("2024-04-10")]
    done(parties.change(pk, "audit", parties.signer, firm="某会计师事务所", day="2024-04-30"))
    done(parties.on_fund(parties.officer, "rename", name="继任债券基金"))
    assert parties.status("changes", pk) == "audited"
    assert read(newcomer, "funds", running.code)["name"] == "继任债券基金"
    assert not running.mandate.duties.filter(period__in=[f"change:{pk}", f"meeting:{meeting}"], done_on=None).exists()


def test_a_cancelled_meeting_is_owed_no_register_until_another_takes_its_record_date(parties):
    def owed():
        return parties.house.mandate.duties.filter(kind="holder_register", is_lapsed=False).count()

    before, first = owed(), created(parties.call("terminate"))
    called = owed()
    done(take(parties.officer, "meetings", first, "cancel", reason="议案撤回"))
    assert owed() == called - 1 >= before
    created(parties.call("terminate"))
    assert owed() == called


def test_a_meeting_without_a_quorum_is_called_again_and_a_near_miss_fails(parties):
    first = created(parties.call("terminate"))
    assert "no more can be present" in refusal(parties.meeting(first, "count", present="10000000.01", in_favour="1"))
    done(parties.meeting(first, "count", present="4999999.99", in_favour="4999999.99"))
    again = {"day": "2024-03-08", "record_date": "2024-03-08"}
    assert "from 2024-07-08 to 2024-10-08" in refusal(
        parties.meeting(first, "reconvene", held_on="2024-07-07", **again)
    )
    second = created(parties.meeting(first, "reconvene", held_on="2024-07-08", **again))
    done(parties.meeting(second, "count", present="3600000", in_favour="2399999.99"))
    assert [parties.status("meetings", pk) for pk in (first, second)] == ["inquorate", "rejected"]
    assert "66.6666%" in signed_in(parties.signer).get(reverse("meeting", args=[second])).content.decode()
    ending = parties.on_fund(parties.officer, "terminate", reason="resolution", day="2024-07-09")
    assert "No meeting had resolved to end the fund by 2024-07-09. See 《证券投资基金法》第八十条." in refusal(ending)


def test_where_the_terms_ask_for_the_regulators_approval_the_resolution_waits_for_it(db):
    house = House(agreed="fangzheng-huli")
    house.load(
        "确认编号,份额类别,申请日期,确认日期,交收日期,业务类型,确认份额,确认金额\nF1,A,2024-03-01,2024-03-01,2024-03-01,认购,900,900"
    )
    house.close("2024-03-08")
    parties = Parties(house)
    pk = parties.begin("custodian", "dismissed")
    done(parties.change(pk, "nominate", parties.signer, name="丙银行", nominator="manager", day="2024-03-05"))
    meeting = created(parties.call("custodian"))
    done(parties.meeting(meeting, "count", present="900", in_favour="600"))
    done(parties.meeting(meeting, "file", day="2024-04-09"))
    assert "cannot be done" in refusal(parties.meeting(meeting, "announce", parties.signer, day="2024-04-09"))
    done(parties.meeting(meeting, "record_approval", day="2024-04-19"))
    assert (parties.duty("resolution_notice").due, parties.status("changes", pk)) == (date(2024, 4, 21), "elected")
    done(parties.meeting(meeting, "announce", parties.signer, day="2024-04-20"))
    assert parties.status("changes", pk) == "chosen"


def test_access_moves_on_the_handover_date_and_the_election_is_still_owed(parties, running):
    newcomer, former = parties.newcomer("manager", "继任基金"), parties.signer
    running.send_table("2024-03-08")
    change = parties.replace(newcomer, "2024-03-10")

    def reach(user):
        return [status_of(user, name, running.code) for name in ("fund", "terms", "settlement", "funds.call_meeting")]

    with on("2024-03-10"):
        assert (reach(former), reach(newcomer)) == ([200, 200, 200, 403], [404] * 4)
    with on("2024-03-11"):
        assert (reach(former), reach(newcomer)) == ([200, 404, 404, 403], [200] * 4)
    running.close("2024-03-11")
    for user, statuses in ((former, [200, 404]), (newcomer, [404, 200])):
        assert [status_of(user, "review", running.code, each) for each in ("2024-03-08", "2024-03-11")] == statuses
    run_jobs()
    sequel = change.sequel
    assert (sequel.manager, parties.duty("election").period) == (change.incoming, sequel.subject)
    assert "must be replaced" in refusal(parties.change(sequel.pk, "withdraw", reason="不再更换"))
    assert [status_of(user, "change", sequel.pk) for user in (former, newcomer)] == [404, 200]


def test_a_standing_breach_passes_to_the_new_manager(parties, running):
    former, newcomer = parties.signer, parties.newcomer("manager", "继任基金")
    found = [
        cases.open_incident(OPERATOR, running.mandate, "test", key, verbatim(key), day("2024-03-05"))
        for key in ("a deal", "a ratio")
    ]
    running.mandate.cases.update(noticed_on="2024-03-05", reply_by="2024-03-06")
    running.mandate.cases.filter(key="a ratio").update(is_incident=False)
    parties.replace(newcomer)
    for user, statuses in ((former, [200, 404]), (newcomer, [404, 200])):
        assert [status_of(user, "case", case.pk) for case in found] == statuses


def test_a_new_custodian_strikes_the_nav_that_the_old_one_would_have(db):
    houses = House(), House("970002", "丁银行", "丁基金")
    for house in houses:
        house.load_first_week()
        house.load(UNSETTLED)
        house.close("2024-03-08")
    (moved, stayed), parties = houses, Parties(houses[0])
    newcomer = parties.newcomer("custodian", "丙银行")
    incoming = parties.replace(newcomer).incoming
    book = books.book_of(incoming)
    intake.load(OPERATOR, intake.receive(OPERATOR, incoming.organisation, "p.csv", as_bytes(LATER_PRICES), None, None))
    stayed.load(LATER_PRICES)
    stayed.close("2024-04-01")
    dayend.declare(OPERATOR, book, day("2024-04-01"))
    assert dayend.run(OPERATOR, book, day("2024-04-01")).problems == []
    ours, theirs = books.closed_day(book, day("2024-04-01")).state, stayed.state("2024-04-01")
    assert (ours.balances, ours.classes) == (theirs.balances, theirs.classes)

    moved.mandate.refresh_from_db()
    assert (books.closed_through(moved.book), moved.mandate.end) == (day("2024-03-08"), day("2024-03-10"))
    assert dayend.run(OPERATOR, books.book_of(moved.mandate), day("2024-04-01")).closed == []
    for user, statuses in ((parties.officer, [200, 404]), (newcomer, [404, 200]), (parties.signer, [200, 200])):
        assert [status_of(user, "review", moved.code, each) for each in ("2024-03-08", "2024-03-11")] == statuses
    assert ask(parties.officer, "funds", moved.code, "call_meeting").status_code == 403
    assert not any(verification.verify().values())


def test_a_custodian_outside_the_installation_agrees_on_paper(parties, running):
    pk = parties.state("custodian", "外部银行")
    manager = parties.signer
    assert "乙基金 has not agreed" in refusal(parties.change(pk, "hand_over"))
    done(parties.change(pk, "agree", manager, **parties.totals("2024-03-08")))
    done(parties.change(pk, "hand_over"))
    assert read(parties.officer, "funds", running.code)["custody_ended"] == "2024-03-10"
    assert Change.objects.get().incoming is None
    assert "On paper" in signed_in(parties.officer).get(reverse("change", args=[pk])).content.decode()
