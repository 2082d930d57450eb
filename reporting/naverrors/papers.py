"""The custodian's written assessment of an error, and what its reports say of one."""

from collections.abc import Sequence
from decimal import Decimal

from django.utils import translation

from custody.core.messages import msg
from custody.core.money import round_to, trimmed
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from reporting.naverrors import rules, selectors
from reporting.naverrors.models import NavError
from reporting.periodic.papers import heading
from reporting.periodic.papers.findings import Findings
from reporting.periodic.rules.paper import Block, Paper, Part
from reporting.periodic.rules.periods import Span

_GRADES = {"": "未达到报告标准", "report": "达到应当报告监管机构的标准", "announce": "达到应当报告并公告的标准"}


def _size(rows: Sequence[rules.Row]) -> str:
    count, most = len({row.date for row in rows}), max(abs(row.size) for row in rows)
    return f"涉及 {count} 个估值日，最大偏差 {most}%，{_GRADES[rules.gravest(rows)]}"


@translation.override("zh-hans")
def assessment(found: NavError, rows: Sequence[rules.Row], origin: str, share: Decimal) -> Paper:
    terms, divided = funds.terms_of(found.mandate)(found.first), rules.divide(rows, share)
    figure = "万份收益" if terms.money else "份额净值"
    story = f"{found.found_on} 发现，{found.first} 至 {found.last} 期间已公布的{figure}有误。"
    story += f"差错来源：{rules.ORIGINS[origin]}。"
    sizes = [[str(r.date), r.share_class, r.published, r.right, r.size, r.fund_loss, r.holders_loss] for r in rows]
    headings = ["估值日", "类别", f"已公布{figure}", f"正确{figure}", "偏差（%）", "基金损失", "持有人损失"]
    by_ground = [
        [str(label), sum(row.loss for row in rows if row.ground == ground)]
        for ground, label in rules.GROUNDS.items()
        if any(row.ground == ground for row in rows)
    ]
    sharing = f"双方均有误的部分，托管人承担 {trimmed(round_to(share, 4))}%。" * rules.needs_share(rows)
    advances = "由管理人先行赔付，再向托管人追偿其应承担的部分。" * (
        terms.liability.manager_advances and divided.custodian > 0
    )
    borne = [["管理人承担", divided.manager], ["托管人承担", divided.custodian], ["双方免责", divided.excused]]
    parts = [
        Part("一、差错情况", [Block(story), Block(found.cause)]),
        Part(
            "二、各日偏差与损失（元）",
            [
                Block(f"差错{_size(rows)}{heading.citing(terms.review.error_clause)}。"),
                Block("", headings, sizes, widths=[14, 7, 17, 15, 13, 17, 17]),
                Block(
                    f"基金损失合计 {divided.fund_loss:,f} 元，"
                    f"持有人损失合计 {divided.holders_loss:,f} 元，二者不相互抵销。"
                ),
            ],
        ),
        Part(
            "三、损失分担（元）",
            [
                Block("", ["情形", "损失"], by_ground),
                Block(
                    f"损失按下表分担{heading.citing(terms.liability.clause)}。{sharing}{advances}",
                    ["承担方", "金额"],
                    borne,
                ),
            ],
        ),
    ]
    facts = [*heading.facts(found.mandate, found.last), ("差错编号", found.reference)]
    return Paper("估值错误处理意见书", facts, parts, addressee=found.manager.organisation.name)


def findings(mandate: Mandate, span: Span) -> Findings:
    """In the period in which it was found, and in any that it made wrong."""
    found = Findings()
    for each in selectors.standing(mandate).filter(first__lte=span.last, found_on__gte=span.first):
        rows, divided = selectors.shown(each), each.division
        problem = f"{each.first} 至 {each.last} 已公布的净值有误（{each.reference}）" + (
            f"，{_size(rows)}。" if rows else "。"
        )
        measures = f"{each.assessed_on} 出具处理意见书。" if each.assessed_on else "正在核算损失。"
        ending = "尚未处理完毕。"
        if each.settled_on:
            borne = f"管理人承担 {divided.manager:,f} 元，托管人承担 {divided.custodian:,f} 元"
            ending = f"{each.settled_on} 处理完毕，{borne}。"
        else:
            found.matters.append(msg("{name} is not settled.", name=each.title))
        found.rows.append([problem, measures, ending])
    return found
