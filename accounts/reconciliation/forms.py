from collections.abc import Iterator, Mapping
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.reconciliation import feeds, selectors
from accounts.reconciliation.models import Arrival, Break, Setup
from accounts.reconciliation.rules.findings import KINDS
from custody.core.messages import Message
from custody.portal.forms import NoteField, PastDayField, WholeField
from custody.workflows.forms import ReasonForm, StepForm
from funds.intake.models import SourceFile

_MOST_OFFERED = 200


def _staff(party: selectors.Party) -> dict[Any, object]:
    return {user.pk: str(user) for user in selectors.reconcilers(party)}


class OwnerForm(StepForm):
    owner = forms.TypedChoiceField(label=_("Owner"), coerce=int)

    def fit(self) -> None:
        self.offer("owner", _staff(self.target.party))


class ExplanationForm(StepForm):
    explanation = NoteField(label=_("Explanation"))

    def fit(self) -> None:
        self.fields["explanation"].initial = self.target.explanation


def line(each: Break) -> str:
    """In no language, since requests for approval keep it."""
    items = (item for side in (0, 1) for item in each.side(side))
    return f"{each} " + "; ".join(f"{i.date} {i.amount:+,f} {i.subject} {i.text}".strip() for i in items)


class MatchForm(ExplanationForm):
    others = forms.TypedMultipleChoiceField(
        label=_("Match it with"), coerce=int, required=False, widget=forms.CheckboxSelectMultiple
    )
    field_order = ["others"]

    def fit(self) -> None:
        """The nearest in date are offered. A program may name any."""
        super().fit()
        target = self.target
        same = target.of_same_source
        found = [each for each in same.filter(status=Break.Status.OPEN).exclude(pk=target.pk) if each.has_items]
        self.named = {each.pk: line(each) for each in sorted(found, key=lambda each: abs(each.date - target.date))}
        self.offer("others", self.named if self.is_bound else dict(list(self.named.items())[:_MOST_OFFERED]))

    def facts(self, data: Mapping[str, Any]) -> Iterator[tuple[Message, object]]:
        self.offer("others", self.named)
        return super().facts(data)


class SetupForm(StepForm):
    trades = forms.ChoiceField(label=_("ChinaClear's settled trades"), choices=Setup.Booking.choices)
    flows = forms.ChoiceField(label=_("The registrar's confirmations"), choices=Setup.Booking.choices)
    since = PastDayField(
        label=_("Expect sources from"),
        required=False,
        help_text=_("If empty, from the day of the first run, or from a source's first file if that is earlier."),
    )
    waived = forms.MultipleChoiceField(
        label=_("Sources that this fund does not get"), required=False, widget=forms.CheckboxSelectMultiple
    )
    escalate_after = WholeField(label=_("Escalate a break after (working days)"), min_value=0, max_value=60)
    owner = forms.TypedChoiceField(label=_("Owner of new breaks"), coerce=int, empty_value=None, required=False)

    def fit(self) -> None:
        self.offer("waived", {name: feed.title for name, feed in feeds.OF_A_FUND.items()})
        self.offer("owner", {"": _("By the source's role")} | _staff(self.target))
        setup = selectors.setup_of(self.target)
        for name, field in self.fields.items():
            field.initial = setup.serializable_value(name)


def withdrawable(mandate: selectors.Party) -> QuerySet[SourceFile]:
    arrived = Arrival.objects.filter(mandate=mandate.pk, is_withdrawn=False)
    return SourceFile.objects.filter(pk__in=arrived.values("file")).order_by("-pk")


class WithdrawalForm(ReasonForm):
    file = forms.TypedChoiceField(label=_("File"), coerce=int)
    field_order = ["file"]

    def fit(self) -> None:
        self.offer("file", {each.pk: f"#{each.pk} {each.name}" for each in withdrawable(self.target)})


class BreakFilter(forms.Form):
    status = forms.ChoiceField(label=_("Status"), choices=[*Break.Status.choices, ("all", _("All"))], required=False)
    kind = forms.ChoiceField(label=_("Kind"), choices=[("", _("All")), *KINDS.items()], required=False)
    mine = forms.BooleanField(label=_("Only mine"), required=False)

    def narrow(self, found: QuerySet[Break], user: object) -> QuerySet[Break]:
        asked = self.cleaned_data if self.is_valid() else {}
        wanted = {
            "status": asked.get("status") or "open",
            "kind": asked.get("kind"),
            "owner": asked.get("mine") and user,
        }
        return found.filter(**{name: value for name, value in wanted.items() if value and value != "all"})
