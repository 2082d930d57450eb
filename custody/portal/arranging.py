"""Sorting a list by any column, and narrowing it to the rows that show some words.

The database sorts by a column that it stores. Any other is worked out for each row, and so for a bounded number.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NamedTuple

from django.core.exceptions import FieldDoesNotExist
from django.db.models import F, JSONField, Model, QuerySet

from custody.core.text import fold
from custody.portal.values import plain

if TYPE_CHECKING:
    from custody.portal.grid import Column

MOST_WORKED_OUT, _MOST_WORDS = 5000, 10
Rows = Sequence[Any] | QuerySet[Any]


class Sort(NamedTuple):
    column: "Column"
    is_descending: bool


class Arranged(NamedTuple):
    rows: Rows
    #: Whether rows beyond `MOST_WORKED_OUT` were left out unread.
    is_partial: bool = False


def sort_from(text: str, columns: Sequence["Column"]) -> Sort | None:
    """`3` is the third column, and `-3` the same from the greatest. Anything else keeps the list's own order."""
    by_number = {str(number): column for number, column in enumerate(columns, 1) if not column.is_action}
    column = by_number.get(text.removeprefix("-"))
    return Sort(column, text.startswith("-")) if column else None


def arrange(rows: Rows, columns: Sequence["Column"], sort: Sort | None, words: str) -> Arranged:
    is_partial = False
    if isinstance(rows, QuerySet):
        if sort and (field := stored_as(sort.column, rows)):
            first = F(field).desc(nulls_last=True) if sort.is_descending else F(field).asc(nulls_last=True)
            rows, sort = rows.order_by(first, *rows.query.order_by, "pk"), None
        if sort or words:
            rows = list(rows[: MOST_WORKED_OUT + 1])
            rows, is_partial = rows[:MOST_WORKED_OUT], len(rows) > MOST_WORKED_OUT
    if words:
        rows = list(filter(_showing(words, columns), rows))
    return Arranged(_sorted(list(rows), sort) if sort else rows, is_partial)


def stored_as(column: "Column", rows: QuerySet[Any]) -> str | None:
    """The field that holds the column's value, if one does."""
    if rows.query.is_sliced or not (path := column.path):
        return None
    if column.order or path in rows.query.annotations:
        return path
    model: type[Model] | None = rows.model
    for name in path.split("__"):
        try:
            field = model._meta.get_field(name) if model else None
        except FieldDoesNotExist:
            return None
        if field is None or isinstance(field, JSONField):
            return None
        model = field.related_model if name == field.name else None  # `entry_id` is a number
    return None if model else path


def sort_key(value: object) -> tuple[bool, Any] | None:
    """Numbers come before words. None for an empty cell."""
    value = plain(value)
    if isinstance(value, Decimal | int):
        return False, value
    return (True, text) if (text := _searched(value)) else None


def _sorted(rows: list[Any], sort: Sort) -> list[Any]:
    """Empty cells come last either way, and equal ones keep the list's own order."""
    keys = [sort_key(sort.column.of(row)) for row in rows]
    filled = [(key, row) for key, row in zip(keys, rows, strict=True) if key]
    filled.sort(key=lambda pair: pair[0], reverse=sort.is_descending)
    return [row for _, row in filled] + [row for key, row in zip(keys, rows, strict=True) if not key]


def _searched(value: object) -> str:
    """Without commas, so that an amount is found with or without its separators."""
    value = plain(value)
    return "" if value is None else fold(f"{value:f}" if isinstance(value, Decimal) else str(value)).replace(",", "")


def _showing(words: str, columns: Sequence["Column"]) -> Callable[[Any], bool]:
    wanted, read = [_searched(word) for word in words.split()[:_MOST_WORDS]], [c.of for c in columns if not c.is_action]

    def shows(row: Any) -> bool:
        cells = "\n".join(_searched(of(row)) for of in read)
        return all(word in cells for word in wanted)

    return shows
