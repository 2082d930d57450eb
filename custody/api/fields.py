"""A form's fields, as the JSON Schema of a request's body."""

from collections.abc import Collection, Mapping
from typing import Any

from django import forms

from custody.api import shapes
from custody.api.shapes import Schema

_KINDS: list[tuple[type[forms.Field], Schema]] = [
    (forms.FileField, shapes.BYTES),
    (forms.BooleanField, shapes.BOOLEAN),
    (forms.DateTimeField, shapes.TEXT | {"examples": ["2025-03-04T14:30"]}),
    (forms.DateField, shapes.DATE),
    (forms.DecimalField, shapes.DECIMAL),
    (forms.IntegerField, shapes.INTEGER),
]


def body(fields: Mapping[str, forms.Field], varying: Collection[str] = (), *, is_whole: bool = True) -> Schema:
    """Unless it `is_whole`, the form may gain fields when it is fitted to a record."""
    return shapes.OBJECT | {
        "properties": {name: _described(field) for name, field in fields.items()},
        "required": [name for name, field in fields.items() if field.required and name not in varying],
        "additionalProperties": not is_whole,
    }


def _described(field: forms.Field) -> Schema:
    words = {"title": field.label, "description": field.help_text}
    return _value(field) | {name: str(text) for name, text in words.items() if text}


def _value(field: Any) -> Schema:
    if isinstance(field, forms.ModelChoiceField):  # its choices are a tenant's rows
        return shapes.TEXT
    if isinstance(field, forms.ChoiceField):
        choices: Any = field.choices
        labels = {str(value): str(label) for value, label in choices if value != ""}
        one = shapes.one_of(labels) | {"x-enumDescriptions": labels} if labels else shapes.TEXT
        return shapes.many(one) if isinstance(field, forms.MultipleChoiceField) else one
    if isinstance(field, forms.CharField):
        bounds = {"minLength": field.min_length or int(field.required), "maxLength": field.max_length}
        return shapes.TEXT | {name: bound for name, bound in bounds.items() if bound}
    return next((schema for kind, schema in _KINDS if isinstance(field, kind)), shapes.TEXT)
