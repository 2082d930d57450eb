from typing import Any

from django.core.management import CommandParser

from custody.access.actors import System
from custody.audit import anchors
from custody.core.messages import Refusal, msg, refuse_any
from custody.runtime.commands import CustodyCommand


class Command(CustodyCommand):
    help = "Write the heads of the audit chains outside the database now."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--accept", metavar="REASON", help="start afresh from chains that disagree with the anchor, and record why"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if (reason := options["accept"]) is not None and not reason.strip():
            raise Refusal(msg("The text is empty."))
        anchor, problems = anchors.start_afresh(System.OPERATOR, reason.strip()) if reason else anchors.advance()
        number, at, chains = (anchor.number, anchor.at, len(anchor.heads)) if anchor else (None, None, 0)
        self.answer({"number": number, "at": at, "chains": chains, "problems": list(map(str, problems))})
        self.say(msg("Audit chains anchored: {count}", count=chains))
        refuse_any(problems)
