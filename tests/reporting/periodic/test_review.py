"""The manager's report, from its receipt to its publication."""

from datetime import date
from decimal import Decimal as D
from math import prod

import pytest
from django.db import IntegrityError, transaction

from accounts.books import adjustments
from accounts.books import selectors as books
from custody.access.roles import Role
from funds.duties.selectors import alarms
from reporting.demo import registers
from reporting.periodic.models import Edition, Query, Submission
from tests.accounts.payments.desk import FLOWS, PLACEMENTS
from tests.funds.archive.shelf import damage, on, replace_manager
from tests.reporting.periodic.desk import TEXT, Desk, pdf_of, place, words
from tests.steps import approve, ask, colleague, refusal, take
from tests.world import House, day, signed_in


def refused(desk, submission, step, **fields):
    return refusal(take(desk.reviewer, "submissions", submission, step, **fields))


def test_the_figures_are_those_of_the_books(desk):
    figures, state = desk.figures("2024Q1"), desk.house.state("2024-03-31")
    expected = {
        "balance/stocks/now": "5250000.00",  # 500,000 at 10.50
        "balance/bonds/now": "3034800.00",  # 30,000 at 100.25, and 91 days of 3.66 in 366
        "balance/cash/now": "1981050.00",
        "profit/fair_value/now": "257500.00",
        "profit/investment/now": "8350.00",  # 27,300 of interest, less 18,900 bought and 50 of charges
        "changes/opening/total": "10000000.00",
        "changes/subscribed/total": "0.00",
        "units/opening/C": "2000000.00",
        "allocation/stocks/percent": "51.14",
        "bonds/government/value": "3034800.00",
        "holdings/608801.SH/quantity": "500000.00",
    }
    assert {name: str(figures[place(name)]) for name in expected} == expected
    profits = [figures[place(f"indicators/profit/{name}")] for name in "AC"]
    realised = [figures[place(f"indicators/realised/{name}")] for name in "AC"]
    assert sum(profits) == figures[place("profit/net_profit/now")] == state.net_assets - 10_000_000
    assert sum(profits) - sum(realised) == 257_500
    assert figures[place("growth/launch/A")] == 100 * (state.classes["A"].unit_nav - 1)


def test_a_money_funds_report_distributes_all_its_profit_and_gives_its_return(db):
    """It holds only cash at first, so that it has days of loss and of gain."""
    with on("2024-04-01"):
        house = House(agreed="guojin-xinying")
        house.load(f"{FLOWS}F1,A,2024-03-01,2024-03-01,2024-03-01,认购,10000000,10000000")
        house.load(f"{PLACEMENTS}P1,逆回购,丙银行,2024-03-18,2024-04-08,9000000,3.65,365")
        house.close("2024-03-31")
        desk = Desk(house)
        figures, navs = desk.figures("2024Q1"), books.navs(house.book)
        profit, state = figures[place("profit/net_profit/now")], house.state("2024-03-31")
        assert figures[place("indicators/profit/A")] == figures[place("distributions/amount/A")] == profit > 0
        assert [figures[place(f"changes/{line}/total")] for line in ("distributed", "other")] == [-profit, 0]
        assert figures[place("units/subscribed/A")] == state.classes["A"].units - 10_000_000
        assert figures[place("units/redeemed/A")] == 0
        compounded = prod(1 + nav.money_figures.income_per_10k / 10_000 for nav in navs)
        assert figures[place("growth/period/A")] == round(100 * (compounded - 1), 4)
        assert desk.exceptions(desk.submit("2024Q1")) == {}


