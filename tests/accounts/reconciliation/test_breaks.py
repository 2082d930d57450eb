from django.urls import reverse

from accounts.reconciliation import services
from accounts.reconciliation.models import Match
from custody.runtime import jobs
from funds.duties.models import Notice
from funds.registry import services as registry
from tests.accounts.reconciliation.office import WEEK, holdings, statement
from tests.steps import ask, done, read, refusal, take
from tests.world import OPERATOR, day, run_jobs, signed_in


def alarms():
    return Notice.objects.filter(topic__startswith="breaks:", topic__endswith=":bank", is_alarm=True, cleared_at=None)


def test_a_source_that_does_not_come_is_a_break_that_ages_escalates_and_closes_itself(office, clock):
    office.load(statement(WEEK))
    clock("2024-03-12 18:00")
    office.run()
    assert office.breaks("bank") == []
    clock("2024-03-14 09:00")
    services.schedule()
    run_jobs()
    found = office.unresolved("bank").get()
    assert (found.kind, found.date, found.through) == ("absent", day("2024-03-11"), day("2024-03-12"))
    assert (read(office.clerk, "breaks", found.pk)["age"], found.escalated_on, alarms().count()) == (3, None, 0)
    clock("2024-03-15 09:00")
    office.run()
    office.run()
    assert (office.unresolved("bank").get().escalated_on, alarms().count()) == (day("2024-03-15"), 1)
    office.load(statement([], "03-11", "03-14", 1981050))
    found.refresh_from_db()
    assert (found.status, office.breaks("bank"), alarms().count()) == ("cleared", [], 0)


def test_every_source_that_the_books_call_for_is_missed_unless_it_is_waived(office):
    office.set_up(since="2024-03-01", waived=["ib_trades"])
    missing = {each["source"] for each in office.get("sources")["sources"] if each["status"] == "missing"}
    assert missing == {"bank", "sh_holdings", "sh_trades", "ib_holdings", "register", "manager_trades"}
    (told,) = office.told("new-breaks")
    assert "The manager's trade list: Nothing has arrived for 2024-03-04" in told


def test_a_break_is_explained_and_handed_on_and_finds_an_owner_when_its_own_leaves(office):
    office.load(statement([*WEEK, ("03-07", -10, "汇划费")]))
    found = office.unresolved("bank").get()
    done(office.on_break(found, "explain", explanation="已向银行查询"))
    done(office.on_break(found, "assign", owner=office.head.pk))
    assert (found.explanation, found.owner) == ("已向银行查询", office.head)
    assert "owner" in refusal(office.on_break(found, "assign", owner=office.sender.pk))
    registry.set_grants(OPERATOR, office.head, [])
    office.run()
    assert office.unresolved("bank").get().owner == office.clerk


def test_accepting_needs_a_second_person_and_can_be_taken_back(office):
    office.load(statement([*WEEK, ("03-07", -10, "汇划费")]))
    found = office.unresolved("bank").get()
    assert ask(office.clerk, "breaks", found.pk, "accept", explanation="小额").status_code == 202
    assert len(office.breaks("bank")) == 1
    done(office.on_break(found, "accept", explanation="银行承诺退还"))
    office.run()
    assert (found.status, office.breaks("bank")) == ("accepted", [])
    done(office.on_break(found, "reopen", reason="未退还"))
    assert office.breaks("bank") == [("only_theirs", None, -10)]


def test_an_accepted_difference_is_a_break_again_when_it_changes(office):
    office.open_account("securities_sh", "D890000001")
    office.load(holdings(499900, "20240306"))
    done(office.on_break(office.unresolved("sh_holdings").get(kind="differs"), "accept", explanation="司法冻结"))
    office.load(holdings(499900, "20240307"))
    assert office.breaks("sh_holdings") == []
    office.load(holdings(499000))
    assert office.breaks("sh_holdings") == [("differs", 500000, 499000)]


def test_a_match_by_hand_must_balance(office):
    office.load(statement([*WEEK, ("03-06", -10, "错扣"), ("03-07", 10, "退回"), ("03-08", 9, "利息")]))
    taken, back, other = office.unresolved("bank")
    assert "must balance" in refusal(office.on_break(taken, "match", others=[other.pk], explanation="试"))
    done(office.on_break(taken, "match", others=[back.pk], explanation="银行错扣后退回"))
    assert office.breaks("bank") == [("only_theirs", None, 9)]


def test_an_undone_match_is_not_made_again(office):
    office.load(statement(WEEK))
    done(
        take(office.clerk, "matches", Match.objects.get(first="2024-03-05").pk, "undo", office.head, reason="非同一笔")
    )
    office.run()
    assert office.breaks("bank") == [("only_ours", -5000050, None), ("only_theirs", None, -5000050)]


def test_the_day_end_asks_for_a_run_only_once_a_source_has_come(office, clock):
    def is_asked():
        return jobs.pending().filter(kind=services.FUND_JOB).exists()

    office.house.close("2024-03-11")
    assert not is_asked()
    office.load(statement(WEEK))
    clock("2024-03-12 18:00")
    office.house.close("2024-03-12")
    assert is_asked()


def test_the_pages_lead_from_a_break_to_its_row_and_from_a_line_to_its_match(office):
    office.load(statement([*WEEK, ("03-07", -10, "汇划费")]))
    client, found = signed_in(office.clerk), office.unresolved("bank").get()
    assert found.get_absolute_url() in client.get(reverse("reconciliation"), {"mine": "on"}).text
    assert found.get_absolute_url() not in client.get(reverse("reconciliation"), {"status": "cleared"}).text
    row = reverse("reconciliation_row", args=[found.side(1)[0].key])
    assert row in client.get(found.get_absolute_url()).text
    assert "汇划费" in client.get(row).text
    lines = client.get(office.mandate.url("fund_source", "bank"), {"q": "3,018,900"}).text
    assert (Match.objects.get(rule="reference").get_absolute_url() in lines, "汇划费" in lines) == (True, False)
