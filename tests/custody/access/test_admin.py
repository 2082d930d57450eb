import re
from datetime import date

import pytest
import time_machine
from django.apps import apps
from django.contrib import admin
from django.core.management import call_command
from django.db import connection
from django.urls import reverse

from custody.access import tokens
from custody.access.models import Organisation, User
from custody.access.roles import Role
from custody.audit.models import Event
from custody.runtime import jobs
from custody.runtime.models import Job
from funds.registry.models import CalendarYear, Closure
from funds.registry.selectors import calendar
from reporting.webhooks.models import Destination
from tests.custody.access.doors import mailed_link
from tests.world import PASSWORD, signed_in


@pytest.fixture
def platform(db):
    return signed_in(User.objects.create_superuser("root"))


def page(model, name, *arguments):
    return reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_{name}", args=arguments)


def test_the_admin_opens_the_platforms_own_records_and_no_fund(house, platform):
    jobs.request("anything", 1)
    Job.objects.update(error="a fund's secret")
    job = Job.objects.get()
    closure = Closure.objects.create(date=date(2024, 3, 6), reason="台风")
    things = [house.custodian, house.maker, job, closure, CalendarYear.objects.create(year=2027)]
    things.append(Destination.objects.create(organisation=house.manager, url="https://hooks.example.com/"))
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


def test_no_page_or_form_of_the_admin_reads_or_writes_books_approvals_or_the_archive(running, platform):
    guarded = [model for app in ("books", "archive", "valuation") for model in apps.get_app_config(app).get_models()]
    guarded += [apps.get_model("access.Approval"), Event]
    for model in guarded:
        for ending in ("", "add/", "1/change/", "1/delete/"):
            assert platform.post(f"/admin/{model._meta.app_label}/{model._meta.model_name}/{ending}").status_code == 404

    jobs.request("dayend", running.book.pk)
    things = [running.custodian, running.maker, Job.objects.first(), Closure.objects.create(date=date(2099, 1, 5))]
    form = {"name": "改名", "is_active": "on", "date": "2024-03-05", "reason": "台风", "year": 2098, "post": "yes"}
    queries = []
    with connection.execute_wrapper(lambda run, sql, *rest: queries.append(str(sql)) or run(sql, *rest)):
        for thing in (*things, CalendarYear.objects.create(year=2099)):
            chosen = {"action": "delete_selected", "_selected_action": thing.pk, "post": "yes"}
            platform.post(page(thing, "changelist"), chosen)
            for address in (page(thing, "add"), page(thing, "change", thing.pk), page(thing, "delete", thing.pk)):
                assert platform.get(address).status_code in (200, 403)
                platform.post(address, form)
    sql = "\n".join(queries)
    written = set(re.findall(r'(?:INSERT INTO|UPDATE|DELETE FROM) "?([a-z_]+)', sql))
    own = {type(thing)._meta.db_table for thing in things} | {CalendarYear._meta.db_table}
    assert written - {"django_session"} == own | {"django_admin_log", "audit_head", "audit_event"}
    assert [model for model in guarded[:-1] if f'"{model._meta.db_table}"' in sql] == []


def test_the_front_page_leads_from_nothing_to_two_invited_administrators(platform):
    def chores():
        return {str(each.text): each.address for each in platform.get("/admin/").context["chores"]}

    platform.post(chores()["Add the first custodian."], {"name": "丙银行", "side": "custodian"})
    bank = Organisation.objects.get()

    def invite(count, name, email):
        address = chores()[f"Invite a staff administrator for 丙银行, which has {count} of two."]
        return platform.post(address, {"organisation": bank.pk, "username": name, "email": email})

    assert "or a first password" in invite(0, "one", "").text
    invite(0, "one", "one@example.com")
    assert "needs their own" in invite(1, "two", "ONE@example.com").text
    assert "already exists" in invite(1, "ONE", "two@example.com").text
    invite(1, "two", "two@example.com")
    assert [text for text in chores() if "丙银行" in text] == []
    assert [user.check_password("") for user in bank.staff.all()] == [False, False]
    assert "Invitation not sent yet" in platform.get(page(User, "changelist")).text
    assert signed_in(None).get(mailed_link("two@example.com")).status_code == 200


def test_the_platform_mends_an_invitations_address_and_nobody_elses(house, platform):
    platform.post(page(User, "add"), {"organisation": house.custodian.pk, "username": "one", "email": "no@example.com"})
    astray = mailed_link("no@example.com")
    for user in (User.objects.get(username="one"), house.maker, house.staff(Role.STAFF_ADMIN)):
        platform.post(page(User, "change", user.pk), {"email": f"{user.username}@example.com", "is_active": "on"})
    assert list(User.objects.exclude(email="").values_list("email", flat=True)) == ["one@example.com"]
    assert [signed_in(None).get(link).status_code for link in (astray, mailed_link("one@example.com"))] == [410, 200]


@pytest.mark.parametrize(("today", "is_asked"), [("2026-11-30", False), ("2026-12-01", True), ("2027-03-01", True)])
def test_the_front_page_asks_for_the_next_years_calendar(db, today, is_asked):
    with time_machine.travel(f"{today} 10:00+08:00"):
        platform = signed_in(User.objects.create_superuser("root"))
        assert ("closures of 2027" in platform.get("/admin/").text) == is_asked
        CalendarYear.objects.create(year=2027)
        assert "closures of 2027" not in platform.get("/admin/").text


def test_the_operators_commands_for_accounts_are_in_the_trail(house, monkeypatch):
    call_command("createsuperuser", "--no-input", "--username=root", "--email=root@example.com", verbosity=0)
    tokens.issue(house.maker)
    monkeypatch.setattr("getpass.getpass", lambda prompt: "set-by-the-operator")
    call_command("changepassword", house.maker.username)
    house.maker.refresh_from_db()
    assert house.maker.must_change_password and not house.maker.tokens.exists()
    told = Event.objects.filter(actor="operator", name__in=["user.created", "staff.password_changed"])
    assert told.count() == 2
