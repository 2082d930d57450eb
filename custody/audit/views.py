from django.db.models import Q
from django.http import HttpResponse
from django.utils.translation import gettext as _

from custody.access import scopes
from custody.access.actors import System
from custody.access.roles import Ability
from custody.audit import details, names
from custody.audit.models import Event
from custody.portal.grid import Column, Grid, list_page, wants_excel
from custody.portal.pages import StaffRequest, page


def _who(event: Event) -> str:
    systems: dict[str, str] = {System.OPERATOR: _("The operator"), System.SCHEDULER: _("The system")}
    return systems.get(event.actor) or event.actor.removeprefix("user:")


def _details(request: StaffRequest) -> list[Column]:
    if wants_excel(request):
        return [Column(_("Details"), details.as_stored)]
    return [Column(_("Details"), details.folded, style="details")]


@page(Ability.READ_TRAIL)
def events(request: StaffRequest) -> HttpResponse:
    subjects = scopes.visible(request.user)
    found = Event.objects.filter(scope__among=list(subjects)).order_by("-pk")
    if text := request.GET.get("q"):
        named = [scope for scope, name in subjects.items() if text in name]
        codes = names.matching(text)
        worded = Q(name__in=codes) | Q(name__startswith="approval.", data__action__in=codes) if codes else Q()
        found = found.filter(worded | Q(name__icontains=text) | Q(actor__icontains=text) | Q(scope__among=named))
    columns = [
        Column(_("Time"), "at", style="tight"),
        Column(_("Subject"), lambda event: subjects[event.scope]),
        Column(_("Who"), _who, style="tight", order="actor"),
        Column(_("Event"), names.describe),
        *_details(request),
        Column(_("Hash"), lambda event: event.hash[:12], style="font-monospace"),
    ]
    empty = _("Nothing has been recorded. Every change and every sign-in will appear here.")
    return list_page(request, Grid(_("Audit trail"), columns, found, empty, searchable=True))