def test_a_wrong_figure_is_queried_corrected_confirmed_and_published(desk):
    sent = desk.submit("2024Q1", workbook=desk.workbook("2024Q1", {"allocation/stocks/value": D("5250000.01")}))
    assert desk.exceptions(sent) == {"allocation/stocks/value": ("differs", "5250000.01", "5250000.00")}
    assert "5,250,000.01" in signed_in(desk.reviewer).get(f"/submissions/{sent}/").text
    assert "Figures that differ: 1." in refused(desk, sent, "confirm")
    desk.review(sent, "query", text="股票市值差一分")
    assert "still unanswered" in refused(desk, sent, "confirm", reason="无关紧要")
    with on("2024-04-03"):
        desk.send(sent, "answer", query=desk.read(sent)["queries"][0]["id"], answer="尾差，已更正")
        desk.send(sent, "revise", workbook=desk.workbook("2024Q1"), note="更正尾差")
        assert (desk.exceptions(sent), desk.duty("quarterly_review").due) == ({}, date(2024, 4, 12))
        asked = ask(desk.reviewer, "submissions", sent, "confirm")
        assert "A second person" in refusal(approve(desk.reviewer, asked))
        assert approve(colleague(desk.reviewer), asked).status_code == 200
        desk.send(sent, "publish", day="2024-04-03")
    record, text = desk.read(sent), words(pdf_of(desk.last_issue()))
    assert (record["status"], record["published_on"], len(record["versions"])) == ("confirmed", "2024-04-03", 2)
    assert desk.duty("quarterly_review").done_on == date(2024, 4, 3)
    assert all(part in text for part in ("复核确认书", "第2版", "尾差，已更正", "托管〔2024〕第0001号", "予以确认"))
    assert "草稿" not in text
    assert signed_in(desk.sender).get(record["issued"][0]["pdf"]).content == pdf_of(desk.last_issue())
    assert damage() == []


def test_sending_the_monthly_statements_discharges_the_duty_and_needs_no_text(desk):
    desk.submit("2024-03", text=None)
    assert [desk.duty(kind).status for kind in ("monthly_statement", "monthly_review")] == ["done", "open"]


def test_an_approval_is_bound_to_the_version_that_was_reviewed(desk):
    sent = desk.submit("2024Q1")
    asked = ask(desk.reviewer, "submissions", sent, "confirm")
    desk.send(sent, "revise", text=("新.txt", "另一份正文".encode()), note="改文字")
    assert "have changed" in refusal(approve(colleague(desk.reviewer), asked))


def test_a_new_version_or_reopened_books_put_an_end_to_a_confirmation(desk):
    house, sent = desk.house, desk.submit("2024Q1")
    desk.review(sent, "confirm")
    assert "differs from the last" in refusal(take(desk.sender, "submissions", sent, "revise", text=TEXT, note="无"))
    desk.send(sent, "revise", text=("新.txt", "另一份正文".encode()), note="改文字")
    assert (desk.last_issue().standing, desk.duty("quarterly_review").status) == ("superseded", "open")
    desk.review(sent, "confirm")
    assert "cannot be done" in refused(desk, sent, "confirm")
    house.approve(adjustments.request_reopening(house.maker, house.mandate, day("2024-03-29"), "更正"))
    assert desk.last_issue().standing == "reopened"
    assert "reopened since" in signed_in(desk.sender).get(desk.last_issue().get_absolute_url()).text
    house.close("2024-03-31")
    desk.review(sent, "confirm")
    assert [each["standing"] for each in desk.read(sent)["issued"]] == ["superseded", "superseded", "stands"]


def test_a_late_draft_warns_both_sides_and_a_dissent_is_issued_and_filed(desk):
    desk.house.close("2024-03-31")
    with on("2024-07-15"):
        desk.house.close("2024-06-30")
        sent = desk.submit("2024Q2", workbook=desk.workbook("2024Q2", {"growth/3m/A": 9}))
        assert "may take until 2024-07-22. It must be published by 2024-07-19" in desk.read(sent)["warning"]
        assert [alarms(user).filter(topic=f"submission:{sent}").count() for user in (desk.sender, desk.reviewer)] == [
            1,
            1,
        ]
    with on("2024-07-19"):
        assert "Say why" in refusal(take(desk.sender, "submissions", sent, "publish", day="2024-07-19"))
        desk.send(sent, "publish", day="2024-07-19", reason="期限已到")
        desk.review(sent, "dissent", reason="净值增长率不符")
        desk.review(sent, "record_filing", day="2024-07-19", reference="样例备案1号")
        assert [desk.duty(f"quarterly_{kind}", "2024Q2").status for kind in ("report", "review")] == ["done", "done"]
    assert not alarms(desk.sender).filter(topic=f"submission:{sent}")
    assert (desk.read(sent)["status"], desk.read(sent)["filed_on"]) == ("dissent", "2024-07-19")
    text = words(pdf_of(desk.last_issue()))
    assert all(part in text for part in ("复核异议书", "净值增长率不符", "已于2024-07-19", "9.00", "八(二)3"))


