"""Asking for an address, and counting its queries and the rows of each of its lists."""

import io
import re
from collections import Counter
from typing import NamedTuple
from unittest.mock import patch

from django.core.paginator import Paginator
from django.db import connection, transaction
from python_calamine import CalamineWorkbook

from accounts.books import selectors as books
from custody.formats.workbooks import XLSX
from custody.portal.grid import Grid
from funds.registry import selectors as funds

EXCEL = "Excel"
#: A session notes its last use now and then, in a savepoint.
_BY_THE_CLOCK = ('UPDATE "django_session"', "SAVEPOINT", "RELEASE")


class Reading(NamedTuple):
    status: int
    queries: list[str]
    #: By a grid's title less its dates, by a JSON list's key, or `EXCEL`.
    rows: dict[str, int]
    #: Whether it can be saved as Excel.
    has_export: bool


def _lists_in(body):
    named = body.items() if isinstance(body, dict) else [("results", body)]
    return {name: len(value) for name, value in named if isinstance(value, list)}


def read(client, address, marks=None):
    """Every list is given one long page, since a full page cannot grow. `marks` finds rows that are in no grid."""
    queries, rows, table, paginate = [], Counter(), Grid.table, Paginator.__init__

    def counted_table(grid, *arguments):
        made = table(grid, *arguments)
        rows[re.sub(r"[ –]*\d{4}-\d\d-\d\d", "", str(grid.title))] += len(made["body"])
        return made

    def one_page(paginator, object_list, per_page, *arguments, **options):
        paginate(paginator, object_list, 100_000, *arguments, **options)

    def counted_query(execute, sql, *arguments):
        if not sql.startswith(_BY_THE_CLOCK):
            queries.append(sql)
        return execute(sql, *arguments)

    for remembered in (books._state, funds._terms):  # or one reading would pay for what the other finds kept
        remembered.cache_clear()
    with (
        transaction.atomic(),
        patch.object(Grid, "head", lambda grid, most, rest: grid.table()),
        patch.object(Grid, "table", counted_table),
        patch.object(Paginator, "__init__", one_page),
    ):
        with connection.execute_wrapper(counted_query):
            response = client.get(address)
        transaction.set_rollback(True)
    kind, text = response.get("Content-Type", ""), ""
    if kind == XLSX and "format=xlsx" in address:
        rows[EXCEL] = CalamineWorkbook.from_filelike(io.BytesIO(response.content)).get_sheet_by_index(0).height
    elif kind.startswith("application/json") and response.status_code == 200:
        rows.update(_lists_in(response.json()))
    elif kind.startswith("text/") and not response.streaming:
        text = response.text
    rows.update({name: text.count(mark) for name, mark in (marks or {}).items()})
    return Reading(response.status_code, queries, dict(rows), "format=xlsx" in text)


def _statements(reading):
    """Without what tells two runs of one statement apart: the number of parameters, and a savepoint's name."""
    return Counter(re.sub(r'%s(, %s)*|"s\d+_x\d+"', "%s", sql) for sql in reading.queries)


def has_grown(before, after):
    """One statement more is allowed if it is new: a longer history may have an opening balance to read, say."""
    is_any_new = bool(_statements(after).keys() - _statements(before).keys())
    return len(after.queries) > len(before.queries) + is_any_new or bool(repeated(before, after))


def repeated(before, after):
    """The statements that were repeated more often, which a saving elsewhere could hide in the total."""
    first, second = _statements(before), _statements(after)
    return [f"{first[sql]} times, then {times}: {sql}" for sql, times in second.items() if times > max(first[sql], 1)]
