from decimal import Decimal

import pytest
from django.urls import reverse

from accounts.books.models import Trade
from accounts.reconciliation.models import Advice
from custody.core.messages import Refusal
from reporting.demo import dbase
from tests.accounts.reconciliation.office import CCDC, RESERVE, SHANGHAI, Office, holdings, settled
from tests.world import FLOWS, PRICES, SECURITIES, TRADES, House, signed_in

T1 = settled("77", 500000, "10.00", "20240304", "20240305")


@pytest.fixture
def office(office):
    office.open_account("securities_sh", SHANGHAI)
    return office


def test_a_difference_in_a_holding_is_one_break_for_as_long_as_it_lasts(office):
    office.load(holdings(499900, "20240306"))
    office.load(holdings(499900, "20240307"))
    found = office.unresolved("sh_holdings").get()
    assert (str(found.date), str(found.through), found.difference) == ("2024-03-06", "2024-03-07", 100)
    office.load(holdings())
    assert office.breaks("sh_holdings") == []


def test_one_file_is_routed_to_each_fund_by_its_account(office):
    other = Office(House("970002"))
    other.open_account("securities_sh", "D890000002")
    other.house.load(FLOWS)
    other.house.close("2024-03-08")
    rows = [(SHANGHAI, 400000), (SHANGHAI, 100000), ("D890000002", 300), ("B880000009", 5)]
    plan = office.load(dbase.table([{"ZQZH": a, "ZQDM": "608801", "YE1": n, "JZRQ": "20240308"} for a, n in rows]))
    assert "B880000009 are passed over" in str(plan.warnings[0])
    assert (office.breaks("sh_holdings"), other.breaks("sh_holdings")) == ([], [("only_theirs", None, 300)])
    theirs = Advice.objects.get(mandate=other.mandate)
    assert signed_in(office.clerk).get(theirs.get_absolute_url()).status_code == 404
    assert signed_in(office.clerk).get(reverse("file", args=[theirs.source_id])).status_code == 404


def test_settled_trades_match_the_books_under_other_numbers_and_in_other_fills(office):
    fills = [settled(n, size, "10.00", "20240304", "20240305") for n, size in (("1", 200000), ("2", 300000))]
    office.load(dbase.table([*fills, settled("3", 100, "10.10", "20240304", "20240305", "S")]))
    assert (office.rules("sh_trades"), office.breaks("sh_trades")) == (["many"], [("only_theirs", None, 1010)])
    assert Trade.objects.count() == 2


def test_settled_trades_are_booked_for_a_fund_that_has_no_other_source(clock, house):
    office = Office(house)
    office.open_account("securities_sh", SHANGHAI)
    for content in (SECURITIES, PRICES, FLOWS):
        house.load(content)
    office.load(dbase.table([T1]))
    assert office.load(dbase.table([T1 | {"FJSM": "重发"}])).new == 0
    house.close("2024-03-05")
    office.run()
    state = house.state("2024-03-05")
    assert (state.holdings, office.balance("2024-03-05")) == ({"608801.SH": 500000}, Decimal(4999950))
    assert (office.rules("sh_trades"), office.breaks("sh_trades")) == (["reference"], [])
    with pytest.raises(Refusal, match="booked from another source"):
        house.load(TRADES)


def test_a_fund_can_be_set_to_book_from_settled_trades(office):
    office.set_up(trades="always")
    office.load(dbase.table([T1, settled("78", 100, "10.50", "20240311", "20240312", "S")]))
    assert sorted(Trade.objects.values_list("reference", flat=True)) == ["SH20240311-78", "T1", "T2"]


def test_interbank_tables_are_compared_in_face_value(office):
    office.open_account("ccdc_custody", CCDC)
    office.load(f"对账日期,托管账号,债券代码,持有面额(万元)\n2024-03-08,{CCDC},288001,300\n")
    head = "成交编号,托管账号,结算日期,债券代码,买卖方向,券面总额(万元),结算金额(元),结算状态\n"
    office.load(f"{head}T2,{CCDC},2024-03-04,288001,买入,300,3018900.00,等款\n")
    assert (office.breaks("ib_holdings"), office.breaks("ib_trades")) == ([], [("differs", -3018900, 0)])
    office.load(f"{head}T2,{CCDC},2024-03-04,288001,买入,300,3018900.00,成功\n")
    assert (office.rules("ib_trades"), office.breaks("ib_trades")) == (["reference"], [])


def test_the_pooled_reserve_is_set_against_the_sum_of_the_funds(office):
    sibling = Office(House("970002"))
    sibling.house.load_first_week()
    sibling.house.close("2024-03-08")
    for each in (office, sibling):
        each.open_reserve(RESERVE)
    pool = office.house.custodian
    office.load(dbase.table([{"ZJZH": RESERVE, "SJSF": "-10000100.00", "JSRQ": "20240305"}]))
    office.load(dbase.table([{"ZJZH": RESERVE, "ZJYE": "12.00", "RQ": "20240308"}]))
    assert (office.rules("reserve_money"), office.breaks("reserve_money", pool)) == (["reference"], [])
    assert office.breaks("reserve", pool) == [("differs", 0, 12)]
    assert signed_in(office.clerk).get(reverse("pool_reconciliation")).status_code == 404


def test_a_manager_cannot_send_what_the_depository_should(office):
    with pytest.raises(Refusal, match="The custodian loads the rest itself"):
        office.house.load(holdings(), office.house.sender)
