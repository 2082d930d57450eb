import re

import pytest

from custody.access.models import User
from custody.audit.models import Event
from custody.core.messages import Refusal
from reporting.webhooks import services
from reporting.webhooks.models import Delivery, Destination, Secret, Subscription
from tests.reporting.webhooks.receiver import LOOPBACK, is_genuine
from tests.world import run_jobs, signed_in

PAGE, ADMIN = "/webhooks/", "/admin/webhooks/destination/"


def test_the_platform_allows_an_address_and_cannot_move_it(house, receiver):
    admin = signed_in(User.objects.create_superuser("platform"))
    entered = {"organisation": house.manager.pk, "url": receiver.url, "is_allowed": "on"}
    assert "Plain http is for a private network" in admin.post(ADMIN + "add/", entered).text
    assert "Give networks such as" in admin.post(ADMIN + "add/", entered | {"networks": "here"}).text
    admin.post(ADMIN + "add/", entered | {"networks": LOOPBACK})
    admin.post(f"{ADMIN}{Destination.objects.get().pk}/change/", {"url": receiver.url + "2", "networks": LOOPBACK})
    assert Destination.objects.values_list("url", "is_allowed").get() == (receiver.url, False)
    assert Event.objects.filter(name__startswith="destination.", actor="user:platform").count() == 2


def test_staff_subscribe_test_send_again_and_stop(house, receiver):
    client = signed_in(house.sender)
    assert "Ask the platform administrator" in client.get(PAGE).text
    allowed = Destination.objects.create(organisation=house.manager, url=receiver.url, networks=LOOPBACK)
    form = {"action": "subscribe", "destination": allowed.pk, "kinds": ["review.signed"], "language": "en"}
    secret = re.search(r"whsec_[^<]+", client.post(PAGE, form).text)[0]
    own = {"subscription": Subscription.objects.get().pk}
    client.post(PAGE, own | {"action": "ping"})
    run_jobs()
    client.post(PAGE, {"delivery": Delivery.objects.get().pk})
    run_jobs()
    assert [is_genuine(secret, *request[1:]) for request in receiver.requests] == [True, True]
    shown = client.get(PAGE).text
    assert "whsec_" not in shown and str(Delivery.objects.get().key) in shown
    assert "Nothing was found" in client.get(PAGE + "?status=failed").text
    client.post(PAGE, own | {"action": "ping"})
    client.post(PAGE, own | {"action": "end"})
    run_jobs()
    assert (receiver.connections, Secret.objects.count()) == (2, 0)
    assert "This subscription has ended" in client.post(PAGE, {"delivery": Delivery.objects.earliest("pk").pk}).text


def test_a_subscription_is_its_owners_alone(house, receiver):
    subscription, _ = receiver.subscribe(house.sender, "file.loaded")
    services.ping(house.sender, subscription.pk)
    run_jobs()
    for user in (house.staff("signer", at=house.manager), house.maker):
        client = signed_in(user)
        tries = [{"subscription": subscription.pk, "action": each} for each in ("renew", "end", "ping", "again")]
        tries += [{"delivery": Delivery.objects.get().pk}, {"delivery": "x"}]
        assert {client.post(PAGE, each).status_code for each in tries} == {404}
        assert str(Delivery.objects.get().key) not in client.get(PAGE).text
    assert receiver.url not in signed_in(house.maker).get(PAGE).text


def test_only_the_organisations_addresses_and_the_users_events_can_be_chosen(house, receiver, monkeypatch):
    allowed = receiver.subscribe(house.sender, "file.loaded")[0].destination
    with pytest.raises(Refusal, match="has not allowed this address"):
        services.subscribe(house.maker, allowed, ["file.loaded"], "en")
    with pytest.raises(Refusal, match="that your roles may read"):
        services.subscribe(house.sender, allowed, ["case.changed"], "en")
    monkeypatch.setattr(services, "MOST", 1)
    with pytest.raises(Refusal, match="which is the most"):
        services.subscribe(house.sender, allowed, ["file.loaded"], "en")
    assert (Subscription.objects.count(), receiver.connections) == (1, 0)
