"""Adding a limit to a fund's terms after trying it on past days, and removing one that was added."""

from collections.abc import Iterator, Mapping
from typing import Any

from django import forms
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from accounts.books import selectors as books
from accounts.registration import amending
from custody.access.roles import Ability
from custody.core.dates import DAY
from custody.core.kinds import KINDS
from custody.core.messages import Message, Refusal, bilingual, msg
from custody.portal.forms import DayField, NoteField, PercentField
from custody.workflows.forms import StepForm
from custody.workflows.steps import Act, Facts, Step
from funds.duties import calendar
from funds.duties import services as duties
from funds.registry import selectors as funds
from funds.registry import services as registry
from funds.registry.models import Mandate
from funds.terms import Terms, validate, yaml_text
from funds.terms.limits import library
from funds.terms.limits.schema import Limit
from funds.terms.limits.vocabulary import BASES, GROUPINGS
from funds.terms.parts import joined
from reporting.supervision import trials
from reporting.supervision.rules.results import STATUSES, counts

_USUAL_TRIAL = 20
_CHECKS = {
    "ratio": msg("A share of a base"),
    "forbid": msg("None may be held"),
    "deal": msg("None may be dealt in"),
    "manual": msg("Manual check"),
}
_CURES = {
    "10 working days": msg("{count} trading days", count=10),
    "20 working days": msg("{count} trading days", count=20),
    "at_once": msg("At once"),
    "no_adding": msg("No date; no more may be bought"),
}


def _optional(label: object, choices: Mapping[Any, object]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[("", ""), *choices.items()], required=False)  # type: ignore[arg-type]


def _with_limits(terms: Terms, limits: list[Any]) -> Terms:
    data = terms.model_dump(mode="json")
    return validate(data | {"supervision": data["supervision"] | {"limits": limits}})


class ChangeForm(StepForm):
    """Cleans to `terms`, as an amendment's form does."""

    effective = DayField(label=_("In force from"), help_text=_("Earlier days keep their terms."))
    based_on = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def fit(self) -> None:
        self.terms, self.book = funds.latest_terms(self.target), books.book_of(self.target)
        latest = self.target.versions.latest("number")
        self.initial["based_on"] = latest.number
        self.initial["effective"] = max(books.ever_closed_through(self.book) + DAY, latest.effective)

    def limits(self, data: Mapping[str, Any]) -> list[Any]:
        raise NotImplementedError

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if self.errors:
            return data
        try:
            terms = _with_limits(self.terms, self.limits(data))
        except Refusal as refusal:
            raise forms.ValidationError([str(problem) for problem in refusal.problems]) from None
        return data | {"terms": terms.model_dump(mode="json"), "based_on": data["based_on"] or self.initial["based_on"]}


