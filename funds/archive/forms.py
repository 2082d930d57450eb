from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from custody.core.dates import business_today
from custody.portal.forms import DayField, NoteField, PastDayField, UploadField
from custody.workflows.forms import ReasonForm, StepForm
from funds.archive import disposal, retention
from funds.archive.categories import BY_HAND, CATEGORIES
from funds.archive.models import Audience


class DocumentFilter(forms.Form):
    category = forms.ChoiceField(
        label=_("Category"),
        required=False,
        choices=lambda: [("", _("All")), *((n, str(c.name)) for n, c in CATEGORIES.items())],
    )
    period = forms.CharField(label=_("Period"), required=False, widget=forms.TextInput({"size": 9}))


class VersionForm(StepForm):
    file = UploadField(label=_("File"))


class FilingForm(VersionForm):
    category = forms.ChoiceField(label=_("Category"))
    title = forms.CharField(
        label=_("Title"), max_length=200, required=False, help_text=_("By default the file's name.")
    )
    day = PastDayField(label=_("Date signed or issued"), initial=business_today)
    period = forms.RegexField(
        r"^(19|20)\d\d(-(0[1-9]|1[0-2])(-[0-3]\d)?|Q[1-4]|H[12])?\Z",
        label=_("Period"),
        required=False,
        strip=True,
        help_text="2024, 2024H1, 2024Q3, 2024-11",
    )
    audience = forms.ChoiceField(
        label=_("Who may see it"),
        choices=Audience.choices,
        initial=Audience.CUSTODIAN,
    )

    def fit(self) -> None:
        self.offer("category", {"": "", **BY_HAND})
        if not self.user.is_custodian:
            del self.fields["audience"]


class AudienceForm(StepForm):
    audience = forms.ChoiceField(label=_("Who may see it"), choices=Audience.choices)

    def fit(self) -> None:
        self.initial["audience"] = self.target.audience


class LengtheningForm(ReasonForm):
    until = DayField(label=_("Keep until"))


class ReleaseForm(ReasonForm):
    hold = forms.TypedChoiceField(label=_("Legal hold"), coerce=int)

    def fit(self) -> None:
        standing = self.target.holds.filter(release=None).select_related("document").order_by("pk")
        self.offer("hold", {hold.pk: f"{hold.document or self.target.fund.code}: {hold.reason}" for hold in standing})


class DisposalForm(ReasonForm):
    documents = forms.TypedMultipleChoiceField(label=_("Documents"), coerce=int, widget=forms.CheckboxSelectMultiple)

    def fit(self) -> None:
        self.offer(
            "documents", {each.pk: each.title for each in retention.disposable(self.target)[: disposal.MOST_AT_ONCE]}
        )

    def facts(self, data: Any) -> Any:
        return super().facts({"reason": data["reason"]})


class ExportForm(StepForm):
    purpose = NoteField(label=_("Purpose"))
