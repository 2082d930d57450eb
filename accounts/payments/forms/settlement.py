"""Settlement, shortfalls and term deposits."""

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.books.engine.chart import ACCOUNTS
from accounts.opening.models import Paper
from accounts.payments import deposits, expected, reserve, shortfalls
from accounts.payments.forms.fields import CellField, PaperField, PositiveAmountField, choice
from accounts.payments.forms.instructions import EvidenceForm
from accounts.payments.rules import collateral
from custody.core.dates import business_today
from custody.formats.cells import as_security_code
from custody.portal.forms import AmountField, DayField, NoteField, PastDayField
from custody.workflows.forms import DatedForm, ReasonForm, StepForm
from funds.archive.selectors import visible_documents


class _OfMovement(StepForm):
    """Recent ones are offered. An older one is named by the link from the page that lists it."""

    movement = forms.ChoiceField(label=_("Settlement of money"))
    field_order = ["movement"]

    def fit(self) -> None:
        named = self.data.get("movement") or self.initial.get("movement") or ""
        found = expected.recent(self.target)
        found += filter(None, [expected.find(self.target, named)])
        labels = {
            each.key: f"{each.day} · {', '.join(each.references[:3])} · {each.amount:+,f}"
            for each in found
            if each.group
        }
        self.offer("movement", {"": ""} | labels)


class SettledForm(_OfMovement, EvidenceForm):
    pass


class UnsettledForm(_OfMovement, ReasonForm):
    pass


class MinimumsForm(StepForm):
    day = DayField(label=_("In effect from"), initial=business_today)
    reserve = AmountField(label=_("Minimum settlement reserve"))
    margin = AmountField(label=_("Minimum margin"))


class TransferForm(StepForm):
    account = choice({code: ACCOUNTS[code] for code in reserve.MINIMUMS}, label=_("Account"))
    direction = choice(
        {"in": _("From the custody account"), "out": _("Back to the custody account")}, label=_("Direction")
    )
    amount = PositiveAmountField(label=_("Amount"))


class OversaleForm(StepForm):
    reference = forms.CharField(label=_("The deal's reference"), max_length=64)
    day = PastDayField(label=_("Trade date"), initial=business_today)
    security = CellField(as_security_code, label=_("Security code"), max_length=24)
    quantity = PositiveAmountField(label=_("Quantity oversold"))
    proceeds = PositiveAmountField(label=_("Its proceeds"))
    notice = PaperField(label=_("The depository's notice"))

    def fit(self) -> None:
        self.fields["security"].required = True


class CollateralForm(StepForm):
    securities = NoteField(label=_("Which securities"), help_text=_("A code and a quantity on each line."))

    def fit(self) -> None:
        """The custodian is offered a choice from its books, which the manager does not see."""
        if self.user.is_custodian and not self.is_bound:
            wanted = collateral.needed(self.target.amount, shortfalls.rule_of(self.target).collateral_percent)
            chosen = collateral.suggest(wanted, *shortfalls.pledgeable(self.target))
            self.initial = {"securities": "\n".join(f"{code} {quantity}" for code, quantity in chosen.items())}


class DisposalForm(DatedForm):
    proceeds = PositiveAmountField(label=_("Its proceeds"))


class AgreementForm(StepForm):
    deposit = forms.CharField(label=_("The deposit's reference"), max_length=64)
    agreement = forms.TypedChoiceField(
        label=_("Deposit agreement"), coerce=int, help_text=_("File it in the archive first.")
    )

    def fit(self) -> None:
        found = visible_documents(self.user).filter(mandate=self.target, category="deposit_agreement", disposal=None)
        self.offer("agreement", {each.pk: each.title for each in found.order_by("-pk")})


class _OfDeposit(StepForm):
    deposit = forms.ChoiceField(label=_("The deposit's reference"))

    def fit(self) -> None:
        rows = (each.row for each in reversed(deposits.of(self.target)))
        self.offer("deposit", {row.reference: f"{row.reference} · {row.counterparty}" for row in rows})


class CertificateForm(_OfDeposit):
    certificate = forms.TypedChoiceField(
        label=_("Deposit certificate"), coerce=int, help_text=_("Take it into the vault first.")
    )

    def fit(self) -> None:
        super().fit()
        papers = self.target.papers.filter(kind=Paper.Kind.DEPOSIT).exclude(status=Paper.Status.LOST)
        self.offer("certificate", {each.pk: str(each) for each in papers.order_by("-pk")})


class StatementForm(_OfDeposit):
    quarter = forms.RegexField(r"^\d{4}Q[1-4]$", label=_("Quarter"), strip=True, help_text="2025Q1")
    balance = AmountField(label=_("The principal that it shows"))
    day = PastDayField(label=_("Received on"), initial=business_today)
    file = PaperField(label=_("File"))
