"""The periodic attestation of the checks that no data can decide."""

from datetime import date

from django import forms
from django.utils.translation import gettext_lazy as _

from custody.access.roles import Ability
from custody.core.dates import business_today
from custody.core.messages import Refusal, msg
from custody.portal.forms import NoteField, UploadField
from custody.workflows.forms import StepForm
from custody.workflows.steps import Act, Step
from funds.archive import documents
from funds.archive.models import Audience
from funds.duties import calendar
from funds.registry import selectors as funds
from funds.registry.models import Mandate
from funds.terms.limits import rulebook
from funds.terms.limits.schema import Limit
from funds.terms.parts import joined
from reporting.supervision import cases
from reporting.supervision.obligations import attestation_periods

_ANSWERS = [("", ""), ("kept", _("Kept, or did not arise")), ("broken", _("Broken"))]


def _checks(mandate: Mandate) -> list[Limit]:
    return rulebook.manual_checks(funds.terms_today(mandate))


def _outstanding(mandate: Mandate) -> list[date]:
    done = set(mandate.attestations.values_list("period_end", flat=True))
    return [end for end in attestation_periods(mandate) if end not in done]


class AttestationForm(StepForm):
    """Has a field for each manual check, named by the limit's key."""

    period_end = forms.ChoiceField(label=_("Period ended"))

    def fit(self) -> None:
        self.offer("period_end", {str(end): str(end) for end in _outstanding(self.target)})
        for limit in _checks(self.target):
            self.fields[limit.key] = forms.ChoiceField(label=joined(limit.clause, limit.name), choices=_ANSWERS)  # type: ignore[arg-type]
        self.fields["note"] = NoteField(label=_("What was examined"))
        self.fields["file"] = UploadField(label=_("Evidence"), required=False)


def _check(act: Act[Mandate]) -> None:
    if date.fromisoformat(act["period_end"]) not in _outstanding(act.target):
        raise Refusal(msg("That period has already been attested."))
    if not all(act[limit.key] for limit in _checks(act.target)):
        raise Refusal(msg("The terms or the fund's stage have changed since this was drafted."))


def _attest(act: Act[Mandate]) -> None:
    assert act.approval
    mandate, end, checks = act.target, date.fromisoformat(act["period_end"]), _checks(act.target)
    kept = {limit.key: act[limit.key] == "kept" for limit in checks}
    mandate.attestations.create(
        period_end=end, kept=kept, note=act["note"], attested_on=business_today(), approval=act.approval
    )
    if act["file"]:
        documents.file(
            act.maker, mandate, "supervision_paper", act["file"], period=str(end), audience=Audience.CUSTODIAN
        )
    for limit in (limit for limit in checks if not kept[limit.key]):
        facts = {"item": limit.item or "", "clause": limit.clause, "limit": limit.key}
        cases.open_incident(act.actor, mandate, "attestation", f"{limit.test} {end}", limit.name, end, **facts)
    calendar.refresh(act.actor, mandate)


ATTEST = Step[Mandate](
    "attest",
    msg("Attest the manual checks"),
    Ability.SUPERVISE,
    _attest,
    AttestationForm,
    _check,
    _outstanding,
    intro=msg("Answer each from the manager's confirmation and your own papers. One that was broken opens a case."),
    place="rulebook",
)
