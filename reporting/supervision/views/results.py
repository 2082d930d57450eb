"""A day's limits, and one limit with its subjects, holdings and history."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from urllib.parse import urlencode

from django import forms
from django.http import Http404, HttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from custody.access.roles import Ability
from custody.core.messages import Refusal
from custody.core.money import ZERO, round_to, trimmed
from custody.portal.charts import Bar, Chart, bar_chart, line_chart
from custody.portal.forms import DayField
from custody.portal.grid import Column, Grid, list_page
from funds.registry import selectors as funds
from funds.registry.pages import FundRequest, fund_page
from funds.terms.limits import rulebook, words
from reporting.supervision import selectors
from reporting.supervision.rules.results import (
    BREACH,
    MANUAL,
    OK,
    RANK,
    STATUSES,
    WARNING,
    Heading,
    Result,
    Row,
    counts,
)
from reporting.supervision.views.parts import badge, figure_columns, sections

_TIGHTEST = 8


class _Filters(forms.Form):
    day = DayField(label=gettext_lazy("Date"), required=False)


def _flagged(result: Result, worst: Row) -> str:
    alike = sum(row.status == worst.status for row in result.rows)
    return (
        _("{subject} and {count} more").format(subject=worst.subject, count=alike - 1) if alike > 1 else worst.subject
    )


def _headroom(rows: list[tuple[Result, Row]], address: Callable[[tuple[Result, Row]], str]) -> Chart | None:
    """The limits that bind and that the fund makes use of, each by its worst subject."""
    binding = [
        (result, row) for result, row in rows if row.status in (BREACH, WARNING) or (row.status == OK and row.value)
    ]
    measured = [(room, result, row) for result, row in binding if (room := result.heading.room(row)) is not None]
    bars = [
        Bar(
            result.heading.name,
            room,
            f"{trimmed(row.value or ZERO):f} ({words.shown(result.heading.bounds)})",
            address((result, row)),
            None if row.status == OK else badge(row.status),
        )
        for room, result, row in sorted(measured, key=lambda each: each[0])[:_TIGHTEST]
    ]
    return bar_chart(_("The least headroom"), (_("Limit"), _("Left of its bound"), _("Value, % or days")), bars)


@fund_page(Ability.READ_LIMITS)
def limits(request: FundRequest) -> HttpResponse:
    filters, found, empty = _Filters(request.GET), None, ""
    try:
        found = selectors.checked(
            request.user, request.mandate, filters.cleaned_data["day"] if filters.is_valid() else None
        )
        filters = _Filters(initial={"day": found.date}) if filters.is_valid() else filters
    except Refusal as refusal:
        empty = str(refusal)
    rows = [(result, result.worst()) for result in found.results] if found else []

    def address(each: tuple[Result, Row]) -> str:
        return request.mandate.url("limit", found and found.date, each[0].heading.key)

    columns = [
        Column(_("Status"), lambda each: badge(each[1].status)),
        Column(
            _("Item"), lambda each: each[0].heading.item or (_("Law") if each[0].heading.is_law else ""), style="tight"
        ),
        Column(_("Limit"), lambda each: each[0].heading.name, address),
        Column(_("Subject"), lambda each: _flagged(*each)),
        *figure_columns(lambda each: (each[0].heading, each[1])),
    ]
    # A manual check has no figures, and so follows the limits that have.
    ordered = sorted(rows, key=lambda each: (each[1].status == MANUAL, RANK[each[1].status]))
    grid = Grid(_("Limits"), columns, ordered, empty, page_size=None)
    summary = [badge(status, f"{STATUSES[status]} {n}") for status, n in counts(found.results if found else ()).items()]
    context = {"filters": filters, "summary": summary, "is_stale": found and found.is_stale}
    context["chart"] = _headroom(rows, address)
    return list_page(request, grid, "supervision/list.html", **context, **sections(request, "limits"))


def _chart(request: FundRequest, heading: Heading, row: Row, day: date) -> Chart | None:
    past = selectors.history(request.user, request.mandate, heading.key, row.key, day)
    series: dict[str, list[tuple[date, Decimal]]] = {}
    for when, result, then in past:
        low, high = result.heading.warning_levels
        lines = {
            row.subject or _("Value, % or days"): then.value,
            _("At most, %"): result.heading.max,
            _("At least, %"): result.heading.min,
            _("Warning level"): high if high is not None else low,
        }
        for name, value in lines.items():
            if value is not None:
                series.setdefault(name, []).append((when, round_to(value, 2)))
    return line_chart(series, title=_("Over the year"))


def _facts(request: FundRequest, heading: Heading, day: date) -> list[tuple[object, object]]:
    terms = funds.terms_of(request.mandate)(day)
    facts: list[tuple[object, object]] = [(_("Date"), day), (_("Clause"), heading.citation)]
    for limit in (*rulebook.agreed(terms), *rulebook.statutory(terms)):
        if limit.key == heading.key:
            facts += [(_("How it is checked"), words.how(limit)), (_("Cure of a passive breach"), words.cure(limit))]
    if levels := [f"{trimmed(level)}%" for level in heading.warning_levels if level]:
        facts.append((_("Warning level"), " / ".join(levels)))
    if heading.check == MANUAL and request.user.is_custodian:
        last = request.mandate.attestations.filter(kept__has_key=heading.key).order_by("period_end").last()
        outcome = last and (_("Kept, or did not arise") if last.kept[heading.key] else _("Broken"))
        facts.append((_("Last attestation"), f"{last.period_end} · {outcome}" if last else _("None yet")))
    return facts


@fund_page(Ability.READ_LIMITS)
def limit(request: FundRequest, day: date, key: str) -> HttpResponse:
    try:
        found = selectors.checked(request.user, request.mandate, day)
    except Refusal:
        raise Http404 from None
    if not (result := next((each for each in found.results if each.heading.key == key), None)):
        raise Http404
    heading, rows = result.heading, result.worst_first()
    chosen = next((row for row in rows if row.key == request.GET.get("subject")), rows[0])
    columns = [
        Column(_("Status"), lambda row: badge(row.status)),
        Column(
            _("Subject"),
            lambda row: row.subject or _("The fund as a whole"),
            lambda row: "?" + urlencode({"subject": row.key}),
        ),
        *figure_columns(lambda row: (heading, row)),
    ]
    behind = [
        Column(_("Code"), lambda code: code, style="tight"),
        Column(_("Name"), lambda code: found.positions[code][0]),
        Column(_("Quantity"), lambda code: trimmed(Decimal(found.positions[code][1])) or None),
        Column(_("Value with interest"), lambda code: Decimal(found.positions[code][2])),
    ]
    held = [code for code in chosen.codes if code in found.positions]
    holdings = Grid(
        _("This fund's holdings behind: {subject}").format(subject=chosen.subject or heading.name), behind, held
    )
    context = {
        "facts": _facts(request, heading, day),
        "chart": _chart(request, heading, chosen, day),
        "holdings": holdings.table() if held else None,
        "is_stale": found.is_stale,
    }
    grid = Grid(
        heading.name, columns, rows, page_size=50, row_style=lambda row: "strong" * (row is chosen and len(rows) > 1)
    )
    return list_page(request, grid, "supervision/list.html", **context, **sections(request, "limits"))
