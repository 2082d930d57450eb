"""Signatures, retries and addresses. Every receiver is one that the test starts on loopback."""

import shutil
import socket
import ssl
from base64 import b64decode
from datetime import timedelta

import pytest
import time_machine
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from django.utils import timezone

from custody.audit.models import Event
from custody.core.messages import Refusal
from custody.runtime import home, jobs, rotation
from funds.duties.models import Notice
from reporting.webhooks import addresses, outbox, sending, services, transport
from reporting.webhooks.models import Delivery, Destination, Secret
from tests.reporting.webhooks.receiver import LOOPBACK, is_genuine, listening
from tests.world import OPERATOR


def work():
    sending.sweep()
    for job in jobs.pending().filter(kind=outbox.JOB).order_by("pk"):
        jobs.run(job.pk)
    assert not jobs.pending().filter(kind=outbox.JOB, failures__gt=0).values_list("error").first()


def ping(subscription):
    services.ping(subscription.user, subscription.pk)
    work()
    return Delivery.objects.latest("pk")


def later(**span):
    return time_machine.travel(timezone.now() + timedelta(**span))


@pytest.fixture
def subscription(house, receiver):
    made, receiver.secret = receiver.subscribe(house.sender, "file.loaded")
    return made


def test_a_message_is_signed_as_the_manual_says(subscription, receiver):
    delivery = ping(subscription)
    ((path, headers, body),) = receiver.requests
    assert (path, headers["Webhook-Id"], delivery.status) == ("/hook?from=custody", str(delivery.key), "delivered")
    assert is_genuine(receiver.secret, headers, body)
    assert not is_genuine(receiver.secret, headers, body + b" ")
    with later(minutes=6):
        assert not is_genuine(receiver.secret, headers, body)
    renewed = services.renew_secret(subscription.user, subscription.pk)
    ping(subscription)
    assert [is_genuine(each, *receiver.requests[-1][1:]) for each in (receiver.secret, renewed)] == [False, True]


def test_the_secret_is_sealed_and_outlives_the_master_key(house, receiver, tmp_path, monkeypatch):
    shutil.copytree(home.keys_folder(), tmp_path / "home" / home.keys_folder().name)
    monkeypatch.setenv("CUSTODY_HOME", str(tmp_path / "home"))
    subscription, secret = receiver.subscribe(house.sender, "file.loaded")
    before = Secret.objects.get()
    assert b64decode(secret[6:]) not in bytes(before.wrapped_key)
    assert secret[6:] not in str(list(Event.objects.values_list("data")))
    rotation.rotate_master(OPERATOR)
    (home.keys_folder() / f"master-{before.master_id}.key").unlink()
    ping(subscription)
    assert is_genuine(secret, *receiver.requests[0][1:])
    Secret.objects.update(wrapped_key=before.wrapped_key)
    assert (ping(subscription).cause, receiver.connections) == ("secret", 1)


def test_a_failure_is_tried_again_ever_more_slowly_with_the_same_id(subscription, receiver):
    receiver.status = 500
    delivery = ping(subscription)
    assert (delivery.status, delivery.answer, delivery.cause) == ("waiting", 500, "answer")
    waits = []
    for _ in range(12):
        waits.append((delivery.next_try - delivery.tried_at).total_seconds())
        with time_machine.travel(delivery.next_try - timedelta(seconds=5), tick=False):
            work()
        with time_machine.travel(delivery.next_try):
            work()
        delivery.refresh_from_db()
    assert waits == [30, 60, 120, 240, 480, 960, 1920, 3840, 7680, 15360, 21600, 21600]
    receiver.status = 200
    with time_machine.travel(delivery.next_try):
        work()
        assert is_genuine(receiver.secret, *receiver.requests[-1][1:])
    assert [each["id"] for each in receiver.told()] == [str(delivery.key)] * 14
    assert Delivery.objects.get().status == "delivered"


def test_a_dead_receiver_is_tried_once_however_much_waits(subscription, receiver):
    receiver.status = 503
    outbox.queue([subscription], "ping", [1, 2, 3, 4])
    work()
    assert receiver.connections == 1
    receiver.status = 200
    with later(seconds=31):
        work()
    assert (receiver.connections, sending.waiting().count()) == (5, 0)


def test_after_three_days_it_is_given_up_and_can_be_sent_again_until_it_is_forgotten(subscription, receiver):
    receiver.status = 410
    ping(subscription)
    with later(days=3, seconds=1):
        work()
        assert (Delivery.objects.get().status, receiver.connections) == ("failed", 1)
        assert Notice.objects.get(link="/webhooks/").scope == subscription.user.employer.scope
        receiver.status = 200
        assert services.send_again(subscription.user, subscription.pk) == 1
        work()
        sending.forget_old()
        assert Delivery.objects.get().status == "delivered"
    events = Event.objects.filter(name__startswith="webhook.").order_by("pk").values_list("name", flat=True)
    assert [name[8:] for name in events] == ["subscribed", "pinged", "given_up", "redelivered", "delivered"]
    with later(days=34):
        sending.forget_old()
    assert not Delivery.objects.exists()


