from datetime import date

import pytest
import time_machine
from django.contrib import admin
from django.urls import reverse

from custody.access.models import Organisation, User
from custody.access.roles import Role
from custody.audit.models import Event
from custody.runtime import jobs
from custody.runtime.models import Job
from funds.registry.models import CalendarYear, Closure
from funds.registry.selectors import calendar
from tests.world import PASSWORD, signed_in


@pytest.fixture
def platform(db):
    return signed_in(User.objects.create_superuser("root"))


def page(model, name, *arguments):
    return reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_{name}", args=arguments)


def test_the_admin_opens_five_kinds_of_thing_and_no_fund(house, platform):
    jobs.request("anything", 1)
    Job.objects.update(error="a fund's secret")
    job = Job.objects.get()
    closure = Closure.objects.create(date=date(2024, 3, 6), reason="台风")
    things = [house.custodian, house.maker, job, closure, CalendarYear.objects.create(year=2027)]
    assert set(admin.site._registry) == {type(thing) for thing in things}
    for thing in things:
        for address in (page(thing, "changelist"), page(thing, "change", thing.pk)):
            response = platform.get(address)
            assert response.status_code == 200
            assert "secret" not in response.text
        assert platform.post(page(thing, "delete", thing.pk), {"post": "yes"}).status_code == 403
    assert platform.get(house.mandate.get_absolute_url()).status_code in (403, 404)
    assert signed_in(house.staff(Role.STAFF_ADMIN)).get(page(User, "changelist")).status_code == 302


def test_the_platform_appoints_an_organisations_first_two_administrators_and_no_more(platform):
    platform.post(page(Organisation, "add"), {"name": "丙银行", "side": "custodian"})
    bank = Organisation.objects.get()
    form = {"organisation": bank.pk, "password1": PASSWORD, "password2": PASSWORD}
    responses = [platform.post(page(User, "add"), form | {"username": name}) for name in ("one", "two", "three")]
    assert "has two staff administrators" in responses[-1].text
    assert list(bank.staff.values_list("roles", "must_change_password")) == [(["staff_admin"], True)] * 2
    assert bank.staff.get(username="one").check_password(PASSWORD)
    assert [event.name for event in Event.objects.order_by("pk")] == ["organisation.created", *["staff.appointed"] * 2]


def test_the_platform_locks_someone_out_but_gives_no_rights_and_lets_nobody_back_in(house, platform):
    user = house.maker
    address = page(User, "change", user.pk)
    platform.post(address, {"roles": "staff_admin", "is_superuser": "on", "organisation": house.manager.pk})
    platform.post(address, {"is_active": "on"})
    user.refresh_from_db()
    assert (user.is_active, user.is_superuser) == (False, False)
    assert (user.roles, user.organisation) == ([Role.FUND_ACCOUNTANT], house.custodian)
    assert Event.objects.filter(name="user.changed", data__values__is_active="False").exists()


@time_machine.travel("2024-03-06 04:00Z")
def test_a_closure_changes_the_calendar_and_only_a_future_one_can_be_taken_back(db):
    platform, days = signed_in(User.objects.create_superuser("root")), [date(2024, 3, 6), date(2024, 3, 7)]
    for day in days:
        platform.post(page(Closure, "add"), {"date": day, "reason": "台风"})
    assert [calendar().is_trading_day(day) for day in days] == [False, False]
    for closure in Closure.objects.all():
        platform.post(page(Closure, "delete", closure.pk), {"post": "yes"})
    assert [calendar().is_trading_day(day) for day in days] == [False, True]
    assert Event.objects.filter(name="closure.deleted", actor="user:root").count() == 1
