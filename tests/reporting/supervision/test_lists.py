"""Lists, and the custodian's prior review."""

import pytest

from tests.steps import ask, created, done, read, refusal, take


def buy_bond(desk, reference, on, other, method):
    desk.trade(reference, on, "买入", 100, "288001.IB", 100, other, method)


def test_a_deal_is_judged_by_the_list_in_force_on_its_day(desk):
    buy_bond(desk, "B1", "2024-03-04", "丙银行", "券款对付")
    buy_bond(desk, "B2", "2024-03-05", "丙银行", "见券付款")
    buy_bond(desk, "B3", "2024-03-05", "丁证券", "券款对付")
    buy_bond(desk, "B4", "2024-03-07", "丁证券", "见券付款")
    buy_bond(desk, "B5", "2024-03-07", "丙银行", "券款对付")
    desk.house.close("2024-03-07")
    (unknown,) = desk.results("2024-03-04", clause="三(7)")
    assert (unknown["status"], "list of counterparties" in unknown["note"]) == ("no_data", True)

    desk.put_in_force("counterparties", "丙银行；券款对付")
    desk.put_in_force("counterparties", "丁证券", "2024-03-06")
    found = {(case.subject.split()[0], case.clause) for case in desk.cases(is_incident=True)}
    assert found == {("B2", "三(8)"), ("B3", "三(7)"), ("B5", "三(7)")}


def test_a_list_is_owed_and_binds_only_once_the_other_side_has_acknowledged_it(desk):
    duties = desk.house.mandate.duties
    sent = created(desk.on_fund(desk.compliance, "send_list", kind="counterparties", first="2024-03-01", file=LIST))
    assert read(desk.supervisor, "lists", sent)["entries"] == [{"name": "丙银行", "settlement_method": "dvp"}]
    assert duties.get(kind="first_list").status == "done"
    assert (str((answer := duties.get(kind="list_acknowledgement")).due), answer.party) == ("2024-03-12", "custodian")
    assert "still awaits" in refusal(
        desk.on_fund(desk.compliance, "send_list", kind="counterparties", first="2024-03-01", typed="丁证券")
    )
    assert ask(desk.compliance, "lists", sent, "acknowledge", day="2024-03-08").status_code in (400, 403)
    done(take(desk.supervisor, "lists", sent, "acknowledge", day="2024-03-08"))
    assert read(desk.compliance, "lists", sent)["in_force_from"] == "2024-03-08"
    assert duties.get(kind="list_acknowledgement").status == "done"


LIST = "名单.csv", "交易对手名单\n交易对手,结算方式\n丙银行,券款对付\n".encode("gbk")


@pytest.mark.parametrize(
    ("kind", "typed", "told"),
    [
        ("pool", "608801.SH\n288001", "needs its market"),
        ("counterparties", "丙银行；赊账", "赊账"),
        ("pool", "", "Either"),
    ],
)
def test_a_faulty_list_is_refused_whole(desk, kind, typed, told):
    assert told in refusal(desk.on_fund(desk.compliance, "send_list", kind=kind, first="2024-03-01", typed=typed))
    assert not desk.house.mandate.namelists.exists()


def test_a_related_party_deal_needs_consent_beforehand_and_uses_it_up(desk, clock):
    clock.move_to("2024-03-05 02:00Z")
    desk.put_in_force("related_parties", "戊公司")
    desk.put_in_force("own_related_parties", "样例能源公司")
    asked = desk.ask_consent("related_party", "608801.SH", 2200)
    done(take(desk.supervisor, "consents", asked, "agree", reason="同意"))
    clock.move_to("2024-03-08 10:00Z")
    for number, on in enumerate(("2024-03-06", "2024-03-07", "2024-03-08"), 2):
        desk.trade(f"T{number}", on, "卖出", 100)
    desk.house.close("2024-03-08")
    assert [case.subject for case in desk.cases(is_incident=True)] == ["T1 608801.SH", "T4 608801.SH"]
