"""The notice of authorisation, and designated accounts."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.payments.forms.fields import MomentField, PaperField, PositiveAmountField, choice, ticks
from accounts.payments.models import Payee
from accounts.payments.rules.kinds import KINDS
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.dates import business_today
from custody.portal.forms import DayField, PastDayField
from custody.workflows.forms import StepForm
from funds.registry import selectors as funds


class DraftForm(StepForm):
    reference = forms.CharField(label=_("Number of the notice"), max_length=64)
    other_funds = ticks(label=_("Other funds that it covers"), required=False)
    stated_at = MomentField(label=_("To take effect at"), required=False, help_text=_("Empty for as soon as it can."))
    scan = PaperField(label=_("The sealed notice"))
    seal = PaperField(label=_("Specimen of the reserved seal"))
    keeps_people = forms.BooleanField(label=_("Start with the people of the notice in force"), required=False)

    def fit(self) -> None:
        others = funds.visible_mandates(self.user).filter(organisation=self.target.organisation_id)
        others = others.filter(end__gte=business_today()).exclude(pk=self.target.pk).order_by("fund__code")
        self.offer("other_funds", {each.fund.code: str(each) for each in others})
        if not others:
            del self.fields["other_funds"]


class PersonForm(StepForm):
    person = forms.ChoiceField(label=_("Person"))
    may_send = forms.BooleanField(label=_("May send"), required=False)
    may_sign = forms.BooleanField(label=_("May sign"), required=False)
    funds = ticks(label=_("Funds"), required=False, help_text=_("None ticked is all of them."))
    kinds = ticks(label=_("Kinds of instruction"), choices=list(KINDS.items()), initial=list(KINDS))
    limit = PositiveAmountField(
        label=_("Limit for one instruction"), required=False, help_text=_("Empty for no limit.")
    )
    specimen = PaperField(label=_("Specimen of the signature"))

    def fit(self) -> None:
        staff = (
            User.objects.filter(organisation=self.target.manager_id).select_related("organisation").order_by("username")
        )
        able = (each for each in staff if each.can(Ability.SEND_INSTRUCTIONS))
        self.offer("person", {each.username: f"{each} ({each.username})" for each in able})
        covered = funds.visible_mandates(self.user).filter(coverages__notice=self.target).order_by("fund__code")
        self.offer("funds", {each.fund.code: str(each) for each in covered})

    def clean(self) -> dict[str, Any]:
        if not (self.cleaned_data.get("may_send") or self.cleaned_data.get("may_sign")):
            raise forms.ValidationError(_("Say whether the person may send, sign or both."))
        return self.cleaned_data


class RemovalForm(StepForm):
    person = forms.ChoiceField(label=_("Person"))

    def fit(self) -> None:
        people = self.target.signatories.select_related("user")
        self.offer("person", {each.user.username: str(each.user) for each in people})


class ConfirmationForm(StepForm):
    how = forms.CharField(label=_("With whom, and how, it was confirmed"), max_length=200)


class PayeeForm(StepForm):
    purpose = choice(dict(Payee.Purpose.choices), label=_("For"))
    name = forms.CharField(label=_("Payee"), max_length=200)
    number = forms.RegexField(r"^[0-9A-Za-z][0-9A-Za-z -]{3,63}$", label=_("Payee's account"), strip=True)
    bank = forms.CharField(label=_("Payee's bank"), max_length=200)
    effective = DayField(label=_("In effect from"), initial=business_today)
    letter = PaperField(label=_("The letter that designates it"))
    received_on = PastDayField(label=_("Received on"), required=False)
