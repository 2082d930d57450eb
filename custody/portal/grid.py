"""The one list: columns and rows, shown in pages or saved as Excel."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from custody.core.money import places_of, round_to
from custody.formats.workbooks import XLSX, write_workbook
from custody.portal.pages import StaffRequest, download
from custody.portal.paging import Pages
from custody.portal.values import Price, column_style, plain

MOST_EXPORTED = 100_000


@dataclass(frozen=True)
class Column:
    heading: object
    #: An attribute of the row, or a function of it.
    value: str | Callable[[Any], object]
    link: Callable[[Any], str | None] | None = None
    style: str = ""

    @cached_property
    def of(self) -> Callable[[Any], object]:
        return attrgetter(self.value) if isinstance(self.value, str) else self.value


def figure(name: str, least: int = 2, most: int = 14) -> Callable[[Any], Decimal | None]:
    """A column's value without the trailing zeros that its field has room for, down to `least` decimals."""
    field = attrgetter(name)

    def read(row: object) -> Decimal | None:
        value = field(row)
        return None if value is None else round_to(value, max(min(places_of(value), most), least))

    return read


def marked_price(row: object) -> Price | None:
    """The `price` that a holding is valued at."""
    value = figure("price")(row)
    return None if value is None else Price(value)


class Link(NamedTuple):
    text: object
    address: str


@dataclass(frozen=True)
class Grid:
    title: object
    columns: Sequence[Column]
    rows: Sequence[Any] | QuerySet[Any]
    empty: str = ""
    intro: str = ""
    #: Shows a box whose text comes back as `q`.
    searchable: bool = False
    actions: Sequence[Link] = ()
    #: None for a statement that is read as one.
    page_size: int | None = 100
    row_style: Callable[[Any], str] = lambda row: ""

    def table(self, rows: Iterable[Any] | None = None) -> dict[str, Any]:
        """What `portal/table.html` shows."""
        shown = list(self.rows if rows is None else rows)
        values = [[column.of(row) for column in self.columns] for row in shown]
        styles = [
            column.style + column_style([row[index] for row in values]) for index, column in enumerate(self.columns)
        ]
        body = [
            (
                self.row_style(row),
                [(v, c.link and c.link(row), s) for v, c, s in zip(cells, self.columns, styles, strict=True)],
            )
            for row, cells in zip(shown, values, strict=True)
        ]
        headings = [
            (column.heading, "number" * ("number" in s)) for column, s in zip(self.columns, styles, strict=True)
        ]
        return {"title": self.title, "headings": headings, "body": body, "empty": self.empty or _("Nothing here yet.")}

    def head(self, most: int, rest: str) -> dict[str, Any]:
        """As `table`, for a panel that has no pages: the first rows, and the address of the rest if there are more."""
        rows = list(self.rows[: most + 1])
        return self.table(rows[:most]) | {"rest": rest if len(rows) > most else None}


def wants_excel(request: StaffRequest) -> bool:
    return request.GET.get("format") == "xlsx"


def sample_notes(request: StaffRequest) -> list[str]:
    return [_("Sample data: the funds, companies and people are invented.")] if request.user.employer.is_sample else []


def list_page(request: StaffRequest, grid: Grid, template: str = "portal/list.html", **context: object) -> HttpResponse:
    if wants_excel(request):
        return _excel(request, grid)
    page = Pages(grid.rows, grid.page_size or MOST_EXPORTED).get_page(request.GET.get("page"))
    return render(
        request, template, {"title": grid.title, "grid": grid, "table": grid.table(page), "page": page} | context
    )


def _excel(request: StaffRequest, grid: Grid) -> HttpResponse:
    rows = list(grid.rows[: MOST_EXPORTED + 1])
    title = f"{getattr(request, 'subject', '')} {grid.title}".strip()
    titles = [title, *sample_notes(request)]
    if len(rows) > MOST_EXPORTED:
        titles.append(_("Only the first {count} rows are here. Narrow the list.").format(count=MOST_EXPORTED))
    cells = ([plain(column.of(row)) for column in grid.columns] for row in rows[:MOST_EXPORTED])
    return download(write_workbook([str(c.heading) for c in grid.columns], cells, titles), f"{title}.xlsx", XLSX)
