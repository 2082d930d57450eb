"""The two reports that end in an opinion: the custodian report, and the quarterly supervision report.

The custodian report's three parts answer articles 23, 24 and 25 of the standard for periodic reports.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from custody.access.roles import Side
from custody.core.messages import Message
from funds.duties import selectors as duties
from funds.registry import selectors as funds
from reporting.periodic.models import Report
from reporting.periodic.papers import breaches, findings, heading, statements
from reporting.periodic.papers.prose import CLEAN, QUALIFIED, Opinion, passage
from reporting.periodic.recomputing import Recomputed
from reporting.periodic.rules.paper import Block, Paper, Part


def _reasons(opinion: Opinion, matters: Sequence[Message]) -> list[Block]:
    if not opinion.reason:
        return []
    lead = "在上述事项未了结的情况下出具无保留意见" if opinion.kind == CLEAN and matters else "出具本意见"
    return [Block(f"本托管人{lead}的理由：{opinion.reason}")]


class _Conduct:
    """What the record shows of how the fund was run."""

    def __init__(self, report: Report) -> None:
        mandate, span = report.mandate, report.span
        self.breaches = breaches.found(mandate, span)
        self.differences = findings.gathered([findings.valuation_differences, *findings.of_valuation], mandate, span)
        self.dissents = findings.gathered(findings.of_distributions, mandate, span)
        self.days, self.unreviewed = findings.unreviewed_days(mandate, span)
        self.missed = findings.missed_duties(mandate, span)
        self.waived = Counter(
            duties.missed(mandate, span.first, span.last, waived=True).values_list("party", flat=True)
        )
        self.checked, self.unchecked = breaches.days_checked(mandate, span)
        self.matters = [*self.breaches.matters, *self.unchecked, *self.differences.matters, *self.unreviewed]

    def of_limits(self) -> Block:
        return self.breaches.block(
            "报告期内发现的投资违规事项：", "报告期内未发现违反投资范围、投资比例或禁止性规定的情形。"
        )

    def of_valuation(self) -> Block:
        return self.differences.block("报告期内发现的估值差异：", "在已比对的估值日中，未发现双方估值存在差异。")

    def of_duties(self, side: str) -> Block:
        who = "本托管人" if side == Side.CUSTODIAN else "管理人"
        aside = f"除经双人复核予以豁免的 {self.waived[side]} 项外，" if self.waived[side] else ""
        return self.missed[side].block(
            f"{aside}{who}未按期履行的事项：", f"报告期内到期的事项，{aside}{who}没有逾期记录。"
        )

    def of_manager(self, opinion: Opinion, *, is_reserved: bool) -> Block:
        has_problems = any(
            each.rows for each in (self.breaches, self.differences, self.dissents, self.missed[Side.MANAGER])
        )
        if opinion.kind == QUALIFIED and is_reserved:
            return Block(
                "因存在本报告所述尚未了结的事项，本托管人对管理人在投资运作、净值计算和利润分配方面是否完全遵守"
                "法律法规和基金合同持保留意见。"
            )
        return Block(
            f"{'除上述事项外，' if has_problems else ''}本托管人未发现管理人在投资运作、净值计算和利润分配方面有"
            "损害基金份额持有人利益的行为，基金在各重要方面的运作符合法律法规和基金合同。"
        )


def _distributions(recomputed: Recomputed) -> Block:
    if (stretch := recomputed.record.stretch) is None:
        return Block(f"本托管人的账册自 {recomputed.record.closes[0].date} 起建立，本报告不涉及此前的运作。")
    sums = defaultdict[str, Decimal](Decimal)
    for each in sorted(stretch.distributions):
        if recomputed.layout.carry_forward:
            sums[f"{each.share_class}类每日分配收益共"] += each.amount
        else:
            sums[f"{each.date} {each.share_class}类{'' if each.per_unit else '尾差'}"] += each.amount
    paid = "、".join(f"{what} {amount:,f} 元" for what, amount in sums.items())
    return Block(f"报告期内本基金的利润分配：{paid}。" if paid else "报告期内本基金未进行利润分配。")


def custodian_report(report: Report, recomputed: Recomputed, opinion: Opinion | None) -> tuple[Paper, list[Message]]:
    """With no opinion chosen, it has the one that the record supports."""
    mandate, span, conduct = report.mandate, report.span, _Conduct(report)
    reviewed, unconfirmed = findings.reports_reviewed(mandate, span)
    matters = [*conduct.matters, *unconfirmed]
    opinion = opinion or Opinion(QUALIFIED if matters else CLEAN)
    is_qualified = opinion.kind == QUALIFIED
    has_lapses = conduct.unreviewed or conduct.unchecked or conduct.missed[Side.CUSTODIAN].rows
    own = [
        conduct.days,
        conduct.checked,
        conduct.of_duties(Side.CUSTODIAN),
        Block(
            f"{'除上述尚未完成或未按期完成的事项外，' if has_lapses else ''}本托管人在报告期内遵守了"
            "法律法规和基金合同，尽职尽责地履行了托管义务，没有损害基金份额持有人利益的行为。"
        ),
    ]
    managers = [
        conduct.of_limits(),
        conduct.of_valuation(),
        conduct.of_duties(Side.MANAGER),
        _distributions(recomputed),
        *([conduct.dissents.block("托管人有异议的收益分配方案：", "")] if conduct.dissents.rows else []),
        conduct.of_manager(opinion, is_reserved=bool(conduct.matters or not matters)),
    ]
    view = (
        "因存在本报告所述尚未了结的事项，本托管人对本期报告中上述数据的真实性、准确性和完整性持保留意见。"
        if is_qualified
        else "本托管人认为，本期报告中上述范围内的数据真实、准确、完整。"
    )
    figures = replace(
        statements.by_class(recomputed), text=f"本托管人账册记载的主要指标（截至 {recomputed.day.date}）："
    )
    contents = {
        "conduct": ("一、托管人遵规守信情况的声明", own),
        "manager": ("二、对管理人投资运作、净值计算和利润分配情况的说明", managers),
        "figures": ("三、对本期报告财务信息的意见", [figures, *reviewed, Block(view), *_reasons(opinion, matters)]),
    }
    parts = [Part(title, [*passage(report.kind, report.prose, n), *blocks]) for n, (title, blocks) in contents.items()]
    facts = [*heading.facts(mandate, span.last, span), ("意见类型", "保留意见" if is_qualified else "无保留意见")]
    manager = funds.manager_on(mandate, span.last).organisation.name
    return Paper(f"{span.in_chinese}托管人报告", facts, parts, addressee=manager), matters


def supervision_report(report: Report, recomputed: Recomputed, opinion: Opinion | None) -> tuple[Paper, list[Message]]:
    mandate, span, conduct = report.mandate, report.span, _Conduct(report)
    opinion = opinion or Opinion(QUALIFIED if conduct.matters else CLEAN)
    conclusion = [conduct.of_manager(opinion, is_reserved=True), *_reasons(opinion, conduct.matters)]
    parts = [
        Part("一、监督范围", [*passage(report.kind, report.prose, "scope"), conduct.checked]),
        Part("二、季末投资限制执行情况", breaches.limits_at_the_end(mandate, recomputed.day)),
        Part("三、违规事项及处理", [conduct.of_limits()]),
        Part("四、净值复核情况", [conduct.days, conduct.of_valuation()]),
        Part("五、双方义务履行情况", [conduct.of_duties(Side.MANAGER), conduct.of_duties(Side.CUSTODIAN)]),
        Part("六、监督意见", [*passage(report.kind, report.prose, "remarks"), *conclusion]),
    ]
    facts = [
        *heading.facts(mandate, span.last, span),
        ("意见类型", "保留意见" if opinion.kind == QUALIFIED else "无保留意见"),
    ]
    return Paper(f"{span.in_chinese}投资监督报告", facts, parts), conduct.matters
