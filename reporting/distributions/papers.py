"""The custodian's written opinion on a plan, and what its reports say of a dissent."""

from django.utils import translation

from funds.registry.models import Mandate
from reporting.distributions import rules, selectors
from reporting.distributions.models import Distribution
from reporting.periodic.papers import heading
from reporting.periodic.papers.findings import Findings
from reporting.periodic.rules.classes import distributable
from reporting.periodic.rules.paper import UNKNOWN, Block, Paper, Part
from reporting.periodic.rules.periods import Span

_VERDICTS = {rules.KEPT: "符合", rules.DOUBT: "存疑", rules.FORBIDDEN: "不符合"}


@translation.override("zh-hans")
def opinion(found: Distribution, review: selectors.Review, outcome: str, reason: str) -> Paper:
    mandate, navs, is_confirmed = found.mandate, review.day.state.classes, outcome == "confirmed"
    clause = heading.citing(selectors.terms_for(mandate, found.ex_date).review_clause)
    dates = (
        f"收益分配基准日为 {found.base_date}，权益登记日为 {found.record_date}，除息日为 {found.ex_date}，"
        f"红利发放日为 {found.pay_date}；红利再投资按 {found.priced_on} 的份额净值计算。"
    )
    amounts = [
        [f"{part.share_class}类", nav.unit_nav, distributable(nav), part.per_ten, part.payout.on(nav.units)]
        for part in found.parts.all()
        for nav in [navs[part.share_class]]
    ]
    headings = ["份额类别", "基准日份额净值", "可供分配利润", "每10份分红", "按基准日份额计的总额"]
    plan = [
        Block(f"本托管人于 {found.received_on} 收到下列收益分配方案并进行复核{clause}。{dates}"),
        Block("", headings, amounts, widths=[12, 19, 24, 17, 28]),
    ]
    checks = [
        [
            f"{check.share_class}类：" * bool(check.share_class) + str(check.rule),
            check.clause.number if check.clause else "",
            *(UNKNOWN if figure is None else figure for figure in (check.planned, check.bound)),
            _VERDICTS[check.verdict],
        ]
        for check in review.checks
    ]
    if is_confirmed:
        lead = "除上列存疑事项外，" * bool(review.failing(rules.DOUBT))
        view = [f"经复核，{lead}该方案符合约定，本托管人予以确认。", *([f"说明：{reason}"] if reason else [])]
    else:
        view = [f"本托管人对该方案不予确认。理由：{reason}"]
    parts = [
        Part("一、分配方案", plan),
        Part(
            "二、复核情况",
            [Block("", ["复核事项", "条款", "方案", "托管人", "结果"], checks, widths=[39, 12, 16, 25, 8])],
        ),
        Part("三、复核意见", list(map(Block, view))),
    ]
    facts = [*heading.facts(mandate, found.received_on), ("方案编号", found.reference)]
    title = "收益分配方案复核确认书" if is_confirmed else "收益分配方案复核异议书"
    return Paper(title, facts, parts, addressee=found.manager.organisation.name)


def dissents(mandate: Mandate, span: Span) -> Findings:
    findings = Findings()
    for found in mandate.distributions.filter(reviewed_on__range=(span.first, span.last)).order_by("pk"):
        if issued := mandate.issues.filter(topic=found.topic, opinion="dissent").first():
            if found.status == Distribution.Status.WITHDRAWN:
                ending = "方案已撤回。"
            elif found.filed_on:
                ending = f"{found.filed_on} 报监管机构备案后，方案予以实施。"
            else:
                ending = "方案未予实施。" if found.status == Distribution.Status.DISSENT else "托管人其后予以确认。"
            problem = f"托管人对收益分配方案 {found.reference} 有异议。"
            findings.rows.append([problem, f"{found.reviewed_on} 出具异议书（{issued.number}）。", ending])
    return findings
