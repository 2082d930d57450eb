"""Each month's fees: what was accrued, what is still unpaid, and the duty to pay it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby

from django.db.models import Max, Q, Sum
from django.db.models.functions import TruncMonth

from accounts.books import inputs
from accounts.books import selectors as books
from accounts.books.engine.chart import Key
from accounts.books.engine.fees import ACCOUNTS
from accounts.books.models import Book
from accounts.payments.models.instructions import Tie
from custody.access.roles import Ability
from custody.core.dates import DAY, add_months
from custody.core.messages import Message, msg
from custody.core.money import ZERO
from funds.duties.calendar import Owed
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.terms import Fee, Terms
from funds.terms.parts import Period, joined
from funds.terms.schema import FEE_NAMES, FeeKind

FEE = "fee"
_KINDS: dict[str, FeeKind] = {ACCOUNTS[kind][1]: kind for kind in FEE_NAMES}


@dataclass
class Accrual:
    #: The month's last day.
    ends: date
    key: Key
    accrued: Decimal
    #: Whether the books are closed through the month's end, or the mandate's.
    is_complete: bool
    paid: Decimal = ZERO
    paid_on: date | None = None

    @property
    def period(self) -> str:
        return f"{self.ends:%Y-%m}"

    @property
    def fee(self) -> FeeKind:
        return _KINDS[self.key.account]

    @property
    def title(self) -> Message:
        return joined(FEE_NAMES[self.fee], self.key.subject)

    @property
    def unpaid(self) -> Decimal:
        return max(self.accrued - self.paid, ZERO)

    @property
    def tie(self) -> Tie:
        return Tie(FEE, " ".join(filter(None, (self.period, *self.key))), self.unpaid, self.key)

    def rule(self, terms: Terms) -> Fee | None:
        own = (fee for fee in terms.fees if fee.kind == self.fee and self.key.subject in ("", fee.share_class))
        return next(own, None)


def accruals(book: Book) -> list[Accrual]:
    """By month. An opening balance belongs to its month. A voucher that debits a fee pays the oldest month first."""
    credited = ~Q(entry__kind__in=("payment", "failed_settlement")) & ~Q(entry__kind="voucher", amount__gt=0)
    sums = (
        books.lines(book)
        .filter(credited, account__in=_KINDS)
        .annotate(month=TruncMonth("entry__date"))
        .values_list("month", "account", "detail", "subject")
        .annotate(Sum("amount"))
    )
    closed, found = books.closed_through(book), []
    for month, account, detail, subject, amount in sorted(sums):
        ends = add_months(month, 1) - DAY
        found.append(Accrual(ends, Key(account, detail, subject), -amount, min(ends, book.mandate.end) <= closed))
    if not found:
        return []
    payments = book.payments.filter(kind=FEE).values_list("reference").annotate(Sum("amount"), Max("date"))
    paid = {reference: (amount, day) for reference, amount, day in payments}
    for each in found:
        each.paid, each.paid_on = paid.get(each.tie.reference, (ZERO, None))
    _apply_vouchers(book, found)
    return found


def _apply_vouchers(book: Book, found: list[Accrual]) -> None:
    by_key = defaultdict(list)
    for each in found:
        by_key[each.key].append(each)
    for voucher in inputs.vouchers(book):
        for key, left, *_ in inputs.voucher_lines(voucher.lines):
            for each in by_key.get(key, ()):
                if (part := min(left, each.unpaid)) > 0:
                    each.paid, each.paid_on, left = each.paid + part, voucher.date, left - part


def owed(mandate: Mandate) -> Iterator[Owed]:
    """One duty a month, due when the first of its fees is, and done when all are paid."""
    terms_on = funds.terms_of(mandate)
    complete = (each for each in accruals(books.book_of(mandate)) if each.is_complete and each.accrued > 0)
    for ends, group in groupby(complete, lambda each: each.ends):
        own = list(group)
        rules = [rule for each in own if (rule := each.rule(terms_on(ends)))]
        first = min(rules, key=lambda rule: rule.paid_within_working_days or 10**6, default=None)
        allowed = first and first.paid_within_working_days
        yield Owed(
            kind="fee_payment",
            period=own[0].period,
            party="custodian",
            title=msg("Pay the fees of {period}", period=own[0].period),
            arises=ends,
            within=Period(count=min(allowed, 366)) if allowed else None,
            clause=first.clause if first else None,
            link=mandate.url("fees"),
            done_on=None if any(each.unpaid for each in own) else max(each.paid_on or ends for each in own),
            ability=Ability.SETTLE,
        )
