"""A mail server on loopback, which is down until it is started."""

import socket
from email import message_from_bytes
from typing import Self

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import SMTP, Envelope, Session

from faults import expect
from funds.duties.models import Mail


class Mailbox:
    def __init__(self) -> None:
        self._port = socket.socket()  # bound but not listening: it refuses connections, and nothing else can take it
        self._port.bind(("127.0.0.1", 0))
        host, port = self._port.getsockname()
        self.url = f"smtp://{host}:{port}"
        self._server = Controller(self, host, port, ready_timeout=60, server_hostname="localhost")
        self._is_up = False
        self.received: list[str] = []
        #: With this many received, it drops the connection in the middle of the next.
        self.breaks_at: int | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._port.close()
        if self._is_up:
            self._server.stop()

    def start(self) -> None:
        self._port.close()
        self._server.start()
        self._is_up = True

    async def handle_DATA(self, server: SMTP, session: Session, envelope: Envelope) -> str:
        if len(self.received) == self.breaks_at:
            assert server.transport
            server.transport.close()
            return "421 Going down"
        self.received.append(message_from_bytes(envelope.original_content or b"")["Message-ID"])
        return "250 OK"

    def expect_each_once(self) -> int:
        sent, different = Mail.objects.exclude(sent_at=None).count(), len(set(self.received))
        counts = f"{sent} mails are recorded as sent; {len(self.received)} arrived, {different} of them different"
        expect(0 < sent == different == len(self.received), counts)
        return sent