def test_a_redirect_is_not_followed(subscription, receiver):
    with listening() as elsewhere:
        receiver.status, receiver.location = 307, elsewhere.url
        delivery = ping(subscription)
    assert (delivery.status, delivery.answer, elsewhere.connections) == ("waiting", 307, 0)


def test_an_answer_that_never_ends_is_cut_off(subscription, receiver, monkeypatch):
    monkeypatch.setattr(transport, "SECONDS", 0.5)
    receiver.trickles = True
    assert ping(subscription).cause == "connection"


def test_an_address_that_is_not_allowed_now_is_never_connected_to(house, subscription, receiver, monkeypatch):
    monkeypatch.setattr(socket, "create_connection", lambda *to: pytest.fail("a connection was tried"))
    secure = receiver.url.replace("http:", "https:")
    changes = [
        {"is_allowed": False},
        {"organisation": house.custodian},
        {"networks": "127.0.0.2/32"},
        {"networks": ""},
        {"networks": "", "url": secure},
        {"networks": "", "url": secure.replace("127.0.0.1", "localhost")},
    ]
    for change in changes:
        allowed = {"is_allowed": True, "organisation": house.manager, "networks": LOOPBACK, "url": receiver.url}
        Destination.objects.update(**allowed | change)
        assert (change, ping(subscription).cause) == (change, "address")
    assert receiver.connections == 0


def test_a_name_is_resolved_once_and_its_certificate_must_be_trusted(house, tmp_path, monkeypatch):
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=localhost")
    span = (timezone.now() - timedelta(days=1), timezone.now() + timedelta(days=1))
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, *span)
    made = builder.add_extension(x509.SubjectAlternativeName([x509.DNSName("localhost")]), False).sign(
        key, hashes.SHA256()
    )
    pem, forms = tmp_path / "receiver.pem", (serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    pem.write_bytes(
        made.public_bytes(serialization.Encoding.PEM) + key.private_bytes(serialization.Encoding.PEM, *forms)
    )
    (tls := ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)).load_cert_chain(pem)
    resolve, asked = socket.getaddrinfo, []
    monkeypatch.setattr(socket, "getaddrinfo", lambda host, *a, **k: asked.append(host) or resolve(host, *a, **k))
    with listening(tls) as receiver:
        by_number, _ = receiver.subscribe(house.sender, "file.loaded")
        receiver.url = receiver.url.replace("127.0.0.1", "localhost")
        by_name, _ = receiver.subscribe(house.sender, "file.loaded")
        assert ping(by_name).cause == "certificate"
        monkeypatch.setenv("SSL_CERT_FILE", str(pem))
        asked.clear()
        assert (ping(by_name).status, asked.count("localhost")) == ("delivered", 1)
        assert ping(by_number).cause == "certificate"  # trusted, but for another name
    assert [headers["Host"] for _, headers, _ in receiver.requests] == [f"localhost:{receiver.server_port}"]


@pytest.mark.parametrize(
    ("scheme", "networks", "permitted", "refused"),
    [
        (
            "https",
            "",
            "1.2.3.4 2400::1",
            "10.0.0.1 127.0.0.1 ::1 ::ffff:10.0.0.1 100.64.0.1 fd00::1 2002:a00:1:: 0.0.0.0",
        ),
        ("https", "10.8.0.0/24, fd00::/8", "10.8.0.9 ::ffff:10.8.0.9 fd00::1", "10.8.1.9 1.2.3.4"),
        ("http", "0.0.0.0/0 ::/0", "10.0.0.1", "1.2.3.4 fe80::1 224.0.0.1 ::"),
    ],
)
def test_which_numbers_a_name_may_stand_for(scheme, networks, permitted, refused):
    """Arithmetic only: nothing is resolved or connected to."""
    target = addresses.parse(f"{scheme}://receiver.invalid/", networks)
    assert list(filter(target.permits, f"{permitted} {refused}".split())) == permitted.split()


@pytest.mark.parametrize(
    "url",
    [
        *("", "receiver.invalid", "ftp://receiver.invalid:21/", "https://", "https://a:b@receiver.invalid/"),
        *("https://receiver.invalid/#a", "https://receiver.invalid/a\r\nb", "https://receiver.invalid:0/"),
        *("https://receiver.invalid:99999/", "https://例.invalid/", "https://[::1/", "http://receiver.invalid/"),
    ],
)
def test_what_is_no_address_for_a_webhook(url):
    with pytest.raises(Refusal):
        addresses.parse(url, "")
