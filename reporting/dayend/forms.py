from datetime import date
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from custody.core.messages import Refusal, msg
from custody.formats.cells import as_date
from custody.portal.forms import DayField, UploadField
from funds import terms
from funds.registry.forms import WordsField, classes_field, management_fee_field
from reporting.dayend import sources


def read_period(text: str) -> tuple[date, date]:
    first, dots, last = text.partition("..")
    if not dots:
        raise Refusal(msg("Write a period as 2025-01-06..2025-01-17."))
    return as_date(first), as_date(last)


class DayEndForm(forms.Form):
    through = DayField(label=_("Through"))
    complete = forms.MultipleChoiceField(
        label=_("I declare that through this day"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Declare nothing to close only the days whose sources have all arrived."),
    )

    def __init__(self, *args: Any, floating_fee: bool, **options: Any) -> None:
        super().__init__(*args, **options)
        field: Any = self.fields["complete"]
        field.choices = [
            (sources.TRADES, _("all trades, deposits and repos are loaded, or there were none")),
            (sources.FLOWS, _("all of the registrar's confirmations are loaded, or there were none")),
            (sources.PRICES, _("all prices are loaded, and a security without one stays at its last")),
            *([(sources.FEE, _("no floating management fee is due"))] if floating_fee else []),
        ]


class TakeOnForm(forms.Form):
    bundled = forms.ChoiceField(
        label=_("Terms"),
        required=False,
        choices=lambda: [
            ("", _("From a file")),
            *terms.bundled_titles().items(),
        ],
    )
    terms_file = UploadField(label=_("Terms file (YAML)"), required=False)
    code = forms.CharField(label=_("Fund code"), max_length=12)
    name = forms.CharField(label=_("Fund name"), max_length=200, required=False, help_text=_("If not as in the terms."))
    manager = forms.CharField(
        label=_("Manager"), max_length=200, required=False, help_text=_("If not as in the terms.")
    )
    effective = DayField(label=_("Effective date"))
    open_periods = WordsField(label=_("Open periods"), required=False, help_text="2025-01-06..2025-01-17")
    management_fee = management_fee_field(required=False, help_text=_("Where the agreement gives none."))
    classes = classes_field()
    opening = UploadField(
        label=_("Opening valuation table"),
        required=False,
        help_text=_("Without one, the books start on the effective date."),
    )

    def clean(self) -> dict[str, Any]:
        if bool(self.cleaned_data.get("bundled")) == bool(self.cleaned_data.get("terms_file")):
            self.add_error("bundled", _("Choose bundled terms or upload a file, and not both."))
        return self.cleaned_data
