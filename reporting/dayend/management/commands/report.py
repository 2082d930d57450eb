from datetime import date
from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from accounts.valuation import confirmation, selectors
from custody.access.actors import System
from custody.core.messages import Refusal, msg
from custody.formats.cells import as_date
from custody.runtime.commands import CustodyCommand
from funds.duties import calendar
from funds.registry.models import Mandate
from funds.registry.selectors import find_mandate
from reporting.periodic import issuing
from reporting.periodic.models import REPORTED, Report
from reporting.periodic.papers import drafting
from reporting.periodic.rules.periods import Span
from reporting.supervision import services as supervision

_EXAMPLES = {"nav-review": "2024-11-29", "monthly": "2024-11", "supervision": "2024Q3", "custodian": "2024H1, 2024"}


class Command(CustodyCommand):
    help = "Write a draft PDF."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=list(_EXAMPLES))
        parser.add_argument("--fund", required=True, metavar="CODE")
        parser.add_argument("--period", required=True, help="; ".join(f"{k}: {p}" for k, p in _EXAMPLES.items()))
        parser.add_argument("--out", required=True, type=Path, metavar="FILE", help="a periodic report may be .xlsx")

    def handle(self, *args: Any, **options: Any) -> None:
        kind, path, period = options["kind"], Path(options["out"]), self.period(options["kind"], options["period"])
        mandate = find_mandate(System.OPERATOR, options["fund"])
        if isinstance(period, Span):
            content = self.periodic(mandate, kind, period, as_excel=path.suffix.lower() == ".xlsx")
        else:
            content = confirmation.draft(selectors.review_on(System.OPERATOR, mandate, period))
        try:
            path.write_bytes(content)
        except OSError as error:
            raise Refusal(msg("The file cannot be written: {cause}", cause=error.strerror)).in_file(str(path)) from None
        self.answer({"file": str(path)})
        self.say(msg("Wrote {file}.", file=path))

    def period(self, kind: str, text: object) -> date | Span:
        """One of the wrong form is a wrong call."""
        try:
            if kind not in REPORTED:
                return as_date(str(text))
            if (span := Span.parse(str(text))).kind in REPORTED[kind]:
                return span
            raise Refusal(msg("A report of this kind is for a period such as {example}.", example=_EXAMPLES[kind]))
        except Refusal as refusal:
            raise CommandError(f"--period: {refusal}", returncode=2) from None

    def periodic(self, mandate: Mandate, kind: str, span: Span, *, as_excel: bool) -> bytes:
        """With the prose that staff have written, if the scheduler has drafted it."""
        supervision.catch_up(System.OPERATOR, mandate)  # no worker may have run
        calendar.refresh(System.OPERATOR, mandate)
        names = {"mandate": mandate, "kind": kind, "period": str(span)}
        paper = drafting.draft(Report.objects.filter(**names).first() or Report(**names)).paper
        return (issuing.as_workbook if as_excel else issuing.render)(mandate, paper)
