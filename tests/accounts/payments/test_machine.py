"""Any order of sending, approving, cancelling, executing and closing, against a bank that knows only the files."""

from collections import Counter
from contextlib import suppress
from decimal import Decimal

import pytest
from django.db import transaction
from django.db.models import Sum
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from accounts.books import verification as books
from accounts.payments import expected, verification
from accounts.payments.models import Instruction
from accounts.payments.rules import timing
from custody.access import approvals
from custody.access.models import Approval
from custody.core.dates import business_today
from custody.core.messages import Refusal
from funds.registry import selectors as funds
from funds.registry.workflows import FUNDS
from tests.accounts.payments.desk import CASH, DEALER, MONDAY, rows_of

pytestmark = pytest.mark.slow

#: Any two or three of them are more than the account holds.
AMOUNTS = st.sampled_from([700_000, 900_000, 1_200_000])
WHICH = st.integers(0, 5)


class Settlement(RuleBasedStateMachine):
    """Any step may be tried on any instruction. The product may refuse it; what it lets through must keep the money."""

    def __init__(self, desk, clock, seen):
        super().__init__()
        self.desk, self.clock, self.seen = desk, clock, seen
        self.savepoint = transaction.savepoint()
        clock(MONDAY)
        self.sent, self.requests, self.files = [], {}, set()
        #: What the bank has paid and not got back, and the deal that each instruction names, by its number.
        self.paid, self.deal_of = {}, {}
        #: Each deal's day and amount, and those whose settlement is known to have failed.
        self.deals, self.failed = {}, set()

    def teardown(self):
        try:
            assert [*verification.verify(), *books.verify()] == []
        finally:
            transaction.savepoint_rollback(self.savepoint)

    @property
    def bank(self):
        return CASH - sum(self.paid.values())

    def pick(self, which):
        return self.sent[-1 - which % len(self.sent)]

    def attempt(self, step, instruction):
        with suppress(Refusal):
            outcome = self.desk.quickly(step, instruction)
            self.seen[step] += 1
            return outcome

    def second(self, asked):
        with suppress(Refusal):
            return approvals.approve(self.desk.head, asked, asked.digest)

    def send(self, amount, deal=None, **facts):
        self.sent.append(instruction := self.desk.quickly_send(amount, deal_reference=deal, **facts))
        self.deal_of[instruction.reference] = deal
        self.check(0)

    @initialize(amount=AMOUNTS)
    def start(self, amount):
        self.trade(amount, 0)
        self.send_for_deal(0)
        self.send_expense(amount)

    @rule(amount=AMOUNTS)
    def send_expense(self, amount):
        self.send(amount)

    @rule(amount=AMOUNTS, lag=st.integers(0, 1))
    def trade(self, amount, lag):
        name, due = f"B{len(self.deals)}", timing.working_days_after(funds.calendar(), business_today(), lag)
        self.desk.trade(name, amount // 100, settles=due)
        self.deals[name] = due, amount
        self.send_for_deal(0)

    @rule(which=WHICH)
    def send_for_deal(self, which):
        name = list(self.deals)[-1 - which % len(self.deals)]
        self.send(self.deals[name][1], name, kind="interbank", **DEALER)

    @rule(which=WHICH)
    def check(self, which):
        if asked := self.attempt("check", instruction := self.pick(which)):
            self.requests[instruction] = asked

    @rule(which=WHICH, pays=st.booleans())
    def approve(self, which, pays):
        if (asked := self.requests.get(self.pick(which))) and self.second(asked):
            self.seen["approve"] += 1
        if pays:
            self.execute(which)

    @rule()
    def approve_and_execute_all(self):
        for which in range(len(self.sent)):
            self.approve(which, False)
        self.what_is_approved_is_covered()
        for which in range(len(self.sent)):
            self.execute(which)

    @rule(which=WHICH)
    def execute(self, which):
        self.attempt("execute", self.pick(which))
        for document in self.desk.mandate.documents.filter(category="payment_file").exclude(pk__in=self.files):
            self.files.add(document.pk)
            for row in rows_of(document):
                assert row["指令编号"] not in self.paid
                self.paid[row["指令编号"]] = Decimal(row["金额"])

    @rule(which=WHICH, step=st.sampled_from(["cancel", "hold", "release"]))
    def interrupt(self, which, step):
        self.attempt(step, self.pick(which))

    @rule(which=WHICH)
    def money_comes_back(self, which):
        asked = self.attempt("fail", instruction := self.pick(which))
        if isinstance(asked, Approval) and self.second(asked):
            self.paid[instruction.reference] = 0
            self.failed.add(self.deal_of[instruction.reference])

    @rule()
    def record_what_did_not_settle(self):
        for name, (due, _) in self.deals.items():
            if due <= business_today() and name not in self.failed and not self.paid_for(name):
                facts = {"movement": expected.find(self.desk.mandate, f"trade:{due}:{name}").key, "reason": "未交收"}
                assert self.second(FUNDS.take(self.desk.clerk, "fail_settlement", self.desk.mandate, facts))
                self.failed.add(name)

    @rule()
    def close(self):
        """The books differ from the bank only by deals that are due, unpaid, and not yet known to have failed."""
        today = business_today()
        presumed = sum(
            amount
            for name, (due, amount) in self.deals.items()
            if due <= today and name not in self.failed and not self.paid_for(name)
        )
        assert self.desk.balance(today) == self.bank - presumed
        assert self.desk.house.book.lines.aggregate(sum=Sum("amount"))["sum"] == 0
        self.clock(f"{timing.working_days_after(funds.calendar(), today, 1)} 09:30")
        self.desk.review()
        self.seen["close"] += 1

    def paid_for(self, deal):
        return sum(amount for number, amount in self.paid.items() if self.deal_of[number] == deal)

    @invariant()
    def what_is_approved_is_covered(self):
        assert self.bank >= sum(each.amount for each in Instruction.objects.filter(status="approved"))

    @invariant()
    def no_deal_is_paid_twice(self):
        assert all(self.paid_for(name) in (0, amount) for name, (_, amount) in self.deals.items())


def test_no_order_of_events_overdraws_pays_twice_or_unbalances_the_books(desk, clock):
    seen = Counter()
    options = settings(
        max_examples=6,
        stateful_step_count=20,
        deadline=None,
        database=None,
        phases=[Phase.generate],  # each step costs queries, so shrinking would take many minutes
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(lambda: Settlement(desk, clock, seen), settings=options)
    assert all(seen[step] for step in ("approve", "execute", "close")), seen
