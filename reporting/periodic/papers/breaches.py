"""What supervision found."""

from collections.abc import Iterator, Sequence

from accounts.books.models import Day
from custody.access.actors import System
from custody.core.messages import Message, msg
from funds.registry.models import Mandate
from reporting.periodic.papers.findings import Findings
from reporting.periodic.rules.paper import UNKNOWN, Block
from reporting.periodic.rules.periods import Span
from reporting.supervision import selectors as supervision
from reporting.supervision.models import Case, Letter
from reporting.supervision.rules.results import BREACH, STATUSES, Result

_LETTERS = {
    Letter.Kind.NOTICE.value: "书面通知管理人",
    Letter.Kind.REPLY.value: "收到管理人回函",
    Letter.Kind.REPORT.value: "报告监管机构",
}


def found(mandate: Mandate, span: Span) -> Findings:
    """Those that stood on any day of the period, as they stand today."""
    findings = Findings()
    for case in supervision.cases_between(mandate, span.first, span.last):
        findings.rows.append([_problem(case), _measures(case), _ending(case)])
        if not case.ended_on:
            what = msg("{subject}: {news}", subject=case.title, news=case.subject) if case.subject else case.title
            findings.matters.append(msg("The breach of {day} is not put right ({what}).", day=case.opened, what=what))
    return findings


def _problem(case: Case) -> str:
    value = supervision.figure(case.first.get("figures", {}), "value")
    details = [case.subject, "" if value is None else f"比例为 {value:f}%"]
    if case.is_incident:
        nature = "违规事项"
    elif case.active_on in (None, case.opened):
        nature = "主动违规" if case.active_on else "被动超限"
    else:
        nature = f"被动超限，{case.active_on} 起转为主动违规"
    verb, clause = "违反" if case.limit else "发生", f"（{case.clause}）" if case.clause else ""
    return "，".join(filter(None, [f"{case.opened} {verb}“{case.title}”{clause}", *details, f"属{nature}。"]))


def _measures(case: Case) -> str:
    letters = sorted(case.letters.all(), key=lambda letter: letter.pk)
    told = "；".join(f"{each.issued_on} {_LETTERS[each.kind]}（{each.number}）" for each in letters)
    return f"{told}。" if told else "已作记录并跟踪，未发出书面通知。"


def _ending(case: Case) -> str:
    if not case.ended_on:
        return "尚未纠正，已超过纠正期限。" if case.is_late else "尚未纠正。"
    return case.ending + case.conclusion


def days_checked(mandate: Mandate, span: Span) -> tuple[Block, list[Message]]:
    days = supervision.coverage(mandate, span.first, span.last)
    text = f"本托管人对报告期内 {days['checked']} 个估值日的投资限制进行了检查"
    if days["no_data"]:
        text += f"，其中 {days['no_data']} 个估值日有部分限制因缺少数据未能判断"
    if not days["waiting"]:
        return Block(f"{text}。"), []
    matter = msg("Valuation days whose limits have not been checked: {count}.", count=days["waiting"])
    return Block(f"{text}；另有 {days['waiting']} 个估值日尚待检查。"), [matter]


def limits_at_the_end(mandate: Mandate, day: Day) -> list[Block]:
    is_known = mandate.assessments.filter(date=day.date).exists()
    checked = supervision.checked(System.SCHEDULER, mandate, day.date) if is_known else None
    if checked is None or checked.is_stale:
        return [Block(f"{day.date} 的投资限制尚待检查。")]
    rows = [row for result in checked.results for row in _rows(result)]
    caption = f"{day.date} 各项限制的检查结果。按对象分别计算的限制，列示全部超限对象或最接近界限的一个。"
    return [
        Block(caption, ["条款", "限制", "界限", "对象", "比例（%）", "结果"], rows, widths=[13, 30, 14, 20, 12, 11])
    ]


def _rows(result: Result) -> Iterator[Sequence[object]]:
    heading, rows = result.heading, result.worst_first()
    for row in [row for row in rows if row.status == BREACH] or rows[:1]:
        value = UNKNOWN if row.value is None else row.value
        yield [heading.clause, str(heading.name), heading.bounds, row.subject, value, str(STATUSES[row.status])]
