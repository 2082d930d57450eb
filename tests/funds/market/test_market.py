from decimal import Decimal as D

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from accounts.books import selectors as books
from custody.access import approvals
from custody.core.messages import Refusal
from funds.intake import corrections
from funds.market.models import Price, Security
from funds.registry import services as registry
from tests.world import FLOWS, OPERATOR, PRICES, SECURITIES, TRADES, House, day, run_jobs, signed_in

SECURITY = "证券代码,证券名称,证券类别\n"
PRICE = "日期,证券代码,价格\n"
OTHERS = SECURITY + "008801.SZ,样例甲,股票\n008801.OF,样例乙,债券型基金\n518801.SH,样例丙,ETF\n08802.HK,样例丁,股票"


@pytest.fixture
def known(house):
    house.load(SECURITIES)
    house.load(OTHERS)
    return house


@pytest.mark.parametrize(
    ("headings", "cells", "price", "is_full"),
    [
        ("收盘价,单位净值", "008801.OF,1.5,1.4", "1.4", False),
        ("收盘价,单位净值", "518801.SH,1.5,1.4", "1.5", False),
        ("净价,全价", "288001.IB,100,101", "100", False),
        ("全价", "288001.IB,101", "101", True),
        ("价格,价格类型", "288001.IB,101,全价", "101", True),
        ("价格,汇率", "08802.HK,20,0.91234", "18.2468", False),
    ],
)
def test_the_price_is_chosen_by_the_kind_of_security(known, headings, cells, price, is_full):
    known.load(f"日期,证券代码,{headings}\n2024-03-04,{cells}")
    assert Price.objects.values_list("price", "is_full").get() == (D(price), is_full)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (PRICE + "2024-03-04,609999.SH,1", "609999.SH is unknown"),
        (PRICE + "2024-03-04,008801,1", "could be 008801.OF / 008801.SZ"),
        (PRICE + "2024-03-04,608801.SH,1\n2024-03-04,608801.SH,2", "appears twice"),
        ("日期,证券代码,万份收益\n2024-03-04,608801.SH,0.5", "is not a fund"),
        ("日期,证券代码,单位净值\n2024-03-04,518801.SH,1", "valued at its close"),
        ("日期,证券代码,价格,汇率\n2024-03-04,608801.SH,1,0.9", "takes no exchange rate"),
        ("证券代码,除权日,到账日,每股派现\n288001.IB,2024-03-04,2024-03-04,1", "is a bond"),
    ],
    ids=lambda value: value if value.isascii() else "",
)
def test_market_data_that_does_not_fit_its_security_is_refused(known, content, cause):
    with pytest.raises(Refusal, match=cause):
        known.load(content)


def test_filling_a_blank_needs_no_approval_and_overwriting_does(running):
    rated = (
        "证券代码,证券名称,证券类别,主体评级,起息日\n288001.IB,样例国债,国债,AAA,\n608801.SH,样例能源,股票,,2020-01-01"
    )
    running.load(rated)
    bond = Security.objects.current().get(security="288001.IB")
    assert (bond.rating, bond.coupon_rate) == ("AAA", D("3.66"))
    with pytest.raises(Refusal, match="loaded with AAA, and here has AA\\."):
        running.load(rated.replace("AAA", "AA"))


def test_a_security_in_the_books_cannot_change_its_account(running):
    with pytest.raises(Refusal, match="cannot move to another account"):
        running.load(SECURITY + "608801.SH,样例能源,ETF")


def test_a_price_for_a_closed_day_is_refused_only_if_a_valuation_would_have_used_it(running):
    running.load(OTHERS)
    assert running.load(PRICE + "2024-03-06,008801.SZ,5\n2024-03-01,608801.SH,9").new == 2
    with pytest.raises(Refusal, match="row 2, column 日期: 2024-03-06 is a closed day for 970001"):
        running.load(PRICE + "2024-03-06,288001.IB,99")


def test_a_holding_with_no_price_holds_up_the_day_until_one_comes(house):
    for content in (SECURITIES, FLOWS, TRADES, PRICE + "2024-03-04,288001.IB,100"):
        house.load(content)
    (problem,) = house.close("2024-03-05").problems
    assert str(problem) == "608801.SH is held but has no price on or before 2024-03-04."
    house.load(PRICE + "2024-02-01,608801.SH,9")
    assert house.close("2024-03-05").closed == [day("2024-03-04"), day("2024-03-05")]


def test_cancelling_a_price_falls_back_on_the_one_before(running):
    price = Price.objects.get(security="608801.SH", date="2024-03-08")
    signed_in(running.maker).post(reverse("market_row", args=["prices", price.pk]), {"reason": "suspended"})
    running.approve(approvals.awaiting(running.checker).get())
    run_jobs()
    assert running.state("2024-03-08").marks["608801.SH"].price == D("10.40")


def test_a_price_reopens_only_funds_that_both_people_have_a_grant_on(running):
    other = House("970002")
    other.load_first_week()
    other.close("2024-03-08")
    file = running.receive(PRICES.replace("10.50", "10.60"), running.maker)
    with pytest.raises(Refusal, match="no grant on") as refusal:
        corrections.request_load(running.maker, file, "wrong close")
    assert "970002" not in str(refusal.value)
    registry.set_grants(OPERATOR, running.maker, [running.fund, other.fund])
    approval = corrections.request_load(running.maker, file, "wrong close")
    assert not approvals.visible(running.checker).exists()
    with pytest.raises(PermissionDenied):
        running.approve(approval)
    registry.set_grants(OPERATOR, running.checker, [running.fund, other.fund])
    running.approve(approval)
    assert {books.closed_through(house.book) for house in (running, other)} == {day("2024-03-07")}


def test_no_custodian_sees_or_uses_anothers_market_data(running):
    other = House("970002", "丙银行")
    client, price = signed_in(other.maker), Price.objects.first()
    for name in ("securities", "prices"):
        assert "608801.SH" in signed_in(running.maker).get(reverse(name), {"q": "样例能源"}).text
        assert "608801.SH" not in client.get(reverse(name)).text
    assert client.get(reverse("market_row", args=["prices", price.pk])).status_code == 404
    assert signed_in(running.sender).get(reverse("prices")).status_code == 403
    with pytest.raises(Refusal, match="is unknown"):
        other.load(TRADES)
    for content in (SECURITIES, FLOWS, TRADES):
        other.load(content)
    assert other.close("2024-03-08").stopped_at == day("2024-03-04")
    assert other.load(PRICES.replace("10.50", "99")).new == 7
    with pytest.raises(Refusal, match="another custodian"):
        corrections.request_cancellation(other.maker, "prices", price, "not ours")


def test_the_sizes_among_the_facts_have_separators(known):
    known.load("生效日期,证券代码,发行量,停牌\n2024-03-01,008801.SZ,900000000,是\n")
    page = signed_in(known.maker).get(reverse("facts")).text
    assert "发行量: 900,000,000" in page
    assert "停牌: Yes" in page
