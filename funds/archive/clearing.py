"""The disposal of unfiled uploads: proposed, approved, carried out and certified, as that of documents is."""

from typing import Any

from django import forms
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from custody.access.actors import System
from custody.access.models import Organisation, User
from custody.access.roles import Ability
from custody.audit import trail
from custody.core.messages import Refusal, msg
from custody.runtime import jobs, pdf, verification
from custody.workflows.forms import ReasonForm
from custody.workflows.steps import Act, Facts, Step, Workflow
from funds.archive import disposal, services, storage, unfiled
from funds.archive.models import Disposal, StoredFile
from funds.registry import services as registry

JOB = "archive.clear"


def disposals(custodian: Organisation) -> QuerySet[Disposal]:
    found = Disposal.objects.filter(mandate=None, approval__scope=custodian.scope)
    return found.select_related("approval__maker", "approval__checker").order_by("-pk")


class Archives(Workflow[Organisation]):
    """One's own archive as a whole."""

    name, ability = "archives", Ability.KEEP_ARCHIVE

    def visible(self, user: User) -> QuerySet[Organisation]:
        return Organisation.objects.filter(pk=user.employer.pk)

    def lock(self, target: Organisation) -> None:
        registry.lock(target.pk, market=True)  # every fund's, since any of them may be put under a hold

    def scope(self, user: User, target: Organisation) -> str:
        return target.scope

    def address(self, target: Organisation, place: str = "") -> str:
        return reverse("unfiled")

    def data(self, user: User, target: Organisation) -> dict[str, Any]:
        return {"id": target.pk, "name": target.name}


ARCHIVES = Archives()


class ClearingForm(ReasonForm):
    uploads = forms.TypedMultipleChoiceField(label=_("Files"), coerce=int, widget=forms.CheckboxSelectMultiple)

    def fit(self) -> None:
        expired = unfiled.disposable(self.target)[: disposal.MOST_AT_ONCE]
        self.offer("uploads", {each.stored.pk: f"{each.received_on} {each.stored.sha256[:16]}" for each in expired})

    def facts(self, data: Any) -> Any:
        return super().facts({"reason": data["reason"]})


def _check(act: Act[Organisation]) -> Facts:
    chosen = StoredFile.objects.filter(organisation=act.target, pk__in=act["uploads"]).order_by("sha256")
    for stored in chosen:
        services.hold_bytes(stored.organisation_id, stored.sha256)
    free = {upload.stored.pk: upload for upload in unfiled.disposable(act.target)}
    if not act["uploads"] or not free.keys() >= set(act["uploads"]):
        raise Refusal(msg("One of the files must still be kept, is under a legal hold, or is already gone."))
    pdf.require_glyphs(act["reason"])
    return [(msg("File"), [stored.sha256[:16], free[stored.pk].kept_until]) for stored in chosen]


def _dispose(act: Act[Organisation]) -> None:
    assert act.approval
    made = Disposal.objects.create(reason=act["reason"], approval=act.approval)
    StoredFile.objects.filter(pk__in=act["uploads"]).update(disposal=made)
    trail.record(act.actor, "documents.disposed", act.target.scope, documents=[], files=act["uploads"])
    jobs.request(JOB, made.pk)


def resume(custodian: Organisation) -> None:
    """When a hold is released."""
    for waiting in disposals(custodian).filter(certificate_file=None):
        jobs.request(JOB, waiting.pk)


def carry_out(disposal_id: int) -> None:
    """Erases the bytes, and only then certifies it. A hold that came after the approval still stops it."""
    made = Disposal.objects.get(pk=disposal_id)
    custodian, files = made.approval.maker.employer, made.files.order_by("pk")
    with transaction.atomic():
        ARCHIVES.lock(custodian)
        if made.certificate_file_id or unfiled.is_held(custodian):
            return
        verification.require_no_readers()
        for stored in files:
            storage.erase(stored.location)
    context = disposal.certified(made, custodian) | {"files": files}
    content = pdf.render("archive/certificate.html", context)
    with transaction.atomic():
        issued = services.store(System.SCHEDULER, custodian, content)
        Disposal.objects.filter(pk=disposal_id, certificate_file=None).update(certificate_file=issued)


DISPOSE = Step[Organisation](
    "dispose_unfiled",
    msg("Propose disposal"),
    Ability.KEEP_ARCHIVE,
    _dispose,
    ClearingForm,
    _check,
    unfiled.disposable,
    intro=msg("The files are erased for good. Their hashes and a certificate are kept."),
)
