"""What the custodian and supervision reports say of the record, and what stands in the way of a clean opinion."""

from datetime import date
from decimal import Decimal

import pytest

from accounts.valuation import signoff
from custody.access.roles import Role
from custody.formats.sheets import read_sheets
from tests.funds.archive.shelf import on
from tests.reporting.periodic.desk import Desk, pdf_of, sign_days, taken_on_at_midsummer, words
from tests.steps import done, read, refusal, take
from tests.test_cases import custody, rows, take_on
from tests.world import run_jobs, signed_in

FIGURES = {"期末基金资产净值": "net_assets", "期末基金份额净值": "unit_nav", "期末基金份额总额": "units"}


def matters(desk, report):
    return read(desk.reviewer, "reports", report.pk)["open_matters"]


def findings(desk, report):
    """Each is a problem, what the custodian did, and how it ended."""
    blocks = (
        block for part in read(desk.reviewer, "reports", report.pk)["content"]["parts"] for block in part["blocks"]
    )
    return [row for block in blocks if block["headings"][:1] == ["发现的问题"] for row in block["rows"]]


@pytest.fixture
def midsummer(db):
    with on("2024-07-01"):
        house = taken_on_at_midsummer()
        run_jobs()
        yield Desk(house)


def test_a_late_duty_that_was_waived_is_counted_and_not_passed_over(midsummer):
    desk, report = midsummer, midsummer.report("custodian", "2024H1")
    late = desk.house.mandate.duties.get(kind="attestation", due="2024-04-16")
    done(take(desk.house.staff(Role.ACCOUNT_OFFICER), "duties", late.pk, "waive", reason="迁入前已办结"))
    assert "除经双人复核予以豁免的 1 项外，本托管人没有逾期记录" in str(read(desk.reviewer, "reports", report.pk))


def test_a_clean_opinion_waits_for_every_day_and_report_to_be_reviewed(midsummer):
    desk, report = midsummer, midsummer.report("custodian", "2024H1")
    waiting = [
        "Valuation days not signed off: 3 (2024-06-27 ~ 2024-06-30).",
        "Quarterly report, 2024Q2 has not been received.",
        "Interim report, 2024H1 has not been received.",
    ]
    assert matters(desk, report) == waiting
    assert refusal(desk.issue(report, opinion="clean")).splitlines()[1:] == waiting

    desk.house.send_table("2024-06-27", "cash")
    assert "The valuation difference of 2024-06-27 is not resolved." in matters(desk, report)
    desk.house.send_table("2024-06-27")
    sign_days(desk.house)
    sent = [desk.submit(period) for period in ("2024Q2", "2024H1")]
    assert matters(desk, report)[-1] == "The review of Interim report, 2024H1 is not concluded."
    for submission in sent:
        desk.review(submission, "confirm", reason="接管前的数据无法核对")
    assert matters(desk, report) == []
    assert "Say why the opinion is qualified" in refusal(desk.issue(report, opinion="qualified"))

    done(desk.issue(report, opinion="clean"))
    text = words(pdf_of(desk.last_issue()))
    told = ("无保留意见", "2024-06-27管理人计算的资产净值与托管人相差", "除上述事项外", "真实、准确、完整")
    assert [part for part in told if part not in text] == []
    assert "管理人更正估值表后，双方核对一致。" in [row[2] for row in findings(desk, report)]
    assert desk.duty("custodian_report").done_on == date(2024, 7, 1)
    assert signed_in(desk.sender).get(desk.last_issue().pdf.url("document_file")).status_code == 200


def test_a_clean_opinion_over_a_dissent_prints_its_reason(midsummer):
    desk, house, report = midsummer, midsummer.house, midsummer.report("supervision", "2024Q2")
    house.approve(
        signoff.request(house.maker, house.send_table("2024-06-28", "cash").comparison, "dissent", "余额不符")
    )
    sign_days(house)
    assert matters(desk, report) == ["The custodian dissented from the NAV of 2024-06-28."]
    assert findings(desk, report)[0][2] == "双方未达成一致，公布管理人的结果，托管人已记录异议。余额不符"
    done(desk.issue(report, opinion="clean", reason="差异已于次日消除"))
    assert "在上述事项未了结的情况下出具无保留意见的理由：差异已于次日消除" in words(pdf_of(desk.last_issue()))


