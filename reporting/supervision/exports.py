"""Supervision, in a fund's export."""

from collections.abc import Iterator

from custody.access.roles import Side
from funds.archive.export import Part, as_csv, steps, table
from funds.registry.models import Mandate
from reporting.supervision.models import Letter
from reporting.supervision.rules.results import each_row

_CASE = ("id", "raised_by", "source", "item", "message", "clause", "subject", "opened", "active_on", "cure_by")
_OUTCOME = ("cured_on", "is_withdrawn", "corrections", "noticed_on", "replied_on", "reported_on", "closed_on")
_EXCHANGE = ("id", "kind", "status", "sent_on", "answered_on", "answer", "in_force_from", "document")


def _results(mandate: Mandate) -> Iterator[list[object]]:
    for day in mandate.assessments.order_by("date", "across").defer("positions").iterator(100):
        for heading, row in each_row(result for _, result in day.placed_results().values()):
            names = [heading.item, heading.clause, heading.title_zh, heading.bounds, row.subject, row.status]
            yield [day.date, day.across, *names, row.numerator, row.denominator]


def parts(mandate: Mandate) -> Iterator[Part]:
    headings = ["date", "across", "item", "clause", "limit", "bounds", "subject", "status", "numerator", "denominator"]
    yield "limits.csv", as_csv(headings, _results(mandate))
    yield table("cases", mandate.cases.all(), *_CASE, *_OUTCOME, "conclusion")
    letters = Letter.objects.filter(case__mandate=mandate)
    yield table("letters", letters, "case", "kind", "number", "issued_on", "text", "document", "enclosure")
    yield table("lists", mandate.namelists.all(), *_EXCHANGE, "side", "entries")
    yield table("consents", mandate.consents.all(), *_EXCHANGE, "subject", "amount", "last")
    yield table("attestations", mandate.attestations.all(), "period_end", "kept", "note", "attested_on")
    yield steps("cases", mandate.cases.filter(raised_by=Side.CUSTODIAN))
