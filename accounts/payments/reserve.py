"""The fund's part of the custodian's settlement reserve, and its margin, against the minimums."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from accounts.books import inputs
from accounts.books import selectors as books
from accounts.books.engine.chart import ACCOUNTS
from accounts.payments.telling import tell_both
from custody.access.actors import Actor
from custody.core.dates import business_today
from custody.core.messages import Message, msg
from custody.core.money import ZERO, total
from custody.runtime.compiled import compiled
from custody.workflows.models import Taken
from funds.duties import services as duties
from funds.duties.models import Notice
from funds.registry.models import Mandate
from funds.registry.workflows import FUNDS

#: Each account, and the field of the step that gives its minimum.
MINIMUMS = {"1021": "reserve", "1031": "margin"}
STEP = "set_minimums"


class Cover(NamedTuple):
    account: str
    balance: Decimal
    #: None until the depository's figure is recorded.
    minimum: Decimal | None
    since: date | None

    @property
    def title(self) -> Message:
        return ACCOUNTS[self.account]

    @property
    def lacking(self) -> Decimal | None:
        return None if self.minimum is None else max(self.minimum - self.balance, ZERO)


def _stated(mandate: int) -> QuerySet[Taken]:
    return Taken.objects.filter(workflow=FUNDS.name, target=mandate, step=STEP)


def statements(mandate: Mandate) -> QuerySet[Taken]:
    """Of the minimums, the latest first."""
    return _stated(mandate.pk).order_by("-pk")


@compiled
def any_statement(mandate: int) -> QuerySet[Taken, int]:
    return _stated(mandate).values_list("pk", flat=True)[:1]


def covers(mandate: Mandate) -> list[Cover]:
    book, today = books.book_of(mandate), business_today()
    state = books.state_before(book)
    amounts = [(key.account, amount) for key, amount in state.balances.items()]
    amounts += book.payments.filter(account__in=MINIMUMS, date__gt=state.date).values_list("account", "amount")
    for voucher in inputs.vouchers(book).filter(date__gt=state.date, date__lte=today):
        amounts += [(line.key.account, line.amount) for line in inputs.voucher_lines(voucher.lines)]
    stated = (each.data for each in statements(mandate))
    latest = max((data for data in stated if data["day"] <= today), key=lambda data: data["day"], default={})
    return [
        Cover(account, total(n for own, n in amounts if own == account), latest.get(name), latest.get("day"))
        for account, name in MINIMUMS.items()
    ]


def watch(actor: Actor, mandate: Mandate) -> None:
    """With the fund's lock held."""
    for cover in covers(mandate):
        topic = f"minimum:{mandate.pk}:{cover.account}"
        told = Notice.objects.filter(topic=topic, scope=mandate.scope)
        if not cover.lacking:
            duties.clear_alarms(actor, topic)
        elif not told.filter(cleared_at=None).exists():
            news = msg("{account} is {amount} below its minimum.", account=cover.title, amount=f"{cover.lacking:,f}")
            tell_both(actor, mandate, topic, str(told.count()), news, mandate.url("settlement"), alarm=True)