def test_a_breach_is_told_with_its_notice_and_stands_in_the_way_until_it_is_put_right(desk):
    """The bond fund has bought a share."""
    run_jobs()
    report, case = desk.report("supervision", "2024Q1"), desk.mandate.cases.get(key__contains="608801")
    supervisor = desk.house.staff(Role.SUPERVISION)

    def told():
        return next(
            row for row in findings(desk, report) if row[0].startswith("2024-03-04 违反") and case.subject in row[0]
        )

    assert told()[0].endswith("（三(一)1），T1 608801.SH，属违规事项。")
    assert told()[1:] == ["已作记录并跟踪，未发出书面通知。", "尚未纠正。"]
    assert "The breach of 2024-03-04 is not put right" in refusal(desk.issue(report, opinion="clean"))
    done(take(supervisor, "cases", case.pk, "notify", text="请纠正。", correct_by="2024-04-10", reply_by="2024-04-03"))
    assert told()[1] == f"2024-04-01 书面通知管理人（{case.letters.get().number}）。"
    done(desk.issue(report, opinion="qualified"))
    assert "持保留意见" in words(pdf_of(desk.last_issue()))

    done(take(supervisor, "cases", case.pk, "close", finding="管理人已卖出。"))
    assert told()[2] == "已于 2024-04-01 了结。管理人已卖出。"
    assert not any(case.subject in matter for matter in matters(desk, report))


def test_days_whose_limits_wait_to_be_checked_are_no_clean_record(midsummer):
    midsummer.mandate.assessments.filter(date="2024-06-30").update(is_stale=True)
    assert "Valuation days whose limits have not been checked: 1." in matters(
        midsummer, midsummer.report("supervision", "2024Q2")
    )


@pytest.mark.slow
def test_the_bond_cases_year(db, shared, tmp_path):
    case = shared / "cases/bond-fund"
    code, _ = take_on(case)
    custody("load", case / "input")
    custody("close", "--through", "2024-12-31")

    dues = {(duty["kind"], duty["period"]): duty["due"] for duty in custody("show", "duties", "--fund", code)}
    expected = {("quarterly_report", "2024Q3"): "2024-10-25", ("interim_report", "2024H1"): "2024-08-31"}
    expected |= {("annual_report", "2024"): "2025-03-31", ("holder_register", "2024H1"): "2024-07-05"}
    assert {name: dues.get(name) for name in expected} == expected

    def written(kind, period, suffix):
        custody("report", kind, "--fund", code, "--period", period, "--out", path := tmp_path / f"report.{suffix}")
        return path.read_bytes()

    text = words(written("custodian", "2024", "pdf"))
    told = ["2024-09-10违反", "样例乙银行股份有限公司", "已于2024-09-13纠正", "未按期完成", "持保留意见"]
    for review in (row for row in rows(case / "expected/reviews.csv") if row["cause"]):
        told.append(f"{review['date']}管理人计算的资产净值与托管人相差{Decimal(review['difference']):,f}元")
    assert [part for part in told if part not in text] == []
    assert "样例丙银行" not in text  # its breach is of 2025

    month_ends = {row["date"][:7]: row["date"] for row in rows(case / "expected/nav.csv") if row["date"] < "2025"}
    for month, last in month_ends.items():
        navs = [row for row in rows(case / "expected/nav.csv") if row["date"] == last]
        lines = {
            row[0]: row[1:] for sheet in read_sheets(written("monthly", month, "xlsx")) for row in sheet.rows if row
        }
        for label, name in FIGURES.items():
            assert list(lines[label][: len(navs)]) == [Decimal(nav[name]) for nav in navs], (month, name)
        assert lines["净资产合计"][0] == sum(Decimal(nav["net_assets"]) for nav in navs)
