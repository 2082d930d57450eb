from datetime import date

import pytest
from django.db import IntegrityError
from django.urls import reverse
from guardian.shortcuts import assign_perm

from accounts.books import adjustments
from accounts.books.engine.chart import Key
from accounts.valuation import selectors, services, signoff
from custody.access.models import Organisation
from custody.access.roles import Role, Side
from custody.core.messages import Refusal
from funds.duties import selectors as duties
from funds.registry.selectors import visible_mandates
from tests.steps import approve, ask, done, refusal
from tests.world import FLOWS, House, signed_in

TUESDAY, WEDNESDAY = date(2024, 3, 5), date(2024, 3, 6)


def test_a_fund_is_seen_through_the_organisation_and_a_grant_and_never_one_alone(house):
    elsewhere = House("970002", custodian="丙银行")
    assign_perm("registry.view_fund", elsewhere.maker, house.fund)
    assert list(visible_mandates(elsewhere.maker)) == [elsewhere.mandate]
    assert list(visible_mandates(house.sender)) == [house.mandate]  # its employer manages both
    assert not visible_mandates(house.staff(Role.FUND_ACCOUNTANT, granted=False)).exists()


@pytest.mark.external
@pytest.mark.parametrize("side", Side.values)
def test_the_database_refuses_two_parties_of_a_side_on_one_day(house, side):
    house.fund.mandates.filter(side=side).update(end=TUESDAY)
    successor = Organisation.objects.create(side=side, name="继任者")
    with pytest.raises(IntegrityError, match=f"one_{side}_a_day"):
        house.fund.mandates.create(organisation=successor, side=side, start=TUESDAY)


def test_a_replaced_manager_and_its_successor_each_keep_their_own_period(running):
    old = running.sender
    running.fund.mandates.filter(side=Side.MANAGER).update(end=TUESDAY)
    successor = Organisation.objects.create(side=Side.MANAGER, name="继任基金")
    running.fund.mandates.create(organisation=successor, side=Side.MANAGER, start=WEDNESDAY)
    new = running.staff(Role.FUND_ACCOUNTANT, at=successor)
    periods = ((old, TUESDAY, WEDNESDAY), (new, WEDNESDAY, TUESDAY))
    for user, own, _ in periods:
        running.load(running.table(own), user)
        running.approve(signoff.request(running.maker, running.review(own).comparison, "confirmed"))
    for user, own, other in periods:
        assert {nav["date"] for nav in selectors.nav_data(user, running.mandate)} == {own}
        for name in ("review", "api_review"):
            found = [signed_in(user).get(reverse(name, args=[running.code, day])).status_code for day in (own, other)]
            assert found == [200, 404]
        with pytest.raises(Refusal, match="outside your organisation's period"):
            running.load(running.table(other, "fee"), user)
        with pytest.raises(Refusal, match="outside your organisation's period"):
            services.comment(user, running.review(other), "not my day")
    running.approve(adjustments.request_reopening(running.maker, running.mandate, TUESDAY, "to look again"))
    for user, own, _ in periods:
        assert duties.visible(user).get().link == running.mandate.url("review", own)


def test_a_fee_that_the_agreement_leaves_out_holds_the_books_until_two_people_supply_it(db):
    house = House(agreed="gongyin-jiazhi")
    maker, checker = (house.staff(Role.ACCOUNT_OFFICER) for _ in range(2))
    house.load(FLOWS.replace(",C,", ",A,"))
    asked = ask(maker, "funds", house.code, "complete_terms", management_fee="0.732", source="基金合同")
    assert "no management fee" in str(house.close("2024-03-04").problems[0])
    done(approve(checker, asked))
    assert house.close("2024-03-04").closed == [date(2024, 3, 4)]
    assert house.state("2024-03-04").balances[Key("2206")] == -600  # three days of 10,000,000 × 0.732% ÷ 366
    again = ask(maker, "funds", house.code, "complete_terms", management_fee=1, source="基金合同")
    assert "cannot be done" in refusal(again)
    assert "基金合同 From the fund contract" in signed_in(maker).get(house.mandate.url("terms")).text
