"""What staff do to documents, and to a fund's archive as a whole."""

from typing import Any

from django.db.models import QuerySet, prefetch_related_objects

from custody.access.models import User
from custody.access.roles import Ability
from custody.core.dates import require_order
from custody.core.messages import Refusal, msg
from custody.workflows import history
from custody.workflows.forms import DatedForm, ReasonForm
from custody.workflows.steps import Act, Facts, Step
from funds.archive import clearing, disposal, documents, forms, retention, selectors
from funds.archive.categories import BY_HAND, CATEGORIES
from funds.archive.models import Audience, Document, Export, LegalHold
from funds.duties import calendar
from funds.duties import services as duties
from funds.registry.models import Mandate
from funds.registry.workflows import FundRecords


class Documents(FundRecords[Document]):
    name, tab = "documents", "fund_documents"
    filters = {
        "fund": "mandate__fund__code",
        "category": "category",
        "period": "period",
        "date_from": "date__gte",
        "date_to": "date__lte",
    }

    def visible(self, user: User) -> QuerySet[Document]:
        return selectors.visible_documents(user)

    def search(self, user: User, text: str) -> QuerySet[Document]:
        return selectors.search(self.visible(user), text).prefetch_related("versions__stored")

    def data(self, user: User, target: Document) -> dict[str, Any]:
        prefetch_related_objects([target], "versions__stored")
        names = ("id", "category", "period", "title", "date", "audience", "original_received_on")
        versions = [
            {
                "number": v.number,
                "name": v.name,
                "size": v.stored.size,
                "sha256": v.stored.sha256,
                "url": v.url("api_document_file") if selectors.opens_freely(target) else None,
            }
            for v in sorted(target.versions.all(), key=lambda version: version.number)
        ]
        facts = {"fund": target.mandate.fund.code, "retain_until": retention.expiry(target), "versions": versions}
        return {name: getattr(target, name) for name in names} | facts | {"disposed": bool(target.disposal_id)}

    def details(self, user: User, target: Document) -> dict[str, Any]:
        """Its holds and its keeping are the custodian's business."""
        return {"history": history.data(self.taken(target))} if user.is_custodian else {}


def _is_kept(document: Document) -> bool:
    return not document.disposal_id


def _is_editable(document: Document) -> bool:
    return _is_kept(document) and document.category in BY_HAND


def _check_version(act: Act[Document]) -> None:
    if act["file"].stored == act.target.latest.stored_id:
        raise Refusal(msg("The file is the same as the latest version."))
    first = act.target.versions.get(number=1).sender
    if not act.maker.is_custodian and (first is None or first.organisation != act.maker.employer):
        raise Refusal(msg("Only the custodian can replace a document that it filed."))


def _tell(act: Act[Any], document: Document) -> None:
    """Without its title, since who may see that can change."""
    if document.audience == Audience.BOTH:
        mandate = document.mandate
        message = msg("{fund}: a document has come ({category}).", fund=mandate, category=document.category_name)
        duties.tell_other_side(act.actor, mandate, f"document:{document.pk}", message, document.get_absolute_url())


def _add_version(act: Act[Document]) -> None:
    documents.add_version(act.maker, act.target, act["file"])
    _tell(act, act.target)


def _versions_shown(act: Act[Document]) -> Facts:
    """So that a version added after the request is not shown to anyone on the strength of it."""
    versions = act.target.versions.select_related("stored").order_by("number")
    return [(msg("File"), f"{version.name} (SHA-256 {version.stored.sha256[:16]})") for version in versions]


def _set_audience(act: Act[Document]) -> None:
    Document.objects.filter(pk=act.target.pk).update(audience=act["audience"])
    calendar.refresh(act.actor, act.target.mandate)


def _check_original(act: Act[Document]) -> None:
    require_order(act.target.date, act["day"])


def _receive_original(act: Act[Document]) -> None:
    Document.objects.filter(pk=act.target.pk).update(original_received_on=act["day"])
    calendar.refresh(act.actor, act.target.mandate)


def _check_lengthening(act: Act[Document]) -> Facts:
    if act["until"] <= (present := retention.expiry(act.target) or act.target.retain_until):
        raise Refusal(msg("Retention can only be lengthened. It already runs to {day}.", day=present))
    return [(msg("Kept until"), present)]


def _hold(act: Act[Any]) -> None:
    document = act.target if isinstance(act.target, Document) else None
    mandate = document.mandate if document else act.target
    LegalHold.objects.create(mandate=mandate, document=document, reason=act["reason"], placed_by=act.maker)
    retention.request_locks(mandate.documents.filter(pk=document.pk) if document else mandate.documents.all())


