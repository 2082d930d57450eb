"""What supervision found."""

from accounts.books.models import Day
from custody.core.messages import Message, msg
from funds.registry.models import Mandate
from reporting.periodic.papers.findings import Findings
from reporting.periodic.rules.paper import Block
from reporting.periodic.rules.periods import Span

_NO_RECORD = Block("报告期内没有投资限制的检查记录。")


def found(mandate: Mandate, span: Span) -> Findings:
    return Findings()


def days_checked(mandate: Mandate, span: Span) -> tuple[Block, list[Message]]:
    return _NO_RECORD, [msg("The investment limits have not been checked.")]


def limits_at_the_end(mandate: Mandate, day: Day) -> list[Block]:
    return [_NO_RECORD]
