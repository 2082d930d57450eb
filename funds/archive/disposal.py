"""Disposal after retention: proposed, approved, carried out, and certified. Nothing starts it but a person."""

from collections.abc import Callable, Sequence

from django.db import transaction

from custody.access.actors import System
from custody.access.models import Organisation
from custody.audit import trail
from custody.core.dates import business_today
from custody.core.messages import Refusal, msg
from custody.runtime import jobs, pdf, verification
from custody.workflows.steps import Act, Facts
from funds.archive import documents, retention, services, storage
from funds.archive.models import Audience, Disposal, Document, StoredFile, Version, Wording
from funds.duties import calendar
from funds.registry import services as registry
from funds.registry.models import Mandate

JOB = "archive.dispose"
MOST_AT_ONCE = 200

#: Told of each document, in the transaction that disposes of it, to erase what was loaded from it.
on_disposal: list[Callable[[Document], None]] = []
#: Each says whether something other than a document still needs some bytes.
keepers: list[Callable[[StoredFile], bool]] = []


def _chosen(act: Act[Mandate]) -> Sequence[Document]:
    chosen = list(act.target.documents.filter(pk__in=act["documents"]).order_by("pk"))
    if not chosen or len(chosen) < len(set(act["documents"])):
        raise Refusal(msg("Choose documents of this fund."))
    return chosen


def check(act: Act[Mandate]) -> Facts:
    chosen, free = _chosen(act), set(retention.disposable(act.target))
    for document in chosen:
        if document not in free:
            raise Refusal(msg("{title} must still be kept, is under a legal hold, or is already gone.", title=document))
    pdf.require_glyphs(act["reason"])
    return [(document.category_name, [document.title, retention.expiry(document)]) for document in chosen]


def dispose(act: Act[Mandate]) -> None:
    assert act.approval
    chosen = _chosen(act)
    disposal = Disposal.objects.create(mandate=act.target, reason=act["reason"], approval=act.approval)
    Document.objects.filter(pk__in=[document.pk for document in chosen]).update(disposal=disposal)
    Wording.objects.filter(version__document__in=chosen).delete()
    for document in chosen:
        for listener in on_disposal:
            listener(document)
    erased = []
    for stored in StoredFile.objects.filter(versions__document__in=chosen, disposal=None).distinct().order_by("sha256"):
        services.hold_bytes(stored.organisation_id, stored.sha256)
        if not stored.versions.filter(document__disposal=None).exists() and not any(needs(stored) for needs in keepers):
            erased.append(stored.pk)
    StoredFile.objects.filter(pk__in=erased).update(disposal=disposal)
    trail.record(act.actor, "documents.disposed", act.target.scope, documents=[d.pk for d in chosen], files=erased)
    calendar.refresh(act.actor, act.target)
    jobs.request(JOB, disposal.pk)


def resume(mandate: Mandate) -> None:
    """When a hold is released."""
    for waiting in mandate.disposals.filter(certificate=None):
        jobs.request(JOB, waiting.pk)


@transaction.atomic
def _erase(disposal: Disposal, mandate: Mandate) -> bool:
    """A hold on the whole fund that came after the approval still stops it."""
    registry.lock_fund(mandate)
    if mandate.holds.filter(document=None, release=None).exists():
        return False
    verification.require_no_readers()
    for stored in disposal.files.all():
        storage.erase(stored.location)
    return True


def _legible(text: object) -> str:
    """A title cannot be changed, so a character that the font lacks is given by its number."""
    return str(text).translate({ord(each): f"[U+{ord(each):04X}]" for each in pdf.missing_glyphs(str(text))})


def certified(disposal: Disposal, custodian: Organisation) -> dict[str, object]:
    """What every certificate says."""
    return {
        "disposal": disposal,
        "custodian": custodian,
        "is_sample": custodian.is_sample,
        "day": business_today(),
        "maker": _legible(disposal.approval.maker),
        "checker": _legible(disposal.approval.checker),
    }


def carry_out(disposal_id: int) -> None:
    """After the approval is committed: erases the bytes, and only then certifies it."""
    disposal = Disposal.objects.select_related("mandate__fund", "approval").get(pk=disposal_id)
    mandate, actor = disposal.mandate, System.SCHEDULER
    assert mandate
    if disposal.certificate_id or not _erase(disposal, mandate):
        return
    versions = Version.objects.filter(document__disposal=disposal).select_related("document__mandate__fund", "stored")
    context = certified(disposal, mandate.organisation) | {
        "rows": [
            (version, _legible(version.document), retention.expiry(version.document))
            for version in versions.order_by("document", "number")
        ],
    }
    restricted = disposal.documents.filter(audience=Audience.RESTRICTED).exists()  # it lists their titles
    audience = Audience.RESTRICTED if restricted else Audience.CUSTODIAN
    name = f"档案销毁证明_{mandate.fund.code}_{disposal.pk}"
    attachment = services.attach(
        actor, mandate.organisation, f"{name}.pdf", pdf.render("archive/certificate.html", context)
    )
    with transaction.atomic():
        registry.lock_fund(mandate)
        if (waiting := Disposal.objects.filter(pk=disposal_id, certificate=None)).exists():
            waiting.update(
                certificate=documents.file(
                    actor, mandate, "disposal_certificate", attachment, title=name, audience=audience
                )
            )
