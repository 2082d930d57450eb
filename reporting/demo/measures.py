"""A sample fund's interest and audit fee from today, and a price that its manager proposes."""

from decimal import Decimal

from django.db import transaction

from accounts.books import selectors as books
from custody.access.actors import System
from custody.core.dates import DAY, business_today
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.workflows import FUNDS
from reporting.demo import cast
from reporting.demo.acting import seconded, staff


@transaction.atomic
def play(_: int) -> None:
    fund, today = cast.FUNDS[0], business_today()
    registry.lock_fund(mandate := funds.find_mandate(System.OPERATOR, fund.code))
    if (book := books.book_of(mandate)).measures.exists():
        return
    ours = staff(fund.custodian, "maker"), staff(fund.custodian, "checker")
    theirs = staff(fund.manager, "accountant"), staff(fund.manager, "accountant2")
    fee = {"subject": "审计费", "amount": Decimal("60000.00"), "last": today + 364 * DAY}
    price = {"subject": min(books.state_before(book).holdings), "price": Decimal("98.50")}
    for (maker, checker), kind, stated, reason in (
        (ours, "account_rate", {"subject": "1002", "rate": Decimal("0.35"), "basis": 360}, "托管账户活期存款利率"),
        (ours, "expense", fee, "按审计业务约定书预提"),
        (theirs, "agreed_price", price, "样例：发行人发生重大事项，第三方估值未能反映"),
    ):
        seconded(checker, FUNDS.take(maker, f"measure_{kind}", mandate, stated | {"first": today, "reason": reason}))
