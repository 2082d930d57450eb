"""The month's fee payments, proposed from the accruals."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Max

from accounts.books import selectors as books
from accounts.payments import fees, parties
from accounts.payments.models import Instruction, Payee
from accounts.payments.models.instructions import PAID, UNPAID
from accounts.payments.rules import timing
from custody.access.models import User
from custody.core import words
from custody.core.deadlines import last_working_day
from funds.registry import selectors as funds
from funds.registry.models import Mandate

_NAMES = {"management": "管理费", "custody": "托管费", "sales_service": "销售服务费"}


class Proposal(NamedTuple):
    accrual: fees.Accrual
    #: Whether the reader may see the figures.
    is_shown: bool
    due: date | None
    payee: Payee | None
    #: The latest that pays it, or is waiting to.
    instruction: Instruction | None

    def figure(self, name: str) -> Decimal | None:
        return getattr(self.accrual, name) if self.is_shown else None

    @property
    def is_wanted(self) -> bool:
        is_waiting = self.instruction is not None and self.instruction.status in UNPAID
        return self.accrual.is_complete and self.accrual.unpaid > 0 and not is_waiting

    @property
    def fields(self) -> dict[str, object]:
        """As the form and the API take them."""
        accrual, payee = self.accrual, self.payee
        share_class = accrual.key.subject and f"（{accrual.key.subject}类）"
        found: dict[str, object] = {"kind": "fee", "fee": accrual.fee, "period": accrual.period}
        found["share_class"] = accrual.key.subject
        found["purpose"] = f"支付{accrual.ends.year}年{accrual.ends.month}月{_NAMES[accrual.fee]}{share_class}"
        if self.is_shown and accrual.unpaid:
            found |= {"amount": accrual.unpaid, "amount_in_words": words.spell(accrual.unpaid)}
        if payee:
            found |= {"payee_name": payee.name, "payee_account": payee.number, "payee_bank": payee.bank}
        return found


def of(user: User, mandate: Mandate) -> list[Proposal]:
    """The latest first. A manager sees its own months, and their figures once it has sent its table for their end."""
    book, terms_on, calendar = books.book_of(mandate), funds.terms_of(mandate), funds.calendar()
    first, last, shown = date.min, date.max, date.max
    if not user.is_custodian:
        own = funds.own_mandates(user).filter(fund=mandate.fund).latest("start")
        first, last = own.start, own.end
        shown = book.reviews.exclude(table=None).aggregate(last=Max("date"))["last"] or date.min
    paying = mandate.instructions.filter(kind="fee", status__in=(*UNPAID, *PAID)).order_by("pk")
    by_name = {tie.name: each for each in paying for tie in each.ties}
    payees, found = {fee: parties.payee_for(mandate, fee) for fee in _NAMES}, []
    for each in fees.accruals(book):
        if first <= each.ends <= last:
            rule = each.rule(terms_on(each.ends))
            allowed = rule and rule.paid_within_working_days
            due = timing.working_days_after(calendar, each.ends, allowed) if allowed else None
            is_shown = user.is_custodian or last_working_day(calendar, each.ends) <= shown
            found.append(Proposal(each, is_shown, due, payees[each.fee], by_name.get(each.tie.name)))
    return sorted(found, key=lambda each: each.accrual.ends, reverse=True)
