from typing import Any

from django.core.management import CommandParser

from custody.access import demonstration
from custody.access.roles import ROLE_NAMES
from custody.core.messages import msg
from custody.runtime import home
from custody.runtime.management.commands import serve
from reporting.demo import builder, cast


class Command(serve.Command):
    help = "Build the demonstration in an empty home, then serve. A home that holds it already is just served."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--no-serve", action="store_true")

    def handle(self, *args: Any, **options: Any) -> None:
        demonstration.require_loopback(options["host"])
        password, outbox = home.ensure_key("demo")[:12], home.path() / "sample-files"
        if not builder.is_built():
            builder.build(password, outbox, lambda fund: self.say(msg("Building {fund} …", fund=fund)))
        people = [(person.username, ROLE_NAMES[person.role], person.organisation) for person in cast.STAFF]
        people.append((cast.PLATFORM_ADMINISTRATOR, msg("Platform administration"), ""))
        self.say("")
        self.tabulate([msg("Sign-in name"), msg("Roles"), msg("Organisation")], [p for p in people if p[0][-1] != "2"])
        self.say(msg("For four eyes, add 2 to a name for a colleague in the same role. A maker's is the checker."))
        self.say(msg("Password for all: {password}", password=password))
        self.say(msg("A manager's table to upload is in {folder}", folder=outbox))
        self.facts = {
            "sign_ins": [
                {"username": u, "password": password, "role": str(r), "organisation": o} for u, r, o in people
            ],
            "sample_files": str(outbox),
        }
        if options["no_serve"]:
            self.answer(self.facts)
        else:
            super().handle(*args, **options)
