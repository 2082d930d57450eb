"""What an instruction pays: a deal, a month's fee, a distribution, or something that the books do not know yet."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.db.models import Sum

from accounts.books import cash, payouts
from accounts.books import selectors as books
from accounts.books.engine.capital import payable_key
from accounts.books.engine.chart import Key
from accounts.books.models import Trade
from accounts.payments import dues, fees
from accounts.payments.dues import Standing
from accounts.payments.models import Instruction
from accounts.payments.models.instructions import Tie
from accounts.payments.rules import timing
from accounts.payments.rules.findings import Finding, Outcome
from accounts.payments.rules.kinds import INVESTMENTS
from custody.core.dates import DAY, add_months
from custody.core.messages import Message, msg
from custody.core.money import ZERO, total
from custody.core.securities import market_of
from funds.terms import Clause, Terms

#: The accounts that an expense or another payment may be charged to. The first is the usual one.
CHARGES = {"expense": ("6605", "2501", "2209", "2241", "1601"), "payment": ("1221", "2241", "2221", "2209")}
_ITEMS = {"buy": cash.TRADE, "sell": cash.TRADE, "repayment": cash.MATURITY}
_NEAR = 10 * DAY


class Resolution(NamedTuple):
    finding: Finding
    ties: Sequence[Tie] = ()
    #: The one deal that it pays, if the books have it.
    deal: Standing | None = None


def deal_of(item: cash.Item) -> str:
    """As an instruction would name it."""
    if isinstance(item.row, Trade):
        return item.row.side
    return "repayment" if item.kind == cash.MATURITY and item.owed > 0 else getattr(item.row, "type", "")


def resolve(instruction: Instruction, terms: Terms) -> Resolution:
    resolver = _Resolver(instruction, terms)
    if instruction.kind in INVESTMENTS:
        return resolver.investment()
    ways = {"fee": resolver.fee, "redemption": resolver.redemption, "distribution": resolver.distribution}
    return ways.get(instruction.kind, resolver.other)()


def fits(instruction: Instruction, standing: Standing) -> bool:
    """Whether the deal is of the instruction's kind, and its money goes the same way."""
    item, deal = standing.item, deal_of(standing.item)
    if item.kind == cash.FLOW or (item.owed > 0) == instruction.is_receipt:
        return False
    if instruction.deal:
        return deal == instruction.deal and item.kind == _ITEMS.get(deal, cash.PLACEMENT)
    return deal != "deposit"


def amounts_of(standing: Standing) -> tuple[Decimal, Decimal]:
    """A trade's charges may be billed apart."""
    return standing.unpaid, standing.unpaid - getattr(standing.item.row, "charges", ZERO)


def _sum(amount: Decimal) -> str:
    return f"{abs(amount):,f}"


