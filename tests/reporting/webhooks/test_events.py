"""Who is told of what."""

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from accounts.valuation import signoff
from custody.access import leavers
from custody.audit import names
from custody.core.messages import Refusal
from custody.runtime import jobs
from funds.registry import services as registry
from reporting.supervision.models import Case
from reporting.webhooks import outbox, selectors, services
from reporting.webhooks.kinds import BY_EVENT, KINDS
from reporting.webhooks.models import Delivery
from tests.accounts.payments.desk import Desk
from tests.custody.api.program import program
from tests.custody.api.test_schema import mismatches, served
from tests.reporting.supervision.desk import Desk as Watch
from tests.reporting.webhooks.receiver import listening
from tests.steps import done, take
from tests.world import OPERATOR, House, run_jobs


def heard(receiver):
    run_jobs()
    run_jobs()  # what the first jobs gave rise to
    return receiver.told()


def of(messages, kind, member):
    return [each["data"][member] for each in messages if each["type"] == kind]


def test_every_event_that_is_followed_exists():
    assert BY_EVENT.keys() - names._names.keys() == set()


def test_a_manager_hears_its_whole_day_as_the_api_and_the_schema_give_it(running, receiver):
    desk, user = Desk(running), running.staff("fund_accountant", "signer", at=running.manager)
    run_jobs()
    receiver.subscribe(user, *KINDS)
    running.load(running.table("2024-03-08"), user)
    with pytest.raises(Refusal):
        running.load("不是表格", user)
    running.approve(signoff.request(running.maker, running.review("2024-03-08").comparison, "confirmed"))
    instruction, case = desk.send("100"), Watch(running).raise_case()
    told, schema, client = heard(receiver), served(), program(user)
    assert {each["type"] for each in told} == KINDS.keys()
    assert (of(told, "review.compared", "verdict"), of(told, "review.signed", "sign_off")) == (
        ["agreed"],
        ["confirmed"],
    )
    assert (set(of(told, "instruction.changed", "id")), of(told, "case.changed", "id")) == ({instruction.pk}, [case])
    assert "nav_confirmation" in of(told, "document.filed", "category")
    assert set(of(told, "approval.changed", "action")) == {"funds.send_instruction"}  # none of the custodian's
    for each in told:
        described = schema["webhooks"][each["type"]]["post"]["requestBody"]["content"]["application/json"]["schema"]
        assert mismatches(schema, described, each) == []
        assert client.get(each["url"], headers={"Host": "localhost"}).status_code == 200
    listed = done(client.get("/api/v1/webhook-deliveries/?status=delivered"))
    assert mismatches(schema, {"$ref": "#/components/schemas/WebhookDeliveryPage"}, listed) == []
    assert {each["id"] for each in listed["results"]} == {each["id"] for each in told}
    assert done(program(running.sender).get("/api/v1/webhook-deliveries/"))["count"] == 0


def test_nobody_hears_what_they_may_not_read(running, receiver):
    other, watch = House("970002", "丙银行", "丁基金"), Watch(running)
    rival = House("970003", manager="戊基金")  # at the same custodian
    run_jobs()
    strangers = [other.maker, other.sender, rival.sender, rival.maker, running.staff("fund_accountant", granted=False)]
    for user in strangers:
        receiver.subscribe(user, *selectors.kinds(user))
    with listening() as managers:
        managers.subscribe(watch.compliance, "document.filed", "case.changed", "approval.changed")
        note = {"category": "correspondence", "file": ("备忘.txt", b"x"), "day": "2024-03-01", "audience": "custodian"}
        done(take(running.maker, "funds", running.code, "file_document", **note))
        pk = watch.raise_case()
        Case.objects.filter(pk=pk).update(noticed_on=None)  # as a breach is, from its finding until its notice
        running.send_table("2024-03-08", "price")
        told = heard(managers)
    assert {each["type"] for each in told} == {"document.filed"}
    assert "correspondence" not in of(told, "document.filed", "category")
    assert (receiver.connections, Delivery.objects.filter(subscription__user__in=strangers).count()) == (0, 0)
    assert Delivery.objects.count() == len(told)


def test_access_is_judged_again_at_every_try(running, receiver):
    receiver.subscribe(running.sender, "review.compared")
    receiver.status = 503
    running.send_table("2024-03-08")
    assert len(heard(receiver)) == 1
    registry.set_grants(OPERATOR, running.sender, [])
    services.send_again(running.sender, Delivery.objects.get().subscription_id)
    assert heard(receiver) == []
    assert Delivery.objects.values_list("status", "cause").get() == ("failed", "access")


def test_a_leavers_webhook_stays_ended_when_they_return(running, receiver):
    user = running.staff("signer", at=running.manager)
    receiver.subscribe(user, "review.compared")
    running.send_table("2024-03-07")
    leavers.leave(running.staff("staff_admin", at=running.manager), user)
    type(user).objects.filter(pk=user.pk).update(is_active=True, roles=["signer"])
    registry.set_grants(OPERATOR, user, [running.fund])
    running.send_table("2024-03-08")
    assert heard(receiver) == []
    assert not Delivery.objects.filter(status="waiting").exists()


def test_a_delivery_stands_or_falls_with_its_event(running, receiver):
    receiver.subscribe(running.sender, "review.compared")

    def stored():
        return Delivery.objects.count(), jobs.pending().filter(kind=outbox.JOB).count()

    with transaction.atomic():
        running.send_table("2024-03-08")
        assert stored() == (1, 1)
        transaction.set_rollback(True)
    assert (stored(), receiver.connections) == ((0, 0), 0)


def test_events_that_wait_together_are_sent_as_one_with_the_latest_state(running, receiver):
    receiver.subscribe(running.sender, "review.compared")
    running.send_table("2024-03-08", "price")
    running.send_table("2024-03-08")
    running.send_table("2024-03-07")
    told = [(each["data"]["date"], each["data"]["version"]) for each in heard(receiver)]
    assert told == [("2024-03-08", 2), ("2024-03-07", 1)]


def test_an_event_that_nobody_wants_costs_one_query_at_most(house, receiver):
    receiver.subscribe(house.sender, "file.loaded")
    for event, most in (("day.closed", 0), ("review.compared", 1)):
        with CaptureQueriesContext(connection) as asked:
            outbox.hear(event, house.mandate.scope, {})
        assert len(asked) == most
