"""A tenant's system, listening on loopback."""

import json
import re
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from reporting.webhooks import services
from reporting.webhooks.models import Destination

LOOPBACK = "127.0.0.1/32"


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.requests.append((self.path, self.headers, self.rfile.read(int(self.headers["Content-Length"]))))
        if self.server.trickles:
            with suppress(OSError):
                while not self.server.closing.wait(0.02):
                    self.wfile.write(b"H")
            return
        self.send_response(self.server.status)
        self.send_header("Location", self.server.location)
        self.end_headers()

    def log_message(self, *words):
        pass


class Receiver(ThreadingHTTPServer):
    status, location, trickles, connections = 204, "/", False, 0

    def __init__(self, tls=None):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.requests, self.closing = [], threading.Event()
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self.server_port}/hook?from=custody"
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)

    def get_request(self):
        self.connections += 1
        return super().get_request()

    def told(self):
        """The messages since this was last asked."""
        taken, self.requests = self.requests, []
        return [json.loads(body) for _, _, body in taken]

    def subscribe(self, user, *kinds, language="en"):
        """Gives the subscription and its secret."""
        allowed, _ = Destination.objects.get_or_create(organisation=user.employer, url=self.url, networks=LOOPBACK)
        return services.subscribe(user, allowed, kinds, language)


@contextmanager
def listening(tls=None):
    with Receiver(tls) as receiver:
        threading.Thread(target=receiver.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield receiver
        finally:
            receiver.closing.set()
            receiver.shutdown()


def is_genuine(secret, headers, body):
    """By the very code that the manual gives an integrator."""
    manual, defined = (Path(__file__).parents[3] / "docs/api.md").read_text(), {}
    exec(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], defined)
    return defined["is_genuine"](secret, headers, body)
