"""One register's summary, and what changed since another."""

from collections.abc import Iterator
from decimal import Decimal
from operator import itemgetter

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from custody.access.models import User
from custody.access.roles import Ability
from custody.core.messages import Message, msg
from custody.core.money import ZERO, total
from custody.portal.charts import Bar, Chart, Rule, bar_chart
from custody.portal.grid import Column, Grid, Link
from custody.portal.pages import page, reporting_refusals
from custody.portal.values import Badge, Change
from funds.holders import checks, looks, selectors, services
from funds.holders.figures import FEWEST_HOLDERS, LARGE_PERCENT
from funds.holders.models import Snapshot
from funds.holders.views import badges
from funds.holders.workflows import REGISTERS
from funds.registry.pages import FundRequest, enter
from funds.registry.selectors import terms_of

_MOVES = {
    "joined": msg("New holders"),
    "left": msg("Holders who left"),
    "increased": msg("Hold more"),
    "decreased": msg("Hold less"),
    "unchanged": msg("Hold the same"),
}


def _warnings(snapshot: Snapshot) -> Iterator[Message]:
    figures = snapshot.figures
    if not figures.has_names:
        yield msg("Without every holder's name, this register checks the units but does not discharge the duty.")
    elif not figures.has_id_numbers and terms_of(snapshot.mandate)(snapshot.date).registers.needs_id_numbers:
        yield msg("The terms call for every holder's ID number, so this register does not discharge the duty.")
    if figures.has_few_holders:
        yield msg("The fund has fewer than {count} holders.", count=FEWEST_HOLDERS)
    if count := sum(map(figures.is_large, figures.top_ten)):
        yield msg("Holders with {percent}% of the units or more: {count}.", percent=LARGE_PERCENT, count=count)


def _classes(user: User, snapshot: Snapshot) -> Grid:
    """The books' own figures are for the custodian. The manager is told only whether they match."""
    columns = [Column(_("Class"), lambda line: line[0] or "—"), Column(_("Units"), itemgetter(1))]
    if not user.is_custodian or (check := checks.against_books(snapshot)) is None:
        return Grid(_("Units by class"), columns, sorted(snapshot.figures.by_class.items()))
    columns += [
        Column(_("In the books on {day}").format(day=check.units.date), "booked"),
        Column(_("Difference"), lambda line: Change(line.registered - line.booked)),
    ]
    return Grid(_("Units by class"), columns, check.lines)


def _types(snapshot: Snapshot) -> Grid:
    figures = snapshot.figures
    columns = [
        Column(_("Holder type"), lambda pair: badges.HOLDER_TYPES[pair[0]]),
        Column(_("Holders"), lambda pair: pair[1].holders),
        Column(_("Units"), lambda pair: pair[1].units),
        Column(_("Share of units (%)"), lambda pair: figures.percent(pair[1].units)),
    ]
    return Grid(_("Institutions and individuals"), columns, sorted(figures.by_type.items(), reverse=True))


def _top_ten(snapshot: Snapshot) -> Grid:
    accounts, large = snapshot.url("register_holders"), Badge(f"≥ {LARGE_PERCENT}%", "warning")
    columns = [
        Column(_("Holder"), lambda h: h["name"] or h["account"], lambda h: f"{accounts}?beside={h['row']}"),
        Column(_("ID number"), itemgetter("id_number")),
        Column(_("Holder type"), lambda holder: badges.HOLDER_TYPES[holder["holder_type"] or ""]),
        Column(_("Accounts held"), itemgetter("accounts")),
        Column(_("Units"), itemgetter("units")),
        Column(_("Share of units (%)"), itemgetter("percent")),
        Column(_("Large holder"), lambda holder: large if holder["is_large"] else None),
    ]
    return Grid(_("The ten largest holders"), columns, selectors.top_ten(snapshot))


