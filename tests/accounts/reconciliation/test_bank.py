from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction

from accounts.books import adjustments
from accounts.books.engine.chart import Key
from accounts.books.engine.records import Line
from accounts.reconciliation.models import Advice, Arrival, Match
from custody.audit.models import Event
from custody.core.messages import Refusal
from funds.intake import corrections
from tests.accounts.payments.desk import AUDITORS, CASH
from tests.accounts.reconciliation.office import WEEK, statement
from tests.steps import done
from tests.world import day, run_jobs

PAYEE = AUDITORS["payee_account"]


def monday(*lines):
    return statement([("03-11", *line) for line in lines], "03-11", "03-11", CASH)


def test_a_statement_that_agrees_leaves_no_break_and_a_second_run_does_nothing(office):
    office.load(statement(WEEK))
    assert (office.rules("bank"), office.breaks("bank")) == (["amount", "reference", "amount"], [])
    events = Event.objects.count()
    office.run()
    assert Event.objects.count() == events


def test_a_line_confirms_the_instruction_that_it_names(office):
    office.authorise()
    first, second = office.pay(office.send(1000)), office.pay(office.send(1000))
    office.load(statement(WEEK))
    office.load(monday((-1000, f"审计费{second.reference}", PAYEE)))
    office.review(first, second)
    assert (first.status, second.status) == ("executed", "confirmed")
    assert office.rules("bank")[-1] == "reference"


def test_a_line_between_equal_instructions_confirms_neither_until_two_people_say_which(office):
    office.authorise()
    first, second = office.pay(office.send(1000)), office.pay(office.send(1000))
    office.house.close("2024-03-11")
    office.load(statement([*WEEK, ("03-11", -1000, "审计费", PAYEE)], last="03-11"))
    office.review(first, second)
    assert (first.status, second.status) == ("executed", "executed")
    assert [kind for kind, *_ in office.breaks("bank")] == ["ambiguous"] * 3
    line, chosen = office.unresolved("bank").get(ours=None), office.unresolved("bank").get(key__contains=second.subject)
    done(office.on_break(line, "match", others=[chosen.pk], explanation="银行回单载明"))
    office.review(first, second)
    assert (first.status, second.status, line.status) == ("executed", "confirmed", "matched")
    assert office.breaks("bank") == [("only_ours", -1000, None)]


def test_money_paid_to_another_account_confirms_nothing(office):
    office.authorise()
    paid = office.pay(office.send(1000))
    office.load(statement([*WEEK, ("03-11", -1000, paid.reference, "6600000009")], last="03-11"))
    office.review(paid)
    assert paid.status == "executed"
    assert f"went to 6600000009, not to {PAYEE}" in str(office.unresolved("bank").get().what)


def test_a_charge_is_a_break_until_the_books_have_it(office):
    office.load(statement([*WEEK, ("03-07", -10, "汇划费")]))
    found = office.unresolved("bank").get()
    assert (found.kind, found.theirs, found.owner) == ("only_theirs", -10, office.clerk)
    house, lines = office.house, [Line(Key("6605"), Decimal(10)), Line(Key("1002"), Decimal(-10))]
    house.approve(adjustments.request_voucher(house.maker, house.mandate, day("2024-03-11"), "汇划费", lines))
    house.close("2024-03-11")
    run_jobs()
    found.refresh_from_db()
    assert (found.status, office.breaks("bank")) == ("cleared", [])


def test_money_that_the_bank_shows_late_closes_its_own_break(office):
    office.load(statement(WEEK[:2], last="03-05"))
    assert office.differences("bank") == [("only_ours", -5000050, None)]
    office.load(statement([("03-06", *WEEK[2][1:])], "03-06", opening=6981100))
    assert (office.breaks("bank"), office.rules("bank")[-1]) == ([], "near")


def test_a_balance_that_no_line_explains_is_a_break(office):
    office.load(statement([], "03-06", opening=CASH - 1))
    assert office.breaks("bank") == [("differs", CASH, CASH - 1)]


def test_overlapping_statements_load_each_line_once_and_equal_payments_stay_two(office):
    equal = [("03-06", -7, "费"), ("03-06", -7, "费"), ("03-06", 7, "退"), ("03-06", -7, "费")]
    office.load(statement([*WEEK, *equal[:1]], last="03-06"))
    plan = office.load(statement([(when, amount, "另一种写法") for when, amount, _ in equal], "03-06", opening=CASH))
    assert (plan.new, plan.unchanged, office.lines()[3:]) == (3, 1, [-7, -7, 7, -7])
    assert office.load(statement([*WEEK, *equal])).new == 0


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (statement(WEEK).replace("6981100", "6981101"), "do not chain"),
        (statement(WEEK)[:-16], "cut short"),
        (statement(WEEK, account="1234567890"), "No fund has the account 1234567890"),
        (statement([("03-12", 1, "利息")], "03-12", "03-12"), "has not come yet"),
    ],
    ids=["unchained", "cut", "unknown account", "future"],
)
def test_a_bad_statement_is_refused_whole(office, content, cause):
    with pytest.raises(Refusal, match=cause):
        office.load(content)
    assert (Advice.objects.count(), Arrival.objects.count()) == (0, 0)


def test_a_gap_between_statements_is_pointed_out(office):
    office.load(statement(WEEK[:1], last="03-01"))
    (warning,) = office.load(statement(WEEK[2:], "03-05", opening=6981100)).warnings
    assert "Lines between them are missing" in str(warning)
    assert office.breaks("bank")[0][0] == "absent"


def test_a_statement_that_contradicts_a_loaded_one_needs_a_second_person(office):
    house = office.house
    office.load(statement([*WEEK[:2], ("03-05", -5000000, "证券清算款")]))
    file = house.receive(statement(WEEK), house.maker)
    with pytest.raises(Refusal, match="needs approval"):
        office.load(statement(WEEK))
    house.approve(corrections.request_load(house.maker, file, "银行重发"))
    run_jobs()
    assert (office.lines()[-1], len(office.lines()), office.breaks("bank")) == (-5000050, 3, [])


def test_a_corrected_trade_voids_its_match(office):
    house = office.house
    office.load(statement(WEEK))
    row = "成交编号,成交日期,交收日期,证券代码,买卖方向,成交数量,成交价格,交易费用\n"
    row += "T1,2024-03-04,2024-03-05,608801.SH,买入,500000,10.00,60\n"
    house.approve(corrections.request_load(house.maker, house.receive(row, house.maker), "费用有误"))
    run_jobs()  # the replay, which asks for a reconciliation
    run_jobs()
    assert Match.objects.filter(is_void=True).count() == 1
    assert office.breaks("bank") == [("only_ours", -5000060, None), ("only_theirs", None, -5000050)]


def test_a_file_loaded_by_mistake_can_be_withdrawn(office):
    office.load(statement([*WEEK, ("03-07", -10, "汇划费")]))
    done(office.on_fund("withdraw_source", file=Arrival.objects.get().file_id, reason="他行文件"))
    assert (office.lines(), office.rules("bank"), office.breaks("bank")) == ([], [], [])


def test_the_database_refuses_to_alter_a_line_or_a_match(office):
    office.load(statement(WEEK))
    for change in (lambda: Advice.objects.update(amount=1), lambda: Match.objects.update(theirs=[])):
        with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
            change()