class _Resolver:
    def __init__(self, instruction: Instruction, terms: Terms) -> None:
        self.instruction, self.terms, self.book = instruction, terms, books.book_of(instruction.mandate)
        self.clause: Clause | None = terms.payments.errors_clause
        self.title = msg("What it pays")

    @cached_property
    def claims(self) -> list[Tie]:
        return [tie for each in dues.claimants(self.instruction.mandate, self.instruction.pk) for tie in each.ties]

    @cached_property
    def claimed(self) -> set[cash.Name]:
        return {tie.name for tie in self.claims}

    def found(
        self, outcome: Outcome, reason: Message, ties: Sequence[Tie] = (), deal: Standing | None = None
    ) -> Resolution:
        return Resolution(Finding("tie", self.title, outcome, reason, self.clause), ties, deal)

    def is_open(self, standing: Standing) -> bool:
        return bool(standing.unpaid) and standing.item.name not in self.claimed

    def around(self, reach: int = 0) -> list[Standing]:
        day = self.instruction.pay_on
        return dues.with_reopened(self.book, cash.items(self.book, day - reach * _NEAR, day + reach * _NEAR))

    def lookalike(self) -> str | None:
        """An unpaid deal, or net sum, for the same money. The books will move that by themselves."""
        wanted, near = self.instruction.outgoing, [each for each in self.around(1) if self.is_open(each)]
        single = (each.item.reference for each in near if wanted in amounts_of(each))
        groups = dues.groups(self.instruction.mandate, near)
        return next(single, None) or next((g.members[0].item.reference for g in groups if g.unpaid == wanted), None)

    def tied(self, members: Sequence[Standing], ties: Sequence[Tie]) -> Resolution:
        names = ", ".join(each.item.reference for each in members[:5]) + "…" * (len(members) > 5)
        deal, arrived = members[0] if len(members) == 1 else None, timing.day_of(self.instruction.arrived_at)
        if past := [each for each in members if each.item.date < arrived and not each.has_failed]:
            reason = msg(
                "The books settled {deal} on {day}. It can be paid only once that settlement is recorded as failed.",
                deal=past[0].item.reference,
                day=past[0].item.date,
            )
            return self.found(Outcome.HOLD, reason, ties, deal)
        if deal and deal.channel == "exchange":
            reason = msg("{deal} is an exchange trade. Make sure that it is not in the net settlement.", deal=names)
            return self.found(Outcome.DOUBT, reason, ties, deal)
        if (due := max(each.item.date for each in members)) > self.instruction.pay_on:
            return self.found(Outcome.DOUBT, msg("{deal} is not due until {day}.", deal=names, day=due), ties, deal)
        return self.found(Outcome.PASS, msg("It settles {deal} in the books.", deal=names), ties, deal)

    def one_deal(self, standing: Standing) -> Resolution:
        name, wanted, row = standing.item.reference, self.instruction.outgoing, standing.item.row
        if not self.is_open(standing):
            return self.found(Outcome.FAIL, msg("{deal} is already paid, or approved for payment.", deal=name))
        if wanted not in amounts_of(standing):
            reason = msg("{deal} settles for {amount}.", deal=name, amount=_sum(standing.unpaid))
            return self.found(Outcome.FAIL, reason)
        if isinstance(row, Trade) and self.instruction.security not in ("", row.security):
            return self.found(Outcome.FAIL, msg("{deal} is a trade in {code}.", deal=name, code=row.security))
        return self.tied([standing], [standing.tie._replace(amount=wanted)])

    def named(self) -> list[Standing]:
        return dues.standings(self.book, cash.named(self.book, [self.instruction.deal_reference]).values())

    def investment(self) -> Resolution:
        instruction = self.instruction
        if instruction.deal_reference:
            same_name = self.named()
            found = [each for each in same_name if fits(instruction, each)]
            if not same_name and instruction.deal != "repayment":
                return self.ahead()
            if same_name and not found:
                return self.found(Outcome.FAIL, msg("{deal} is another kind of deal.", deal=instruction.deal_reference))
        else:
            near = [each for each in self.around() if fits(instruction, each)]
            same = [each for each in near if instruction.outgoing in amounts_of(Standing(each.item))]
            found = [each for each in same if self.is_open(each)] or same[:1]
        if len(found) > 1:
            return self.found(Outcome.FAIL, msg("Several deals fit it. Send it again with the deal's reference."))
        if found:
            return self.one_deal(found[0])
        return self.found(Outcome.HOLD, msg("The books have no deal that it would settle, and it names none to come."))

    def ahead(self) -> Resolution:
        """The deal is named, and not in the books yet."""
        instruction, name = self.instruction, self.instruction.deal_reference
        if not instruction.deal:
            return self.found(Outcome.HOLD, msg("{deal} is not in the books, nor is its kind stated.", deal=name))
        key = cash.CLEARING._replace(subject=market_of(instruction.security))
        tie = Tie(_ITEMS.get(instruction.deal, cash.PLACEMENT), name, instruction.outgoing, key)
        paid = self.book.payments.filter(kind=tie.kind, reference=name).aggregate(sum=Sum("amount"))["sum"]
        if paid or tie.name in self.claimed:
            return self.found(Outcome.FAIL, msg("{deal} is already paid, or approved for payment.", deal=name))
        if other := self.lookalike():
            reason = msg("{deal} is not in the books, but {other} is, for the same money.", deal=name, other=other)
            return self.found(Outcome.DOUBT, reason, [tie])
        reason = msg("{deal} is not in the books yet. When it is loaded, it settles against this payment.", deal=name)
        return self.found(Outcome.PASS, reason, [tie])

    def redemption(self) -> Resolution:
        instruction, self.clause = self.instruction, self.terms.payments.registrar.clause
        flows = [e for e in (self.named() if instruction.deal_reference else self.around()) if e.item.kind == cash.FLOW]
        if not any(each.item.owed > 0 for each in flows):
            return self.found(Outcome.HOLD, msg("The books have no confirmed redemption that it would pay."))
        if instruction.deal_reference:
            return self.unless_netted(self.one_deal(flows[0]), flows[:1])
        groups = dues.groups(instruction.mandate, filter(self.is_open, flows))
        nets = [group.members for group in groups]
        outs = [[each for each in members if each.unpaid > 0] for members in nets]
        for choices in (nets, outs, [[each] for members in outs for each in members]):
            same = [members for members in choices if total(each.unpaid for each in members) == instruction.amount]
            if len(same) > 1:
                return self.found(Outcome.FAIL, msg("Several deals fit it. Send it again with the deal's reference."))
            if same:
                return self.unless_netted(self.tied(same[0], [each.tie for each in same[0]]), same[0])
        net = total(group.unpaid for group in groups if group.unpaid > 0)
        reason = msg("The net amount still payable to the registrar on that day is {amount}.", amount=_sum(net))
        return self.found(Outcome.FAIL, reason)

    def unless_netted(self, found: Resolution, members: Sequence[Standing]) -> Resolution:
        """Paying redemptions in full would leave with the registrar what it owes the fund on the same day."""
        if found.finding.outcome != Outcome.PASS:
            return found
        day, own = members[0].item.date, {each.item.name for each in members}
        others = filter(self.is_open, dues.standings(self.book, cash.items(self.book, day, day)))
        for group in dues.groups(self.instruction.mandate, others):
            owed_in = any(each.unpaid < 0 and each.item.name not in own for each in group.members)
            if owed_in and own & {each.item.name for each in group.members}:
                reason = msg("The terms net it against the money that is due from the registrar on that day.")
                return self.found(Outcome.DOUBT, reason, found.ties, found.deal)
        return found

    def fee(self) -> Resolution:
        """The reason never gives the custodian's own figure, which the manager has to arrive at for itself."""
        instruction, self.title = self.instruction, msg("The fee equals what was accrued")
        rule = next((fee for fee in self.terms.fees if fee.kind == instruction.fee), None)
        self.clause = rule.clause if rule else self.clause
        own = [
            each
            for each in fees.accruals(self.book)
            if each.fee == instruction.fee
            and (not each.key.subject or instruction.share_class in ("", each.key.subject))
        ]
        unpaid = [each for each in own if each.is_complete and each.unpaid and each.tie.name not in self.claimed]
        for period in [instruction.period] if instruction.period else sorted({each.period for each in unpaid}):
            month = [each.tie for each in unpaid if each.period == period]
            for ties in (month, *([tie] for tie in month)):
                if total(tie.amount for tie in ties) == instruction.amount:
                    return self.found(Outcome.PASS, msg("It equals the accrual for {period}.", period=period), ties)
        period = instruction.period or f"{add_months(instruction.pay_on, -1):%Y-%m}"
        if rule and period >= f"{books.closed_through(self.book) + DAY:%Y-%m}":
            return self.found(Outcome.HOLD, msg("The books are not yet closed for all of {period}.", period=period))
        if any(each.period == period for each in unpaid):
            return self.found(Outcome.FAIL, msg("It differs from the accrual for {period}.", period=period))
        return self.found(Outcome.FAIL, msg("Nothing of this fee is unpaid for {period}.", period=period))

    def distribution(self) -> Resolution:
        """A plan's cash is paid whole, or class by class."""
        instruction, self.title = self.instruction, msg("The payment equals the plan")
        self.clause = self.terms.distributions.payment_clause or self.clause
        first = books.first_bookable(self.book)
        if not (planned := [each for each in payouts.of(self.book) if each.ex_date >= first]):
            return self.unplanned()
        owed = {
            each: Tie(payouts.KIND, each.name, amount, payable_key(each.share_class))
            for each, amount in payouts.unpaid(self.book, planned).items()
            if (payouts.KIND, each.name) not in self.claimed and instruction.share_class in ("", each.share_class)
        }
        plans = [[each for each in owed if each.reference == name] for name in dict.fromkeys(p.reference for p in owed)]
        for parts in (*plans, *([each] for each in owed)):
            name, day, ties = parts[0].reference, parts[0].pay_date, [owed[each] for each in parts]
            if total(tie.amount for tie in ties) == instruction.amount:
                if instruction.pay_on < day:
                    return self.found(Outcome.FAIL, msg("{deal} is not due until {day}.", deal=name, day=day))
                return self.found(Outcome.PASS, msg("It equals the cash of distribution {name}.", name=name), ties)
        if waiting := next((each.reference for each in planned if not each.allotment), None):
            reason = msg("The registrar's result for distribution {name} has not been accepted.", name=waiting)
            return self.found(Outcome.HOLD, reason)
        if not plans:
            return self.found(Outcome.FAIL, msg("No distribution has cash that is still to be paid."))
        name, amount = plans[0][0].reference, _sum(total(owed[each].amount for each in plans[0]))
        return self.found(Outcome.FAIL, msg("Distribution {name} has {amount} to pay.", name=name, amount=amount))

    def unplanned(self) -> Resolution:
        """What was owed when the books were taken on."""
        left, ties = self.instruction.amount, []
        for key, payable in self.payables("2232").items():
            if (part := min(left, payable)) > 0:
                ties.append(Tie("distribution", f"{self.instruction.own_name} {key.subject}".strip(), part, key))
                left -= part
        if left:
            return self.found(Outcome.HOLD, msg("The books do not show that much as a distribution payable."))
        return self.found(Outcome.PASS, msg("The books show it as a distribution payable."), ties)

    def payables(self, account: str) -> dict[Key, Decimal]:
        """What the last close left in a liability, less what has been paid or approved since."""
        state = books.state_before(self.book)
        spent = [(each.key, each.amount) for each in self.book.payments.filter(account=account, date__gt=state.date)]
        spent += [(tie.key, tie.amount) for tie in self.claims]
        return {
            key: -balance - total(amount for each, amount in spent if each == key)
            for key, balance in sorted(state.balances.items())
            if key.account == account
        }

    def other(self) -> Resolution:
        instruction = self.instruction
        key = Key(instruction.charged_to or CHARGES[instruction.kind][0])
        if key.account.startswith("2"):
            enough = [each for each, left in self.payables(key.account).items() if left >= instruction.amount]
            if not enough:
                return self.found(
                    Outcome.HOLD, msg("The books do not show that much in {account}.", account=key.account_name)
                )
            key = enough[0]
        ties, other = [Tie(instruction.kind, instruction.own_name, instruction.amount, key)], self.lookalike()
        if other:
            reason = msg("It is the amount of {deal}, which only an instruction of that kind can pay.", deal=other)
            return self.found(Outcome.FAIL if instruction.kind == "payment" else Outcome.DOUBT, reason, ties)
        if instruction.kind == "payment":
            return self.found(Outcome.DOUBT, msg("Nothing in the books calls for this payment."), ties)
        return self.found(Outcome.PASS, msg("It is booked when it is paid."), ties)
