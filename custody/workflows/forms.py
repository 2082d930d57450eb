from collections.abc import Iterator, Mapping
from typing import Any

from django import forms
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from custody.access.models import User
from custody.core.dates import business_today
from custody.core.messages import Message, msg, verbatim
from custody.portal import forms as portal
from custody.workflows.payloads import Attachment


class StepForm(forms.Form):
    """What a step asks for. It must clean to text, numbers, dates, lists, dictionaries and uploads."""

    template = "portal/form_page.html"

    def __init__(self, *args: Any, user: User, target: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.user, self.target = user, target
        self.fit()

    def fit(self) -> None:
        """Fit the fields and their initial values to the user and the target."""

    def offer(self, name: str, choices: Mapping[Any, object], shown: Mapping[Any, object] | None = None) -> None:
        """A request for approval is bound to the labels in `choices`. `shown` rewords them on the form alone."""
        field: Any = self.fields[name]
        field.choices = list(choices.items())
        if shown:
            field.widget.choices = [(value, shown.get(value, label)) for value, label in choices.items()]

    def facts(self, data: Mapping[str, Any]) -> Iterator[tuple[Message, object]]:
        """Each field's label and value, for the checker."""
        for name, field in self.fields.items():
            value = data.get(name)
            if value not in (None, "", []) and not isinstance(value, dict) and not field.widget.is_hidden:
                labels = {str(choice): label for choice, label in getattr(field, "choices", ())}
                parts = [_shown(part, labels) for part in (value if isinstance(value, list) else [value])]
                yield _stored(field.label), parts if isinstance(value, list) else parts[0]


def _stored(label: object) -> Message:
    """A label as a message, so that each reader of the request gets their own language."""
    if isinstance(label, Message):
        return label
    if isinstance(label, str):
        return verbatim(label)
    with translation.override(None):
        return Message(str(label))


def _shown(value: object, labels: Mapping[str, object]) -> object:
    if isinstance(value, Attachment):
        return f"{value.name} (SHA-256 {value.sha256[:16]})"
    if isinstance(value, bool):
        return msg("Yes") if value else msg("No")
    return _stored(labels[str(value)]) if str(value) in labels else value


class ReasonForm(StepForm, portal.ReasonForm):
    pass


class DatedForm(StepForm):
    """For something that has already happened."""

    day = portal.PastDayField(label=_("Date"), initial=business_today)