class LimitForm(ChangeForm):
    template = "supervision/limit_form.html"

    like = _optional(
        _("Start from a common limit"),
        {name: bilingual(each["title"], each["title_zh"]) for name, each in library.common().items()},
    )
    title_zh = forms.CharField(label=_("Title in Chinese"), max_length=200, required=False)
    title = forms.CharField(label=_("Title in English"), max_length=200, required=False)
    clause = forms.CharField(label=_("Clause"), max_length=200, help_text=_("Or the internal rule that calls for it."))
    item = forms.CharField(label=_("Item number in the agreement"), max_length=20, required=False)
    check = _optional(_("Kind of check"), _CHECKS)
    group = _optional(
        _("Holdings"),
        {name: bilingual(each["title"], each["title_zh"]) for name, each in library.sets().items()} | KINDS,
    )
    per = _optional(_("Measured for"), GROUPINGS)
    of = _optional(_("As a share of"), {name: base.label for name, base in BASES.items()})
    min = PercentField(label=_("At least, %"), required=False, max_digits=8, decimal_places=4)
    max = PercentField(label=_("At most, %"), required=False, max_digits=8, decimal_places=4)
    when = _optional(_("Only in"), {"open": msg("Open periods"), "closed": msg("Closed periods")})
    cure = _optional(_("Cure of a passive breach"), _CURES)
    more = NoteField(
        label=_("Anything else, in the language of limits"),
        required=False,
        help_text=format_html("<code>{}</code>", "holdings: {is: company_bonds, issuer_rating: {below: AA+}}"),
    )
    tried_from = DayField(label=_("Try it from"), required=False)
    tried_to = DayField(label=_("Try it to"), required=False)

    def fit(self) -> None:
        super().fit()
        self.order_fields([name for name in self.fields if name != "effective"])
        recent = list(books.days(self.book).reverse().values_list("date", flat=True)[:_USUAL_TRIAL])
        self.initial.update({"tried_from": recent[-1], "tried_to": recent[0]} if recent else {})

    def limits(self, data: Mapping[str, Any]) -> list[Any]:
        names = ("like", "title", "title_zh", "clause", "item", "check", "per", "of", "min", "max", "when", "cure")
        given = {name: data[name] for name in names if data[name] not in ("", None)}
        if group := data["group"]:
            given["holdings"] = {"kind" if group in KINDS else "is": group}
        if title := data["title"] or data["title_zh"]:
            given = {"title": title, "title_zh": title} | given
        more = yaml_text.load(data["more"].encode()) if data["more"] else {}
        if not isinstance(more, dict):
            raise Refusal(msg("Write keys and values, as in max: 10."))
        if twice := sorted(given.keys() & more.keys()):
            raise Refusal(msg("The terms give “{key}” twice.", key=twice[0]))
        return [*self.terms.supervision.limits, given | more | {"added": True}]

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if not self.errors and bool(data["tried_from"]) != bool(data["tried_to"]):
            raise forms.ValidationError(_("Give both days of the trial, or neither."))
        return data

    def facts(self, data: Mapping[str, Any]) -> Iterator[tuple[Message, object]]:
        """The difference in the terms says it better than the fields do."""
        yield msg("In force from"), data["effective"]
        yield msg("Limit"), joined(added(data).name, added(data).clause)


def added(data: Mapping[str, Any]) -> Limit:
    return Limit.model_validate(data["terms"]["supervision"]["limits"][-1])


class RemovalForm(ChangeForm):
    limit = forms.ChoiceField(label=_("Limit"))
    reason = NoteField(label=_("Reason"))

    def fit(self) -> None:
        super().fit()
        self.offer("limit", {each.key: each.name for each in self.terms.supervision.limits if each.added})

    def limits(self, data: Mapping[str, Any]) -> list[Any]:
        return [each for each in self.terms.supervision.limits if each.key != data["limit"]]


def _check_addition(act: Act[Mandate]) -> Facts:
    yield from amending.check(act)
    if act["tried_from"]:
        tried = trials.try_limit(act.target, added(act.data), act["tried_from"], act["tried_to"])
        yield msg("Tried on"), f"{act['tried_from']} – {act['tried_to']}"
        for status, days in counts(result for _day, result in tried).items():
            yield STATUSES[status], msg("on {count} days", count=days)


def _change(act: Act[Mandate]) -> None:
    mandate, actor = act.target, act.actor
    registry.add_terms(actor, mandate, validate(act["terms"]), act["effective"], act.approval)
    message = msg("{fund}: the investment limits change from {day}.", fund=mandate, day=act["effective"])
    duties.tell_other_side(actor, mandate, f"terms:{mandate.pk}", message, mandate.url("terms"))
    calendar.refresh(actor, mandate)


ADD = Step[Mandate](
    "add_limit",
    msg("Add a limit"),
    Ability.SUPERVISE,
    _change,
    LimitForm,
    _check_addition,
    lambda mandate: mandate.fund.is_effective and not mandate.fund.ended,
    intro=msg("Start from a common limit and give only what differs, or describe a new one. Try it before you ask."),
    place="rulebook",
)
REMOVE = Step[Mandate](
    "remove_limit",
    msg("Remove an added limit"),
    Ability.SUPERVISE,
    _change,
    RemovalForm,
    amending.check,
    lambda mandate: any(limit.added for limit in funds.latest_terms(mandate).supervision.limits),
    intro=msg("The agreement's own limits change only by an amendment."),
    place="rulebook",
)
