"""What went wrong in a period, from the record: each problem, what the custodian did, and how it ended."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from django.db.models import F, QuerySet

from accounts.valuation.models import DIFFERING, Comparison, Review, SignOff
from accounts.valuation.rules.comparison import CAUSES
from custody.access.roles import Side
from custody.core.messages import Message, msg
from funds.duties import selectors as duties
from funds.duties.models import Duty, Notice
from funds.registry.models import Mandate
from funds.terms.reports import DEADLINES
from reporting.periodic.models import Issue, Submission, titled
from reporting.periodic.rules import periods
from reporting.periodic.rules.paper import Block
from reporting.periodic.rules.periods import PUBLIC, Span
from reporting.periodic.timetable import Timetable

_GRAVITY = {
    "differs": "未影响份额净值",
    "error": "份额净值计价错误",
    "error_report": "份额净值计价错误，达到应当报告监管机构的标准",
    "error_announce": "份额净值计价错误，达到应当报告并公告的标准",
}
_MOST_BREAKS = 3
#: More missed duties of one kind than this share a row.
_MOST_APART = 2


@dataclass
class Findings:
    """Of one kind. Those that are not settled are `matters` too, and stand in the way of a clean opinion."""

    rows: list[Sequence[str]] = field(default_factory=list)
    matters: list[Message] = field(default_factory=list)

    def block(self, caption: str, nothing: str) -> Block:
        if not self.rows:
            return Block(nothing)
        return Block(caption, ["发现的问题", "托管人采取的措施", "结果"], self.rows, widths=[48, 26, 26])


Source = Callable[[Mandate, Span], Findings]
#: Other apps' findings, which they add from their `ready`.
of_valuation: list[Source] = []
of_distributions: list[Source] = []


def gathered(sources: Iterable[Source], mandate: Mandate, span: Span) -> Findings:
    found = [source(mandate, span) for source in sources]
    return Findings([row for each in found for row in each.rows], [m for each in found for m in each.matters])


def _reviews(mandate: Mandate, span: Span) -> QuerySet[Review]:
    """A day that the books were taken on with is nobody's valuation but the manager's. A suspended one is none."""
    found = Review.objects.filter(book__mandate=mandate, date__range=(span.first, span.last))
    return found.exclude(day=None).exclude(day__since=F("date")).exclude(verdict="suspended").order_by("date")


def unreviewed_days(mandate: Mandate, span: Span) -> tuple[Block, list[Message]]:
    outcomes = dict(_reviews(mandate, span).values_list("date", "outcome"))
    waiting = [day for day, outcome in outcomes.items() if not outcome]
    text = f"报告期内共有 {len(outcomes)} 个估值日，本托管人均已独立完成估值"
    if not waiting:
        return Block(f"{text}，并已逐日复核管理人的计算结果。"), []
    listed = periods.runs(waiting, list(outcomes))
    text += f"；其中 {len(waiting)} 个估值日尚未完成净值复核的签发（{'、'.join(listed)}）。"
    matter = msg("Valuation days not signed off: {count} ({days}).", count=len(waiting), days=", ".join(listed))
    return Block(text), [matter]


def valuation_differences(mandate: Mandate, span: Span) -> Findings:
    """Each day on which some table of the manager's differed, told by the gravest of them."""
    differing = Comparison.objects.filter(review__in=_reviews(mandate, span), verdict__in=DIFFERING)
    differing = differing.select_related("review").defer("ours", "theirs").prefetch_related("breaks")
    compared = list(differing.order_by("review__date", "pk"))
    signed = {
        s.comparison_id: s for s in SignOff.objects.filter(comparison__in=[c.review.comparison_id for c in compared])
    }
    alarms = Notice.objects.filter(is_alarm=True, topic__in=[each.review.topic for each in compared])
    found, alarmed = Findings(), set(alarms.values_list("topic", flat=True))
    for review, comparisons in groupby(compared, lambda each: each.review):
        worst = max(comparisons, key=lambda each: DIFFERING.index(each.verdict))
        breaks = sorted(worst.breaks.all(), key=lambda each: -abs(each.amount))
        causes = "、".join(f"{CAUSES[each.cause]} {each.subject}".strip() for each in breaks[:_MOST_BREAKS])
        causes += f" 等 {len(breaks)} 项" if breaks[_MOST_BREAKS:] else ""
        problem = (
            f"{review.date} 管理人计算的资产净值与托管人相差 {worst.difference:,f} 元"
            f"{f'（{causes}）' if causes else ''}，{_GRAVITY[worst.verdict]}。"
        )
        measures = "逐项比对，将差异反馈管理人" + ("，并向双方发出警报。" if review.topic in alarmed else "。")
        found.rows.append([problem, measures, _ending(review, worst, signed.get(review.comparison_id or 0))])
        if review.outcome == SignOff.DISSENT:
            found.matters.append(msg("The custodian dissented from the NAV of {day}.", day=review.date))
        elif not review.outcome and review.verdict in DIFFERING:
            found.matters.append(msg("The valuation difference of {day} is not resolved.", day=review.date))
    return found


