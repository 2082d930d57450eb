from typing import Any

from custody.access.models import Organisation
from custody.core.messages import Problem, msg, refuse_any
from custody.runtime.commands import CustodyCommand
from funds.intake.folders import Folder
from reporting.dayend import inboxes


class Command(CustodyCommand):
    help = "Name each organisation's watched folder, and take in what stands in it now. Needs no worker."

    def handle(self, *args: Any, **options: Any) -> None:
        results: list[dict[str, Any]] = []
        problems: list[Problem] = []
        for organisation in Organisation.objects.order_by("pk"):
            taken, folder = inboxes.take_in(organisation, at_once=True), str(Folder(organisation).path)
            refused = sum(bool(each.problems) for each in taken)
            counts = {"loaded": len(taken) - refused, "refused": refused}
            place = {"organisation": organisation.name, "folder": folder}
            self.say(msg("{organisation}: {folder}, {loaded} loaded, {refused} refused.", **place, **counts))
            results.append(place | counts)
            problems += (problem for each in taken for problem in each.problems)
        self.answer({"inboxes": results, "problems": [p.rendered() | {"file": p.file} for p in problems]})
        refuse_any(problems)
