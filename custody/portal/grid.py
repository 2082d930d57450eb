"""The one list: columns and rows, sorted and narrowed, shown in pages or saved as Excel."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import repeat
from operator import attrgetter
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from custody.core.money import places_of, round_to
from custody.formats.workbooks import XLSX, write_workbook
from custody.portal import arranging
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
    #: The field for the database to sort by, where the value is worked out from it. A long list needs this.
    order: str = ""
    #: A button or a link, and no data: it is not sorted by, searched or exported.
    is_action: bool = False

    @property
    def path(self) -> str:
        """The field that the value may be."""
        name = self.value if isinstance(self.value, str) else getattr(self.value, "field", "")
        return self.order or name.replace(".", "__")

    @cached_property
    def of(self) -> Callable[[Any], object]:
        return attrgetter(self.value) if isinstance(self.value, str) else self.value


class _Figure:
    def __init__(self, field: str, least: int, most: int) -> None:
        self.field, self._read, self._least, self._most = field, attrgetter(field), least, most

    def __call__(self, row: object) -> Decimal | None:
        value = self._read(row)
        return None if value is None else round_to(value, max(min(places_of(value), self._most), self._least))


def figure(name: str, least: int = 2, most: int = 14) -> Callable[[Any], Decimal | None]:
    """A column's value without the trailing zeros that its field has room for, down to `least` decimals."""
    return _Figure(name, least, most)


def marked_price(row: object) -> Price | None:
    """The `price` that a holding is valued at."""
    value = figure("price")(row)
    return None if value is None else Price(value)


class Link(NamedTuple):
    text: object
    address: str


class Heading(NamedTuple):
    text: object
    style: str
    #: Sorts by this column, the other way if the list already is.
    address: str = ""
    #: As `aria-sort` has it.
    direction: str = ""


@dataclass(frozen=True)
class Grid:
    title: object
    columns: Sequence[Column]
    rows: Sequence[Any] | QuerySet[Any]
    #: What to do next, or how rows come to be here.
    empty: str = ""
    intro: str = ""
    #: Whether the view has already narrowed the rows by `q`. If not, the list keeps those that show its words.
    searchable: bool = False
    actions: Sequence[Link] = ()
    #: None for a statement that is read as one.
    page_size: int | None = 100
    row_style: Callable[[Any], str] = lambda row: ""
    #: For a statement with totals or levels, which is neither sorted nor narrowed.
    is_fixed: bool = False

    def table(self, rows: Iterable[Any] | None = None) -> dict[str, Any]:
        """What `portal/table.html` shows."""
        shown = list(self.rows if rows is None else rows)
        styles, cells = [], []
        for column in self.columns:
            values, link = list(map(column.of, shown)), column.link
            styles.append(style := column.style + column_style(values))
            links = [None if v is None else link(row) for v, row in zip(values, shown, strict=True)] if link else None
            cells.append(zip(values, links or repeat(None), repeat(style)))
        body = list(zip(map(self.row_style, shown), map(list, zip(*cells, strict=True)), strict=False))
        headings = [
            Heading(column.heading, "number" * ("number" in s)) for column, s in zip(self.columns, styles, strict=True)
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
    """A form given as `filters` is shown above the list. The view applies it."""
    query, words = request.GET, "" if grid.is_fixed else request.GET.get("q", "").strip()
    sort = None if grid.is_fixed else arranging.sort_from(query.get("sort", ""), grid.columns)
    rows, is_partial = arranging.arrange(grid.rows, grid.columns, sort, "" if grid.searchable else words)
    partial = _("Only the first {count} rows were searched and sorted. Narrow the list with its filters.")
    notes = [partial.format(count=arranging.MOST_WORKED_OUT)] if is_partial else []
    if wants_excel(request):
        return _excel(request, grid, rows, notes)
    page = Pages(rows, grid.page_size or MOST_EXPORTED).get_page(query.get("page"))
    table, filters = grid.table(page), context.get("filters")
    asked = ["q", *(filters.fields if isinstance(filters, forms.Form) else ())]
    if not grid.is_fixed:
        table["headings"] = list(_sorting(request, grid, table["headings"], sort))
    # A statement's filters choose which one is shown, and it says for itself why there is none.
    if words or (grid.page_size and any(query.get(name) for name in asked)):
        table |= {"empty": _("Nothing was found."), "whole": _address(request, without=asked)}
    kept = [(name, value) for name, value in query.items() if name not in (*asked, "page", "format")]
    shown = {"title": grid.title, "grid": grid, "table": table, "page": page, "notes": notes, "kept": kept}
    return render(request, template, shown | context)


def _address(request: StaffRequest, without: Sequence[str] = (), **changes: str) -> str:
    kept = {name: value for name, value in request.GET.items() if name not in (*without, "page")}
    return f"?{urlencode(kept | changes)}"


def _sorting(
    request: StaffRequest, grid: Grid, headings: Sequence[Heading], sort: arranging.Sort | None
) -> Iterator[Heading]:
    """A heading sorts upwards, then downwards, and then gives the list its own order back."""
    for number, (column, heading) in enumerate(zip(grid.columns, headings, strict=True), 1):
        if column.is_action:
            yield heading
        elif sort is None or sort.column is not column:
            yield heading._replace(address=_address(request, sort=str(number)))
        elif sort.is_descending:
            yield heading._replace(address=_address(request, without=["sort"]), direction="descending")
        else:
            yield heading._replace(address=_address(request, sort=str(-number)), direction="ascending")


def _excel(request: StaffRequest, grid: Grid, arranged: arranging.Rows, notes: list[str]) -> HttpResponse:
    rows, columns = list(arranged[: MOST_EXPORTED + 1]), [column for column in grid.columns if not column.is_action]
    title = f"{getattr(request, 'subject', '')} {grid.title}".strip()
    titles = [title, *sample_notes(request), *notes]
    if len(rows) > MOST_EXPORTED:
        titles.append(_("Only the first {count} rows are here. Narrow the list.").format(count=MOST_EXPORTED))
    cells = ([plain(column.of(row)) for column in columns] for row in rows[:MOST_EXPORTED])
    return download(write_workbook([str(c.heading) for c in columns], cells, titles), f"{title}.xlsx", XLSX)
