"""A breach from its finding to its close, and the manager's check of the custodian."""

from decimal import Decimal

import pypdfium2
import pytest
from django.db import DatabaseError, transaction
from django.urls import reverse

from funds.duties.models import Notice
from funds.registry.models import Closure
from reporting.periodic.selectors import recognise
from reporting.supervision import tasks
from reporting.supervision.models import Case, Letter
from tests.reporting.supervision.desk import PRICES, TRADES
from tests.steps import ask, done, read, refusal, take
from tests.test_cases import custody
from tests.world import day, run_jobs, signed_in


def dates(case):
    return [case.kind, *(each and each.day for each in (case.opened, case.cure_by, case.cured_on))]


def notify(desk, case, correct_by="2024-03-19"):
    return take(desk.supervisor, "cases", case.pk, "notify", text="请限期纠正。", correct_by=correct_by)


def fetch(user, letter):
    return signed_in(user).get(reverse("document_file", args=[letter.document_id, 1]))


def words(response):
    return "".join(pypdfium2.PdfDocument(response.getvalue())[0].get_textpage().get_text_range().split())


def alarms(case):
    standing = Notice.objects.filter(topic=f"case:{case.pk}", cleared_at=None)
    return [notice.occasion.split(":")[0] for notice in standing]


def test_a_passive_breach_is_one_case_that_a_purchase_makes_active_and_a_sale_cures(breached, clock):
    (case,) = breached.cases()
    assert (case.item, case.subject, dates(case)) == ("4", "样例能源公司", ["passive", 5, 19, None])
    assert case.clause == "三(4)；《运作办法》第三十二条第一项"
    clock.move_to("2024-03-12 10:00Z")
    breached.trade("T2", "2024-03-11", "买入", 100)
    breached.trade("T3", "2024-03-12", "卖出", 10_000)
    breached.house.close("2024-03-12")
    assert [dates(each) for each in breached.cases()] == [["active", 5, 11, 12]]
    shown = custody("show", "breaches", "--fund", "970001")
    assert [(each["id"], each["cured"]) for each in shown] == [(case.pk, "2024-03-12")]


def test_notice_reply_cure_and_close(breached, clock):
    desk, (case,) = breached, breached.cases()
    assert signed_in(desk.compliance).get(case.get_absolute_url()).status_code == 404
    assert "The latest day is 2024-03-19" in refusal(notify(desk, case, "2024-03-20"))
    assert alarms(case) == ["notice"]
    done(notify(desk, case))
    assert (read(desk.compliance, "cases", case.pk)["reply_by"], alarms(case)) == ("2024-03-11", [])
    text = words(fetch(desk.compliance, case.letters.get()))
    for expected in ("投资监督提示函", "乙基金", "样例能源公司", "1,045,000.00", "2024-03-19", "三(三)"):
        assert expected in text
    assert "草稿" not in text

    owed = desk.house.mandate.duties.filter(period=f"#{case.pk}", kind__in=["notice_reply", "breach_cure"])
    assert [duty.status for duty in owed.all()] == ["open", "open"]
    done(take(desk.compliance, "cases", case.pk, "reply", text="下周一卖出。"))
    assert "close" not in read(desk.supervisor, "cases", case.pk)["actions"]
    clock.move_to("2024-03-11 10:00Z")
    desk.trade("T2", "2024-03-11", "卖出", 10_000)
    desk.house.close("2024-03-11")
    assert [duty.status for duty in owed.all()] == ["done", "done"]
    done(take(desk.supervisor, "cases", case.pk, "close", finding="已纠正。"))
    assert read(desk.compliance, "cases", case.pk)["status"] == "closed"


def test_an_uncured_breach_has_its_report_drafted_for_two_to_issue(breached, clock):
    desk, (case,) = breached, breached.cases()
    done(notify(desk, case))
    done(take(desk.compliance, "cases", case.pk, "reply", text="尽快调整。"))
    assert "No deadline has passed" in refusal(take(desk.supervisor, "cases", case.pk, "report", text="报告"))
    clock.move_to("2024-03-19 10:00Z")
    desk.house.close("2024-03-18")
    assert alarms(case) == []
    desk.house.close("2024-03-19")
    assert alarms(case) == ["report"]
    draft = words(signed_in(desk.supervisor).get(reverse("case_draft", args=[case.pk, "report"])))
    assert "草稿" in draft and "截至2024-03-19，该事项仍未纠正" in draft

    assert ask(desk.supervisor, "cases", case.pk, "report", text="报告").status_code == 202
    assert not case.letters.filter(kind="report").exists()


