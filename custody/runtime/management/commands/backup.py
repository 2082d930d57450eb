from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from custody.access.actors import System
from custody.core.messages import msg, refuse_any
from custody.runtime.backup import making
from custody.runtime.commands import CustodyCommand


class Command(CustodyCommand):
    help = "Write one consistent copy of the database, the archive and the keys. Work may go on meanwhile."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument(
            "--despite-damage", action="store_true", help="write it even if archived files are damaged or missing"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        path = options["file"]
        made = making.make(System.OPERATOR, path, despite_damage=options["despite_damage"], tell=self.say)
        facts = {name: value for name, value in made._asdict().items() if name != "damage"}
        self.answer({"file": str(path), **facts, "problems": [{"message": str(each)} for each in made.damage]})
        self.say(msg("Wrote {file}. It holds the keys: guard it as you guard them.", file=path))
        refuse_any(made.damage)
