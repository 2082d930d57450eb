"""The smaller duties: a fee account, benchmark data, papers on request, and a fund that has grown too small."""

from datetime import date

from django.urls import reverse

from funds.duties import calendar
from tests.funds.archive.shelf import on
from tests.reporting.succession.parties import PAPER, Parties
from tests.steps import created, done, refusal, take
from tests.world import OPERATOR, House, signed_in

ACCOUNT = {"name": "乙基金", "number": "6222 0001", "bank": "某银行"}


def test_a_change_of_fee_account_needs_the_terms_notice_by_either_route(house):
    parties = Parties(house)

    def notify(effective):
        return parties.on_fund(parties.signer, "notify_fee_account", effective=effective, **ACCOUNT)

    with on("2024-03-25"):
        done(take(parties.settler, "paper-deliveries", created(notify("2024-03-25")), "designate"))
        too_soon = "10 working days' notice, so 2024-04-10 is the earliest. See 十一(一)."
        assert too_soon in refusal(notify("2024-04-09"))
        letter = {"purpose": "management", "letter": PAPER, "effective": "2024-04-09", **ACCOUNT}
        assert too_soon in refusal(parties.on_fund(parties.settler, "designate_payee", **letter))
        done(parties.on_fund(parties.settler, "designate_payee", received_on="2024-03-22", **letter))
        done(take(parties.settler, "paper-deliveries", created(notify("2024-04-10")), "designate"))
    assert [payee.effective.day for payee in house.mandate.payees.order_by("pk")] == [25, 9, 10]


def test_benchmark_data_is_owed_again_when_it_is_sent_back(db):
    parties = Parties(House(agreed="guojin-xinying"))
    with on("2024-07-02"):
        calendar.refresh(OPERATOR, parties.house.mandate)
        duty = parties.house.mandate.duties.get(kind="benchmark_data", period="2024Q2")
        assert (duty.due, duty.clause) == (date(2024, 7, 19), "八(八)")
        sent = created(parties.on_fund(parties.signer, "send_papers", duty="benchmark_data:2024Q2"))
        duty.refresh_from_db()
        assert duty.status == "done"
        assert take(parties.signer, "paper-deliveries", sent, "accept").status_code == 403
        done(take(parties.officer, "paper-deliveries", sent, "send_back", reason="缺少编制结果"))
        duty.refresh_from_db()
        assert duty.status == "open"


def test_papers_against_money_laundering_are_owed_from_the_start_and_on_request(db):
    parties = Parties(House(agreed="dongfanghong-xinhe"))
    with on("2024-03-04"):
        request = {"kind": "aml", "wanted": "受益所有人资料"}
        assert "2024-03-01" in refusal(parties.on_fund(parties.officer, "ask_for_papers", due="2024-03-01", **request))
        assert "kind" in refusal(parties.on_fund(parties.signer, "ask_for_papers", due="2024-03-15", **request))
        done(parties.on_fund(parties.officer, "ask_for_papers", due="2024-03-15", **request))
        first, asked = parties.duty("aml_papers"), parties.duty("papers_asked")
        assert [(each.clause, each.due) for each in (first, asked)] == [("3.2.10", None), ("3.2.10", date(2024, 3, 15))]
        sent = created(parties.on_fund(parties.signer, "send_papers", duty=f"papers_asked:{asked.period}"))
        done(take(parties.officer, "paper-deliveries", sent, "accept"))
        assert (parties.duty("aml_papers").status, parties.duty("papers_asked").status) == ("open", "done")
        page = signed_in(parties.signer).get(reverse("fund_papers", args=[parties.code]))
        assert "受益所有人资料" in page.content.decode()


def test_a_small_fund_owes_disclosure_on_its_20th_day_and_a_plan_and_a_meeting_on_its_60th(running):
    def arisen(through):
        running.close(through)
        calendar.refresh(OPERATOR, running.mandate)
        return dict(running.mandate.duties.filter(kind__startswith="size_").values_list("kind", "arises"))

    assert arisen("2024-03-28") == {}
    assert arisen("2024-05-30") == {"size_disclosure": date(2024, 3, 29)}
    sixtieth = arisen("2024-05-31")
    assert sixtieth["size_plan"] == sixtieth["size_meeting"] == date(2024, 5, 31)
    standing = done(signed_in(running.sender).get(reverse("api_standing", args=[running.code])))
    assert standing["too_small"] == {"since": "2024-03-04", "through": "2024-05-31", "working_days": 60}
