from decimal import Decimal

import pytest

from accounts.books import payouts
from accounts.books import selectors as books
from accounts.books.engine.records import Allotment, Payout
from accounts.books.models import Flow
from accounts.reconciliation.models import Advice
from custody.core.messages import Refusal
from funds.holders.services import set_class_code
from tests.accounts.payments.desk import FLOWS
from tests.custody.formats.registrar import balance, balances, confirmation, typed_file
from tests.steps import done, take
from tests.world import OPERATOR, day, run_jobs

ORDERS = [confirmation("901", "122", "1000", "1000"), confirmation("902", "124", "300", "300", "970011")]


@pytest.fixture
def office(office):
    for code, name in (("970001", "A"), ("970011", "C")):
        set_class_code(OPERATOR, office.mandate, code, name)
    return office


def orders():
    return sorted(Flow.objects.exclude(type="initial").values_list("share_class", "type", "units"))


def test_confirmations_are_the_source_of_flows_where_there_is_no_other(office):
    dated = [each | {"TransferDateThroughClearingAgency": "20240312"} for each in ORDERS]
    office.load(typed_file("04", dated))
    assert office.load(typed_file("04", dated, version="21")).new == 0
    assert orders() == [("A", "subscription", 1000), ("C", "redemption", 300)]
    assert (office.rules("confirmations"), office.breaks("confirmations")) == (["reference"] * 2, [])


def test_confirmations_are_compared_with_flows_that_came_as_a_table(office):
    rows = (
        "901,A,2024-03-08,2024-03-11,2024-03-12,申购,1000,1000\n902,C,2024-03-08,2024-03-11,2024-03-12,赎回,330,330\n"
    )
    office.house.load(FLOWS + rows)
    office.load(typed_file("04", ORDERS))
    assert (len(orders()), office.breaks("confirmations")) == (2, [("differs", -330, -300)])


def test_what_the_manager_sends_is_compared_and_not_booked(office):
    office.house.load(typed_file("04", ORDERS), office.house.sender)
    office.house.close("2024-03-11")
    run_jobs()
    assert (orders(), office.breaks("confirmations")) == (
        [],
        [("only_theirs", None, 1000), ("only_theirs", None, -300)],
    )


def test_a_file_with_an_unknown_code_is_refused_whole(office):
    with pytest.raises(Refusal, match="The fund 123456 is unknown"):
        office.load(typed_file("04", [*ORDERS, confirmation("903", "122", "1", "1", "123456")]))
    assert (orders(), Advice.objects.count()) == ([], 0)


def test_the_registrars_balances_are_set_against_each_classs_units(office):
    file = "OFD.TXT", balances(balance("1", "970001", 800000000), balance("2", "970011", 199999900))
    done(take(office.house.staff("archivist"), "funds", office.code, "send_register", file=file))
    run_jobs()
    office.run()
    assert office.breaks("register") == [("differs", 2000000, 1999999)]


def test_published_navs_are_compared_and_a_later_file_replaces_them(office):
    published = books.navs(office.house.book).get(day__date="2024-03-08", share_class="A").published
    for nav, expected in ((published + Decimal("0.001"), 1), (published, 0)):
        office.load(typed_file("07", [{"FundCode": "970001", "NAV": nav, "TotalFundVol": "8000000"}]))
        assert office.breaks("navs") == [("differs", published, nav)] * expected


def test_dividends_and_their_new_units_are_set_against_the_distribution(office, monkeypatch):
    paid = [{"FundCode": "970001", "DividendAmount": amount, "XRDate": "20240308"} for amount in ("600", "199.98")]
    office.load(typed_file("06", paid))
    office.load(typed_file("04", [confirmation("903", "143", "199.90", "199.98")]))
    assert office.breaks("dividends") == [("only_theirs", None, Decimal("-799.98"))]
    friday, monday = day("2024-03-08"), day("2024-03-11")
    allotment = Allotment(monday, Decimal(600), Decimal("199.98"), Decimal("199.90"), monday)
    payout = Payout("D1", "A", Decimal("0.0001"), friday, monday, day("2024-03-12"), friday, allotment)
    monkeypatch.setattr(payouts, "sources", [lambda book: [payout]])
    assert office.house.close("2024-03-11").problems == []
    run_jobs()
    assert (office.rules("dividends"), office.breaks("dividends")) == (["near"], [])
    assert (office.rules("confirmations"), office.breaks("confirmations")) == (["amount"], [])
