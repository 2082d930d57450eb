"""Fields that several of these forms use."""

from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Any

from django import forms

from accounts.payments.rules import timing
from custody.core.dates import SHANGHAI
from custody.core.messages import Refusal, msg
from custody.formats.cells import Cell
from custody.portal.forms import AmountField, UploadField


class PositiveAmountField(AmountField):
    def validate(self, value: Any) -> None:
        super().validate(value)
        if value == 0:
            raise forms.ValidationError(str(msg("{value} must be above zero.", value=value)))


class PaperField(UploadField):
    """A scan or an enclosure, which no reader looks into."""

    def clean(self, data: Any, initial: Any = None) -> tuple[str, bytes] | None:
        upload = super().clean(data, initial)
        if upload and not upload[1]:
            raise forms.ValidationError(self.error_messages["empty"])
        return upload


class MomentField(forms.DateTimeField):
    """Cleans to text, as `2025-03-27 14:30` in Shanghai, since a step's data holds no times."""

    widget = forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")

    def clean(self, value: Any) -> str | None:
        moment = super().clean(value)
        if moment and not 1990 <= moment.year < 3000:
            raise forms.ValidationError(self.error_messages["invalid"])
        return moment and timing.shown(moment)


def moment_of(text: str) -> datetime:
    return datetime.fromisoformat(text).replace(tzinfo=SHANGHAI)


class CellField(forms.CharField):
    """Read as a table's cell would be."""

    def __init__(self, read: Callable[[Cell], str], **options: Any) -> None:
        super().__init__(required=False, **options)
        self.read = read

    def to_python(self, value: Any) -> str:
        try:
            return self.read(text) if (text := super().to_python(value)) else ""
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None


def choice(choices: Mapping[Any, object], **options: Any) -> forms.ChoiceField:
    return forms.ChoiceField(choices=[("", ""), *choices.items()], **options)


def ticks(**options: Any) -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(widget=forms.CheckboxSelectMultiple, **options)
