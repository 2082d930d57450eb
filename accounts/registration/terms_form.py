"""Editing terms in a form: an application's, perhaps from an agreement's draft, or a fund's by amendment."""

from collections.abc import Iterator, Mapping
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from accounts.registration import drafts, terms_fields
from accounts.registration.drafts import Suggestion
from accounts.registration.field_kit import Fields
from custody.core.dates import business_today
from custody.core.messages import Message, Refusal, msg
from custody.portal.forms import DayField, PastDayField, UploadField
from custody.workflows.forms import StepForm
from funds import terms
from funds.registry import selectors
from funds.terms import Clause, Terms, flat
from funds.terms.drafting import LIMIT_NAMES


class TermsForm(StepForm):
    """Cleans to `terms`, and to the fields that a subclass declares. A value that is left out stays as it is."""

    template = "registration/terms_form.html"

    def present(self) -> Terms:
        raise NotImplementedError

    def fit(self) -> None:
        self.own = list(self.fields)
        self.sections = self.lay_out()
        self.initial = flat.flatten(self.present()) | self.suggested()
        for _title, fields, _unfolded in self.sections:
            self.fields |= fields
        if self.is_bound:
            self.data = self._with_present_values(self.data)

    def lay_out(self) -> list[tuple[Message, Fields, bool]]:
        return terms_fields.sections()

    def suggested(self) -> dict[str, Any]:
        return {}

    def _with_present_values(self, given: Any) -> QueryDict:
        data = QueryDict(mutable=True)
        data.update(given)
        for name, value in self.initial.items():
            if name in self.fields and name not in data:
                data.setlist(
                    name, [str(part) for part in (value if isinstance(value, list) else [value]) if part is not None]
                )
        return data

    def visible_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.own if not self[name].is_hidden]

    def panels(self) -> Iterator[dict[str, Any]]:
        for title, fields, unfolded in self.sections:
            cells = [self.cell(name) for name in fields]
            has_news = any(cell["field"].errors or cell.get("suggestion") for cell in cells)
            yield {"title": title, "cells": cells, "unfolded": unfolded or has_news}

    def cell(self, name: str) -> dict[str, Any]:
        return {"field": self[name]}

    def edited(self, values: Mapping[str, Any]) -> Terms:
        return flat.rebuild(self.present(), values, {})

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        try:
            edited = self.edited(self.cleaned_data)
        except Refusal as refusal:
            raise forms.ValidationError([str(problem) for problem in refusal.problems]) from None
        return {name: self.cleaned_data[name] for name in self.own} | {"terms": edited.model_dump(mode="json")}


class ApplicationTermsForm(TermsForm):
    """With a draft, each value that was read shows its passage, and counts only once it is ticked or changed."""

    def present(self) -> Terms:
        return terms.bundled("statutory") if self.target.draft else self.target.terms or terms.bundled("statutory")

    def fit(self) -> None:
        self.draft = self.target.draft
        self.found: dict[str, Suggestion] = drafts.suggestions(self.draft) if self.draft else {}
        super().fit()
        self.found = {name: each for name, each in self.found.items() if name in self.fields}
        for name in self.found:
            self.fields[f"confirm_{name}"] = forms.BooleanField(label=_("Confirmed"), required=False)
        if self.draft and self.draft["limits"]:
            self.fields["limits"] = forms.TypedMultipleChoiceField(
                label=_("Investment limits: tick those that were read rightly"),
                choices=list(enumerate(map(_limit_label, self.draft["limits"]))),
                coerce=int,
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )

    def lay_out(self) -> list[tuple[Message, Fields, bool]]:
        named = [(msg("As the agreement names them"), terms_fields.parties(), True)] if self.draft else []
        return named + super().lay_out()

    def suggested(self) -> dict[str, Any]:
        blank = dict.fromkeys(drafts.BLANK_UNLESS_FOUND) if self.draft or not self.target.terms_data else {}
        return blank | {name: each.value for name, each in self.found.items()}

    def cell(self, name: str) -> dict[str, Any]:
        if name not in self.found:
            return super().cell(name)
        return {"field": self[name], "suggestion": self.found[name], "confirm": self[f"confirm_{name}"]}

    def _as_read(self) -> list[str]:
        """The drafted values that the person left as they were."""
        return [name for name in self.found if name not in self.errors and not self._differs(name)]

    def _differs(self, name: str) -> bool:
        """The draft holds a rate as text, so it is cleaned as the typed one was before the two are compared."""
        suggested = self.found[name].value
        try:
            read = self.fields[name].clean(" ".join(suggested) if isinstance(suggested, list) else str(suggested))
        except forms.ValidationError:
            return True
        return read != self.cleaned_data[name]

    def clean(self) -> dict[str, Any]:
        for name in self._as_read():
            if not self.cleaned_data[f"confirm_{name}"]:
                self.add_error(name, _("Check this against its passage, and confirm or change it."))
        return super().clean()

    def edited(self, values: Mapping[str, Any]) -> Terms:
        read = {name: self.found[name].clause for name in self._as_read() if self.found[name].clause}
        clauses = {name: Clause(number=number, title=number, title_zh=number) for name, number in read.items()}
        edited = flat.rebuild(self.present(), values, clauses)
        if not self.draft:
            return edited
        ticked = (self.draft["limits"][index] for index in values.get("limits", ()))
        noted = [{"item": n["item"], "text": n["quote"][:2000], "kind": n["kind"], "bound": n["bound"]} for n in ticked]
        return terms.validate(edited.model_dump() | {"noted_limits": noted})


def _limit_label(limit: Mapping[str, Any]) -> str:
    bound = f" {limit['bound']}%" if limit["bound"] else ""
    return f"{limit['quote']} [{LIMIT_NAMES[limit['kind']]}{bound}]" if limit["kind"] else limit["quote"]


class SignedForm(StepForm):
    """What every amendment asks for."""

    reference = forms.CharField(
        label=_("Name of the amendment"), max_length=100, help_text=_("Changed terms will cite it.")
    )
    signed_on = PastDayField(label=_("Date signed or issued"), initial=business_today)
    file = UploadField(label=_("Signed document"))
    effective = DayField(label=_("In force from"), help_text=_("Earlier days keep their terms."))

    def fit(self) -> None:
        if not self.target.fund.is_effective:  # it then holds from the first day, whenever that comes
            del self.fields["effective"]
        super().fit()


class AmendmentForm(SignedForm, TermsForm):
    #: The version that the page showed: saving a stale page would undo whatever has come since.
    based_on = forms.IntegerField(widget=forms.HiddenInput)

    def present(self) -> Terms:
        return selectors.latest_terms(self.target)

    def suggested(self) -> dict[str, Any]:
        return {"based_on": self.target.versions.count()}

    def edited(self, values: Mapping[str, Any]) -> Terms:
        name = values["reference"]
        return flat.rebuild(self.present(), values, {}, Clause(number=name, title=name, title_zh=name))
