"""Statements that run thousands of times in an evening. PostgreSQL parses and plans each once for a connection."""

from collections.abc import Iterable
from typing import Any

import msgspec
import psycopg
from django.db import connections

_MOST_KEPT = 400


def array(values: Iterable[object]) -> object:
    """A parameter for an array. Plain text and numbers are spelt here: the driver does it item by item, in Python."""
    items = list(values)
    if set(map(type, items)) <= {str, int} and b"\\" not in (text := msgspec.json.encode(items)):
        return f"{{{text[1:-1].decode()}}}"
    return items


def cursor() -> Any:
    """As Django's own, but the server binds the parameters. A statement's text must not vary with them."""
    database: Any = connections["default"]
    database.close_if_health_check_failed()
    database.ensure_connection()
    raw = database.connection
    raw.prepare_threshold, raw.prepared_max = 1, _MOST_KEPT
    with database.wrap_database_errors:
        return database._prepare_cursor(psycopg.Cursor(raw))
