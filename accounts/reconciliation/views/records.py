"""One break, one match, and one row as it stands in its file."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from accounts.reconciliation import selectors, steps
from accounts.reconciliation.models import Advice
from accounts.reconciliation.rules.findings import KINDS
from accounts.reconciliation.rules.matching import OURS, THEIRS
from accounts.reconciliation.steps import BREAKS, MATCHES
from accounts.reconciliation.views import tables
from custody.access.roles import Ability
from custody.portal.grid import Link, figure
from custody.portal.pages import StaffRequest, page
from custody.portal.values import Badge
from custody.workflows import history
from funds.intake import sources


@page(Ability.READ_BOOKS)
def one_break(request: StaffRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(BREAKS.visible(request.user), pk=pk)
    BREAKS.frame(request, found)
    facts = [
        (_("Source"), found.feed_title),
        (_("Details"), found.what),
        (_("Date"), found.date),
        (_("Last seen for"), found.through if found.through != found.date else None),
        (_("Our figure"), figure("ours")(found)),
        (_("Their figure"), figure("theirs")(found)),
        (_("Difference"), None if None in (found.ours, found.theirs) else figure("difference")(found)),
        (_("Age (working days)"), selectors.ages()(found)),
        (_("Owner"), found.owner or ""),
        (_("Explanation"), found.explanation),
        (_("Escalated on"), found.escalated_on),
        (_("Ended on"), found.closed_on),
    ]
    grids = tables.sides(found.feed, found.side(OURS), (item.key for item in found.side(THEIRS)))
    offers = BREAKS.offers(request.user, found)
    if found.match:
        offers["steps"].append(Link(_("See the match"), found.match.get_absolute_url()))
    context = {
        "title": f"{found} {KINDS[found.kind]}",
        "status": tables.status(found),
        "facts": [fact for fact in facts if fact[1] is not None],
        "tables": [grid.table() for grid in (*grids, history.grid(BREAKS.taken(found)))],
    }
    return render(request, "portal/record.html", context | offers)


@page(Ability.READ_BOOKS)
def match(request: StaffRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(MATCHES.visible(request.user), pk=pk)
    MATCHES.frame(request, found)
    facts: list[tuple[str, object]] = [(_("Source"), found.feed_title), (_("How it matched"), found.get_rule_display())]
    if found.approval:
        facts += [(_("Maker"), found.approval.maker), (_("Checker"), found.approval.checker)]
    grids = tables.sides(found.feed, found.our_items, found.theirs)
    if found.is_rejected:
        grids.append(history.grid(MATCHES.taken(found)))
    context = {
        "title": _("Match {name}").format(name=found),
        "status": Badge(_("No longer stands"), "secondary") if found.is_void else Badge(_("Matched"), "success"),
        "facts": facts,
        "tables": [grid.table() for grid in grids],
    }
    return render(request, "portal/record.html", context | MATCHES.offers(request.user, found))


@page(Ability.READ_BOOKS)
def row(request: StaffRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(selectors.visible(request.user, Advice), pk=pk)
    steps.frame(request, found)
    return sources.row_page(request, found.source, found.row, found)
