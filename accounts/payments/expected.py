"""What the bank's statement should show, line by line, and what the account will hold day by day."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Q

from accounts.books import cash, income, payouts
from accounts.books import selectors as books
from accounts.books.models import Flow
from accounts.payments import dues
from accounts.payments.dues import Group
from accounts.payments.models import Instruction
from accounts.payments.models.instructions import PAID, UNPAID, Status
from accounts.payments.position import Position
from accounts.payments.rules import timing
from custody.core.calendars import Calendar
from custody.core.dates import DAY, business_today
from custody.core.messages import Message, msg
from custody.core.money import ZERO, total
from funds.registry.models import Mandate
from funds.terms import Terms
from funds.terms.parts import joined


@dataclass(frozen=True)
class Expected:
    """One movement of the custody account."""

    key: str
    channel: str
    day: date
    #: Money in is positive.
    amount: Decimal
    #: The instruction's number first, if there is one, and then those of the deals as the journal has them.
    references: tuple[str, ...]
    is_confirmed: bool
    counterparty: str = ""
    account: str = ""
    instruction: Instruction | None = None
    group: Group | None = None

    @property
    def title(self) -> Message:
        market = self.group and self.channel == "exchange" and self.group.members[0].item.key.subject
        is_fee = self.instruction and self.instruction.kind == "fee"  # its ties are named by account
        own = self.instruction and self.instruction.own_name
        shown = self.references[:1] if is_fee else [name for name in self.references if name != own]
        names = ", ".join(shown[:3]) + "…" * (len(shown) > 3)
        return joined(dues.CHANNELS[self.channel], market, names)

    @property
    def has_failed(self) -> bool:
        return self.group is not None and self.group.has_failed

    @property
    def status(self) -> str:
        return "confirmed" if self.is_confirmed else "failed" if self.has_failed else "expected"


STATUSES = {"confirmed": msg("Confirmed"), "failed": msg("Failed, and open again"), "expected": msg("Expected")}


def _of_group(group: Group) -> Expected:
    items = [each.item for each in group.members]
    references = (item.reference.partition(" ")[0] if item.kind == cash.INCOME else item.reference for item in items)
    return Expected(
        group.key,
        group.channel,
        group.day,
        -total(each.uninstructed for each in group.members),
        tuple(references),
        is_confirmed=not group.ties,
        counterparty=getattr(items[0].row, "counterparty", "") if group.channel == "deal" else "",
        group=group,
    )


def _of_instruction(each: Instruction) -> Expected:
    assert each.executed_on
    return Expected(
        each.subject,
        "instruction",
        each.executed_on,
        -each.outgoing,
        (each.reference, *(tie.reference for tie in each.ties)),
        is_confirmed=each.status == Status.CONFIRMED,
        counterparty=each.other_party,
        account=each.payer_account if each.is_receipt else each.payee_account,
        instruction=each,
    )


def movements(mandate: Mandate, first: date, last: date, *, with_reopened: bool = False) -> list[Expected]:
    """Of open and closed days alike. A deal that an instruction has paid is in that instruction, and not beside it."""
    book = books.book_of(mandate)
    items = [*cash.items(book, first, last), *income.items(book, books.state_before(book), first, last)]
    standings = dues.with_reopened(book, items) if with_reopened else dues.standings(book, items)
    awaited = {tie.name for each in dues.claimants(mandate) if each.status == Status.EXECUTED for tie in each.ties}
    alone = (each for each in standings if each.uninstructed and each.item.name not in awaited)
    found = [each for each in map(_of_group, dues.groups(mandate, alone)) if each.amount]
    found += map(_of_instruction, mandate.instructions.filter(status__in=PAID, executed_on__range=(first, last)))
    own = book.payments.filter(
        Q(origin__in=(dues.RESERVE, cash.COMPENSATION)) | Q(origin__endswith=dues.REFUND), date__range=(first, last)
    )
    found += [Expected(f"transfer:{p.pk}", "transfer", p.date, -p.amount, (p.reference,), True) for p in own]
    return sorted(found, key=lambda each: (each.day, each.key))


def find(mandate: Mandate, key: str) -> Expected | None:
    """A sum as it stands now. Its key holds its day."""
    try:
        day = date.fromisoformat(key.split(":")[1])
    except (IndexError, ValueError):
        return None
    return next((each for each in movements(mandate, day, day) if each.key == key and each.group), None)


def recent(mandate: Mandate) -> list[Expected]:
    """The settlements that a person may confirm or fail without naming their day."""
    today = business_today()
    return [each for each in movements(mandate, today - dues.RECENT, today, with_reopened=True) if each.group]


def due_at(group: Group, terms: Terms, calendar: Calendar) -> datetime:
    """The agreement's own day, if that is before the one in the books, and its hour, or else the close of business."""
    rule, day, hour = terms.payments.registrar, timing.working_days_after(calendar, group.day - DAY, 1), None
    flows = [row for each in group.members if isinstance(row := each.item.row, Flow) and row.type != "initial"]
    if flows:
        pays = total(each.item.owed for each in group.members) > 0
        agreed = (
            rule.settles_on(calendar, flow.application_date, is_redemption=pays)
            for flow in flows
            if (flow.type in ("redemption", "switch_out")) == pays
        )
        day, hour = min([day, *filter(None, agreed)]), rule.pay_by if pays else rule.receive_by
    return timing.at(day, hour or terms.payments.hours.closes)


@dataclass
class DayForecast:
    day: date
    opening: Decimal
    #: By channel. Money in is positive.
    moves: dict[str, Decimal] = field(default_factory=dict)

    @property
    def closing(self) -> Decimal:
        return self.opening + total(self.moves.values())


def forecast(position: Position, last: date) -> list[DayForecast]:
    """Today, from what the account holds now, and each later day on which money moves. What is overdue is today's."""
    book, today = position.book, position.today
    moves: dict[date, dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal), {today: defaultdict(Decimal)})
    coming = dues.standings(book, income.items(book, position.state, today + DAY, last))
    balance = position.booked
    for each in (*position.standings, *coming):
        moves[max(each.item.date, today)][each.channel] -= each.unpaid
        if each.item.date == today and not each.has_failed:
            balance += each.unpaid
    unpaid = list(position.mandate.instructions.filter(status__in=UNPAID))
    booked = {*cash.named(book, {tie.reference for each in unpaid for tie in each.ties})}
    for payout, amount in payouts.unpaid(book, payouts.of(book)).items():
        moves[max(payout.pay_date, today)]["registrar"] -= amount
        booked.add((payouts.KIND, payout.name))
    for instruction in unpaid:
        with_deals = total(tie.amount for tie in instruction.ties if tie.name in booked)
        moves[max(instruction.pay_on, today)]["instruction"] -= instruction.outgoing - with_deals
    found = []
    for day in sorted(day for day in moves if day == today or (day <= last and any(moves[day].values()))):
        found.append(DayForecast(day, balance, {name: ZERO + amount for name, amount in moves[day].items() if amount}))
        balance = found[-1].closing
    return found
