"""Rendering a paper, and issuing it: a number, the custodian's signature, and those exact bytes in the archive."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.db import transaction
from django.db.models import Max

from accounts.books.models import Day
from custody.access.actors import Actor
from custody.access.models import Organisation
from custody.audit import trail
from custody.core.dates import business_today
from custody.core.digests import canonical, digest
from custody.core.messages import Message, msg
from custody.runtime import locks, pdf, signing
from custody.workflows.steps import Act
from funds.archive import documents
from funds.archive import services as archive
from funds.archive.models import Version
from funds.registry.models import Mandate
from reporting.periodic.models import Issue
from reporting.periodic.rules.paper import Paper


def render(mandate: Mandate, paper: Paper, issue: Issue | None = None) -> bytes:
    """With no issue it is a draft, and marked so."""
    custodian = mandate.organisation
    context = {"paper": paper, "issue": issue, "custodian": custodian, "fund": mandate.fund}
    return pdf.render("periodic/paper.html", context | {"is_draft": issue is None, "is_sample": custodian.is_sample})


def as_workbook(mandate: Mandate, paper: Paper, issue: Issue | None = None) -> bytes:
    sample = ["样例数据：基金、机构与人员均为虚构"] * mandate.organisation.is_sample
    return paper.workbook([f"{mandate.organisation}　{issue.number if issue else '草稿：未经签发'}", *sample])


def file_name(mandate: Mandate, paper: Paper) -> str:
    return f"{mandate.fund.code}_{paper.title}"


def facts(act: Act[Any], mandate: Mandate, paper: Paper) -> Iterator[tuple[Message, object]]:
    """Refuses what could not be printed or signed, and binds the approval to every word and figure."""
    pdf.require_glyphs(canonical([paper.to_json(), str(act.maker), mandate.organisation.name]))
    yield msg("Signing certificate"), signing.require_certificate(mandate.organisation_id).subject
    yield msg("Digest of the content"), paper.digest


def issue(
    act: Act[Any], mandate: Mandate, paper: Paper, day: Day | None, filing: Mapping[str, Any], **about: Any
) -> Issue:
    """In the approval's transaction, so that a failure leaves no number used and nothing half issued."""
    assert act.approval
    custodian, year = mandate.organisation, business_today().year
    locks.hold(f"numbers:{custodian.pk}")
    last = Issue.objects.filter(custodian=custodian, year=year).aggregate(last=Max("serial", default=0))["last"]
    certificate = signing.require_certificate(custodian.pk)
    issued = Issue(
        custodian=custodian,
        year=year,
        serial=last + 1,
        mandate=mandate,
        day=day,
        content=paper.to_json(),
        certificate_subject=certificate.subject,
        certificate_sha256=certificate.sha256,
        approval=act.approval,
        **about,
    )

    def file(suffix: str, content: bytes, note: str = "") -> Version:
        stored = archive.attach(act.actor, custodian, f"{file_name(mandate, paper)}.{suffix}", content)
        title = f"{paper.title}（{issued.number}）{note}"
        return documents.file(act.actor, mandate, attachment=stored, title=title, **filing).latest

    issued.pdf = file("pdf", signing.sign(custodian.pk, render(mandate, paper, issued), issued.number))
    if issued.report:
        issued.workbook = file("xlsx", as_workbook(mandate, paper, issued), "Excel")
    issued.save()
    trail.record(
        act.actor, "report.issued", mandate.scope, issue=issued.pk, number=str(issued), digest=digest_of(issued)
    )
    return issued


def supersede(mandate: Mandate, topic: str) -> None:
    mandate.issues.filter(topic=topic, is_superseded=False).update(is_superseded=True)


def issue_about(
    act: Act[Any], mandate: Mandate, topic: str, paper: Paper, day: Day, filing: Mapping[str, Any], opinion: str = ""
) -> Issue:
    """The custodian's word on something that is no report. It takes the place of any earlier one."""
    supersede(mandate, topic)
    return issue(act, mandate, paper, day, filing, topic=topic, opinion=opinion)


def digest_of(issued: Issue) -> str:
    """Stored trails depend on this form, so it must never change."""
    about = [
        issued.mandate_id,
        issued.report_id,
        issued.edition_id or issued.topic or None,
        issued.day_id,
        issued.approval_id,
    ]
    files = [version.stored.sha256 for version in (issued.pdf, issued.workbook) if version]
    return digest([issued.year, issued.serial, issued.opinion, issued.content, issued.certificate_sha256, about, files])


@transaction.atomic
def install_certificate(actor: Actor, custodian: Organisation, bundle: bytes, passphrase: str = "") -> None:
    locks.hold(f"numbers:{custodian.pk}")  # no document is signed with one and recorded with the other
    found = signing.install(custodian.pk, bundle, passphrase)
    facts = {"subject": found.subject, "sha256": found.sha256, "valid_until": found.valid_until}
    trail.record(actor, "certificate.installed", custodian.scope, **facts)
