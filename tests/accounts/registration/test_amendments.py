from decimal import Decimal

import pytest
from django.urls import reverse

from accounts.books import adjustments
from accounts.books.engine.chart import Key
from custody.access.roles import Role
from custody.core.messages import Refusal
from custody.runtime import verification
from funds.archive import services as archive
from funds.archive.models import Document
from funds.registry.selectors import terms_of
from funds.terms import flat
from tests.steps import approve, ask, colleague, done, refusal, take
from tests.world import FLOWS, House, day, signed_in

SIGNED = {"reference": "补充协议一", "signed_on": "2024-03-01", "file": ("补充协议.txt", "双方签署".encode())}
CLASS_E = """
    确认编号,份额类别,申请日期,确认日期,交收日期,业务类型,确认份额,确认金额
    E1,E,{0},{0},{0},申购,1000,1000
"""


@pytest.fixture
def officer(house):
    house.load(FLOWS)
    house.close("2024-03-05")
    return house.staff(Role.ACCOUNT_OFFICER)


def amend(officer, effective="2024-03-07", by=take, **values):
    return by(officer, "funds", "970001", "amend", effective=effective, **SIGNED, **values)


def custody_fees(house):
    """As accrued on Tuesday to Friday."""
    payable = [house.state(f"2024-03-0{n}").balances[Key("2207")] for n in range(4, 9)]
    return [round(payable[n] - payable[n + 1]) for n in range(4)]


def test_past_days_keep_their_fee_also_when_they_are_replayed(house, officer):
    done(amend(officer, custody_fee="0.366"))
    house.close("2024-03-08")
    assert custody_fees(house) == [55, 55, 100, 100]  # 10,000,000 × 0.20% and 0.366%, ÷ 366
    house.approve(adjustments.request_reopening(house.maker, house.mandate, day("2024-03-04"), "to look again"))
    assert "through 2024-03-08 are closed" in refusal(amend(officer, "2024-03-08", custody_fee="0.1"))
    assert len(house.close("2024-03-08").closed) == 5
    assert custody_fees(house) == [55, 55, 100, 100]
    assert not any(verification.verify().values())


def test_every_time_of_day_may_be_typed_short_or_in_full_width(house, officer):
    done(amend(officer, cut_off="9：30", top_up_by="９:45"))
    saved = flat.flatten(house.mandate.versions.latest("number").terms)
    assert (saved["cut_off"], saved["top_up_by"]) == ("09:30", "09:45")


def test_a_new_class_and_precision_hold_from_their_date(house, officer):
    done(amend(officer, classes=["A", "C=0.30", "E=0.10"], nav_decimals=4))
    with pytest.raises(Refusal, match="“E” is unknown"):
        house.load(CLASS_E.format("2024-03-06"))
    house.load(CLASS_E.format("2024-03-07"))
    assert not house.close("2024-03-07").problems
    before, after = (house.state(f"2024-03-0{n}").classes for n in (6, 7))
    assert (str(before["A"].unit_nav), str(after["A"].unit_nav), after["E"].units) == ("1.000", "0.9999", 1000)


def test_the_checker_and_the_manager_are_shown_the_difference_and_the_signed_document(house, officer):
    change = "0.20% a year · paid within 3 working days → 0.15% a year · paid within 3 working days"
    asked = amend(officer, by=ask, custody_fee="0.15")
    assert ["Custody fee", change] in asked.json()["approval"]["facts"]
    done(approve(colleague(officer), asked))
    client = signed_in(house.sender)
    first, second = client.get(house.mandate.url("api_terms")).json()["versions"]
    assert (first["changes"], second["changes"]) == ([], [f"Custody fee: {change}"])
    assert [fee["clause"]["number"] for fee in second["terms"]["fees"]] == ["十一(一)", "补充协议一", "十一(三)"]
    signed = Document.objects.get(pk=second["document"])
    assert archive.read(signed.latest.stored) == SIGNED["file"][1]
    page = client.get(house.mandate.url("terms")).text
    assert change in page
    assert signed.get_absolute_url() in page
    assert "Not the version in force today" in client.get(house.mandate.url("terms"), {"version": 1}).text


def test_an_amendment_that_cannot_stand_is_refused_and_leaves_nothing(house, officer):
    for values, cause in [
        ({"effective": "2024-03-05", "custody_fee": 1}, "are closed"),
        ({"classes": "A"}, "must include"),
        ({"category": "money"}, "how a running fund's books are kept"),
        ({"management_method": "unstated", "management_fee": ""}, "leave its fee unstated"),
        ({"management_fee": ""}, "needs a rate"),
        ({"retention_years": 14}, "retention_years: "),
        ({"custody_fee": "0.2"}, "Nothing in the terms is changed"),
    ]:
        assert cause in refusal(amend(officer, **values))
    assert (house.mandate.versions.count(), house.mandate.documents.filter(category="amendment").count()) == (1, 0)


def test_a_request_or_a_page_from_before_another_amendment_is_stale(house, officer):
    page = signed_in(officer).get(reverse("funds.amend", args=[house.code]))
    assert 'name="based_on" value="1"' in page.text
    asked = amend(officer, by=ask, management_fee="0.5")
    done(amend(officer, custody_fee="0.15"))
    assert "since this was drafted" in refusal(approve(colleague(officer), asked))
    assert "since this was drafted" in refusal(amend(officer, based_on=1, custody_fee="0.20", management_fee="0.5"))
    assert "cannot come before it" in refusal(amend(officer, "2024-03-06", management_fee="0.5"))


def test_a_day_closed_while_the_request_waited_keeps_its_terms(house, officer):
    asked = amend(officer, by=ask, custody_fee="0.15")
    house.close("2024-03-07")
    assert "are closed" in refusal(approve(colleague(officer), asked))


def test_an_amendment_cannot_supply_a_missing_fee_from_a_later_date(db):
    officer = House(agreed="gongyin-jiazhi").staff(Role.ACCOUNT_OFFICER)
    assert "no management fee" in refusal(amend(officer, management_method="daily", management_fee=1))


def test_before_the_fund_is_effective_an_amendment_holds_from_its_first_day(new):
    done(new.accepted().on_fund("amend", custody_fee="0.1", **SIGNED))
    assert terms_of(new.mandate)(day("2020-01-01")).fees[0].rate == Decimal("0.1")
