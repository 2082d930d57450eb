"""Four eyes, shown on the request to add an open period."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date
from threading import Barrier

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, connection, transaction
from django.utils import translation

from custody.access import approvals
from custody.access.models import Approval, User
from custody.access.roles import Role
from custody.audit.models import Event
from custody.core.messages import Refusal
from funds.registry import services as registry
from funds.registry.models import OpenPeriod
from funds.registry.workflows import FUNDS
from tests.world import OPERATOR, House


def ask(house, maker=None):
    maker = maker or house.staff(Role.ACCOUNT_OFFICER)
    return FUNDS.take(maker, "add_open_period", house.mandate, {"first": date(2025, 3, 3), "last": date(2025, 3, 7)})


@pytest.fixture
def asked(house):
    return ask(house)


@pytest.fixture
def second(house):
    return house.staff(Role.ACCOUNT_OFFICER)


@pytest.mark.parametrize(("makers", "checkers"), [("en", "zh-hans"), ("zh-hans", "en")])
def test_the_checker_need_not_read_in_the_makers_language(house, second, monkeypatch, makers, checkers):
    monkeypatch.setattr(FUNDS, "label", lambda mandate: translation.gettext("Unit NAV"))  # as a report's title is
    with translation.override(makers):
        asked = ask(house)
    with translation.override(checkers):
        house.approve(asked, second)
    assert OpenPeriod.objects.count() == 1


def test_a_request_takes_effect_once_when_a_second_person_approves(house, asked, second):
    assert not OpenPeriod.objects.exists()
    assert [approvals.awaiting(user).count() for user in (asked.maker, second, house.maker)] == [0, 1, 0]
    with pytest.raises(Refusal, match="already awaiting approval"):
        ask(house, second)
    house.approve(asked, second)
    with pytest.raises(Refusal, match="already been decided"):
        house.approve(asked, second)
    assert OpenPeriod.objects.count() == 1
    assert Event.objects.get(name="approval.approved").actor == f"user:{second.username}"


def test_the_service_refuses_the_maker_as_checker(house, asked):
    with pytest.raises(Refusal, match="A second person must decide"):
        house.approve(asked, asked.maker)


@pytest.mark.external
def test_the_database_refuses_the_maker_as_checker_no_checker_and_a_changed_request(asked):
    for change, guard in [
        ({"decision": "approved", "checker": asked.maker}, "maker_is_not_checker"),
        ({"decision": "approved"}, "approved_by_a_checker"),
        ({"payload": {}}, "append-only"),
    ]:
        with pytest.raises(IntegrityError, match=guard), transaction.atomic():
            Approval.objects.update(**change)


def test_approval_is_bound_to_what_both_saw(house, asked, second):
    with pytest.raises(Refusal, match="Things have changed"):
        approvals.approve(second, asked, "0" * 64)
    house.fund.name = "另一只基金"
    house.fund.save()
    with pytest.raises(Refusal, match="Things have changed"):
        house.approve(asked, second)
    assert not OpenPeriod.objects.exists()


@pytest.mark.parametrize("loss", [{"roles": []}, {"is_active": False}, None])
def test_a_request_lapses_with_its_makers_role_account_or_grant(house, asked, second, loss):
    if loss:
        User.objects.filter(pk=asked.maker_id).update(**loss)
    else:
        registry.set_grants(OPERATOR, asked.maker, [])
    with pytest.raises(Refusal, match="no longer has the right"):
        house.approve(asked, second)
    approvals.send_back(second, asked, "has left")


def test_nobody_without_the_role_the_grant_and_the_tenancy_takes_part_not_even_a_superuser(house, asked):
    for user in (
        house.maker,
        house.staff(Role.ACCOUNT_OFFICER, granted=False),
        house.staff(Role.ACCOUNT_OFFICER, at=house.manager),
        House("970002", custodian="丙银行").staff(Role.ACCOUNT_OFFICER),
        User.objects.create_superuser("root", roles=[Role.ACCOUNT_OFFICER]),
    ):
        assert not approvals.visible(user).exists()
        with pytest.raises(PermissionDenied):
            house.approve(asked, user)
        with pytest.raises(PermissionDenied):
            ask(house, user)


def test_the_database_refuses_a_superuser_among_a_tenants_staff(second):
    with pytest.raises(IntegrityError, match="platform_or_tenant"):
        User.objects.update(is_superuser=True)


def test_sending_back_needs_a_reason_and_is_final(house, asked, second):
    with pytest.raises(Refusal, match="Say why"):
        approvals.send_back(second, asked, " ")
    approvals.send_back(second, asked, "wrong week")
    with pytest.raises(Refusal, match="already been decided"):
        house.approve(asked, second)
    with pytest.raises(IntegrityError, match="set once"), transaction.atomic():
        Approval.objects.update(decision="approved")
    assert ask(house, asked.maker) != asked


def test_only_the_maker_withdraws(house, asked, second):
    with pytest.raises(PermissionDenied):
        approvals.withdraw(second, asked)
    approvals.withdraw(asked.maker, asked)
    with pytest.raises(Refusal, match="already been decided"):
        house.approve(asked, second)
    assert list(approvals.verify()) == []


@pytest.mark.parametrize("change", ["payload = '{}'", "checker_id = (SELECT max(id) FROM access_user)", None])
def test_verify_names_a_request_that_was_rewritten_or_removed(house, asked, second, change):
    house.approve(asked, second)
    house.staff(Role.ACCOUNT_OFFICER)
    assert list(approvals.verify()) == []
    connection.check_constraints()
    with connection.cursor() as cursor:
        cursor.execute("ALTER TABLE access_approval DISABLE TRIGGER keep_rows")
        if not change:
            cursor.execute("ALTER TABLE workflows_taken DISABLE TRIGGER keep_rows")
            cursor.execute("DELETE FROM workflows_taken")
        cursor.execute(f"UPDATE access_approval SET {change}" if change else "DELETE FROM access_approval")
    assert [str(found) for found in approvals.verify()] == [f"Request {asked.pk} is not the one in the audit trail."]


@pytest.mark.external
def test_two_checkers_at_once_carry_a_request_out_once(transactional_db):
    house, together = House(), Barrier(2)
    asked = ask(house)

    def approve(checker):
        try:
            together.wait(30)
            return house.approve(asked, checker).decision
        except Refusal:
            return "refused"
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        results = pool.map(approve, [house.staff(Role.ACCOUNT_OFFICER) for _ in range(2)])
    assert sorted(results) == ["approved", "refused"]
    assert OpenPeriod.objects.count() == 1
