from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.books.engine.chart import DETAILS, Key
from accounts.books.engine.records import Line
from custody.core.money import ZERO
from custody.portal.forms import DayField, NoteField, NumberField

_LINES = 8
_PARTS = ("account", "subject", "debit", "credit", "quantity")


class PeriodFilter(forms.Form):
    first = DayField(label=_("From"), required=False)
    last = DayField(label=_("To"), required=False)

    def value(self, name: str) -> Any:
        """None for what is empty or wrong; the page shows the error."""
        self.is_valid()
        return self.cleaned_data.get(name) or None


class JournalFilter(PeriodFilter):
    account = forms.CharField(label=_("Account"), required=False, max_length=4, widget=forms.TextInput({"size": 5}))
    detail = forms.ChoiceField(label=_("Detail"), required=False, choices=[("", ""), *DETAILS.items()])
    subject = forms.CharField(label=_("Subject"), required=False, widget=forms.TextInput({"size": 12}))
    exact = forms.BooleanField(label=_("Match a blank detail or subject exactly"), required=False)
    with_reversed = forms.BooleanField(label=_("With reversed days"), required=False)


class ReopeningForm(forms.Form):
    day = DayField(label=_("First day to reopen"))
    reason = NoteField(label=_("Reason"))


class VoucherForm(forms.Form):
    day = DayField(label=_("Date"), help_text=_("A closed day is reopened and replayed when the voucher is approved."))
    memo = forms.CharField(label=_("Memo"), max_length=180)

    def __init__(self, *args: Any, keys: Sequence[Key], **options: Any) -> None:
        super().__init__(*args, **options)
        self.keys = {"|".join(key): key for key in keys}
        choices = [
            ("", ""),
            *((name, f"{key.account} {key.account_name} {key.label}") for name, key in self.keys.items()),
        ]
        number: dict[str, Any] = {"required": False, "max_digits": 16, "decimal_places": 2}
        for n in range(_LINES):
            self.fields |= {
                f"account{n}": forms.ChoiceField(label=_("Account"), choices=choices, required=False),
                f"subject{n}": forms.CharField(label=_("Subject"), max_length=64, required=False),
                f"debit{n}": NumberField(label=_("Debit"), min_value=0, **number),
                f"credit{n}": NumberField(label=_("Credit"), min_value=0, **number),
                f"quantity{n}": NumberField(label=_("Quantity"), **number),
            }

    def visible_fields(self) -> list[forms.BoundField]:
        return [self["day"], self["memo"]]

    def rows(self) -> list[list[forms.BoundField]]:
        return [[self[f"{part}{n}"] for part in _PARTS] for n in range(_LINES)]

    def clean(self) -> dict[str, Any]:
        data, lines = self.cleaned_data, []
        for n in range(_LINES):
            account, subject, debit, credit, quantity = (data.get(f"{part}{n}") for part in _PARTS)
            if debit and credit:
                self.add_error(f"credit{n}", _("A line is a debit or a credit, not both."))
            elif account:
                key = self.keys[account]
                key = key._replace(subject=key.subject or (subject or "").upper())
                lines.append(Line(key, ZERO + (debit or 0) - (credit or 0), quantity or ZERO))
            elif subject or debit or credit or quantity:
                self.add_error(f"account{n}", _("Choose the account."))
        return {"day": data.get("day"), "memo": data.get("memo"), "lines": lines}
