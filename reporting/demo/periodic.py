"""The sample staff at their reports: monthly statements at each stage, and a notice that waits for its review."""

from collections.abc import Mapping
from decimal import Decimal

from custody.access.actors import System
from custody.core.messages import Refusal
from custody.runtime import jobs, signing
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.registry.workflows import FUNDS
from reporting.demo import cast
from reporting.demo.cast import SampleFund
from reporting.demo.records import paper, take
from reporting.periodic import issuing, recomputing, reports
from reporting.periodic.models import Submission
from reporting.periodic.rules import workbook
from reporting.periodic.rules.layout import Place
from reporting.periodic.rules.periods import Span
from reporting.periodic.timetable import Timetable
from reporting.periodic.workflows import REPORTS, SUBMISSIONS

#: The job's subject for the older fund, which takes longer than all the rest.
OLDER_FUND = 1
_MISSTATED = {Place("profit", "investment", "now"): Decimal(1800), Place("profit", "fair_value", "now"): Decimal(-1800)}


JOB = "demo.periodic"


def play(subject: int) -> None:
    if subject == OLDER_FUND:
        from reporting.demo import older_fund  # it needs the builder, which starts this job

        older_fund.play()
        return
    for fund in cast.FUNDS:
        mandate = funds.find_mandate(System.OPERATOR, fund.code)
        if signing.certificate_of(mandate.organisation_id) is None:
            issuing.install_certificate(System.OPERATOR, mandate.organisation, signing.self_signed(fund.custodian))
        reports.draft_ended(mandate.pk)
        if not mandate.submissions.exists() and funds.terms_today(mandate).reports.monthly.count:
            _play_months(fund, mandate)
    jobs.request(JOB, OLDER_FUND)


def closed(mandate: Mandate, kind: str) -> list[Span]:
    def is_closed(span: Span) -> bool:
        try:
            return bool(recomputing.last_close(mandate, span))
        except Refusal:
            return False

    return list(filter(is_closed, Timetable(mandate).ended(kind)))


def submit(fund: SampleFund, mandate: Mandate, span: Span, errors: Mapping[Place, Decimal] = {}) -> Submission:
    recomputed = recomputing.recompute(mandate, span)
    stated = {place: (figure or 0) + errors.get(place, Decimal(0)) for place, figure in recomputed.figures.items()}
    files = {
        "workbook": (
            f"报告数据_{fund.code}_{span}.xlsx",
            workbook.write(recomputed.layout, fund.code, fund.name, stated),
        )
    }
    if span.kind != "monthly":
        files["text"] = paper(f"{span.in_chinese}报告", fund.name)
    if span.kind == "annual":
        files["audit_report"] = paper("审计报告", fund.name)
    take(fund.manager, "accountant", FUNDS, "submit_report", mandate, period=str(span), **files)
    return mandate.submissions.get(period=str(span))


def review(fund: SampleFund, step: str, submission: Submission, **data: object) -> None:
    take(fund.custodian, "reporter", SUBMISSIONS, step, submission, **data)


def issue(fund: SampleFund, mandate: Mandate, kind: str, span: Span, **data: object) -> None:
    take(fund.custodian, "reporter", REPORTS, "issue", mandate.reports.get(kind=kind, period=str(span)), **data)


def _play_months(fund: SampleFund, mandate: Mandate) -> None:
    """The first fund's latest statements have income in the wrong line, and are queried. The others' wait."""
    *earlier, latest = closed(mandate, "monthly")
    is_first = fund is cast.FUNDS[0]
    for span in earlier:
        review(fund, "confirm", submit(fund, mandate, span))
    sent = submit(fund, mandate, latest, _MISSTATED if is_first else {})
    if is_first:
        review(fund, "query", sent, text="投资收益多列、公允价值变动收益少列 1,800.00 元，请核实是否串行。")
        issue(fund, mandate, "monthly", [*earlier, latest][0])
        notice = {
            "kind": "notice",
            "name": "关于增聘基金经理的公告",
            "text": paper("关于增聘基金经理的公告", fund.name),
        }
        take(fund.manager, "compliance", FUNDS, "submit_disclosure", mandate, **notice)
