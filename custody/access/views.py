"""The inbox of approvals. The pages of signing in and of tokens are offered from here too."""

from operator import itemgetter

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from custody.access import approvals
from custody.access.previews import Preview
from custody.access.roles import Ability
from custody.access.sign_in import ChangePassword as ChangePassword
from custody.access.sign_in import SignIn as SignIn
from custody.access.token_page import token as token
from custody.portal.grid import Column, Grid, list_page
from custody.portal.pages import StaffRequest, page, reporting_refusals
from custody.portal.values import Badge

TONES = {"": "warning", "approved": "success", "returned": "danger", "withdrawn": "secondary"}


@page(Ability.ENTER)
def inbox(request: StaffRequest) -> HttpResponse:
    columns = [
        Column(_("Request"), "title", link=lambda approval: approval.get_absolute_url()),
        Column(_("Status"), lambda approval: Badge(approval.get_decision_display(), TONES[approval.decision])),
        Column(_("Maker"), "maker"),
        Column(_("Requested"), "made_at"),
        Column(_("Checker"), "checker"),
        Column(_("Decided"), "decided_at"),
    ]
    found = approvals.visible(request.user).order_by("-decided_at", "-pk")  # the undecided come first
    empty = _("Nothing awaits approval. Requests that need a second person appear here.")
    return list_page(request, Grid(_("Inbox"), columns, found, empty=empty))


@page(Ability.ENTER, methods=("GET", "POST"))
def approval(request: StaffRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(approvals.visible(request.user), pk=pk)
    remark = request.POST.get("remark", "").replace("\0", "")[:2000]
    if request.method == "POST":
        with reporting_refusals(request):
            match request.POST.get("decision"):
                case "approve":
                    approvals.approve(request.user, found, request.POST.get("digest", ""), remark)
                    messages.success(request, _("Approved and carried out."))
                case "return":
                    approvals.send_back(request.user, found, remark)
                case "withdraw":
                    approvals.withdraw(request.user, found)
            return redirect(found)
    preview = Preview.from_json(found.preview)
    columns = [Column(heading, itemgetter(index)) for index, heading in enumerate(preview.headings)]
    history: list[tuple[str, object]] = [(_("Maker"), found.maker), (_("Requested"), found.made_at)]
    if found.decision:
        history += [(_("Checker"), found.checker), (_("Decided"), found.decided_at), (_("Remark"), found.remark)]
    context = {
        "approval": found,
        "preview": preview,
        "table": Grid(preview.title, columns, preview.rows).table(),
        "history": history,
        "files": [file for enclosed in approvals.enclosures for file in enclosed(found)],
        "status": Badge(found.get_decision_display(), TONES[found.decision]),
        "may_decide": approvals.may_decide(request.user, found),
        "remark": remark,
    }
    return render(request, "access/approval.html", context)
