"""The custody account against the bank's statement: line by line, and then the balance."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db.models import Min, Sum

from accounts.books import inputs
from accounts.books.engine.chart import BANK, INTEREST, PRINCIPAL, Key
from accounts.opening.kinds import plain_number
from accounts.payments import expected, settlement
from accounts.payments.expected import Expected
from accounts.payments.models import Instruction
from accounts.reconciliation.comparisons.base import Comparison, our_item
from accounts.reconciliation.models import Break, Match
from accounts.reconciliation.rules import balances
from accounts.reconciliation.rules.findings import DIFFERS, Finding
from accounts.reconciliation.rules.matching import OURS, REACH, THEIRS, Item
from custody.core.messages import msg
from custody.core.money import ZERO, total

#: The bank may show a movement this many days after ours.
_LATE = 5
_WORD = re.compile(r"[A-Z\d]+(?:[-_./][A-Z\d]+)*")
_SHORTEST_INSIDE = 4


def references_in(text: str) -> tuple[str, ...]:
    """Its words. Within Chinese text a short number is more likely a month or a count than a reference."""
    text = text.upper()
    return tuple({*text.split(), *(word for word in _WORD.findall(text) if len(word) >= _SHORTEST_INSIDE)})


def _party(number: str) -> str:
    """A number that the bank has masked names nobody."""
    return plain if number and (plain := plain_number(number)).isalnum() else ""


def _is_cash(key: Key) -> bool:
    return key.account == BANK.account and key.detail not in (PRINCIPAL, INTEREST)


def _of_instruction(each: Instruction, references: Iterable[str] = ()) -> Item:
    assert each.executed_on
    item = Item(
        "",
        each.executed_on,
        -each.outgoing,
        tuple({name.upper() for name in (each.reference, *references)}),
        party=_party(each.payer_account if each.is_receipt else each.payee_account),
        text=f"{each.reference} {each.purpose} {each.other_party}",
        late=_LATE,
        link=each.get_absolute_url(),
    )
    return our_item(each.subject, item)


class Bank(Comparison):
    @cached_property
    def movements(self) -> dict[str, tuple[Item, Expected]]:
        """By the item's key."""
        found = expected.movements(self.book.mandate, *self.span)
        return {item.key: (item, each) for each in found if (item := self._of_movement(each))}

    def _of_movement(self, each: Expected) -> Item:
        if each.instruction:
            return _of_instruction(each.instruction, each.references)
        names = each.references
        item = Item(
            "",
            each.day,
            each.amount,
            tuple({name.upper() for name in names}),
            group=each.channel,
            text=" ".join((*names[:3], *"…" * (len(names) > 3), each.counterparty)).strip(),
            late=REACH.days if each.has_failed else _LATE,
            link=f"{self._settlement_page}?first={each.day}&last={each.day}",
        )
        return our_item(each.key, item)

    @cached_property
    def _settlement_page(self) -> str:
        return self.book.mandate.url("settlement")

    def ours(self) -> Iterator[Item]:
        yield from (item for item, _ in self.movements.values())
        yield from self._vouchers()
        yield from self._failed_instructions()

    def _vouchers(self) -> Iterator[Item]:
        """Interest and charges are booked once the statement has shown them, on the first day that is open."""
        for voucher in inputs.vouchers(self.book).filter(date__range=self.span):
            moved = [line.amount for line in inputs.voucher_lines(voucher.lines) if _is_cash(line.key)]
            for number, amount in enumerate(moved):
                text, link = f"{voucher.reference} {voucher.memo}", self.book.mandate.url("vouchers")
                item = Item("", voucher.date, amount, (), text=text, early=REACH.days, late=_LATE, link=link)
                yield our_item(f"{voucher.reference}.{number}", item._replace(references=(voucher.reference,)))

    def _failed_instructions(self) -> Iterator[Item]:
        """The bank shows both the payment and its return, or neither."""
        failures = self.book.payments.filter(is_failure=True, origin__startswith="instruction:", date__gte=self.first)
        returns = failures.values_list("origin").annotate(Min("date"), Sum("amount"))
        found = {int(origin.split(":")[1]): (day, -amount) for origin, day, amount in returns if amount}
        for each in self.book.mandate.instructions.filter(pk__in=found):
            yield (out := _of_instruction(each))
            day, amount = found[each.pk]
            is_known = out.date in self.covered and out.date < self.scene.today
            back = out._replace(date=day, amount=amount, party="", early=REACH.days, reverses=out.key * is_known)
            yield our_item(f"{each.subject}:back", back)

    def theirs(self) -> Iterator[Item]:
        fields = ("pk", "date", "amount", "reference", "memo", "counterparty", "counterparty_account")
        for pk, day, amount, reference, memo, name, number in self.rows.values_list(*fields):
            words, text = references_in(f"{reference} {memo}"), f"{memo} {name}".strip() or reference
            yield Item(str(pk), day, amount, words, party=_party(number), text=text)

    def is_due(self, side: int, item: Item) -> bool:
        """A failed settlement is known not to be there, and the offering's money may have come before the first day."""
        if side == OURS and item.key in self.movements:
            movement = self.movements[item.key][1]
            if movement.has_failed or movement.key.endswith(":initial"):
                return False
        return super().is_due(side, item)

    def matched(self, matches: Iterable[Match]) -> None:
        """The statement confirms the instructions and the settlements that it shows."""
        for match in matches:
            found = (self.movements[key][1] for key in sorted(match.keys[OURS]) if key in self.movements)
            for movement in (each for each in found if match.theirs and not each.is_confirmed):
                day = max(self.items[THEIRS][str(pk)].date for pk in match.theirs)
                settlement.confirm(self.scene.actor, self.book.mandate, movement, day, f"银行对账单 {match}")

    def differences(self, matches: Sequence[Match], unmatched: Sequence[Sequence[Item]]) -> Iterator[Finding]:
        """What is left of the difference in balances, after the items that only one side has so far."""
        if (closed := self.latest_day()) is None or (bank := self._balance_on(day := closed.date)) is None:
            return
        booked = total(amount for key, amount in closed.state.balances.items() if _is_cash(key))
        waiting = [[item for item in unmatched[side] if self.is_due(side, item)] for side in (OURS, THEIRS)]
        for accepted in Break.objects.filter(**self.own, status=Break.Status.ACCEPTED):
            for side in (OURS, THEIRS):
                waiting[side] += accepted.side(side)
        ours, theirs = (total(item.amount for item in items if item.date <= day) for items in waiting)
        for match in (each for each in matches if each.first <= day < each.last):
            later = [self.items[THEIRS][str(pk)] for pk in match.theirs if str(pk) in self.items[THEIRS]]
            ours += total(item.amount for item in later if item.date > day)
            ours -= total(item.amount for item in match.our_items if item.date > day)
        if booked - ours != bank - theirs:
            what = msg(
                "The balance on {day} is {booked} in the books and {bank} at the bank. "
                "The figures here leave out the items that only one side has.",
                day=day,
                booked=f"{booked:,f}",
                bank=f"{bank:,f}",
            )
            yield Finding("balance", DIFFERS, day, what, ZERO + booked - ours, bank - theirs, through=day)

    def _balance_on(self, day: date) -> Decimal | None:
        """At the end of the day, by the latest statement that has it."""
        statement = next((each for each in reversed(self.arrivals) if each.first <= day <= each.last), None)
        if statement is None:
            return None
        moved_on = self.all_rows.filter(date__lte=day).order_by("date").values_list("date", flat=True).last()
        if moved_on is None or (moved_on < statement.first and statement.opening is not None):
            return statement.opening
        return balances.closing(list(self.all_rows.filter(date=moved_on)))
