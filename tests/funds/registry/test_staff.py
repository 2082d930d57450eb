import json

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError
from django.test import Client
from django.urls import reverse

from custody.access.models import User
from custody.access.roles import Role
from custody.core.messages import Refusal
from funds.registry import services, staff
from funds.registry.selectors import visible_mandates
from tests.world import OPERATOR, PASSWORD, House, signed_in


@pytest.fixture
def admins(house):
    return [house.staff(Role.STAFF_ADMIN, granted=False) for _ in range(2)]


def change(maker, member=None, roles=(Role.FUND_ACCOUNTANT,), funds=(), **more):
    more = {"username": "newcomer", "name": "新人", "password": "" if member else PASSWORD} | more
    return staff.request_change(maker, member, roles=roles, funds=funds, **more)


def test_a_newcomer_exists_after_approval_and_does_nothing_until_the_first_password_is_changed(house, admins):
    request, client = change(admins[0], funds=[house.fund]), Client()
    assert PASSWORD not in json.dumps([request.payload, request.preview])
    assert not client.login(username="newcomer", password=PASSWORD)
    house.approve(request, admins[1])
    assert client.login(username="newcomer", password=PASSWORD)
    client = signed_in(User.objects.get(username="newcomer"))
    for password, statuses in ((PASSWORD, [302, 403]), ("one-of-my-very-own", [200, 200])):
        form = {"old_password": PASSWORD, "new_password1": password, "new_password2": password}
        client.post(reverse("password"), form)
        addresses = (house.mandate.get_absolute_url(), reverse("api.funds"))
        assert [client.get(address).status_code for address in addresses] == statuses


def test_roles_and_grants_change_only_on_approval(house, admins):
    member = house.maker
    request = change(admins[0], member, [Role.REPORTING])
    assert visible_mandates(member).exists()
    house.approve(request, admins[1])
    member.refresh_from_db()
    assert member.roles == [Role.REPORTING]
    assert not visible_mandates(member).exists()


def test_a_change_lapses_if_the_rights_that_it_showed_have_changed(house, admins):
    request = change(admins[0], house.maker, funds=[house.fund])
    services.set_grants(OPERATOR, house.maker, [])
    with pytest.raises(Refusal, match="Things have changed"):
        house.approve(request, admins[1])


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"roles": [Role.SUPERVISION, Role.AUDITOR]}, "both the supervision and the audit role"),
        ({"roles": [Role.FUND_ACCOUNTANT, Role.AUDITOR]}, "An auditor only reads"),
        ({"roles": [Role.SIGNER]}, "belongs to the other side"),
        ({"username": "USER1"}, "is taken"),
        ({"password": ""}, "needs a first password"),
    ],
)
def test_an_appointment_that_breaks_a_rule_is_refused(admins, asked, cause):
    with pytest.raises(Refusal, match=cause):
        change(admins[0], **asked)


def test_the_database_refuses_supervision_with_audit(house):
    with pytest.raises(IntegrityError, match="supervision_is_not_audit"):
        house.staff(Role.SUPERVISION, Role.AUDITOR)


def test_two_administrators_remain_and_neither_sets_their_own_password_here(admins):
    with pytest.raises(Refusal, match="need two staff administrators"):
        change(admins[0], admins[1], [Role.STAFF_ADMIN], is_active=False)
    with pytest.raises(Refusal, match="your own password"):
        change(admins[0], admins[0], [Role.STAFF_ADMIN], password=PASSWORD)


def test_rights_do_not_cross_to_another_tenant(house, admins):
    other = House("970002", custodian="丙银行")
    request = change(admins[0], funds=[house.fund, other.fund])
    with pytest.raises(PermissionDenied):
        house.approve(request, other.staff(Role.STAFF_ADMIN))
    house.approve(request, admins[1])
    newcomer = User.objects.get(username="newcomer")
    assert services.granted_funds(newcomer) == [house.fund]
    with pytest.raises(Refusal, match="970002 is unknown"):
        services.set_grants(OPERATOR, newcomer, [other.fund])
