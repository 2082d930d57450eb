from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from custody.core.dates import business_today
from custody.portal.forms import AmountField, DayField, NoteField, PastDayField, UploadField
from custody.workflows.forms import DatedForm, ReasonForm, StepForm
from reporting.succession import owed
from reporting.succession.models import CONVENERS, SIDES, Ask, Change, Liquidation
from reporting.succession.rules import votes, waterfall


def _choice(label: Any, choices: Any = (), **options: Any) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=list(dict(choices).items()), **options)


def _name(label: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=200)


class PaperForm(DatedForm):
    file = UploadField(label=_("Document"))


class _Own(StepForm):
    def offer_own(self, name: str) -> None:
        """A side acts for itself, or records what holders have done."""
        self.offer(name, {each: CONVENERS[each] for each in (self.user.employer.side, "holders")})


class ReconveningForm(StepForm):
    day = PastDayField(label=_("Announced on"), initial=business_today)
    record_date = DayField(label=_("Record date"))
    held_on = DayField(label=_("Day of the meeting"))
    file = UploadField(label=_("The announcement"))


class MeetingForm(_Own, ReconveningForm):
    matter = _choice(_("Matter"), votes.MATTERS)
    motion = NoteField(label=_("Motion"))
    convener = _choice(_("Convened by"))
    units = AmountField(label=_("Units that those holders have"), required=False)
    field_order = ["matter", "motion", "convener", "units"]

    def fit(self) -> None:
        self.offer_own("convener")


class CountForm(StepForm):
    present = AmountField(label=_("Units present"))
    in_favour = AmountField(label=_("Units in favour"))
    file = UploadField(label=_("The record of the count"))


class ChangeForm(StepForm):
    side = _choice(_("Party to be replaced"), SIDES)
    reason = _choice(_("Ground"), Change.REASONS)
    day = PastDayField(label=_("Its duties ended on"), initial=business_today)
    file = UploadField(label=_("Document"))


class NominationForm(_Own, PaperForm):
    name = _name(_("The nominee's full name"))
    nominator = _choice(_("Nominated by"))
    units = AmountField(label=_("Units that those holders have"), required=False)
    field_order = ["name", "nominator", "units"]

    def fit(self) -> None:
        self.offer_own("nominator")


class InterimForm(DatedForm):
    name = _name(_("The interim party's full name"))
    file = UploadField(label=_("The regulator's designation"))


class HandoverDateForm(StepForm):
    day = DayField(label=_("The successor's first day"))


class TotalsForm(StepForm):
    total_assets = AmountField(label=_("Total assets"))
    net_assets = AmountField(label=_("Net assets"))


class HandoverForm(StepForm):
    file = UploadField(label=_("The signed record of the handover"))


class ChangeAuditForm(StepForm):
    firm = _name(_("Accounting firm"))
    day = PastDayField(label=_("Announced and filed on"), initial=business_today)
    file = UploadField(label=_("Audit report"))


class RenamingForm(StepForm):
    name = _name(_("The fund's new name"))
    file = UploadField(label=_("The announcement"))


class TerminationForm(StepForm):
    reason = _choice(_("Ground"), Liquidation.REASONS)
    day = PastDayField(label=_("Last day of operation"), initial=business_today)
    file = UploadField(label=_("The announcement"))


class GroupForm(DatedForm):
    accountants = _name(_("Certified public accountants"))
    lawyers = _name(_("Lawyers"))
    members = NoteField(label=_("The members from the manager and the custodian, and any others"))


class ExtensionForm(ReasonForm):
    day = DayField(label=_("New deadline"))


class RealisationForm(StepForm):
    costs = AmountField(label=_("Costs of the liquidation still to be paid"))


class ReportForm(StepForm):
    remainder = AmountField(label=_("Left for the holders"))
    file = UploadField(label=_("Liquidation report"))


class OpinionsForm(DatedForm):
    audit_report = UploadField(label=_("Audit report"))
    legal_opinion = UploadField(label=_("Legal opinion"))


class PayoutForm(DatedForm):
    tier = _choice(_("Rank of payment"), waterfall.TIERS)
    amount = AmountField(label=_("Amount"))
    file = UploadField(label=_("The group's order to pay, with the bank's receipts"))
    field_order = ["tier", "amount"]


class AskForm(StepForm):
    kind = _choice(_("Kind"))
    wanted = _name(_("What is wanted"))
    due = DayField(label=_("Due"))

    def fit(self) -> None:
        self.offer("kind", Ask.KINDS if self.user.is_custodian else {"inspection": Ask.KINDS["inspection"]})


class DeliveryForm(StepForm):
    duty = _choice(_("Which papers"))
    file = UploadField(label=_("Document"))
    note = NoteField(label=_("Note"), required=False)

    def fit(self) -> None:
        self.offer("duty", {name: each.title for name, each in owed.outstanding(self.user, self.target).items()})


class FeeAccountForm(StepForm):
    name = _name(_("Account name"))
    number = forms.RegexField(r"^[0-9A-Za-z][0-9A-Za-z -]{3,63}\Z", label=_("Account number"), strip=True)
    bank = _name(_("Bank"))
    effective = DayField(label=_("In force from"))
    file = UploadField(label=_("The manager's letter"))
