"""One of the custodian's reports, as the record now has it."""

from dataclasses import replace
from typing import NamedTuple

from django.utils import translation

from accounts.books.models import Day
from custody.core.messages import Message
from reporting.periodic import recomputing
from reporting.periodic.models import Report
from reporting.periodic.papers import opinions, statements
from reporting.periodic.papers.prose import Opinion
from reporting.periodic.rules.paper import Paper

_WRITERS = {"custodian": opinions.custodian_report, "supervision": opinions.supervision_report}


class Draft(NamedTuple):
    paper: Paper
    #: What stands in the way of a clean opinion.
    matters: list[Message]
    day: Day


@translation.override("zh-hans")
def draft(report: Report, opinion: Opinion | None = None, correction: str = "") -> Draft:
    """Refuses a period that is not closed. `correction` says why one that was issued is issued again."""
    recomputed = recomputing.recompute(report.mandate, report.span)
    if report.kind in _WRITERS:
        paper, matters = _WRITERS[report.kind](report, recomputed, opinion)
    else:
        paper, matters = statements.write(report, recomputed), []
    if correction:
        earlier = report.issues.latest("pk")
        paper = replace(paper, facts=[*paper.facts, ("更正说明", f"本件取代{earlier.number}。{correction}")])
    return Draft(paper, matters, recomputed.day)
