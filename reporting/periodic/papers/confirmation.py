"""The custodian's word on a submission: the review confirmation (复核确认书), or its dissent."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from django.utils import translation

from accounts.books.models import Day
from funds.registry import selectors as funds
from reporting.periodic import recomputing
from reporting.periodic.models import DISCLOSURES, Edition, Submission
from reporting.periodic.papers import heading
from reporting.periodic.rules.checks import Check
from reporting.periodic.rules.paper import UNKNOWN, Block, Paper, Part
from reporting.periodic.timetable import Timetable

_NAMES = {"monthly": "月度报表", "quarterly": "报告", "interim": "中期报告", "annual": "报告"}
_MOST_LISTED = 150


class Review(NamedTuple):
    submission: Submission
    edition: Edition
    #: None, with no checks, for a disclosure that is not recomputed.
    day: Day | None
    checks: Sequence[Check]

    @property
    def exceptions(self) -> list[Check]:
        return [check for check in self.checks if check.verdict != "agrees"]

    def count(self, verdict: str) -> int:
        return sum(check.verdict == verdict for check in self.checks)


def review_of(submission: Submission) -> Review:
    """Its latest version against the books as they stand. Refuses a period that is not closed."""
    edition = submission.latest
    if not submission.period:
        return Review(submission, edition, None, [])
    recomputed = recomputing.recompute(submission.mandate, submission.span)
    return Review(submission, edition, recomputed.day, recomputed.compare(edition.stated))


@translation.override("zh-hans")
def name_of(submission: Submission) -> str:
    if not submission.period:
        return f"{DISCLOSURES[submission.kind]}：{submission.name}"
    return submission.span.in_chinese.removesuffix("上半年") + _NAMES[submission.kind]


@translation.override("zh-hans")
def write(review: Review, outcome: str | None = None, reason: str = "") -> Paper:
    """With no outcome it is a draft that gives no opinion."""
    submission, edition = review.submission, review.edition
    mandate, manager = submission.mandate, submission.manager.organisation.name
    parts = [
        ("复核对象", list(_subject(review))),
        ("数据核对", list(_figures(review))),
        ("问询与答复", _queries(submission)),
    ]
    parts.append(("复核意见", list(map(Block, _opinion(review, outcome, reason)))))
    facts = heading.facts(
        mandate, max(submission.manager.start, mandate.start), submission.span if edition.figures else None
    )
    filled = [(title, blocks) for title, blocks in parts if blocks]
    return Paper(
        "复核异议书" if outcome == Submission.Status.DISSENT else "复核确认书",
        [*facts, ("复核文件", name_of(submission))],
        [Part(f"{number}、{title}", blocks) for number, (title, blocks) in zip("一二三四", filled, strict=False)],
        addressee=manager,
    )


def _subject(review: Review) -> Iterator[Block]:
    submission, edition = review.submission, review.edition
    _, clause = Timetable(submission.mandate).review(submission)
    yield Block(
        f"本托管人于 {edition.received_on} 收到{name_of(submission)}（第 {edition.number} 版）并进行复核"
        f"{heading.citing(clause)}。本意见仅针对下列文件。"
    )
    files = {"正文": edition.text, "数据表": edition.workbook, "审计报告": submission.audit_report}
    rows = [[name, version.stored.sha256] for name, version in files.items() if version]
    yield Block(headings=["文件", "SHA-256"], rows=rows, widths=[14, 86])


def _figures(review: Review) -> Iterator[Block]:
    if not review.checks:
        return
    rows = [
        [table, len(verdicts), *map(verdicts.count, ("agrees", "differs", "unknown"))]
        for table, checks in groupby(review.checks, lambda check: check.table.zh)
        for verdicts in [[check.verdict for check in checks]]
    ]
    yield Block(
        "本托管人根据自有账册重新计算，逐项核对结果如下。", ["报表", "项数", "一致", "不一致", "无法核对"], rows
    )
    if exceptions := review.exceptions:
        listed = [
            [c.label("zh"), *(UNKNOWN if n is None else n for n in (c.theirs, c.ours, c.difference))]
            for c in exceptions[:_MOST_LISTED]
        ]
        yield Block("不一致或无法核对的项目：", ["项目", "管理人", "托管人", "差异"], listed)
        if more := len(exceptions[_MOST_LISTED:]):
            yield Block(f"另有 {more} 项从略。")


def _queries(submission: Submission) -> list[Block]:
    rows = [[query.text, query.answer or "未答复"] for query in submission.queries.order_by("pk")]
    return [Block(headings=["托管人问询", "管理人答复"], rows=rows, widths=[50, 50])] if rows else []


def _opinion(review: Review, outcome: str | None, reason: str) -> Iterator[str]:
    submission = review.submission
    if outcome is None:
        yield "本件为草稿，未经签发，不构成复核意见。"
    elif outcome == Submission.Status.DISSENT:
        yield f"双方未能就上述文件达成一致，本托管人不予确认。理由：{reason}"
        clause = funds.terms_of(submission.mandate)(submission.received_on).reports.dissent_clause
        published = f"管理人已于 {submission.published_on} 按其编制的内容对外公告" if submission.published_on else ""
        published = published or "管理人如按其编制的内容对外公告"
        yield f"{published}，本托管人有权就此报监管机构备案{heading.citing(clause)}。"
    else:
        if not review.checks:
            yield "经复核，本托管人对上述文件中涉及基金托管业务的内容无异议，予以确认。"
        elif review.exceptions:
            yield "经复核，除上列不一致或无法核对的项目外，上述文件的数据与本托管人的计算结果一致，予以确认。"
        else:
            yield "经复核，上述文件的数据与本托管人的计算结果一致，未发现虚假记载、误导性陈述或者重大遗漏，予以确认。"
        if reason:
            yield f"说明：{reason}"
