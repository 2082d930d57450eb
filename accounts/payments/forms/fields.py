"""Fields that several of these forms use."""

import re
from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Any

from django import forms

from accounts.payments.rules import timing
from custody.core.dates import SHANGHAI
from custody.core.messages import msg
from custody.formats.cells import Cell, as_date, half_width
from custody.portal.forms import YEARS, AmountField, UploadField, typed

_DAY_AND_HOUR = re.compile(r"([^:]+[\d日])(\s*(?<!\d)\d\d?:[\d:]+)?")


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

    def to_python(self, value: Any) -> datetime | None:
        if isinstance(value, str) and (parts := _DAY_AND_HOUR.fullmatch(half_width(value))):
            value = f"{typed(lambda text: as_date(text, YEARS), parts[1])} {(parts[2] or '0:00').strip()}"
        return super().to_python(value)

    def clean(self, value: Any) -> str | None:
        moment = super().clean(value)
        if moment and moment.year not in YEARS:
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
        return typed(self.read, text) if (text := super().to_python(value)) else ""


def choice(choices: Mapping[Any, object], **options: Any) -> forms.ChoiceField:
    return forms.ChoiceField(choices=[("", ""), *choices.items()], **options)


def ticks(**options: Any) -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(widget=forms.CheckboxSelectMultiple, **options)
