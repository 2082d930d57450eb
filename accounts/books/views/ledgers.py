"""From a figure to its entries, and from an entry to its row in the source file."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache
from typing import Any
from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from accounts.books import selectors
from accounts.books.engine.chart import Key
from accounts.books.forms import JournalFilter, PeriodFilter
from accounts.books.models import Entry, Line, Measure, Posting
from accounts.books.selectors import TrialRow
from custody.access.roles import Ability
from custody.core.dates import DAY
from custody.core.money import total, trimmed
from custody.portal.grid import Column, Grid, Link, list_page
from custody.portal.values import Badge
from funds.intake import sources
from funds.registry.models import Mandate
from funds.registry.pages import FundRequest, fund_page


def journal_url(mandate: Mandate, key: Key, last: date, first: date | None = None, *, exact: bool = False) -> str:
    """The entries behind a figure. Unless it is exact, an empty detail or subject stands for all of them."""
    return f"{mandate.url('journal')}?{_of_key(key)}&{_of_period(first, last, exact)}"


@lru_cache(maxsize=32768)
def _of_key(key: Key) -> str:
    return urlencode({name: value for name, value in key._asdict().items() if value})


@lru_cache(maxsize=64)
def _of_period(first: date | None, last: date, exact: bool) -> str:
    return urlencode({name: v for name, v in (("first", first), ("last", last), ("exact", exact and "on")) if v})


def _debit(amount: Decimal) -> Decimal | None:
    return amount if amount > 0 else None


def _line_columns(mandate: Mandate) -> list[Column]:
    return [
        Column(_("Account"), lambda line: f"{line.account} {line.key.account_name}", order="account"),
        Column(_("Detail"), "key.label"),
        Column(_("Debit"), lambda line: _debit(line.amount)),
        Column(_("Credit"), lambda line: _debit(-line.amount)),
        Column(_("Quantity"), lambda line: trimmed(line.quantity) or None),
        Column(
            _("Source row"),
            lambda line: line.row or None,
            link=lambda line: line.row and mandate.url("line_source", line.pk),
        ),
    ]


def _title(entry: Entry) -> str:
    reversal = _("Reversal") + ": " if entry.posting.kind == Posting.REVERSAL else ""
    return f"{reversal}{entry.title} {entry.reference}".strip()


def journal_columns(mandate: Mandate) -> list[Column]:
    return [
        Column(_("Date"), "entry.date", style="tight"),
        Column(_("Entry"), "entry_id", link=lambda line: mandate.url("entry", line.entry_id)),
        Column(_("Description"), lambda line: _title(line.entry)),
        *_line_columns(mandate),
    ]


@fund_page(Ability.READ_BOOKS)
def journal(request: FundRequest) -> HttpResponse:
    mandate, filters = request.mandate, JournalFilter(request.GET)
    lines = selectors.lines(selectors.book_of(mandate), with_reversed=bool(filters.value("with_reversed")))
    lookups = {"first": "entry__date__gte", "last": "entry__date__lte", **{name: name for name in Key._fields}}
    lines = lines.filter(**{lookup: value for name, lookup in lookups.items() if (value := filters.value(name))})
    if filters.value("exact"):
        lines = lines.filter(**{name: filters.value(name) or "" for name in ("detail", "subject")})
    intro = ""
    if filters.value("account"):
        debits, credits = selectors.turnover(lines)
        intro = _("Debits {debits:,f}, credits {credits:,f}, net debit {net:,f}.").format(
            debits=debits, credits=credits, net=debits - credits
        )
    actions = [Link(_("Reopen days"), mandate.url("reopen"))] if request.user.can(Ability.KEEP_BOOKS) else []
    empty = _("Nothing has been posted. The day-end makes the entries from the day's files.")
    grid = Grid(
        _("Journal"), journal_columns(mandate), lines.order_by("-entry_id", "pk"), empty, intro, actions=actions
    )
    return list_page(request, grid, filters=filters)


@fund_page(Ability.READ_BOOKS)
def entry(request: FundRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Entry, posting__book__mandate=request.mandate, pk=pk)
    day = getattr(found.posting, "day", None)
    context = {
        "title": _title(found),
        "status": Badge(_("Reversed"), "secondary") if day and day.reversal_id else None,
        "facts": [(_("Entry"), found.pk), (_("Date"), found.date), (_("Posted"), found.posting.posted_at)],
        "table": Grid(_("Lines"), _line_columns(request.mandate), found.lines.order_by("pk")).table(),
        "basis": _basis(request.mandate, found),
    }
    return render(request, "books/entry.html", context)


def _basis(mandate: Mandate, entry: Entry) -> Link | None:
    """What an entry rests on, where that is not a row of a file."""
    if number := re.fullmatch(r"M(\d{1,9})", entry.reference):
        found = Measure.objects.filter(book__mandate=mandate, pk=int(number[1])).first()
        if found and entry.kind not in ("buy", "sell"):
            return Link(_("It follows from an approved measure."), found.get_absolute_url())
    if entry.kind in ("fee", "floating_fee"):
        return Link(_("It follows from the fund's terms."), mandate.url("terms"))
    return Link(_("It is an approved manual voucher."), mandate.url("vouchers")) if entry.kind == "voucher" else None


@fund_page(Ability.READ_BOOKS)
def line_source(request: FundRequest, pk: int) -> HttpResponse:
    line = get_object_or_404(Line, book__mandate=request.mandate, pk=pk, row__gt=0)
    assert line.source and line.row
    return sources.row_page(request, line.source, line.row)


@fund_page(Ability.READ_BOOKS)
def trial_balance(request: FundRequest) -> HttpResponse:
    mandate, book, filters = request.mandate, selectors.book_of(request.mandate), PeriodFilter(request.GET)
    last = selectors.days(book).filter(date__lte=filters.value("last") or date.max).last()
    if last is None:
        empty = _("No day is closed yet. Load the day's files and run the day-end.")
        return list_page(
            request, Grid(_("Trial balance"), [], [], empty, page_size=None, is_fixed=True), filters=filters
        )
    first = min(filters.value("first") or last.date.replace(day=1), last.date)
    since, rows = selectors.state_before(book, first).date, selectors.trial_balance(book, first, last)

    def amounts(heading: str, read: Callable[[TrialRow], Decimal], until: date, start: date | None = None) -> Column:
        shown = {row.key: amount for row in rows if (amount := read(row)) > 0}
        return Column(
            heading,
            lambda row: shown.get(row.key) if row else total(shown.values()),
            link=lambda row: journal_url(mandate, row.key, until, start, exact=True) if row else None,
        )

    worded = cache(str)  # a thousand rows have a dozen names
    columns = [
        Column(
            _("Account"),
            lambda row: f"{row.key.account} {worded(row.key.account_name)}" if row else _("Total"),
            style="phrase",
        ),
        Column(_("Detail"), lambda row: row and row.key.label_with(worded)),
        amounts(_("Opening debit"), lambda row: row.opening, since),
        amounts(_("Opening credit"), lambda row: -row.opening, since),
        amounts(_("Debits"), lambda row: row.debits, last.date, since + DAY),
        amounts(_("Credits"), lambda row: row.credits, last.date, since + DAY),
        amounts(_("Closing debit"), lambda row: row.closing, last.date),
        amounts(_("Closing credit"), lambda row: -row.closing, last.date),
    ]
    with_total: Sequence[Any] = [*rows, None]
    title = f"{_('Trial balance')} {since + DAY} – {last.date}"
    grid = Grid(
        title, columns, with_total, row_style=lambda row: "" if row else "strong", page_size=None, is_fixed=True
    )
    return list_page(
        request, grid, filters=filters if filters.errors else PeriodFilter({"first": first, "last": last.date})
    )
