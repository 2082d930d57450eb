"""The words in which an app's `api_schema.py` describes its routes and records. Each gives JSON Schema.

That module may have `ROUTES`, by the name of a URL; `RECORDS`, by the name of a workflow; and `VARYING`, by the name of
a step, with the fields that its form requires for some records only.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from django import forms
from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import FieldDoesNotExist
from django.db import models

from custody.portal.api import field_of

Schema = dict[str, Any]

TEXT: Schema = {"type": "string"}
INTEGER: Schema = {"type": "integer"}
BOOLEAN: Schema = {"type": "boolean"}
DECIMAL: Schema = TEXT | {"format": "decimal", "pattern": r"^-?[0-9]+(\.[0-9]+)?$", "examples": ["1234.50"]}
DATE: Schema = TEXT | {"format": "date"}
MOMENT: Schema = TEXT | {"format": "date-time"}
BYTES: Schema = TEXT | {"format": "binary"}
#: Its members depend on the record's kind.
OBJECT: Schema = {"type": "object"}

_TYPES = {"text": TEXT, "int": INTEGER, "bool": BOOLEAN, "dec": DECIMAL, "date": DATE, "time": MOMENT, "object": OBJECT}
_COLUMNS: list[tuple[Any, Schema]] = [
    (models.BooleanField, BOOLEAN),
    (models.IntegerField | models.ForeignKey, INTEGER),
    (models.DecimalField, DECIMAL),
    (models.DateTimeField, MOMENT),
    (models.DateField, DATE),
    (models.JSONField, {}),
]
_MEMBER = re.compile(r"(\w+)(?::(\w+))?(\[])?(\?)?")

components: dict[str, Schema] = {}


def named(name: str, schema: Schema) -> Schema:
    """Gives a reference to it. A generated client makes a class of that name."""
    assert components.setdefault(name, schema) == schema, f"two shapes are called {name}"
    return {"$ref": f"#/components/schemas/{name}"}


def nullable(schema: Schema) -> Schema:
    if isinstance(schema.get("type"), str) and "enum" not in schema:
        return schema | {"type": [schema["type"], "null"]}
    return {"anyOf": [schema, {"type": "null"}]} if "$ref" in schema or "enum" in schema else schema


def many(schema: Schema) -> Schema:
    return {"type": "array", "items": schema}


def by_name(schema: Schema) -> Schema:
    return OBJECT | {"additionalProperties": schema}


def one_of(values: Iterable[object]) -> Schema:
    return TEXT | {"enum": [str(value) for value in values]}


def such_as(values: Iterable[object]) -> Schema:
    """For an answer, where a value that is added later must not break a generated client."""
    return TEXT | {"description": ", ".join(f"`{value}`" for value in values if value)}


def column(found: Any) -> Schema:
    """A model's field, leaving aside whether it may be null."""
    if isinstance(found, ArrayField):
        return many(column(found.base_field))
    plain = such_as(value for value, _ in found.flatchoices) if found.choices else TEXT
    return next((schema for kind, schema in _COLUMNS if isinstance(found, kind)), plain)


def _member(text: str, model: type[models.Model] | None) -> tuple[str, Schema]:
    parts = _MEMBER.fullmatch(text)
    assert parts, f"{text} is not name:type[]?"
    name, kind, is_list, may_be_null = parts.groups()
    schema = _TYPES[kind or "text"]
    if model and not kind:
        try:
            found = model._meta.get_field(name)
            schema, may_be_null = column(found), may_be_null or found.null
        except FieldDoesNotExist:
            pass
    schema = many(schema) if is_list else schema
    return name, nullable(schema) if may_be_null else schema


def shape(members: str = "", model: type[models.Model] | None = None, /, sometimes: str = "", **more: Schema) -> Schema:
    """An object. Each member is `name:type`, then `[]` for a list and `?` if it may be null.

    With no type it has that of the model's field of that name, or else is text. Those in `sometimes` may be left out.
    """
    found = dict(_member(each, model) for each in members.split()) | more
    return OBJECT | {"properties": found, "required": [name for name in found if name not in sometimes.split()]}


def joined(*shapes: Schema) -> Schema:
    found = {name: member for each in shapes for name, member in each["properties"].items()}
    return OBJECT | {"properties": found, "required": list(dict.fromkeys(n for s in shapes for n in s["required"]))}


@dataclass(frozen=True)
class Get:
    summary: str
    #: JSON, or the media types of a file.
    gives: Schema | tuple[str, ...]
    _: KW_ONLY
    #: Whether `gives` is one row of a paged list.
    is_paged: bool = False
    query: Mapping[str, Schema] = field(default_factory=dict)
    #: The arguments in its address that take only some values.
    path: Mapping[str, Schema] = field(default_factory=dict)


@dataclass(frozen=True)
class Post:
    summary: str
    takes: type[forms.BaseForm] | Schema
    #: By status.
    gives: Mapping[int, Schema]
    _: KW_ONLY
    varying: str = ""
    description: str = ""


@dataclass(frozen=True)
class Record:
    """What a workflow's `data` and `details` give."""

    name: str
    summary: str
    model: type[models.Model]
    data: Schema
    details: Schema = field(default_factory=shape)

    @property
    def listed(self) -> Schema:
        return named(self.name, self.data)

    @property
    def whole(self) -> Schema:
        return named(f"{self.name}Record", joined(self.data, self.details, shape("actions[]")))


def paged(summary: str, row: Schema, **query: Schema) -> Get:
    return Get(summary, row, is_paged=True, query=query)


def filters(model: type[models.Model], declared: Mapping[str, Any]) -> dict[str, Schema]:
    """The query that `custody.portal.api.filtered` takes."""
    return {name: _filter(model, how) if isinstance(how, str) else one_of(how) for name, how in declared.items()}


def _filter(model: Any, path: str) -> Schema:
    bound = {"gte": "This or later", "lte": "This or earlier"}.get(path.rpartition("__")[2])
    return column(field_of(model, path)) | ({"description": bound} if bound else {})


ANY_FILE, PDF = ("application/octet-stream",), ("application/pdf",)
EXCEL = ("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",)
PROBLEM = named("Problem", shape("row:int? column? message"))
FACTS = many(many(nullable(TEXT))) | {"description": "Each a label and its value, in words"}
HISTORY = many(named("Step", shape("step at:time maker", facts=FACTS)))
