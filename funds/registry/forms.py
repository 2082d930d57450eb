from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.contrib.auth.validators import ASCIIUsernameValidator
from django.utils.translation import gettext_lazy as _

from custody.access.models import Organisation
from custody.access.roles import ABILITIES, ROLE_NAMES
from custody.portal.forms import DayField, PercentField
from custody.workflows.forms import ReasonForm, StepForm
from funds.registry.models import Fund


class _WordsInput(forms.TextInput):
    def value_from_datadict(self, data: Any, files: Any, name: str) -> str:
        """The API sends a list."""
        return ", ".join(data.getlist(name) if hasattr(data, "getlist") else [data.get(name, "")])


class WordsField(forms.CharField):
    """Cleans to a list, parted by spaces or commas."""

    widget = _WordsInput

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        return super().clean(value).replace("，", " ").replace("、", " ").replace(",", " ").split()


def classes_field() -> WordsField:
    help_text = _("Where the terms name none. Give a sales service fee in percent after its class: A, C=0.40")
    return WordsField(label=_("Classes"), required=False, max_length=200, help_text=help_text)


def management_fee_field(**options: Any) -> PercentField:
    return PercentField(label=_("Management fee, % a year"), min_value=0, max_value=99, decimal_places=4, **options)


class CompletionForm(StepForm):
    management_fee = management_fee_field()
    classes = classes_field()
    source = forms.CharField(label=_("Where it is stated"), max_length=200, help_text=_("The fund contract's clause."))


class OpenPeriodForm(StepForm):
    first = DayField(label=_("First day"))
    last = DayField(label=_("Last day"))


class PeriodChangeForm(ReasonForm):
    period = forms.TypedChoiceField(label=_("Open period"), coerce=int)
    first = DayField(label=_("First day"), required=False)
    last = DayField(label=_("Last day"), required=False)
    field_order = ["period", "first", "last"]

    def fit(self) -> None:
        self.offer("period", {period.pk: str(period) for period in self.target.fund.open_periods.all()})


class StaffForm(forms.Form):
    username = forms.CharField(label=_("Sign-in name"), max_length=150, validators=[ASCIIUsernameValidator()])
    name = forms.CharField(label=_("Full name"), max_length=100)
    email = forms.EmailField(
        label=_("E-mail address"),
        required=False,
        max_length=254,
        help_text=_("Their invitation, password links, reminders and alarms are sent to it."),
    )
    password = forms.CharField(
        label=_("First password"),
        required=False,
        strip=False,
        validators=[validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text=_("Leave it empty to invite a newcomer, or to keep a password. They must change one that you set."),
    )
    roles = forms.MultipleChoiceField(label=_("Roles"), widget=forms.CheckboxSelectMultiple)
    funds = forms.ModelMultipleChoiceField(
        Fund.objects.none(), label=_("Funds"), required=False, widget=forms.CheckboxSelectMultiple
    )
    is_active = forms.BooleanField(
        label=_("May sign in"), required=False, initial=True, help_text=_("Clearing this records them as a leaver.")
    )

    def __init__(self, *args: Any, organisation: Organisation, **options: Any) -> None:
        super().__init__(*args, **options)
        fields: dict[str, Any] = self.fields
        fields["roles"].choices = [(role.value, str(ROLE_NAMES[role])) for role in ABILITIES[organisation.side]]
        fields["funds"].queryset = Fund.objects.filter(mandates__organisation=organisation).distinct().order_by("code")
        fields["username"].disabled = "username" in self.initial
