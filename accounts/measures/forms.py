"""One form for each kind of measure. Its fields are named as those of its record, with a reason and a paper."""

import re
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.books import selectors as books
from accounts.books.engine.accruals import EARNING
from accounts.books.engine.chart import ACCOUNTS
from accounts.books.engine.measures import Tax
from accounts.books.models import Placement
from custody.core.kinds import KINDS
from custody.core.messages import Refusal
from custody.formats.cells import as_security_code
from custody.portal.forms import AmountField, DayField, NoteField, NumberField, PercentField, UploadField, WholeField
from custody.workflows.forms import StepForm
from funds.market.selectors import Directory

_PUBLIC_BONDS = ("treasury", "local_government", "policy_bank_bond", "financial_bond")
_LISTED_CREDIT = ("enterprise_bond", "corporate_bond", "convertible", "exchangeable", "private_bond")
#: What the first tax form of a fund starts from. Nothing is charged until two people have approved it.
_USUAL_TAX = Tax(
    first=date.min,
    vat=Decimal(3),
    surcharge=Decimal(12),
    vat_on_interest=(*_LISTED_CREDIT, "medium_term_note", "commercial_paper", "other_bond", "abs"),
    vat_on_new=_PUBLIC_BONDS,
    new_from=date(2025, 8, 8),
    vat_on_gains=("abs", *(kind for kind in KINDS if "fund" in kind)),
    withheld_on=_LISTED_CREDIT,
    withheld_interest=Decimal(20),
    withheld_hk_dividends=Decimal(20),
)


def _percent(label: Any, min_value: int = 0, max_value: int = 99, **options: Any) -> PercentField:
    return PercentField(label=label, min_value=min_value, max_value=max_value, decimal_places=6, **options)


def _figure(label: Any, places: int, *, least: Decimal | None = None) -> NumberField:
    smallest = Decimal(1).scaleb(-places) if least is None else least
    return NumberField(label=label, min_value=smallest, max_digits=12 + places, decimal_places=places)


def _kinds(label: Any, *others: str) -> forms.MultipleChoiceField:
    names = list(KINDS)
    bonds = names[names.index("treasury") : names.index("abs") + 1]
    choices = [(name, KINDS[name]) for name in (*bonds, *others)]
    return forms.MultipleChoiceField(label=label, choices=choices, required=False, widget=forms.CheckboxSelectMultiple)


class SecurityField(forms.CharField):
    def __init__(self, label: Any = None) -> None:
        super().__init__(label=label or _("Security"), max_length=24)


class MeasureForm(StepForm):
    first = DayField(label=_("Date"))

    def fit(self) -> None:
        self.fields["reason"] = NoteField(label=_("Reason"))
        self.fields["file"] = UploadField(label=_("Supporting paper"), required=False)

    def code_of(self, text: str) -> str:
        try:
            return Directory(self.target.organisation).find(as_security_code(text)).security
        except Refusal as refusal:
            raise forms.ValidationError(list(map(str, refusal.problems))) from None

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for name, field in self.fields.items():
            if isinstance(field, SecurityField) and name in data:
                try:
                    data[name] = self.code_of(data[name])
                except forms.ValidationError as error:
                    self.add_error(name, error)
        return data


class LastingForm(MeasureForm):
    first = DayField(label=_("From"))


class OpenEndedForm(LastingForm):
    last = DayField(label=_("Through"), required=False, help_text=_("Leave it empty if the end is not known yet."))


class DepositRateForm(LastingForm):
    rate = _percent(_("Rate, % a year"))


class _OfAccount(MeasureForm):
    subject = forms.ChoiceField(label=_("Account"), choices=[(code, ACCOUNTS[code]) for code in EARNING])


class AccountRateForm(_OfAccount):
    first = DayField(label=_("From"))
    rate = _percent(_("Rate, % a year"))
    basis = forms.TypedChoiceField(label=_("Days in a year"), choices=[(360, "360"), (365, "365")], coerce=int)


class InterestPaidForm(_OfAccount):
    amount = AmountField(label=_("Amount"))


class ExpenseForm(LastingForm):
    last = DayField(label=_("Through"))
    subject = forms.CharField(label=_("Name"), max_length=60)
    amount = _figure(_("Amount"), 2)
    is_prepaid = forms.BooleanField(label=_("It was paid in advance"), required=False)


