"""Showing rows as they stand in their archived file."""

from functools import partial

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from custody.access.actors import require
from custody.access.roles import Ability
from custody.formats.cells import as_text
from custody.formats.detect import Parsed
from custody.formats.sheets import Row, cell_at
from custody.portal.forms import ReasonForm, bind, submit
from custody.portal.grid import Column, Grid
from custody.portal.pages import StaffRequest, reporting_refusals
from custody.portal.values import Badge
from funds.intake import corrections, selectors, services
from funds.intake.models import SourcedRow, SourceFile

_FIRST_ROWS = 20


def _cell(index: int, numbered: tuple[int, Row]) -> str:
    return as_text(cell_at(numbered[1], index))


def _grid(title: str, table: Parsed, rows: list[tuple[int, Row]]) -> Grid:
    header = table.sheet.rows[table.header_row - 1]
    columns = [Column(as_text(heading), partial(_cell, index), style="tight") for index, heading in enumerate(header)]
    return Grid(title, [Column(_("Row"), lambda numbered: numbered[0]), *columns], rows)


def first_rows(table: Parsed) -> Grid:
    return _grid(_("The first rows"), table, list(table.sheet.numbered(table.header_row))[:_FIRST_ROWS])


def row_page(
    request: StaffRequest, file: SourceFile, number: int, row: SourcedRow | None = None, kind: str = ""
) -> HttpResponse:
    """One row and the file's hash. The rest of the file may be other funds', so the caller vouches for this row only.

    Given the loaded row and its kind, the page offers to cancel it.
    """
    form = None
    if request.method == "POST":
        require(request.user, Ability.KEEP_BOOKS)
    if row and kind and (request.method == "POST" or (not row.superseded and request.user.can(Ability.KEEP_BOOKS))):
        form = bind(request, ReasonForm)
        cancel = partial(corrections.request_cancellation, request.user, kind, row)
        if response := submit(request, form, lambda data: cancel(data["reason"])):
            return response
    table = None
    with reporting_refusals(request):
        parsed = services.parse(file)
        table = _grid(_("As it stands in the file"), parsed, [(number, parsed.sheet.rows[number - 1])]).table()
    whole = selectors.visible_files(request.user).filter(pk=file.pk).exists()
    context = {
        "title": _("Source row"),
        "status": Badge(_("Corrected or cancelled"), "secondary") if row and row.superseded else None,
        "facts": [(_("Row"), number), (_("Received at"), file.received_at), ("SHA-256", file.stored.sha256)],
        "file": file if whole else None,
        "table": table,
        "form": form,
    }
    return render(request, "intake/row.html", context)
