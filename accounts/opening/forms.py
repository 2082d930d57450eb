from collections.abc import Iterator, Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.opening import selectors
from accounts.opening.kinds import KINDS, plain_number
from accounts.opening.models import Paper
from custody.core.dates import business_today
from custody.core.messages import Message, msg
from custody.portal.forms import AmountField, DayField, NoteField, PastDayField, UploadField
from custody.workflows.forms import DatedForm, ReasonForm, StepForm
from funds.archive.categories import BY_HAND
from funds.terms.accounts import ACCOUNT_NAMES

WANTED = {"change": msg("Change its details"), "close": msg("Close the account")}


class RequestForm(StepForm):
    kind = forms.ChoiceField(label=_("Kind of account"))
    institution = forms.CharField(
        label=_("Institution"),
        max_length=200,
        required=False,
        help_text=_("Needed for a deposit, a fund account, a trading unit or another account."),
    )
    note = NoteField(label=_("Remark"), required=False)

    def fit(self) -> None:
        self.offer("kind", ACCOUNT_NAMES)


class PaperworkForm(StepForm):
    category = forms.ChoiceField(label=_("Category"))
    file = UploadField(label=_("File"))
    day = PastDayField(label=_("Date signed or issued"), initial=business_today)

    def fit(self) -> None:
        names = [*KINDS[self.target.kind].papers, "account_paper"]
        self.offer("category", {name: BY_HAND[name] for name in names})


class CheckForm(StepForm):
    name = forms.CharField(label=_("Account name"), max_length=420)
    seals = NoteField(
        label=_("Reserved seals"),
        required=False,
        help_text=_("One a line, each with who keeps it. A bank account needs them."),
    )

    def fit(self) -> None:
        self.initial.update({"name": self.target.name, "seals": self.target.seals})


class OpenedForm(DatedForm, CheckForm):
    number = forms.CharField(label=_("Account number"), max_length=48)
    sub_account = forms.CharField(label=_("The fund's sub-account"), max_length=32)
    unusual = forms.CharField(
        label=_("Why the number has another form"), max_length=200, required=False, help_text=_("Only if it does.")
    )
    file = UploadField(label=_("The institution's notice"), required=False)
    field_order = ["day", "name", "number", "sub_account", "unusual", "seals", "file"]

    def fit(self) -> None:
        super().fit()
        account = self.target
        self.initial.update({"number": account.number, "sub_account": account.sub_account or account.mandate.fund.code})
        self.fields["number"].help_text = str(KINDS[account.kind].form)
        if selectors.rule_of(account).naming != "custodian":
            del self.fields["sub_account"]


class ChangeForm(OpenedForm, ReasonForm):
    """Cleans also to `was`, the details that it replaces."""

    def clean(self) -> dict[str, Any]:
        return self.cleaned_data | {"was": selectors.details(self.target)}

    def facts(self, data: Mapping[str, Any]) -> Iterator[tuple[Message, object]]:
        new = {**data, "number": plain_number(data["number"])}
        changed = {
            name: msg("{before} → {after}", before=before or "—", after=new.get(name) or "—")
            for name, before in data.get("was", {}).items()
            if before != new.get(name, "")
        }
        return super().facts({**data, **changed})


class AskingForm(ReasonForm):
    wanted = forms.ChoiceField(label=_("What is asked for"))
    file = UploadField(label=_("Letter"), required=False)
    field_order = ["wanted"]

    def fit(self) -> None:
        self.offer("wanted", WANTED)


class DatedReasonForm(ReasonForm, DatedForm):
    pass


class ClosingForm(DatedReasonForm):
    balance = AmountField(label=_("Balance on the institution's last statement"))


class FilingForm(DatedForm):
    reference = forms.CharField(label=_("Reference of the filing"), max_length=200)


class ReceiptForm(DatedForm):
    kind = forms.ChoiceField(label=_("Kind"), choices=Paper.Kind.choices)
    issuer = forms.CharField(label=_("Issuer"), max_length=200)
    number = forms.CharField(label=_("Number on the paper"), max_length=64)
    amount = AmountField(label=_("Face amount"))
    maturity = DayField(label=_("Maturity date"), required=False)
    place = forms.CharField(label=_("Place in the vault"), max_length=100)


class ReleaseForm(DatedReasonForm):
    taker = forms.CharField(label=_("Handed to"), max_length=100)


class ReturnForm(DatedForm):
    place = forms.CharField(label=_("Place in the vault"), max_length=100)

    def fit(self) -> None:
        self.initial["place"] = self.target.place


class CountForm(DatedForm):
    found = forms.TypedMultipleChoiceField(
        label=_("Found in the vault"), coerce=int, required=False, widget=forms.CheckboxSelectMultiple
    )
    note = NoteField(label=_("Remark"), required=False, help_text=_("Needed if anything is missing."))

    def fit(self) -> None:
        self.offer(
            "found",
            {paper.pk: str(paper) for paper in self.target.papers.filter(status=Paper.Status.IN).order_by("pk")},
        )
