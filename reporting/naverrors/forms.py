from django import forms
from django.utils.translation import gettext_lazy as _

from custody.core.dates import business_today
from custody.portal.forms import NoteField, PastDayField, PercentField
from custody.workflows.forms import DatedForm, StepForm
from funds.registry import selectors as funds
from reporting.naverrors import rules


def _origin() -> forms.ChoiceField:
    return forms.ChoiceField(label=_("Where it came from"), choices=list(rules.ORIGINS.items()))


class ErrorForm(StepForm):
    first = PastDayField(label=_("First day that is wrong"))
    last = PastDayField(label=_("Last day that is wrong"))
    found_on = PastDayField(label=_("Found on"), initial=business_today)
    origin = _origin()
    cause = NoteField(label=_("What happened"))


class AssessmentForm(StepForm):
    origin = _origin()
    share = PercentField(
        label=_("The custodian's share, %"),
        min_value=0,
        max_value=100,
        decimal_places=4,
        required=False,
        help_text=_("Of the loss on days when both sides were wrong."),
    )

    def fit(self) -> None:
        self.initial = {"origin": self.target.origin} | dict(self.initial)
        if rules.share_by_fees(funds.terms_of(self.target.mandate)(self.target.first)) is not None:
            del self.fields["share"]


class SettlementForm(DatedForm):
    reference = forms.CharField(label=_("The bank's reference"), max_length=100, required=False)