def _ending(review: Review, worst: Comparison, signed: SignOff | None) -> str:
    if signed and signed.outcome == SignOff.DISSENT:
        return f"双方未达成一致，公布管理人的结果，托管人已记录异议。{signed.note}"
    if review.verdict not in DIFFERING:
        who = "托管人更正账册" if review.table_id == worst.table_id else "管理人更正估值表"
        return f"{who}后，双方核对一致。"
    return "差异已逐项查明，份额净值一致，托管人已确认。" if signed else "差异尚未消除。"


def missed_duties(mandate: Mandate, span: Span) -> dict[str, Findings]:
    """By the side that owed them."""
    found = {side: Findings() for side in Side.values}
    by_kind = defaultdict(list)
    for duty in duties.missed(mandate, span.first, span.last):
        by_kind[duty.party, duty.kind].append(duty)
    for (party, _), missed in by_kind.items():
        for group in [missed] if len(missed) > _MOST_APART else [[duty] for duty in missed]:
            found[party].rows.append(_missed(group))
    return found


def _missed(group: Sequence[Duty]) -> list[str]:
    late = [duty.done_on for duty in group if duty.done_on]
    was_told = any(duty.told == Duty.Told.ESCALATED for duty in group)
    measures = "逾期后已通知双方。" if was_told else "已作逾期记录。"
    if len(group) == 1:
        ending = f"已于 {late[0]} 完成。" if late else "尚未完成。"
        return [f"“{group[0].title}”应于 {group[0].due} 前完成，未按期完成。", measures, ending]
    dates = "、".join(str(duty.due) for duty in group)
    problem = f"“{group[0].title}”等 {len(group)} 项同类事项未按期完成，期限分别为 {dates}。"
    endings = [f"{len(late)} 项已补办，最晚于 {max(late)} 完成"] if late else []
    endings += [f"{len(group) - len(late)} 项尚未完成"] if len(late) < len(group) else []
    return [problem, measures, "；".join(endings) + "。"]


def reports_reviewed(mandate: Mandate, span: Span) -> tuple[list[Block], list[Message]]:
    """The published reports of the period, and whatever else of it was sent and is not confirmed."""
    sent = {each.period: each for each in mandate.submissions.exclude(period="") if span.holds(each.span)}
    waived = set(
        mandate.duties.filter(kind__in=[f"{k}_report" for k in PUBLIC])
        .exclude(waiver=None)
        .values_list("period", flat=True)
    )
    owed = [each for kind in PUBLIC for each in Timetable(mandate).ended(kind) if span.holds(each)]
    owed = [
        each
        for each in owed
        if not each.is_excused(mandate.fund.effective) and (each == span or str(each) not in waived)
    ]
    outdated = Issue.objects.filter(mandate=mandate, is_superseded=False, day__reversal__isnull=False)
    reopened = set(outdated.values_list("edition__submission", flat=True))
    rows, matters = [], []
    for each in dict.fromkeys([*owed, *(submission.span for submission in sent.values())]):
        name, found = titled(DEADLINES[each.kind], each), sent.get(str(each))
        if found is None:
            ending, matter = "尚未收到，未经复核", msg("{report} has not been received.", report=name)
        elif found.is_open or found.pk in reopened:
            ending, matter = "复核尚未完成", msg("The review of {report} is not concluded.", report=name)
        elif found.status == Submission.Status.DISSENT:
            ending = f"{found.concluded_on} 出具异议" + (f"，{found.filed_on} 报监管机构备案" if found.filed_on else "")
            matter = msg("The custodian dissented from {report}.", report=name)
        else:
            ending, matter = f"{found.concluded_on} 复核确认", None
        if matter or each.kind in PUBLIC:
            rows.append([str(name), str(found.received_on) if found else "", ending])
        matters += [matter] if matter else []
    return [
        Block("定期报告的复核情况：", ["报告", "收到日期", "复核结果"], rows, widths=[36, 20, 44])
    ] if rows else [], matters
