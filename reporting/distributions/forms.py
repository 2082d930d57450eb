"""A field for one class is named with it, such as `per_ten_A`."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.books import selectors as books
from custody.core.dates import business_today
from custody.core.messages import Message, msg
from custody.portal.forms import AmountField, DayField, NoteField, NumberField, PastDayField, UploadField, WholeField
from custody.workflows.forms import DatedForm, StepForm
from funds.registry import selectors as funds

PER_TEN = msg("Yuan for ten units")
AMOUNTS = {"cash": msg("Paid in cash"), "reinvested": msg("Reinvested")}
UNITS = msg("Units bought")


def of_class(name: str, label: Message) -> Any:
    return msg("Class {name}: {label}", name=name, label=label)


class _RatesForm(StepForm):
    def add_rate(self, name: str) -> None:
        self.fields[f"per_ten_{name}"] = NumberField(
            label=of_class(name, PER_TEN), min_value=Decimal("0.0001"), max_digits=8, decimal_places=4, required=False
        )


class PlanForm(_RatesForm):
    base_date = PastDayField(label=_("Base date"), help_text=_("The closed day whose profit is distributed."))
    record_date = DayField(label=_("Record date"))
    ex_date = DayField(label=_("Ex-date"), required=False, help_text=_("The record date, if left empty."))
    pay_date = DayField(label=_("Payment date"))

    def fit(self) -> None:
        terms = funds.latest_terms(self.target)
        self.initial.setdefault("base_date", books.last_closed(books.book_of(self.target)))
        for name in terms.classes:
            self.add_rate(name)
            label = of_class(name, msg("Distributable profit on the base date"))
            self.fields[f"profit_{name}"] = AmountField(label=label, required=False)
        if terms.distributions.least_of_closed_period:
            label = _("Another distribution follows in this open period")
            self.fields["is_partial"] = forms.BooleanField(label=label, required=False)
        self.fields["file"] = UploadField(label=_("The plan, or the draft of its announcement"), required=False)


class EarlierForm(_RatesForm):
    ex_date = PastDayField(label=_("Ex-date"))

    def fit(self) -> None:
        for name in funds.latest_terms(self.target).classes:
            self.add_rate(name)


class ConfirmationForm(StepForm):
    reason = NoteField(label=_("Reason"), required=False, help_text=_("Needed where a check says so. It is printed."))


class AnnouncementForm(DatedForm):
    file = UploadField(label=_("The announcement"), required=False)


class ResultForm(StepForm):
    """Once the amounts are accepted, it asks only for the units."""

    day = PastDayField(label=_("Confirmed by the registrar on"), initial=business_today)
    accounts = WholeField(label=_("Accounts that share in it"), min_value=1, max_value=2_000_000_000)

    def fit(self) -> None:
        is_first = not self.target.allotted_on
        for part in self.target.parts.all():
            name = part.share_class
            for field, label in AMOUNTS.items() if is_first else ():
                self.fields[f"{field}_{name}"] = AmountField(label=of_class(name, label))
            if is_first or part.reinvested:
                self.fields[f"units_{name}"] = AmountField(label=of_class(name, UNITS), required=not is_first)