def _check_release(act: Act[Mandate]) -> None:
    if not act.target.holds.filter(pk=act["hold"], release=None).exists():
        raise Refusal(msg("The hold has already been released."))


def _release(act: Act[Mandate]) -> None:
    act.target.holds.filter(pk=act["hold"]).update(release=act.approval)
    retention.request_locks(act.target.documents.all())
    disposal.resume(act.target)
    clearing.resume(act.target.organisation)


def _check_filing(act: Act[Mandate]) -> None:
    if act["audience"] == Audience.RESTRICTED and not act.maker.can(Ability.KEEP_ARCHIVE):
        raise Refusal(msg("Only an archivist files a restricted document."))
    same = selectors.visible_documents(act.maker).filter(mandate=act.target, category=act["category"], disposal=None)
    if earlier := same.filter(versions__stored=act["file"].stored).first():
        raise Refusal(msg("This file is already filed, as {title}.", title=earlier))


def _audience(act: Act[Mandate]) -> str:
    """A manager files only for both."""
    return act["audience"] or Audience.BOTH


def _file(act: Act[Mandate]) -> Document:
    facts = {name: act[name] for name in ("title", "day", "period")}
    document = documents.file(act.maker, act.target, act["category"], act["file"], audience=_audience(act), **facts)
    _tell(act, document)
    return document


def _allow_export(act: Act[Mandate]) -> None:
    assert act.approval
    Export.objects.create(mandate=act.target, purpose=act["purpose"], approval=act.approval)


_SHARING = msg("What the other side will see is filed once a second person approves it.")
_HOLDING = msg("A hold takes effect at once. Releasing it needs a second person.")

DOCUMENTS = Documents()
DOCUMENT_STEPS: list[Step[Document]] = [
    Step(
        "add_version",
        msg("Add a version"),
        Ability.FILE_DOCUMENTS,
        _add_version,
        forms.VersionForm,
        _check_version,
        _is_editable,
        four_eyes=lambda act: act.target.audience == Audience.BOTH,
        intro=_SHARING,
    ),
    Step(
        "receive_original",
        msg("Record the original's arrival"),
        Ability.KEEP_VAULT,
        _receive_original,
        DatedForm,
        _check_original,
        when=lambda d: _is_kept(d) and CATEGORIES[d.category].kept_as == "contracts" and not d.original_received_on,
    ),
    Step(
        "set_audience",
        msg("Change who may see it"),
        Ability.KEEP_ARCHIVE,
        _set_audience,
        forms.AudienceForm,
        _versions_shown,
        _is_editable,
    ),
    Step(
        "lengthen",
        msg("Lengthen retention"),
        Ability.KEEP_ARCHIVE,
        lambda act: documents.lengthen(act.actor, act.target, act["until"]),
        forms.LengtheningForm,
        _check_lengthening,
        _is_kept,
        intro=msg("It can never be shortened again."),
    ),
    Step(
        "hold",
        msg("Place a legal hold"),
        Ability.KEEP_ARCHIVE,
        _hold,
        ReasonForm,
        when=_is_kept,
        four_eyes=False,
        intro=_HOLDING,
    ),
]
FUND_STEPS: list[Step[Mandate]] = [
    Step(
        "file_document",
        msg("File a document"),
        Ability.FILE_DOCUMENTS,
        _file,
        forms.FilingForm,
        _check_filing,
        four_eyes=lambda act: _audience(act) == Audience.BOTH,
        intro=_SHARING,
        place="fund_documents",
    ),
    Step(
        "hold_archive",
        msg("Place a legal hold on the whole fund"),
        Ability.KEEP_ARCHIVE,
        _hold,
        ReasonForm,
        four_eyes=False,
        intro=_HOLDING,
        place="retention",
    ),
    Step(
        "release_hold",
        msg("Release a legal hold"),
        Ability.KEEP_ARCHIVE,
        _release,
        forms.ReleaseForm,
        _check_release,
        when=lambda mandate: mandate.holds.filter(release=None).exists(),
        place="retention",
    ),
    Step(
        "dispose",
        msg("Propose disposal"),
        Ability.KEEP_ARCHIVE,
        disposal.dispose,
        forms.DisposalForm,
        disposal.check,
        when=retention.disposable,
        intro=msg("The files are erased for good. Their hashes and a certificate are kept."),
        place="retention",
    ),
    Step(
        "export",
        msg("Export the whole record"),
        Ability.KEEP_ARCHIVE,
        _allow_export,
        forms.ExportForm,
        intro=msg(
            "The export holds the holder registers with their ID numbers. Once approved, it can be fetched for a week."
        ),
        place="retention",
    ),
]
