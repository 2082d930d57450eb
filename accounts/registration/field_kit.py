"""The kinds of field that the terms' form is made of."""

from collections.abc import Mapping
from typing import Any

from django import forms

from custody.core.messages import Message, msg
from custody.formats.cells import half_width
from custody.portal.forms import NumberField, PercentField, WholeField
from funds.terms.payments import CLOCK

Fields = dict[str, forms.Field]
DAY_UNITS = {"working_days": msg("Working days"), "days": msg("Calendar days")}


class YesNoField(forms.TypedChoiceField):
    """A choice, and not a tick box, so that leaving it out is not taken for no."""

    def __init__(self, **options: Any) -> None:
        choices = [("False", str(msg("No"))), ("True", str(msg("Yes")))]
        super().__init__(choices=choices, coerce=lambda text: text == "True", **options)


class _ClockField(forms.RegexField):
    def to_python(self, value: Any) -> str | None:
        text = super().to_python(value)
        return half_width(text).zfill(5) if text else text


def labelled(label: Message, field: forms.Field) -> forms.Field:
    field.label = str(label)
    return field


def choice(label: Message, choices: Mapping[Any, object], coerce: Any = str) -> forms.Field:
    return labelled(
        label, forms.TypedChoiceField(choices=[("", ""), *((k, str(v)) for k, v in choices.items())], coerce=coerce)
    )


def yes_no(label: Message) -> forms.Field:
    return labelled(label, YesNoField())


def whole(label: Message, least: int, most: int, *, required: bool = False) -> forms.Field:
    return labelled(label, WholeField(min_value=least, max_value=most, required=required))


def decimal(label: Message, *, required: bool = False, kind: type[NumberField] = PercentField) -> forms.Field:
    return labelled(label, kind(min_value=0, max_value=99, decimal_places=6, required=required))


def clock(label: Message, *, required: bool = False) -> forms.Field:
    return labelled(label, _ClockField(CLOCK, required=required, empty_value=None, strip=True, help_text="15:00"))


def text(label: Message) -> forms.Field:
    return labelled(label, forms.CharField(max_length=200, required=False, empty_value=None))


def of(whole: Message, part: Message) -> Message:
    return msg("{subject}: {news}", subject=whole, news=part)
