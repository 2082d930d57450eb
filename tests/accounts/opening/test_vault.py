import pytest
import time_machine
from django.urls import reverse

from accounts.opening.models import Paper
from custody.access.roles import Role
from custody.runtime import verification
from funds.duties import calendar
from funds.duties import selectors as duties
from tests.steps import approve, ask, colleague, done, read, refusal, take
from tests.world import OPERATOR, signed_in

CERTIFICATE = {
    "day": "2024-03-04",
    "kind": "deposit",
    "issuer": "丁银行",
    "number": "CD001",
    "amount": "1000000",
    "maturity": "2024-09-04",
    "place": "三号柜",
}


@pytest.fixture(autouse=True)
def in_july():
    with time_machine.travel("2024-07-10 02:00Z"):
        yield


@pytest.fixture
def keeper(house):
    return house.staff(Role.SETTLEMENT)


@pytest.fixture
def paper(keeper):
    done(on_vault(keeper, "receive_paper", **CERTIFICATE))
    return Paper.objects.get().pk


def on_vault(keeper, step, by=take, **data):
    return by(keeper, "funds", "970001", step, **data)


def alarms(*users):
    return [duties.alarms(user).count() for user in users]


def owed(house, kind):
    calendar.refresh(OPERATOR, house.mandate)
    return {str(duty.due): duty.status for duty in house.mandate.duties.filter(kind=kind)}


def test_paper_goes_out_is_lost_and_found_and_matures_with_an_alarm_to_both_sides_while_lost(house, keeper, paper):
    assert owed(house, "paper_maturity") == {"2024-09-04": "open"}
    for step, data, status in [
        ("take_out", {"reason": "核对", "taker": "王五"}, "out"),
        ("lose", {"reason": "途中遗失"}, "lost"),
        ("put_back", {"place": "四号柜"}, "in"),
        ("surrender", {"reason": "提前支取"}, "matured"),
    ]:
        done(take(keeper, "papers", paper, step, day="2024-03-20", **data))
        assert read(keeper, "papers", paper)["status"] == status
        assert alarms(keeper, house.sender) == [status == "lost"] * 2
    assert (read(keeper, "papers", paper)["actions"], owed(house, "paper_maturity")) == ([], {"2024-09-04": "done"})
    assert "open" not in owed(house, "vault_count").values()
    assert not any(verification.verify().values())


def test_a_faulty_receipt_or_movement_is_refused(house, keeper, paper):
    for fault, cause in [
        ({"number": "cd 001"}, "already in the register"),
        ({"number": "CD002", "maturity": None}, "its amount and its maturity"),
        ({"number": "CD002", "amount": "-1"}, "amount: "),
        ({"number": "CD002", "day": "2024-07-11"}, "has not come yet"),
    ]:
        assert cause in refusal(on_vault(keeper, "receive_paper", **CERTIFICATE | fault))
    assert "is before" in refusal(take(keeper, "papers", paper, "lose", day="2024-03-01", reason="遗失"))
    assert "cannot be done" in refusal(take(keeper, "papers", paper, "put_back", day="2024-03-05", place="一号柜"))
    assert on_vault(house.maker, "receive_paper", **CERTIFICATE).status_code == 403
    assert Paper.objects.get().status == "in"


def test_a_count_is_owed_each_quarter(house, keeper, paper):
    done(on_vault(keeper, "count_vault", day="2024-03-29", found=[paper]))
    assert owed(house, "vault_count") == {"2024-03-31": "done", "2024-06-30": "overdue", "2024-09-30": "open"}


def test_paper_missing_at_a_count_needs_a_note_and_raises_an_alarm_until_it_is_found(house, keeper, paper):
    assert "CD001 was not found" in refusal(on_vault(keeper, "count_vault", day="2024-03-29"))
    for day in ("2024-03-29", "2024-04-01"):
        done(on_vault(keeper, "count_vault", day=day, note="正在查找"))
        assert alarms(keeper, house.sender) == [1, 1]
    done(on_vault(keeper, "count_vault", day="2024-04-02", found=[paper]))
    assert alarms(keeper, house.sender) == [0, 0]


def test_a_count_is_void_once_paper_has_moved(keeper, paper):
    asked = on_vault(keeper, "count_vault", ask, day="2024-03-29", found=[paper])
    done(take(keeper, "papers", paper, "lose", day="2024-03-29", reason="遗失"))
    assert "Things have changed" in refusal(approve(colleague(keeper), asked))
    assert "has moved since" in refusal(on_vault(keeper, "count_vault", day="2024-03-28"))


def test_the_manager_sees_the_paper_but_not_where_it_lies(house, keeper, paper):
    for address in (house.mandate.url("vault"), *(reverse(n, args=[paper]) for n in ("paper", "api.papers.record"))):
        ours, theirs = (signed_in(user).get(address).text for user in (keeper, house.sender))
        assert ("三号柜" in ours, "CD001" in theirs, "三号柜" in theirs) == (True, True, False)


def test_the_api_lists_each_count_with_what_was_found_and_missed(house, keeper, paper):
    done(on_vault(keeper, "count_vault", day="2024-03-29", note="正在查找"))
    done(on_vault(keeper, "count_vault", day="2024-04-02", found=[paper]))
    counts = done(signed_in(keeper).get(house.mandate.url("api_vault_counts")))["results"]
    assert [(each["day"], each["found"], each["missing"], each["note"]) for each in counts] == [
        ("2024-04-02", [paper], [], ""),
        ("2024-03-29", [], ["丁银行 CD001"], "正在查找"),
    ]
