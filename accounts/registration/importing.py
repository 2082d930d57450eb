"""An amendment whose terms come from a file or from bundled terms, whole or section by section."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from django import forms
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from accounts.registration import amending
from accounts.registration.forms import bundled_choices
from accounts.registration.terms_form import SignedForm
from custody.access.roles import Ability
from custody.core.messages import Refusal, msg, verbatim
from custody.portal.forms import UploadField
from custody.workflows.steps import Act, Step
from funds import terms
from funds.archive import documents
from funds.registry.amendments import whole_difference
from funds.registry.models import Mandate

_SECTIONS = {
    "fund_name": msg("Fund name"),
    "manager": msg("Manager"),
    "custodian": msg("Custodian"),
    "category": msg("Kind of fund"),
    "operation": msg("Mode of operation"),
    "classes": msg("Classes"),
    "classes_stated": msg("Whether the agreement names the classes"),
    "fees": msg("Fees"),
    "precision": msg("Decimals of the unit NAV"),
    "income": msg("Decimals of income and yield"),
    "review": msg("NAV review"),
    "accounts": msg("Accounts"),
    "records": msg("Keeping of records"),
    "registers": msg("Holder register"),
    "instructions": msg("Instructions for payment"),
    "report_reviews": msg("Review of reports"),
    "payments": msg("Payments"),
    "reports": msg("Reports"),
    "supervision": msg("Investment limits"),
    "noted_limits": msg("Limits noted from the agreement"),
}
#: A request for approval names these by their keys alone.
_KEYED_ONLY = {
    "sponsored": msg("Sponsored fund"),
    "distributions": msg("Distributions"),
    "liability": msg("Who bears it, and why"),
    "deliveries": msg("Papers and data"),
    "replacement": msg("Change of party"),
    "liquidation": msg("Liquidation"),
}


class ImportForm(SignedForm):
    terms_file = UploadField(
        label=_("Terms file"), required=False, help_text=_("YAML, as the terms page gives it for download.")
    )
    bundled = forms.ChoiceField(label=_("Or bundled terms"), required=False)
    sections = forms.MultipleChoiceField(
        label=_("Sections to take"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("The others stay as they are. With none ticked, a file is taken whole."),
    )

    def fit(self) -> None:
        super().fit()
        self.fields["reference"].help_text = ""  # the terms that come in cite their own clauses
        self.offer("bundled", bundled_choices(), terms.bundled_titles())
        names = [name for name in terms.Terms.model_fields if name != "schema_version"]
        labels = {name: _SECTIONS.get(name) or verbatim(name) for name in names}
        keyed = {name: msg("{label} ({key})", label=label, key=name) for name, label in labels.items()}
        worded = labels | _KEYED_ONLY
        self.offer("sections", keyed, {name: format_html("{} <code>{}</code>", worded[name], name) for name in names})

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        version = self.target.versions.latest("number")
        try:
            source, names = _source(self.cleaned_data), self.cleaned_data["sections"]
            taken = source.model_dump(mode="json", include=set(names) or None)
            new = terms.validate(version.terms.model_dump(mode="json") | taken)
        except Refusal as refusal:
            raise forms.ValidationError([str(problem) for problem in refusal.problems]) from None
        return self.cleaned_data | {"terms": new.model_dump(mode="json"), "based_on": version.number}


def _source(data: Mapping[str, Any]) -> terms.Terms:
    if bool(data["terms_file"]) == bool(data["bundled"]):
        raise Refusal(msg("Give either a terms file or bundled terms."))
    if data["bundled"]:
        if not data["sections"]:  # they name another fund, and its fees
            raise Refusal(msg("Tick the sections to take from the bundled terms."))
        return terms.bundled(data["bundled"])
    name, content = data["terms_file"]
    try:
        return terms.parse(content)
    except Refusal as refusal:
        raise refusal.in_file(name) from None


def _import(act: Act[Mandate]) -> None:
    amending.amend(act)
    if act["terms_file"]:
        documents.file(act.maker, act.target, "other", act["terms_file"], day=act["signed_on"])


IMPORT = Step[Mandate](
    "import_terms",
    msg("Amend from a terms file"),
    Ability.MANAGE_FUNDS,
    _import,
    ImportForm,
    partial(amending.check, difference=whole_difference),
    amending.AMEND.when,
    intro=msg("For what the form does not edit, such as limits, and for sections that a fund's terms still lack."),
    place="terms",
)
