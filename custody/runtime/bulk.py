"""Writing at a fraction of the ORM's cost: many rows by `COPY`, or one by a statement that is built once.

Triggers and constraints still fire.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from operator import attrgetter, itemgetter
from typing import Any, TypeVar

import msgspec
from django.contrib.postgres.fields import ArrayField
from django.db import connection, connections
from django.db.models import (
    BooleanField,
    CharField,
    DateField,
    Field,
    ForeignKey,
    IntegerField,
    JSONField,
    Model,
    TextField,
)
from django.db.models.expressions import DatabaseDefault
from django.db.models.signals import post_save
from psycopg.types.json import Jsonb

from custody.runtime import prepared
from custody.runtime.fields import ExactField

M = TypeVar("M", bound=Model)
_FLAT = (BooleanField, CharField, DateField, ExactField, ForeignKey, IntegerField, TextField)
_ENCODER = msgspec.json.Encoder()


def new_ids(model: type[Model], count: int) -> list[int]:
    """In rising order, for rows that others must refer to."""
    with prepared.cursor() as cursor:
        cursor.execute(
            """SELECT array_agg(nextval(sequence)) FROM generate_series(1, %s::integer),
               (SELECT pg_get_serial_sequence(%s, 'id')::regclass AS sequence OFFSET 0) AS own""",
            [count, model._meta.db_table],
        )
        return sorted(cursor.fetchone()[0] or ())


def insert(model: type[Model], names: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In one statement. The values are numbers, text, dates or None, and a relation is given by its id."""
    fields = {name: field for field in model._meta.concrete_fields for name in (field.name, field.attname)}
    if not (rows := list(rows)):
        return
    for place, name in enumerate(names):
        if isinstance(field := fields[name], ExactField):
            field.require_exact(map(itemgetter(place), rows))
    columns = ", ".join(connection.ops.quote_name(str(fields[name].column)) for name in names)
    text = _as_csv(rows) if all(isinstance(fields[name], _FLAT) for name in names) else b""
    statement = f"COPY {model._meta.db_table} ({columns}) FROM STDIN" + " (FORMAT csv, NULL 'null')" * bool(text)
    connection.validate_no_broken_transaction()
    with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(statement) as copy:
        if text:
            copy.write(text)
        else:
            for row in rows:
                copy.write_row(row)


def _as_csv(rows: Sequence[Sequence[object]]) -> bytes:
    """A flat list in JSON is a row of CSV, unless something in it had to be escaped. Empty if so."""
    text = _ENCODER.encode_lines(rows)
    return b"" if b"\\" in text else text[1:-2].replace(b"]\n[", b"\n")


def save(record: M, *, or_update: Sequence[str] = (), same: Sequence[str] = (), **spelt: str) -> M:
    """A new record, which gets its id. A field that is named is given as text.

    A row that has the `same` values in a unique set of fields takes those in `or_update` instead.
    """
    database = connections["default"]
    fields, statement = _insertion(type(record), tuple(same), tuple(or_update))
    values = [spelt.get(field.name) or _value(field, record, database) for field in fields]
    with prepared.cursor() as cursor:
        cursor.execute(statement, values)
        record.pk, record._state.adding, record._state.db = cursor.fetchone()[0], False, database.alias
    if not same:
        post_save.send(type(record), instance=record, created=True, raw=False, using=database.alias, update_fields=None)
    return record


def update(record: Model, *names: str) -> None:
    """These fields of a stored record."""
    database, meta = connections["default"], record._meta
    fields: list[Any] = [meta.get_field(name) for name in names]
    changes = ", ".join(f"{database.ops.quote_name(field.column)} = %s" for field in fields)
    with prepared.cursor() as cursor:
        values = [_value(field, record, database) for field in fields]
        cursor.execute(f"UPDATE {meta.db_table} SET {changes} WHERE id = %s", [*values, record.pk])


@cache
def _insertion(model: type[Model], same: Sequence[str], updated: Sequence[str]) -> tuple[list[Field], str]:
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    quote = connection.ops.quote_name
    columns = {name: quote(str(field.column)) for field in fields for name in (field.name, field.attname)}
    names, places = ", ".join(columns[field.name] for field in fields), ", ".join(["%s"] * len(fields))
    statement = f"INSERT INTO {model._meta.db_table} ({names}) VALUES ({places})"
    if same:
        changes = ", ".join(f"{columns[name]} = excluded.{columns[name]}" for name in updated)
        statement += f" ON CONFLICT ({', '.join(map(columns.__getitem__, same))}) DO UPDATE SET {changes}"
    return fields, f"{statement} RETURNING id"


def _value(field: Field, record: Model, database: Any) -> object:
    value = field.pre_save(record, add=True)
    if isinstance(value, DatabaseDefault):
        value = field.db_default
    if isinstance(field, JSONField) and value is not None:
        return Jsonb(value, msgspec.json.encode)
    if isinstance(field, ArrayField) and value is not None:
        return prepared.array(value)
    return field.get_db_prep_save(value, database)


def create(records: Sequence[Model], **spelt: Iterable[str]) -> None:
    """Records of one model, which get their ids. No field may fill itself in on saving.

    A field that is named is given as text, for each record in turn.
    """
    if not records:
        return
    model, names = type(records[0]), [field.attname for field in records[0]._meta.concrete_fields]
    for record, pk in zip(records, new_ids(model, len(records)), strict=True):
        record.pk, record._state.adding, record._state.db = pk, False, connection.alias
    columns = [spelt.get(field.name) or _column(field, records) for field in model._meta.concrete_fields]
    insert(model, names, zip(*columns, strict=True))


def _column(field: Field, records: Sequence[Model]) -> Iterable[object]:
    values = map(attrgetter(field.attname), records)
    if field.has_db_default():
        return [field.db_default if isinstance(value, DatabaseDefault) else value for value in values]
    return map(Jsonb, values) if isinstance(field, JSONField) else values
