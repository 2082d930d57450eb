"""The money in the custody account, and how much of it is free. Read it with the fund's lock held."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import accumulate

from accounts.books import cash, income, inputs
from accounts.books import selectors as books
from accounts.books.engine.chart import BANK
from accounts.payments import dues
from accounts.payments.models import Instruction, Shortfall
from accounts.payments.models.instructions import Tie
from custody.core.dates import DAY, business_today
from custody.core.money import ZERO, total
from funds.registry.models import Mandate


class Position:
    """Today's. With an instruction and its ties, the position as that instruction finds it."""

    def __init__(self, mandate: Mandate, instruction: Instruction | None = None, ties: Sequence[Tie] = ()) -> None:
        self.mandate, self.book, self.today = mandate, books.book_of(mandate), business_today()
        self.state = books.state_before(self.book)
        first = min(self.state.date + DAY, self.today)
        items = [*cash.items(self.book, first), *income.items(self.book, self.state, first, self.today)]
        #: What the books will show at the end of today.
        self.booked = self._booked(items)
        self.standings = dues.with_reopened(self.book, (item for item in items if item.date >= self.today))
        others = dues.claimants(mandate, instruction.pk if instruction else None)
        paying = [each for each in others if not each.is_receipt]
        claimed = [*ties, *(tie for each in paying for tie in each.ties)]
        self._moved = self._already_moved(claimed)
        self._own = self._counted(ties)
        self.approved = total(each.amount for each in paying)
        #: The same, less what the books have already taken out for their deals.
        self.reserved = total(max(each.amount - self._counted(each.ties), ZERO) for each in paying)
        names = {tie.name for tie in claimed}
        self._groups = dues.groups(mandate, (each for each in self.standings if each.item.name not in names))
        todays = [
            (group.channel, total(each.unpaid for each in group.members if not each.has_failed))
            for group in self._groups
            if group.day == self.today
        ]
        #: Due today, and so in the books, but not yet confirmed as arrived.
        self.unarrived = -total(net for _, net in todays if net < 0)
        self._uninstructed = total(net for channel, net in todays if net > 0 and channel != "exchange")
        oversales = mandate.shortfalls.filter(kind=Shortfall.Kind.OVERSALE, ended_on=None, trade_date__lt=self.today)
        unarrived = -total(net for channel, net in todays if net < 0 and channel == "exchange")
        #: The proceeds of oversales, from the day on which they arrive.
        self.withheld = max(total(oversales.values_list("amount", flat=True)) - unarrived, ZERO)

    def _booked(self, items: Sequence[cash.Item]) -> Decimal:
        closed, today = self.state.date, self.today
        vouchers = inputs.vouchers(self.book).filter(date__gt=closed, date__lte=today)
        manual = total(n.amount for each in vouchers for n in inputs.voucher_lines(each.lines) if n.key == BANK)
        deals = total(item.owed for item in items if closed < item.date <= today)
        paid = total(tab.gap(today, date.max) - tab.gap(closed) for tab in cash.moving_after(self.book, closed))
        return self.state.balances.get(BANK, ZERO) + manual - deals - paid

    def _already_moved(self, ties: Sequence[Tie]) -> set[cash.Name]:
        if not (references := {tie.reference for tie in ties if tie.kind in cash.DEALS}):
            return set()
        found = dues.standings(self.book, cash.named(self.book, references).values())
        return {each.item.name for each in found if each.item.date <= self.today and not each.has_failed}

    def _counted(self, ties: Sequence[Tie]) -> Decimal:
        return total(tie.amount for tie in ties if tie.name in self._moved)

    def exchange_payables(self) -> dict[date, Decimal]:
        """By day, the net that the exchanges have yet to take out of the books. What failed counts as today's."""
        nets: dict[date, Decimal] = defaultdict(Decimal)
        for group in (group for group in self._groups if group.channel == "exchange"):
            if group.day > self.today:
                nets[group.day] += group.unpaid
            elif (failed := total(each.unpaid for each in group.members if each.has_failed)) > 0:
                nets[self.today] += failed
        return dict(sorted(nets.items()))

    def for_exchanges(self, through: date = date.max) -> Decimal:
        """They settle without an instruction, so their money is kept back from the trade date."""
        nets = (net for day, net in self.exchange_payables().items() if day <= max(through, self.today))
        return max(accumulate(nets, initial=ZERO))

    def free(self, through: date = date.max) -> Decimal:
        return self.booked - self.unarrived - self.withheld - self.reserved - self.for_exchanges(through)

    @property
    def _given_back(self) -> Decimal:
        """A deal that is due is not short of its own money, nor of that of today's deals with no instruction."""
        return self._own + (self._uninstructed if self._own > 0 else ZERO)

    @property
    def available(self) -> Decimal:
        """What the instruction may reserve."""
        return self.free() + self._given_back

    def unconfirmed(self) -> Decimal:
        """What the books took in from the registrar or a counterparty on recent days, with no word of its arrival."""
        recent = dues.standings(self.book, cash.items(self.book, self.today - dues.RECENT, self.today - DAY))
        awaited = (each for each in recent if each.channel != "exchange" and not each.has_failed)
        groups = dues.groups(self.mandate, awaited)
        return -total(group.unpaid for group in groups if group.unpaid < 0 and not group.key.endswith(":initial"))

    @property
    def payable(self) -> Decimal:
        """What it may pay out, once approved. Claims made since do not take its money away."""
        return self.booked - self.unarrived - self.withheld + self._own + self._uninstructed
