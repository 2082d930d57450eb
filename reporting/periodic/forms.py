from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from custody.core.messages import Refusal
from custody.portal.forms import NoteField, UploadField
from custody.workflows.forms import DatedForm, StepForm
from reporting.periodic.models import DISCLOSURES
from reporting.periodic.papers.prose import OPINIONS, PASSAGES
from reporting.periodic.rules.periods import Span


class PeriodField(forms.CharField):
    def clean(self, value: Any) -> str:
        try:
            return str(Span.parse(super().clean(value)))
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None


class VersionForm(StepForm):
    text = UploadField(label=_("Text of the document"), required=False)
    workbook = UploadField(label=_("Workbook of figures"), required=False)
    note = NoteField(label=_("What has changed"))

    def fit(self) -> None:
        if not self.target.period:
            del self.fields["workbook"]


class ReportForm(StepForm):
    period = PeriodField(label=_("Period"), max_length=20, help_text="2024-11, 2024Q3, 2024H1, 2024")
    text = UploadField(
        label=_("Text of the document"), required=False, help_text=_("Monthly statements may come without one.")
    )
    workbook = UploadField(label=_("Workbook of figures"), help_text=_("The template is on the fund's Reports tab."))
    audit_report = UploadField(
        label=_("Audit report"), required=False, help_text=_("For an annual report. It may follow later.")
    )
    note = NoteField(label=_("Remark"), required=False)


class DisclosureForm(StepForm):
    kind = forms.ChoiceField(label=_("Kind"), choices=DISCLOSURES.items())
    name = forms.CharField(label=_("Title"), max_length=150)
    text = UploadField(label=_("Text of the document"))
    note = NoteField(label=_("Remark"), required=False)


class AuditForm(StepForm):
    audit_report = UploadField(label=_("Audit report"))


class QueryForm(StepForm):
    text = NoteField(label=_("Query"))


class AnswerForm(StepForm):
    query = forms.TypedChoiceField(label=_("Query"), coerce=int)
    answer = NoteField(label=_("Answer"))

    def fit(self) -> None:
        self.offer("query", dict(self.target.queries.filter(answered_at=None).order_by("pk").values_list("pk", "text")))


class ConfirmationForm(StepForm):
    reason = NoteField(
        label=_("Reason"),
        required=False,
        help_text=_("Needed if a figure differs or cannot be checked. It is printed on the confirmation."),
    )


class PublicationForm(DatedForm):
    reason = NoteField(label=_("Reason"), required=False, help_text=_("Needed if the review has not been concluded."))


class FilingForm(DatedForm):
    reference = forms.CharField(label=_("Filing reference"), max_length=100)


class ProseForm(StepForm):
    """A passage that is left out stays as it is, and an emptied one goes back to the standard wording."""

    def fit(self) -> None:
        for name, (label, standard) in PASSAGES[self.target.kind].items():
            self.fields[name] = NoteField(label=str(label), required=False, widget=forms.Textarea({"rows": 6}))
            self.initial[name] = self.target.prose.get(name, standard)

    def clean(self) -> dict[str, Any]:
        return {name: text.replace("\r\n", "\n") for name, text in self.cleaned_data.items() if name in self.data}


class IssueForm(StepForm):
    opinion = forms.ChoiceField(label=_("Kind of opinion"), choices=[("", ""), *OPINIONS.items()])
    reason = NoteField(
        label=_("Reason"),
        required=False,
        help_text=_("Needed for a clean opinion over open matters, or a qualified one with none. It is printed."),
    )
    correction = NoteField(label=_("Why it is issued again"))

    def fit(self) -> None:
        if self.target.kind == "monthly":
            del self.fields["opinion"], self.fields["reason"]
        if not self.target.first_issued_on:
            del self.fields["correction"]


class RecognitionForm(forms.Form):
    file = UploadField(label=_("PDF file"))
