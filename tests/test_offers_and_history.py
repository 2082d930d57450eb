"""Which steps a page offers, and where a record's history begins."""

import time_machine

from tests.accounts.payments.desk import MONDAY, SCAN, Desk, moment
from tests.steps import created, done, read, take


def test_papers_are_offered_for_sending_only_while_some_are_owed(house):
    officer, signer = house.staff("account_officer"), house.staff("signer", at=house.manager)

    def is_offered():
        return "send_papers" in read(signer, "funds", house.code)["actions"]

    with time_machine.travel(moment(MONDAY)):
        assert not is_offered()
        done(take(officer, "funds", house.code, "ask_for_papers", kind="aml", wanted="资料", due="2024-03-20"))
        assert is_offered()
        duty = f"papers_asked:A{house.mandate.asks.get().pk}"
        pk = created(take(signer, "funds", house.code, "send_papers", duty=duty, file=SCAN, note="附言"))
        assert not is_offered()
        assert not {"confirm_settlement", "record_deposit_statement"} & set(
            read(house.staff("settlement"), "funds", house.code)["actions"]
        )
        done(take(officer, "paper-deliveries", pk, "accept"))
    history = read(officer, "paper-deliveries", pk)["history"]
    assert [(each["step"], each["maker"]) for each in history] == [
        ("send_papers", signer.username),
        ("accept", officer.username),
    ]
    assert history[0]["facts"] == []


def test_an_instruction_that_is_sent_again_has_one_beginning(running):
    with time_machine.travel(moment(MONDAY)):
        desk = Desk(running)
        content = desk.content("300")
        pk, again = (created(desk.post(content)) for _ in range(2))
    assert (again, [each["step"] for each in read(desk.clerk, "instructions", pk)["history"]]) == (
        pk,
        ["send_instruction"],
    )
