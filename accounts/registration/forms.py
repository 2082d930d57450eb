from django import forms
from django.utils.translation import gettext_lazy as _

from custody.access.models import Organisation
from custody.access.roles import Side
from custody.core.dates import business_today
from custody.portal.forms import AmountField, DayField, NoteField, PastDayField, UploadField, WholeField
from custody.workflows.forms import DatedForm, ReasonForm, StepForm
from funds import terms
from funds.archive.categories import BY_HAND


def bundled_choices() -> dict[str, str]:
    return {"": "", **{name: f"{name} {terms.bundled(name).fund_name or ''}" for name in terms.bundled_names()}}


class DetailsForm(StepForm):
    code = forms.CharField(label=_("Fund code"), max_length=12)
    name = forms.CharField(label=_("Fund name"), max_length=200)
    planned_effective = DayField(label=_("Planned effective date"))
    is_sponsored = forms.BooleanField(label=_("A sponsored fund (发起式)"), required=False)

    def fit(self) -> None:
        self.initial = {name: getattr(self.target, name) for name in self.fields}

    def clean_code(self) -> str:
        return self.cleaned_data["code"].upper()


class ApplyForm(DetailsForm):
    custodian = forms.TypedChoiceField(label=_("Custodian"), coerce=int)
    start_from = forms.ChoiceField(
        label=_("Start from bundled terms"),
        required=False,
        help_text=_("Or leave it empty, and draft them from the agreement or enter them."),
    )
    field_order = ["custodian"]

    def fit(self) -> None:
        banks = Organisation.objects.filter(side=Side.CUSTODIAN, is_sample=self.target.is_sample).order_by("name")
        self.offer("custodian", {"": "", **dict(banks.values_list("pk", "name"))})
        self.offer("start_from", bundled_choices(), terms.bundled_titles())


class AgreementForm(StepForm):
    file = UploadField(label=_("Custody agreement"), help_text=_("Text, PDF or Word."))
    day = PastDayField(label=_("Date signed or issued"), initial=business_today)


class EnclosureForm(StepForm):
    category = forms.ChoiceField(label=_("Category"))
    file = UploadField(label=_("File"))
    day = PastDayField(label=_("Date signed or issued"), initial=business_today)

    def fit(self) -> None:
        self.offer("category", {"": "", **BY_HAND})


class RemovalForm(StepForm):
    enclosure = forms.TypedChoiceField(label=_("File"), coerce=int)

    def fit(self) -> None:
        self.offer("enclosure", dict(self.target.enclosures.filter(is_removed=False).values_list("pk", "name")))


class OfferingForm(StepForm):
    registration = forms.CharField(label=_("Number of the regulator's registration"), max_length=100)
    first = DayField(label=_("First day of the offering"))
    last = DayField(label=_("Last day of the offering"))


class ReportForm(StepForm):
    ended = PastDayField(label=_("Day that the offering ended"))
    day = PastDayField(label=_("Date of the report"))
    firm = forms.CharField(label=_("Accounting firm"), max_length=200)
    signers = NoteField(label=_("CPAs who signed"), help_text=_("One a line."))
    amount = AmountField(label=_("Amount verified"))
    units = AmountField(label=_("Units"))
    holders = WholeField(label=_("Number of holders"), min_value=1, max_value=2 * 10**9)
    sponsor_amount = AmountField(label=_("The sponsors' own money"))
    sponsor_years = WholeField(label=_("Years that the sponsors must hold it"), min_value=0, max_value=100)
    file = UploadField(label=_("Capital verification report"))

    def fit(self) -> None:
        if not (hasattr(self.target, "application") and self.target.application.is_sponsored):
            del self.fields["sponsor_amount"], self.fields["sponsor_years"]


class MoneyForm(DatedForm):
    amount = AmountField(label=_("Money received in the custody account"))
    reference = forms.CharField(label=_("The bank's reference"), max_length=200)


class EffectiveForm(StepForm):
    day = PastDayField(label=_("Effective date"))
    file = UploadField(label=_("The regulator's confirmation of filing"))


class FailureForm(ReasonForm):
    day = PastDayField(label=_("Day that the offering ended"))
    raised = AmountField(label=_("Money raised"))
    field_order = ["day", "raised"]


class RefundForm(DatedForm):
    principal = AmountField(label=_("Principal refunded"))
    interest = AmountField(label=_("Interest paid with it"))
    file = UploadField(label=_("Proof of payment"))