def _concentration(snapshot: Snapshot) -> Chart | None:
    """By rank, from the figures that name no one."""
    figures, large = snapshot.figures, Badge(f"≥ {LARGE_PERCENT}%", "warning")
    parts = [
        (_("Holder {rank}").format(rank=rank), stake.units, large if figures.is_large(stake) else None)
        for rank, stake in enumerate(figures.top_ten, 1)
    ]
    if rest := figures.units - total(stake.units for stake in figures.top_ten):
        parts.append((_("The other {count} together").format(count=f"{figures.holders - len(parts):,}"), rest, None))
    bars = [Bar(name, figures.percent(units) or ZERO, units, flag=flag) for name, units, flag in parts]
    rule = Rule(Decimal(LARGE_PERCENT), _("Disclosed from {percent}%").format(percent=LARGE_PERCENT))
    return bar_chart(_("Concentration of holders"), (_("Holder"), _("Of all units"), _("Units")), bars, rule)


def _earlier(user: User, snapshot: Snapshot) -> Grid:
    before = selectors.visible_snapshots(user).filter(mandate=snapshot.mandate, date__lte=snapshot.date)
    others = before.exclude(date=snapshot.date, version__gte=snapshot.version).order_by("-date", "-version")
    figures = snapshot.figures
    columns = [
        Column(_("Holder register"), str, lambda other: snapshot.url("register_changes", other.pk)),
        Column(_("Change in holders"), lambda other: f"{figures.holders - other.figures.holders:+,}", style="number"),
        Column(_("Change in units"), lambda other: Change(figures.units - other.figures.units)),
    ]
    comparable = [other for other in others if selectors.are_comparable(other, snapshot)]
    return Grid(_("Compare with an earlier register"), columns, comparable)


@page(Ability.READ_REGISTERS)
def register(request: FundRequest, pk: int) -> HttpResponse:
    user, snapshot = request.user, looks.find(request.user, pk)
    enter(request, snapshot.mandate, "registers")
    services.record_look(user, snapshot, part="summary")
    figures, offers = snapshot.figures, REGISTERS.offers(user, snapshot)
    if not snapshot.is_disposed:
        offers["steps"].insert(0, Link(_("All holders"), snapshot.url("register_holders")))
    offers["steps"].append(Link(_("In the archive"), snapshot.document.get_absolute_url()))
    grids = [_classes(user, snapshot), _types(snapshot), _earlier(user, snapshot)]
    with reporting_refusals(request):
        grids.insert(1, _top_ten(snapshot))
    context = {
        "title": _("Holder register of {day}").format(day=snapshot.date),
        "status": badges.status(snapshot),
        "warnings": list(_warnings(snapshot)),
        "facts": [
            (_("Occasion"), snapshot.occasion_name),
            (_("Version"), snapshot.version),
            (_("Holders"), f"{figures.holders:,}"),
            (_("Accounts in the file"), f"{figures.accounts:,}"),
            (_("Units"), figures.units),
            (_("Top ten (%)"), figures.top_ten_percent),
            (_("Sent by"), snapshot.sender or _("Operator")),
            (_("Received on"), snapshot.received_on),
        ],
        "chart": _concentration(snapshot),
        "tables": [grid.table() for grid in grids if grid.rows],
    }
    return render(request, "portal/record.html", context | offers)


@page(Ability.READ_REGISTERS)
def changes(request: FundRequest, pk: int, other: int) -> HttpResponse:
    earlier, later = looks.find(request.user, other), looks.find(request.user, pk)
    enter(request, later.mandate, "registers")
    with reporting_refusals(request):
        found = looks.at_changes(request.user, earlier, later)
        groups = [
            Column(_("Kind"), lambda name: _MOVES[name]),
            Column(_("Holders"), lambda name: found.groups[name].holders),
            Column(_("Change in units"), lambda name: Change(found.groups[name].units)),
        ]
        moves = [
            Column(_("Holder"), "name"),
            Column(earlier, "before"),
            Column(later, "after"),
            Column(_("Change in units"), lambda move: Change(move.after - move.before)),
        ]
        grids = [
            Grid(_("Holders"), groups, [name for name in _MOVES if name in found.groups]),
            Grid(_("The largest changes"), moves, found.largest),
        ]
        context = {
            "title": _("Changes from {earlier} to {later}").format(earlier=earlier.date, later=later.date),
            "steps": [Link(each, each.get_absolute_url()) for each in (earlier, later)],
            "tables": [grid.table() for grid in grids],
        }
        return render(request, "portal/record.html", context)
    return redirect(later)
