"""A manager's webhook that follows one payment, to a receiver that this module serves while the payment is made."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from socketserver import TCPServer

from django.conf import settings
from django.db import transaction

from custody.access.actors import System
from custody.access.models import User
from custody.audit import trail
from funds.registry import selectors as funds
from funds.registry import services as registry
from reporting.demo import cast, payments
from reporting.webhooks import sending, services
from reporting.webhooks.models import Destination, Subscription

_FUND, _HOST = cast.FUNDS[2], "127.0.0.1"


def play(_: int) -> None:
    payments.play(0)  # the notice of authorisation
    _follow_a_payment()


@transaction.atomic
def _follow_a_payment() -> None:
    """The address is allowed only within this transaction, so no other process ever sends to it."""
    registry.lock_fund(mandate := funds.find_mandate(System.OPERATOR, _FUND.code))
    desk = payments.Desk(_FUND, mandate)
    if Subscription.objects.filter(user=desk.sender).exists():
        return
    with _receiver() as url:
        destination = Destination(organisation=desk.sender.employer, url=url, networks=f"{_HOST}/32")
        _save(destination, "destination.created")
        subscription, _ = services.subscribe(desk.sender, destination, ["instruction.changed"], settings.LANGUAGE_CODE)
        services.ping(desk.sender, subscription.pk)
        instruction = desk.send(**payments.expense("样例证券报社", 5, "12000", "信息披露费"))
        _deliver(subscription)
        desk.pay(instruction, charged_to="6605", note="已核对合同与发票。")
        _deliver(subscription)
        destination.is_allowed = False
        _save(destination, "destination.changed")


def _save(destination: Destination, event: str) -> None:
    """As the platform administrator does in the admin."""
    destination.full_clean()
    destination.save()
    administrator = User.objects.get(username=cast.PLATFORM_ADMINISTRATOR)
    values = {"networks": destination.networks, "is_allowed": str(destination.is_allowed)}
    trail.record(administrator, event, trail.PLATFORM, subject=str(destination), values=values)


def _deliver(subscription: Subscription) -> None:
    for pk in sending.waiting().filter(subscription=subscription).order_by("pk").values_list("pk", flat=True):
        sending.run_job(pk)


class _Receiver(BaseHTTPRequestHandler):
    timeout = 5

    def do_POST(self) -> None:
        self.rfile.read(int(self.headers["Content-Length"]))
        self.send_response_only(HTTPStatus.NO_CONTENT)
        self.end_headers()


@contextmanager
def _receiver() -> Iterator[str]:
    """Gives its address, on a free port of this machine."""
    with TCPServer((_HOST, 0), _Receiver) as server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield f"http://{_HOST}:{server.server_address[1]}/sample-receiver"
        finally:
            server.shutdown()
