"""Multiplying stored rows, which is far cheaper than taking each step again.

A copy points at the copies of what its original points at, so that no two rows share a related record which was copied
too. Copies are for reading: no trail or seal covers them, and the test's transaction must be rolled back.
"""

import re
from copy import copy
from datetime import date, timedelta

from django.apps import apps
from django.db import connection
from django.db.models import UniqueConstraint

#: Far above any id that a sequence has given.
_APART = 10**9


def product_models():
    found = apps.get_models(include_auto_created=True)
    layers = ("custody.", "funds.", "accounts.", "reporting.")
    return [model for model in found if model._meta.app_config.name.startswith(layers) and not model._meta.proxy]


def lift_the_guards():
    """Until the transaction ends. They would refuse a line in a closed day."""
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        cursor.execute("SELECT tgrelid::regclass::text, tgname FROM pg_trigger WHERE NOT tgisinternal")
        guards = [(table, name) for table, name in cursor.fetchall() if not name.startswith("edition_")]
        cursor.execute(";".join(f"ALTER TABLE {table} DISABLE TRIGGER {name}" for table, name in guards))
        cursor.execute("SET CONSTRAINTS ALL DEFERRED")


def _unique_keys(model):
    """Each one's fields, and the ids of the rows that it does not bind."""
    meta = model._meta
    plain = [*meta.unique_together, *([f.name] for f in meta.concrete_fields if f.unique and f is not meta.auto_field)]
    keys = [(names, ()) for names in (*plain, *([meta.pk.field_names] if meta.is_composite_pk else []))]
    for each in (each for each in meta.constraints if isinstance(each, UniqueConstraint) and each.fields):
        free = model._base_manager.exclude(each.condition).values_list("pk", flat=True) if each.condition else ()
        keys.append((each.fields, set(free)))
    return [([meta.get_field(name) for name in names], free) for names, free in keys]


def _varied(field, value, round_):
    if isinstance(value, date):
        return value + timedelta(weeks=10 * round_)
    if isinstance(value, int):
        return value + 1000 * round_
    if re.match(r"20\d\d", value):  # a period
        return f"{int(value[:4]) + 20 * round_}{value[4:]}"
    return f"{value[: (field.max_length or 200) - 3]}{round_:03}"


class Copies:
    """One more of each of these rows, but for those that can only be there once. Each round needs its own number."""

    def __init__(self, rows, round_):
        self.round = round_
        self.rows = {(type(row), row.pk): row for row in rows}
        self.keys = {model: _unique_keys(model) for model in {model for model, _ in self.rows}}
        while alone := [
            name for name, row in self.rows.items() if not all(self._free(row, k) for k in self._shared(row))
        ]:
            for name in alone:
                del self.rows[name]

    def store(self):
        by_model = {}
        for (model, _), row in self.rows.items():
            by_model.setdefault(model, []).append(self._copy(row))
        for model, rows in by_model.items():
            model._base_manager.bulk_create(rows)

    def _moves(self, row, field):
        return field.is_relation and (field.related_model, field.value_from_object(row)) in self.rows

    def _free(self, row, key):
        """The fields of a unique key that can take another value."""
        return [field for field in key if not field.is_relation and not field.choices and field.value_from_object(row)]

    def _is_apart(self, row, key):
        is_null = len(key) == 1 and key[0].value_from_object(row) is None
        is_rescoped = any(field.name == "scope" for field in key) and self._scope(row.scope) != row.scope
        return is_null or is_rescoped or any(self._moves(row, field) for field in key)

    def _shared(self, row):
        """The unique keys in which a copy would clash with its original."""
        return [key for key, free in self.keys[type(row)] if row.pk not in free and not self._is_apart(row, key)]

    def _id(self, original):
        return original + _APART * self.round

    def _scope(self, scope):
        kind, _, number = scope.partition(":")
        is_copied = kind == "mandate" and (apps.get_model("registry.Mandate"), int(number)) in self.rows
        return f"{kind}:{self._id(int(number))}" if is_copied else scope

    def _copy(self, row):
        made = copy(row)
        for field in row._meta.concrete_fields:
            value = field.value_from_object(row)
            if field is row._meta.auto_field or self._moves(row, field):
                setattr(made, field.attname, self._id(value))
            elif field.name == "scope":
                made.scope = self._scope(value)
        for key in self._shared(row):
            field = self._free(row, key)[-1]
            setattr(made, field.attname, _varied(field, field.value_from_object(row), self.round))
        return made
