"""Inserting many rows by `COPY`, at a fraction of what model instances cost. Triggers and constraints still fire."""

from collections.abc import Iterable, Sequence
from operator import attrgetter

from django.db import connection
from django.db.models import Field, JSONField, Model
from django.db.models.expressions import DatabaseDefault
from psycopg.types.json import Jsonb

from custody.runtime.fields import ExactField


def new_ids(model: type[Model], count: int) -> list[int]:
    """In rising order, for rows that others must refer to."""
    with connection.cursor() as cursor:
        cursor.execute(
            """SELECT array_agg(nextval(sequence)) FROM generate_series(1, %s),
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
            field.require_exact(row[place] for row in rows)
    columns = ", ".join(connection.ops.quote_name(str(fields[name].column)) for name in names)
    statement = f"COPY {model._meta.db_table} ({columns}) FROM STDIN"
    connection.validate_no_broken_transaction()
    with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(statement) as copy:
        for row in rows:
            copy.write_row(row)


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
