"""Who sees which submission, report and issued document."""

from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import get_language

from custody.access.models import User
from custody.access.roles import Ability, Side
from custody.core.digests import sha256
from custody.core.messages import Message, msg
from funds.archive import selectors as archive
from funds.archive.models import Document, Version
from funds.registry.selectors import Ids, own_ids, party_to
from reporting.periodic.models import Issue, Report, Submission
from reporting.supervision.models import Letter

STANDINGS = {
    "stands": msg("It stands"),
    "superseded": msg("It no longer stands: a later version or document has taken its place."),
    "reopened": msg("The books of its period have been reopened since it was issued."),
}


def language() -> str:
    """The reader's, as the lines of a report name theirs."""
    return "zh" if (get_language() or "").startswith("zh") else "en"


def _own(user: User) -> Ids:
    return own_ids(user) if user.can(Ability.READ_REPORTS) else []


def visible_submissions(user: User) -> QuerySet[Submission]:
    found = Submission.objects.filter(party_to(user)) if user.can(Ability.READ_REPORTS) else Submission.objects.none()
    return found.select_related("mandate__fund", "mandate__organisation")


def visible_reports(user: User) -> QuerySet[Report]:
    """Drafts are the custodian's working papers."""
    return Report.objects.filter(mandate__in=_own(user)).select_related("mandate__fund", "mandate__organisation")


def visible_issues(user: User) -> QuerySet[Issue]:
    found = Issue.objects.filter(pdf__document__in=archive.visible_documents(user))
    related = (
        "mandate__fund",
        "pdf__document",
        "pdf__stored",
        "workbook",
        "day",
        "approval__maker",
        "approval__checker",
    )
    found = found.select_related(*related).defer(
        "content", "day__snapshot", "day__securities", "approval__payload", "approval__preview"
    )
    return found if user.can(Ability.READ_REPORTS) else found.none()


def waiting(user: User) -> int:
    """The submissions in which the next move is the user's."""
    if user.can(Ability.REVIEW_REPORTS):
        return visible_submissions(user).filter(status=Submission.Status.IN_REVIEW).count()
    queried = visible_submissions(user).filter(status=Submission.Status.QUERIED)
    return queried.count() if user.can(Ability.SEND_REPORTS) else 0


def warnings_of(document: Document) -> list[Message]:
    """For the archive's page."""
    issued = Issue.objects.filter(Q(pdf__document=document) | Q(workbook__document=document))
    return [STANDINGS[each.standing] for each in issued if each.standing != "stands"]


def issue_data(issue: Issue) -> dict[str, Any]:
    approval = issue.approval
    return {
        "id": issue.pk,
        "number": issue.number,
        "fund": issue.mandate.fund.code,
        "title": issue.pdf.document.title,
        "opinion": issue.opinion or None,
        "standing": issue.standing,
        "issued_at": approval.decided_at,
        "maker": str(approval.maker),
        "checker": str(approval.checker),
        "sha256": issue.pdf.stored.sha256,
        "certificate": {"subject": issue.certificate_subject, "sha256": issue.certificate_sha256},
        "pdf": issue.pdf.url("api_document_file"),
        "workbook": issue.workbook.url("api_document_file") if issue.workbook else None,
    }


def recognise(user: User, content: bytes) -> Version | None:
    """The document with exactly these bytes that the custodian issued, among those that the user may see."""
    letters = Letter.objects.filter(approval__maker__organisation__side=Side.CUSTODIAN).values("document")
    issued = Q(issue__isnull=False) | Q(document__category="nav_confirmation") | Q(document__in=letters, number=1)
    found = Version.objects.filter(issued, document__in=archive.visible_documents(user), stored__sha256=sha256(content))
    return found.select_related("document__mandate__fund", "document__mandate__organisation").first()
