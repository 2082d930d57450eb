"""What each paper says of its fund before anything else."""

from datetime import date

from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.terms import Clause
from reporting.periodic.rules.periods import Span


def facts(mandate: Mandate, day: date, span: Span | None = None) -> list[tuple[str, str]]:
    """The manager is that of the day."""
    fund = mandate.fund
    return [
        ("基金名称", fund.name),
        ("基金代码", fund.code),
        ("基金管理人", funds.manager_on(mandate, day).organisation.name),
        ("基金托管人", mandate.organisation.name),
        *([("报告期", f"{max(span.first, mandate.start)} 至 {span.last}")] if span else []),
    ]


def citing(clause: Clause | None) -> str:
    if clause is None:
        return ""
    return f"（依据：{'' if clause.number.startswith('《') else '托管协议 '}{clause.number}）"