@pytest.mark.slow
def test_an_annual_report_needs_its_audit_report_and_its_holders_need_a_register(desk):
    with on("2025-02-10"):
        desk.house.close("2024-12-31")
        sent = desk.submit("2024")
        unchecked = desk.exceptions(sent)
        assert {(name.partition("/")[0], found[0]) for name, found in unchecked.items()} == {("holders", "unknown")}
        assert "without its audit report" in refused(desk, sent, "confirm", reason="名册未到")
        register = registers.send(desk.mandate, desk.house.staff(Role.ARCHIVIST), day("2024-12-31"))
        assert desk.exceptions(sent)["holders/count/now"] == ("differs", "0", str(register.figures.holders))
        desk.send(sent, "add_audit_report", audit_report=("审计.txt", "样例审计报告".encode()))
        desk.review(sent, "confirm", reason="持有人数据另行核对")
    assert "持有人数据另行核对" in words(pdf_of(desk.last_issue()))


def test_a_report_on_an_open_period_is_received_and_says_which_days_are_open(desk):
    with on("2024-05-06"):
        desk.house.close("2024-04-25")
        sent = desk.submit("2024-04", workbook=desk.workbook("2024-04", figures={}))
        said = "Open valuation days: 3, from 2024-04-26 to 2024-04-30."
        assert said in desk.read(sent)["problems"][0]
        assert said in refused(desk, sent, "confirm", reason="先确认")
        assert said in signed_in(desk.sender).get(f"/submissions/{sent}/").text


def test_what_is_refused_leaves_nothing(desk):
    in_wan = desk.workbook("2024Q1", {"allocation/stocks/value": D(525)})
    assert "权益投资 / 金额 seems to be in 万元" in refusal(desk.offer("2024Q1", workbook=in_wan))
    assert "for the period 2024-03, not 2024Q1" in refusal(desk.offer("2024Q1", workbook=desk.workbook("2024-03")))
    assert "has not ended" in refusal(desk.offer("2024Q2", workbook=in_wan))
    assert "within your time" in refusal(desk.offer("2023Q4", workbook=in_wan))
    assert "text is needed" in refusal(desk.offer("2024Q1", text=None))
    assert "period: “去年” is not a period" in refusal(desk.offer("去年", workbook=in_wan))
    assert not Submission.objects.exists()
    desk.submit("2024Q1")
    assert "has been sent" in refusal(desk.offer("2024Q1"))


def test_another_disclosure_takes_the_same_path_without_figures(db):
    with on("2024-09-02"):
        desk = Desk(House(agreed="fangzheng-huli"))
        sent, dropped = desk.disclose("prospectus"), desk.disclose("advertising")
        assert (desk.read(sent)["checks"], desk.read(sent)["review_due"]) == (None, "2024-09-17")
        desk.review(sent, "confirm")
        desk.send(sent, "publish", day="2024-09-02")
        desk.send(dropped, "withdraw", reason="不再使用")
        assert desk.duty("prospectus_update").status == "done"
        assert [desk.duty("disclosure_review", f"S{pk}").status for pk in (sent, dropped)] == ["done", "lapsed"]
    assert "招募说明书更新：样例公告" in words(pdf_of(desk.last_issue()))


def test_a_later_manager_sees_nothing_of_an_earlier_ones_report(desk):
    sent = desk.submit("2024Q1")
    desk.review(sent, "confirm")
    client = signed_in(replace_manager(desk.house))
    assert client.get(f"/api/v1/submissions/{sent}/").status_code == 404
    assert client.get("/api/v1/issued/").json()["count"] == 0


def test_the_database_keeps_versions_and_answers_as_they_were(desk):
    sent = desk.disclose()
    desk.review(sent, "query", text="问")
    desk.send(sent, "answer", query=Query.objects.get().pk, answer="答")
    for change in (lambda: Edition.objects.update(note="改"), lambda: Query.objects.update(answer="改")):
        with pytest.raises(IntegrityError), transaction.atomic():
            change()
