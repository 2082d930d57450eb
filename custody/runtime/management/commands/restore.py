from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from custody.access.actors import System
from custody.core.messages import msg
from custody.runtime.backup import restoring
from custody.runtime.management.commands import verify


class Command(verify.Command):
    help = "Restore a backup into an empty home, bring it up to this release, and verify it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, **options: Any) -> None:
        restored = restoring.restore(System.OPERATOR, options["file"], tell=self.say)
        for note in restored.notes:
            self.warn(note)
        self.say(msg("Restored the backup of {moment}.", moment=restored.made_at))
        self.report(restored.damage, file=str(options["file"]), id=restored.id, made_at=restored.made_at)
