from typing import Any

from custody.core.messages import Message, msg, refuse_any
from custody.runtime import verification
from custody.runtime.commands import CustodyCommand


class Command(CustodyCommand):
    help = "Prove the books, the audit trail and the archive intact, or name what is not."

    def handle(self, *args: Any, **options: Any) -> None:
        self.report(verification.verify())

    def report(self, found: dict[str, list[Message]], **facts: object) -> None:
        problems = [{"part": part, "message": str(message)} for part, damage in found.items() for message in damage]
        self.answer(facts | {"intact": not problems, "checked": list(found), "problems": problems})
        for part, damage in found.items():
            self.say(msg("{part}: damaged", part=part) if damage else msg("{part}: intact", part=part))
        refuse_any(message for damage in found.values() for message in damage)