def test_a_serious_breach_is_reported_at_once_and_the_manager_cannot_read_the_report(breached):
    desk, (case,) = breached, breached.cases()
    done(notify(desk, case))
    done(take(desk.supervisor, "cases", case.pk, "report", text="情节严重。", is_serious=True))
    report = case.letters.get(kind="report")
    assert "中国证券监督管理委员会" in words(fetch(desk.supervisor, report))
    assert fetch(desk.compliance, report).status_code == 404
    seen = read(desk.compliance, "cases", case.pk)
    assert ([letter["kind"] for letter in seen["letters"]], "reported_on" in seen) == (["notice"], False)
    assert "情节严重" not in signed_in(desk.compliance).get(case.get_absolute_url()).text


def test_the_scheduler_finds_a_notice_that_was_not_answered(breached, clock):
    (case,) = breached.cases()
    done(notify(breached, case))
    clock.move_to("2024-03-11 10:00Z")
    tasks.sweep()
    assert alarms(case) == []
    clock.move_to("2024-03-12 01:00Z")
    tasks.sweep()
    assert alarms(case) == ["report"]


def test_a_replay_corrects_or_withdraws_a_case_and_its_notice_stays(breached):
    desk, (case,) = breached, breached.cases()
    done(notify(desk, case))
    desk.correct(PRICES + "2024-03-05,608801.SH,10.00\n2024-03-07,608801.SH,11.00")
    assert [(each.pk, dates(each)) for each in desk.cases()] == [(case.pk, ["passive", 7, 21, None])]
    desk.correct(TRADES + "T1,2024-03-04,2024-03-05,608801.SH,买入,50000,10.00,,")
    case.refresh_from_db()
    assert (desk.cases(), case.status, len(case.corrections)) == ([], "withdrawn", 2)
    assert "there was no such breach" in signed_in(desk.compliance).get(case.get_absolute_url()).text
    assert fetch(desk.compliance, case.letters.get()).status_code == 200
    assert desk.house.mandate.duties.get(kind="breach_cure").status == "lapsed"
    with pytest.raises(DatabaseError), transaction.atomic():
        Letter.objects.update(text="")


def test_a_new_holiday_moves_a_cure_date_and_says_so(breached):
    Closure.objects.create(date=day("2024-03-14"), reason="休市")
    run_jobs()
    run_jobs()
    (case,) = breached.cases()
    assert dates(case) == ["passive", 5, 20, None]
    assert "2024-03-19 → 2024-03-20" in signed_in(breached.supervisor).get(case.get_absolute_url()).text


def test_a_cure_date_in_a_year_with_no_calendar_is_provisional(breached):
    Case.objects.update(cure_by=day("2040-01-04"))
    for address in (breached.cases()[0].get_absolute_url(), reverse("supervision")):
        assert "2040-01-04 (provisional)" in signed_in(breached.supervisor).get(address).text


def test_the_custodians_letter_is_recognised_as_its_own_and_the_managers_is_not(breached):
    (case,) = breached.cases()
    done(notify(breached, case))
    done(take(breached.compliance, "cases", case.pk, "reply", text="下周一卖出。"))
    notice, reply = (fetch(breached.supervisor, each).getvalue() for each in case.letters.order_by("pk"))
    assert recognise(breached.supervisor, notice).document == case.letters.earliest("pk").document
    assert recognise(breached.supervisor, reply) is None


def test_a_fact_that_comes_late_checks_the_closed_days_again(breached):
    breached.house.load("生效日期,证券代码,发行量\n2024-03-06,608801.SH,900000")
    run_jobs()
    assert [dates(each) for each in breached.cases(item="5")] == [["passive", 6, 20, None]]
    assert [breached.results(on, item="5")[0]["value"] for on in ("2024-03-05", "2024-03-06")] == [
        Decimal("9.5"),
        Decimal("10.5556"),
    ]


def test_the_manager_gives_notice_to_the_custodian_the_same_way(breached, clock):
    desk = breached
    case = Case.objects.get(pk=desk.raise_case(by=desk.compliance))
    assert "托管业务核查通知书" in words(fetch(desk.supervisor, case.letters.get()))
    assert case not in desk.cases()
    assert desk.house.mandate.duties.get(kind="notice_reply").party == "custodian"
    clock.move_to("2024-03-18 01:00Z")
    tasks.sweep()
    assert Notice.objects.get(topic=f"case:{case.pk}", cleared_at=None).scope == case.manager.scope
    done(take(desk.supervisor, "complaints", case.pk, "reply", text="已补送。"))
    done(take(desk.compliance, "complaints", case.pk, "report", text="逾期未纠正。"))
    done(take(desk.compliance, "complaints", case.pk, "close", finding="已收到。"))
    case.refresh_from_db()
    assert (case.status, case.reported_on, alarms(case)) == ("closed", day("2024-03-18"), [])