class TaxForm(LastingForm):
    vat = _percent(_("VAT, %"))
    surcharge = _percent(_("Surcharges, % of the VAT"))
    vat_on_interest = _kinds(_("VAT on the interest of"), "deposit", "reverse_repo")
    vat_on_new = _kinds(_("VAT on the interest of new issues of"))
    new_from = DayField(label=_("New issues are those from"), required=False)
    vat_on_gains = _kinds(_("VAT on gains from selling"), "stock", *(kind for kind in KINDS if "fund" in kind))
    withheld_on = _kinds(_("Tax is withheld on the exchanges from the interest of"))
    withheld_interest = _percent(_("Withheld from interest, %"))
    withheld_dividends = _percent(_("Withheld from mainland dividends, %"))
    withheld_hk_dividends = _percent(_("Withheld from Hong Kong dividends, %"))

    def fit(self) -> None:
        super().fit()
        latest = [_USUAL_TAX, *books.measures(books.book_of(self.target), Tax)][-1]
        self.initial = {name: value for name, value in vars(latest).items() if name != "first"} | dict(self.initial)


class AgreedPriceForm(OpenEndedForm):
    subject = SecurityField()
    price = _figure(_("Price in yuan"), 8, least=Decimal(0))
    is_full = forms.BooleanField(label=_("The price includes accrued interest"), required=False)


class LockUpForm(LastingForm):
    last = DayField(label=_("Last day of the lock-up"))
    subject = SecurityField()
    quantity = _figure(_("Quantity"), 2)
    discount = _percent(_("Discount, %"))


class SwingForm(MeasureForm):
    factor = _percent(
        _("Swing factor, %"), min_value=-10, max_value=10, help_text=_("Negative on a day of net redemptions.")
    )


class ExtraDecimalsForm(MeasureForm):
    decimals = WholeField(label=_("Decimals of the unit NAV"), min_value=1, max_value=8)


class SidePocketForm(MeasureForm):
    securities = forms.CharField(
        label=_("Which securities"), max_length=2000, help_text=_("Codes, with commas between.")
    )

    def fit(self) -> None:
        super().fit()
        self.fields["file"] = UploadField(label=_("The manager's decision, with the accountants' opinion"))

    def clean_securities(self) -> list[str]:
        return sorted({self.code_of(code) for code in re.findall(r"[^\s,，、;；]+", self.cleaned_data["securities"])})


class PocketPayoutForm(MeasureForm):
    subject = forms.ChoiceField(label=_("Side pocket"))
    amount = AmountField(label=_("Paid to the pocket's holders"))
    expenses = AmountField(label=_("Costs of the pocket"), required=False)

    def fit(self) -> None:
        super().fit()
        names = books.side_books(books.book_of(self.target)).values_list("name", flat=True)
        self.offer("subject", {name: name for name in names})


class WithdrawalForm(MeasureForm):
    subject = forms.ChoiceField(label=_("Term deposit"))
    principal = _figure(_("Principal withdrawn"), 2)
    interest = AmountField(label=_("Interest that the bank pays on it"))
    manager_makes_good = forms.BooleanField(label=_("The manager makes good the interest lost"), required=False)

    def fit(self) -> None:
        super().fit()
        deposits = Placement.objects.current().filter(book__mandate=self.target, type="deposit")
        named = deposits.order_by("-maturity_date").values_list("reference", "counterparty", "maturity_date")
        self.offer("subject", {each[0]: " · ".join(map(str, each)) for each in named})


class ConversionForm(MeasureForm):
    subject = SecurityField(label=_("Bond"))
    quantity = _figure(_("Quantity"), 2)
    stock = SecurityField(label=_("Stock"))
    shares = _figure(_("Shares received"), 0)
    cash = AmountField(label=_("Cash for the fraction"), required=False)


class PutForm(MeasureForm):
    subject = SecurityField(label=_("Bond"))
    quantity = _figure(_("Quantity"), 2)
    price = _figure(_("Clean price"), 8)
    interest = AmountField(label=_("Interest paid with it"), required=False)


class ReinvestmentForm(MeasureForm):
    subject = SecurityField(label=_("Held fund"))
    amount = _figure(_("Amount"), 2)
    units = _figure(_("Units bought"), 2)


class EndForm(StepForm):
    day = DayField(label=_("Its last day"))
    reason = NoteField(label=_("Reason"))
