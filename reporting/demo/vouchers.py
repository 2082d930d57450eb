"""Manual vouchers for charges that the bank took from a sample fund."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from accounts.books import adjustments
from accounts.books.engine.chart import BANK, Key
from accounts.books.engine.records import Line
from accounts.books.models import Voucher
from custody.access.models import Approval
from funds.registry.models import Mandate
from reporting.demo.acting import seconded, staff
from reporting.demo.cast import SampleFund


def request(fund: SampleFund, mandate: Mandate, day: date, memo: str, amount: Decimal) -> Approval:
    lines = [Line(Key("6605"), amount), Line(BANK, -amount)]
    return adjustments.request_voucher(staff(fund.custodian, "maker"), mandate, day, memo, lines)


def book_charges(fund: SampleFund, mandate: Mandate, days: Sequence[date]) -> None:
    """Before the days are closed. One is keyed with two digits swapped, cancelled, and made again."""
    checker = staff(fund.custodian, "checker")
    seconded(checker, request(fund, mandate, days[2], "证券账户开户费", Decimal("400.00")))
    seconded(checker, mistaken := request(fund, mandate, days[-9], "银行汇划费", Decimal("218.50")))
    voucher, reason = Voucher.objects.get(approval=mistaken), "金额录入有误，银行回单为 128.50 元。"
    seconded(checker, adjustments.request_cancellation(staff(fund.custodian, "maker"), voucher, reason))
    seconded(checker, request(fund, mandate, days[-9], "银行汇划费", Decimal("128.50")))
