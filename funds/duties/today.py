"""The page that staff land on: what they must do now, the most urgent first."""

from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from custody.access.roles import Ability
from custody.portal.grid import Column, Grid, Link, list_page
from custody.portal.pages import StaffRequest, page, within_reach
from custody.portal.values import Badge
from funds.duties import work
from funds.duties.work import Urgency

_BADGES = {
    Urgency.ALARM: Badge(gettext_lazy("Alarm"), "danger"),
    Urgency.OVERDUE: Badge(gettext_lazy("Overdue"), "danger"),
    Urgency.TODAY: Badge(gettext_lazy("Do today"), "warning"),
    Urgency.PROMPTLY: Badge(gettext_lazy("Do promptly"), "primary"),
    Urgency.COMING: Badge(gettext_lazy("Coming up"), "info"),
    Urgency.TO_FOLLOW: Badge(gettext_lazy("To follow"), "secondary"),
}


def _starting_points(request: StaffRequest) -> list[Link]:
    """What a role begins by itself, and so finds in no queue."""
    offered = (
        (_("Upload a file"), "upload", (Ability.SEND_FILES, Ability.RECONCILE)),
        (_("Take on a fund"), "take_on", (Ability.MANAGE_FUNDS,)),
        (_("Staff"), "staff", (Ability.MANAGE_STAFF,)),
        (_("Audit trail"), "audit", (Ability.READ_TRAIL,)),
        (_("My funds"), "board", (Ability.READ_FUNDS,)),
        (_("Month view"), "duty_month", (Ability.READ_FUNDS,)),
    )
    return [Link(text, reverse(name)) for text, name, abilities in offered if any(map(request.user.can, abilities))]


@page(Ability.ENTER)
def today(request: StaffRequest) -> HttpResponse:
    piles = work.piles(request.user)
    columns = [
        Column(_("Urgency"), lambda each: _BADGES[each[1].urgency], style="tight"),
        Column(_("What to do"), lambda each: each[1].what, lambda each: within_reach(request.user, each[1].link)),
        Column(_("Fund"), lambda each: each[1].fund),
        Column(_("Date"), lambda each: each[1].day, style="tight"),
        Column(_("Kind"), lambda each: each[0], style="tight"),
    ]
    is_cut = any(pile.size > len(pile.tasks) for pile in piles)
    grid = Grid(
        _("My work today"),
        columns,
        work.in_order(piles),
        _("Nothing waits for you. New work appears here as it arrives."),
        _("The first {count} of each kind are shown. Its figure above leads to the rest.").format(count=work.MOST)
        * is_cut,
        actions=_starting_points(request),
        page_size=None,
    )
    return list_page(request, grid, "duties/today.html", piles=piles)
