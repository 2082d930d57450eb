"""Using a list's page as a person would: its headings, its box and its Excel button."""

import io

from django.db import transaction
from django.db.models import QuerySet
from python_calamine import CalamineWorkbook

from custody.portal import arranging
from custody.portal.values import plain
from tests.lists.table import LISTS, NEVER_EMPTY, PANELS, STATEMENTS

_FEWEST_WORDS = 8


def _get(client, address):
    with transaction.atomic():
        response = client.get(address)
        transaction.set_rollback(True)
    return response


def _cells(response, index):
    return [cells[index][0] for _, cells in response.context["table"]["body"]]


def _is_in_order(values, *, descending=False):
    keys = [arranging.sort_key(value) for value in values]
    filled = [key for key in keys if key]
    return keys[: len(filled)] == sorted(filled, reverse=descending)


def _stored_columns(grid):
    """Each that the database sorts by must be a field that it has. Texts follow its collation, and codes their own."""
    for column in grid.columns if isinstance(grid.rows, QuerySet) else ():
        if arranging.stored_as(column, grid.rows):
            rows = arranging.arrange(grid.rows, grid.columns, arranging.Sort(column, False), "").rows[:20]
            values = [column.of(row) for row in rows]
            if not column.order and not any(isinstance(each, str) for each in values) and not _is_in_order(values):
                yield f"“{column.heading}” is out of order"


def _sorting(client, path, first):
    """By the column that tells most rows apart, of those that sort as they are shown."""
    grid, headings = first.context["grid"], first.context["table"]["headings"]
    if [bool(each.address) for each in headings] != [not column.is_action for column in grid.columns]:
        yield "a heading does not sort"
    shown = [index for index, column in enumerate(grid.columns) if not column.order and not column.is_action]
    index = max(shown, key=lambda index: len({arranging.sort_key(value) for value in _cells(first, index)}))
    address = f"{path}&sort=-{index + 1}"
    down = _cells(response := _get(client, address), index)
    if not _is_in_order(down, descending=True) or 'aria-sort="descending"' not in response.text:
        yield f"it is not sorted by “{grid.columns[index].heading}”"
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(_get(client, f"{address}&format=xlsx").content))
    names, *rows = sheet.get_sheet_by_index(0).to_python()[1:]
    saved = [row[names.index(str(grid.columns[index].heading))] for row in rows]
    texts = [(n, str(plain(value))) for n, value in enumerate(down) if isinstance(plain(value), str)]
    if len(saved) < len(down) or (grid.page_size and any(saved[n] != text for n, text in texts)):
        yield "Excel does not hold what the page shows"


def _narrowing(client, path):
    nothing = _get(client, f"{path}&q=zzzz")
    if nothing.context["table"]["body"] or "Clear the filters" not in nothing.text:
        yield "a word that no row has does not empty it"


def faults(name, client, address):
    path = f"{address}?{LISTS[name].query}"
    first = _get(client, path)
    grid = first.context.get("grid") if first.context else None
    if (grid is None) != (name in PANELS):
        yield "it must use `list_page`, or else stand in `PANELS`"
    if grid is None:
        return
    if "format=xlsx" not in first.text:
        yield "it offers no Excel"
    if grid.is_fixed != (name in STATEMENTS):
        yield "it is fixed, and is no statement"
    if grid.is_fixed:
        return
    if len(grid.empty.split()) < _FEWEST_WORDS and name not in NEVER_EMPTY:
        yield f"“{grid.empty}” does not say what to do next"
    yield from _stored_columns(grid)
    yield from _sorting(client, path, first)
    yield from _narrowing(client, path)
