"""Fifty approvals at once, each on a connection of its own, against money for ten."""

from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from threading import Barrier

import pytest
from django.db import connection

from accounts.payments.models import Instruction
from accounts.payments.position import Position
from custody.access import approvals
from custody.core.messages import Refusal
from funds.registry import services as registry
from tests.accounts.payments.desk import CASH, Desk

pytestmark = [pytest.mark.external, pytest.mark.slow]


def at_once(work, things):
    together = Barrier(len(things))

    def run(thing):
        try:
            connection.ensure_connection()
            together.wait(120)
            return work(thing)
        except Refusal as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(things)) as pool:
        return list(pool.map(run, things))


@pytest.fixture
def desk(transactional_db, clock, without_limits):
    return Desk.after_first_week()


@pytest.fixture
def fifty(desk):
    tenth = CASH / 10
    return [desk.quickly("check", desk.quickly_send(tenth, payee_account=f"77{n:08}")) for n in range(50)]


def exactly_ten_are_approved(desk, requests):
    answers = at_once(lambda asked: approvals.approve(desk.head, asked, asked.digest), requests)
    approved = Instruction.objects.filter(status="approved").count()
    assert approved == 10, f"{approved} were approved"
    assert [each.problems[0].message.template for each in answers if isinstance(each, Refusal)] == [
        "The account is {amount} short."
    ] * 40
    assert Position(desk.mandate).free() == 0


def test_fifty_approvals_against_money_for_ten_approve_exactly_ten(desk, fifty):
    exactly_ten_are_approved(desk, fifty)


def test_and_the_same_fails_without_the_funds_lock(desk, fifty, monkeypatch):
    monkeypatch.setattr(registry, "lock", lambda *parties, **options: None)
    with pytest.raises(AssertionError, match=r"^(1[1-9]|[2-5]\d) were approved"):
        exactly_ten_are_approved(desk, fifty)


def test_executing_and_cancelling_at_once_pays_once_or_not_at_all(desk):
    instruction = desk.approve(desk.send(Decimal(100)))
    answers = at_once(lambda step: desk.quickly(step, instruction), ["execute", "cancel"] * 4)
    assert sum(not isinstance(each, Refusal) for each in answers) == 1
    instruction.refresh_from_db()
    paid = [each.amount for each in desk.house.book.payments.all()]
    assert (instruction.status, paid) in (("executed", [100]), ("cancelled", []))
