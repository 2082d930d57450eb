"""Sending an instruction, and the custodian's steps on one."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.books.engine.chart import ACCOUNTS
from accounts.payments import checks, parties, ties
from accounts.payments.checks import LABELS
from accounts.payments.forms.fields import (
    CellField,
    MomentField,
    PaperField,
    PositiveAmountField,
    choice,
    moment_of,
    ticks,
)
from accounts.payments.models import Instruction
from accounts.payments.models.instructions import Status
from accounts.payments.rules import kinds
from accounts.payments.tables import findings_grid, statement
from custody.core import words
from custody.core.dates import business_today
from custody.core.messages import msg
from custody.formats.cells import as_identifier, as_security_code, half_width
from custody.formats.instructions import as_month, as_time
from custody.formats.layouts import as_share_class
from custody.portal.forms import DayField, NoteField, NumberField, PastDayField, UploadField
from custody.workflows.forms import DatedForm, ReasonForm, StepForm
from funds.registry.models import Mandate
from funds.terms.schema import FEE_NAMES

_PARTS = (
    (
        _("For a deal, a deposit or a redemption"),
        "deal deal_reference security quantity price maturity settlement_method",
    ),
    (_("For a fee or an expense"), "fee share_class period expense"),
)


def _figure(places: int) -> NumberField:
    return NumberField(min_value=0, max_digits=12 + places, decimal_places=places, required=False)


class ContentForm(StepForm):
    template = "payments/instruction_form.html"

    reference = forms.CharField(max_length=64, help_text=_("Your own. The same number is never taken twice."))
    kind = choice(kinds.KINDS)
    payer_name = forms.CharField(max_length=420)
    payer_account = forms.CharField(max_length=70)
    payee_name = forms.CharField(max_length=420)
    payee_account = forms.CharField(max_length=70)
    payee_bank = forms.CharField(max_length=200)
    amount = PositiveAmountField()
    amount_in_words = forms.CharField(max_length=200)
    purpose = forms.CharField(max_length=200)
    pay_on = DayField(initial=business_today)
    pay_by = CellField(as_time, help_text=_("Only if it must arrive by an hour, such as 14:30."))
    deal = choice(kinds.DEALS, required=False, help_text=_("In a sale or a repo, the fund is the payee."))
    deal_reference = CellField(
        as_identifier, max_length=64, help_text=_("As in the file of trades, placements or flows.")
    )
    security = CellField(as_security_code, max_length=24)
    quantity = _figure(2)
    price = _figure(8)
    maturity = DayField(required=False)
    settlement_method = forms.CharField(max_length=64, required=False)
    fee = choice(FEE_NAMES, required=False)
    share_class = CellField(as_share_class, max_length=16)
    period = CellField(as_month, help_text="2025-03")
    expense = choice(kinds.EXPENSE_KINDS, required=False)

    def fit(self) -> None:
        for name, label in LABELS.items():
            self.fields[name].label = label  # type: ignore[assignment]
        if not self.is_bound and (account := parties.custody_account(self.target)):
            self.initial = {"payer_name": account.name, "payer_account": parties.number_of(account)} | dict(
                self.initial
            )

    def clean_reference(self) -> str:
        """As a file's would be read, so that one number is not two."""
        reference = half_width(self.cleaned_data["reference"])
        if not reference.isprintable() or not 0 < len(reference) <= 64:
            raise forms.ValidationError(_("Use up to 64 printable characters."))
        return reference

    def visible_fields(self) -> list[forms.BoundField]:
        apart = " ".join(names for _title, names in _PARTS).split()
        return [field for field in super().visible_fields() if field.name not in apart]

    def parts(self) -> Iterator[dict[str, Any]]:
        for title, names in _PARTS:
            fields = [self[name] for name in names.split()]
            is_used = any(field.errors or field.value() for field in fields)
            yield {"title": title, "visible_fields": fields, "is_used": is_used}


class SendForm(ContentForm):
    attachment = PaperField(label=_("Attachment"), required=False)

    def clean(self) -> dict[str, Any]:
        """A slip of the pen is better caught before anyone signs."""
        amount, stated = self.cleaned_data.get("amount"), self.cleaned_data.get("amount_in_words")
        if amount and stated and (fault := words.fault(amount, stated)):
            self.add_error("amount_in_words", str(fault))
        return self.cleaned_data


class KeyInForm(ContentForm):
    """What the paper leaves out is left empty, so that its refusal is on record."""

    attachment = PaperField(label=_("Scan of the instruction"))
    arrived_at = MomentField(label=_("Arrived at"), initial=timezone.now)

    def fit(self) -> None:
        typed = dict(self.initial)
        super().fit()
        self.initial = typed  # the payer is copied from the paper, or checking it would prove nothing
        self.fields["reference"].help_text = _("The manager's, as it stands on the paper.")
        for name in checks.ELEMENTS:
            self.fields[name].required = False

    def clean_arrived_at(self) -> str:
        if moment_of(arrived := self.cleaned_data["arrived_at"]) > timezone.now():
            raise forms.ValidationError(str(msg("{day} has not come yet.", day=arrived)))
        return arrived


class BatchForm(StepForm):
    file = UploadField(label=_("File"))


def payable(mandate: Mandate) -> QuerySet[Instruction]:
    return mandate.instructions.filter(status=Status.APPROVED, pay_on__lte=business_today()).order_by("pk")


class PayForm(StepForm):
    instructions = ticks(label=_("Instructions"))

    def fit(self) -> None:
        due = payable(self.target)
        self.offer("instructions", {each.pk: f"{each} · {each.other_party} · {each.amount:,f}" for each in due})


class CheckForm(StepForm):
    template = "payments/check_form.html"

    sender = choice({}, label=_("Sent by"))
    signer = choice({}, label=_("Signed by"))
    seal_matches = forms.BooleanField(label=_("The seal and the signatures match the specimens"))
    charged_to = forms.ChoiceField(label=_("Charged to"), required=False)
    note = NoteField(
        label=_("Note"), required=False, help_text=_("Needed if a check needs a reason. The manager does not see it.")
    )

    def fit(self) -> None:
        instruction: Instruction = self.target
        if instruction.is_on_paper:
            people = instruction.notice.signatories.select_related("user") if instruction.notice else ()
            for name in ("sender", "signer"):
                self.offer(name, {"": ""} | {each.user_id: str(each.user) for each in people})
        else:
            del self.fields["sender"], self.fields["signer"], self.fields["seal_matches"]
        if accounts := ties.CHARGES.get(instruction.kind):
            self.offer("charged_to", {code: ACCOUNTS[code] for code in accounts})
            self.initial = {"charged_to": instruction.charged_to} | dict(self.initial)
        else:
            del self.fields["charged_to"]

    def shown(self) -> dict[str, Any]:
        return {"facts": statement(self.target), "table": findings_grid(self.target).table()}


class RefuseForm(ReasonForm):
    is_unlawful = forms.BooleanField(label=_("It is unlawful: open a supervision case"), required=False)


class AttachForm(StepForm):
    attachment = PaperField(label=_("Attachment"))


class CancellationForm(ReasonForm):
    attachment = PaperField(label=_("The manager's sealed cancellation"))


class EvidenceForm(DatedForm):
    evidence = forms.CharField(label=_("The bank's or the depository's reference"), max_length=200)


class FailureForm(ReasonForm):
    day = PastDayField(label=_("Date"), initial=business_today)


class RefundForm(DatedForm):
    amount = PositiveAmountField(label=_("Amount"))


class RetieForm(StepForm):
    deal_reference = forms.CharField(label=_("The deal's reference"), max_length=64)
