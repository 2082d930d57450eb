"""Where each of the books' deals stands, and the sums in which they are settled."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Count, Q, Sum

from accounts.books import cash
from accounts.books.models import Book, Flow, Trade
from accounts.payments.models import Instruction
from accounts.payments.models.instructions import Status, Tie
from accounts.payments.rules.kinds import RECEIPTS
from custody.core.dates import DAY
from custody.core.messages import msg
from custody.core.money import ZERO, total
from custody.core.securities import market_of
from funds.registry import selectors as funds
from funds.registry.models import Mandate

#: Longer than any holiday. What fell due before that is history, and is left to reconciliation.
RECENT = 12 * DAY
EXCHANGES = ("SH", "SZ", "BJ", "HK")
#: The origins of payments in the books, beside an instruction's `subject`.
RESERVE, REFUND = "reserve", ":refund"
CHANNELS = {
    "exchange": msg("Exchanges"),
    "registrar": msg("Registrar"),
    "deal": msg("Interbank, deposits and others"),
    "income": msg("Coupons and dividends"),
    "instruction": msg("Instructions"),
    "transfer": msg("Transfers"),
}


class Standing(NamedTuple):
    item: cash.Item
    #: Money out is positive, here and throughout.
    paid: Decimal = ZERO
    #: The part of that which instructions paid.
    instructed: Decimal = ZERO
    has_failed: bool = False

    @property
    def unpaid(self) -> Decimal:
        """What an instruction paid too much is that instruction's to get back, and is not owed on the deal."""
        left = self.item.owed - self.paid
        return ZERO if self.instructed and left * self.item.owed < 0 else left

    @property
    def uninstructed(self) -> Decimal:
        """What moves, or has moved, with no instruction."""
        return self.paid - self.instructed + self.unpaid

    @property
    def tie(self) -> Tie:
        return Tie(self.item.kind, self.item.reference, self.unpaid, self.item.key)

    @property
    def channel(self) -> str:
        row = self.item.row
        if isinstance(row, Trade) and market_of(row.security) in EXCHANGES:
            return "exchange"
        return "registrar" if isinstance(row, Flow) else "deal" if row else "income"


@dataclass(frozen=True)
class Group:
    """Deals that settle as one sum."""

    key: str
    channel: str
    day: date
    members: list[Standing]

    @property
    def unpaid(self) -> Decimal:
        return total(each.unpaid for each in self.members)

    @property
    def has_failed(self) -> bool:
        return any(each.has_failed and each.unpaid for each in self.members)

    @property
    def ties(self) -> list[Tie]:
        return [each.tie for each in self.members if each.unpaid]


def standings(book: Book, items: Iterable[cash.Item]) -> list[Standing]:
    items = list(items)
    sums = (
        book.payments.filter(reference__in={item.reference for item in items})
        .values_list("kind", "reference")
        .annotate(
            paid=Sum("amount"),
            instructed=Sum("amount", filter=Q(origin__startswith="instruction:")),
            failures=Count("pk", filter=Q(is_failure=True)),
        )
    )
    known = {(kind, name): (paid, part or ZERO, bool(failures)) for kind, name, paid, part, failures in sums}
    return [Standing(item, *known.get(item.name, ())) for item in items]


def reopened(book: Book) -> list[Standing]:
    """Deals whose settlement failed, and has not been made since."""
    if not (references := set(book.payments.filter(is_failure=True).values_list("reference", flat=True))):
        return []
    return [each for each in standings(book, cash.named(book, references).values()) if each.has_failed and each.unpaid]


def with_reopened(book: Book, items: Iterable[cash.Item]) -> list[Standing]:
    return list({each.item.name: each for each in (*reopened(book), *standings(book, items))}.values())


def groups(mandate: Mandate, members: Iterable[Standing]) -> list[Group]:
    terms_on, found = funds.terms_of(mandate), defaultdict(list)
    for each in members:
        item, row = each.item, each.item.row
        if each.channel == "exchange":
            key = f"exchange:{item.date}:{item.key.subject}"
        elif isinstance(row, Flow):
            side = "net" if terms_on(item.date).payments.registrar.netted else "out" if item.owed > 0 else "in"
            key = f"registrar:{item.date}:{'initial' if row.type == 'initial' else side}"
        else:
            key = f"{item.kind}:{item.date}:{item.reference}"
        found[item.date, key].append(each)
    return [Group(key, own[0].channel, day, own) for (day, key), own in sorted(found.items())]


def claimants(mandate: Mandate, but: int | None = None) -> list[Instruction]:
    """Those whose money is spoken for and has not moved: the approved, and receipts that await theirs."""
    claiming = Q(status=Status.APPROVED) | Q(status=Status.EXECUTED, deal__in=RECEIPTS)
    return list(mandate.instructions.filter(claiming).exclude(pk=but or 0).order_by("pk"))
