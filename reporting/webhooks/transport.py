"""One POST, to the very IP address that was judged. It follows no redirect, uses no proxy and reads no body."""

import socket
import ssl
import threading
import time
from collections.abc import Mapping
from contextlib import ExitStack, closing, suppress
from http.client import HTTPConnection, HTTPException

from reporting.webhooks.addresses import Target
from reporting.webhooks.models import Delivery

Cause = Delivery.Cause
#: For the whole exchange, however slowly the receiver trickles its answer.
SECONDS = 10.0


class Unsent(Exception):
    def __init__(self, cause: Delivery.Cause) -> None:
        self.cause = cause


def post(target: Target, headers: Mapping[str, str], body: bytes) -> int:
    """Gives the answer's status."""
    found, end = _resolve(target), time.monotonic() + SECONDS
    try:
        with ExitStack() as stack:
            line = stack.enter_context(_connect(found, target.port, end))
            alarm = threading.Timer(end - time.monotonic(), _cut, [stack.enter_context(line.dup())])
            alarm.start()
            stack.callback(alarm.cancel)
            if target.is_secure:
                line = stack.enter_context(ssl.create_default_context().wrap_socket(line, server_hostname=target.host))
            connection = HTTPConnection(target.host, target.port)
            connection.sock = line
            connection.request("POST", target.path, body, {**headers, "Host": target.authority, "Connection": "close"})
            return stack.enter_context(closing(connection.getresponse())).status
    except ssl.SSLCertVerificationError:
        raise Unsent(Cause.CERTIFICATE) from None
    except (OSError, HTTPException):
        raise Unsent(Cause.CONNECTION) from None


def _resolve(target: Target) -> list[str]:
    try:
        found = [str(each[4][0]) for each in socket.getaddrinfo(target.host, target.port, type=socket.SOCK_STREAM)]
    except (OSError, UnicodeError):
        raise Unsent(Cause.NAME) from None
    if permitted := list(filter(target.permits, found)):
        return permitted
    raise Unsent(Cause.ADDRESS)


def _connect(found: list[str], port: int, end: float) -> socket.socket:
    for index, address in enumerate(found):
        with suppress(OSError):
            line = socket.create_connection((address, port), max(end - time.monotonic(), 0.01) / len(found[index:]))
            line.settimeout(SECONDS)
            return line
    raise Unsent(Cause.CONNECTION)


def _cut(line: socket.socket) -> None:
    with suppress(OSError):
        line.shutdown(socket.SHUT_RDWR)
