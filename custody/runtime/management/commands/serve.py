import os
from typing import Any

from django.conf import settings
from django.core.management import CommandParser

from custody.access import demonstration
from custody.core.messages import msg
from custody.runtime import serving
from custody.runtime.commands import CustodyCommand


class Command(CustodyCommand):
    help = "Run the portal, a Celery worker and the scheduler."
    #: What `--json` gives beside the address.
    facts: dict[str, object] = {}

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *args: Any, **options: Any) -> None:
        if demonstration.is_this():
            demonstration.require_loopback(options["host"])
        if demonstration.is_this() or all(map(demonstration.is_loopback, settings.ALLOWED_HOSTS)):
            os.environ.setdefault("CUSTODY_HTTPS", "false")  # for the portal's process, which only this machine reaches
        elif settings.HTTPS and "CUSTODY_HTTPS" not in os.environ:
            self.warn(msg("The portal expects a TLS proxy in front. For plain HTTP, set CUSTODY_HTTPS=false."))
        serving.serve(options["host"], options["port"], self.announce)

    def announce(self, address: str) -> None:
        self.answer({"address": address} | self.facts)
        self.say(msg("The portal is at {address} (Ctrl-C stops it).", address=address))
        self.stdout.flush()
