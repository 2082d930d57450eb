from typing import Any

from django.core.management import CommandParser

from custody.access.actors import System
from custody.core.messages import Refusal, msg
from custody.runtime import home, rotation
from custody.runtime.commands import CustodyCommand

_KINDS = {"master": msg("Master key"), "secret": msg("Session key")}
_STATUSES = {
    "current": msg("In use"),
    "earlier": msg("Replaced, not yet retired"),
    "retired": msg("Retired"),
    "missing": msg("Missing on this machine"),
}


class Command(CustodyCommand):
    help = "List the keys, rotate one, or retire those that a rotation replaced."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("action", nargs="?", default="list", choices=["list", "rotate", "retire"])
        parser.add_argument("kind", nargs="?", default="master", choices=list(_KINDS))

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            if options["action"] == "rotate":
                self._rotate(options["kind"])
            elif options["action"] == "retire":
                self._retire(options["kind"])
        except OSError as error:
            cause = msg("The file cannot be written: {cause}", cause=error.strerror)
            raise Refusal(cause).in_file(str(home.keys_folder())) from None
        listed = rotation.listing()
        self.answer([each._asdict() for each in listed])
        self.tabulate(
            [msg("Key"), msg("Fingerprint"), msg("Status"), msg("Keys wrapped")],
            [(_KINDS[each.kind], each.id, _STATUSES[each.status], each.wraps) for each in listed],
        )

    def _rotate(self, kind: str) -> None:
        if kind == "master":
            rotation.rotate_master(System.OPERATOR)
            self.say(msg("The master key is rotated. Keep a copy of the new one, then run: custody keys retire master"))
        else:
            rotation.rotate_secret(System.OPERATOR)
            self.say(msg("The session key is rotated. Restart the portal on every machine."))

    def _retire(self, kind: str) -> None:
        retired = (rotation.retire_master if kind == "master" else rotation.retire_secret)(System.OPERATOR)
        self.say(msg("Keys retired: {count}", count=len(retired)))
