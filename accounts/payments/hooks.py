"""What supervision, which stands above this app, adds to it from its `ready`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal

from accounts.payments.rules.findings import Finding
from custody.access.actors import Actor
from custody.core.messages import Message
from funds.registry.models import Mandate


@dataclass(frozen=True)
class Proposal:
    """What an instruction would do. Where it is tied to a deal in the books, the deal's own facts are given."""

    mandate: Mandate
    reference: str
    #: One of `rules.kinds.KINDS`.
    kind: str
    #: One of `rules.kinds.DEALS`, or empty where it pays for no investment.
    deal: str
    #: The deal's counterparty, or else the other party to the payment.
    counterparty: str
    #: Above zero. For a sale or a repo the money comes in.
    amount: Decimal
    value_date: date
    security: str = ""
    quantity: Decimal | None = None
    price: Decimal | None = None
    maturity: date | None = None
    #: As the manager wrote it, such as 券款对付 or DVP.
    settlement_method: str = ""
    #: Whether the books have the deal already, so that it must not be added to them a second time.
    is_booked: bool = False


@dataclass(frozen=True)
class Case:
    mandate: Mandate
    kind: Literal["unlawful_instruction", "oversale", "overdraft"]
    #: Names the case for good, within the mandate.
    key: str
    subject: str
    day: date
    message: Message
    clause: str
    deadline: date | None
    link: str


#: Run with the fund's lock held, on receipt and again before each later step. They write nothing.
checks: list[Callable[[Proposal], Iterable[Finding]]] = []
#: Each is called once for a case, in the transaction that finds its cause.
case_openers: list[Callable[[Actor, Case], object]] = []
#: Told of the mandate, the case's key and the day on which an overdraft or an oversale was made good.
case_curers: list[Callable[[Actor, Mandate, str, date], object]] = []


def open_case(actor: Actor, case: Case) -> None:
    for opener in case_openers:
        opener(actor, case)


def cure_case(actor: Actor, mandate: Mandate, key: str, day: date) -> None:
    for curer in case_curers:
        curer(actor, mandate, key, day)
