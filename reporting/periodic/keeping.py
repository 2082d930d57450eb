"""Reports in a fund's export, and in `custody verify`."""

from collections.abc import Iterator

from custody.audit.models import Event
from custody.core.messages import Message, msg
from funds.archive.export import Part, steps, table
from funds.registry.models import Mandate
from reporting.periodic import issuing, submitting
from reporting.periodic.models import Edition, Issue, Query


def parts(mandate: Mandate) -> Iterator[Part]:
    submissions, reports = mandate.submissions.all(), mandate.reports.all()
    dates = ("first_received_on", "received_on", "concluded_on", "published_on", "filed_on")
    yield table("submissions", submissions, "id", "kind", "period", "name", "status", *dates)
    editions = Edition.objects.filter(submission__mandate=mandate)
    yield table("submission_versions", editions, "id", "submission", "number", "received_on", "note", "figures")
    queries = Query.objects.filter(submission__mandate=mandate)
    yield table("queries", queries, "submission", "asked_at", "text", "answered_at", "answer")
    yield table("reports", reports, "id", "kind", "period", "first_issued_on", "prose")
    about = ("report", "edition", "topic", "opinion", "is_superseded", "approval")
    yield table("issued", mandate.issues.all(), "year", "serial", *about, "pdf__stored__sha256", "certificate_sha256")
    yield steps("submissions", submissions)
    yield steps("reports", reports)


def _unmatched(event: str, key: str, stored: Iterator[tuple[int, str]]) -> list[int]:
    recorded = set(Event.objects.filter(name=event).values_list(f"data__{key}", "data__digest"))
    return sorted({pk for pk, _ in recorded ^ set(stored)})


def verify() -> Iterator[Message]:
    issued = Issue.objects.select_related("pdf__stored", "workbook__stored").iterator()
    for pk in _unmatched("report.issued", "issue", ((each.pk, issuing.digest_of(each)) for each in issued)):
        yield msg("Issued document {number} is not the one in the audit trail.", number=pk)
    editions = ((each.pk, submitting.digest_of(each)) for each in Edition.objects.iterator())
    for pk in _unmatched("submission.received", "edition", editions):
        yield msg("Submitted version {number} is not the one in the audit trail.", number=pk)
