"""The inbox of approvals. The pages of signing in and of tokens are offered from here too."""

from operator import itemgetter

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from custody.access import approvals, bulk
from custody.access.models import Approval
from custody.access.previews import Preview
from custody.access.roles import Ability
from custody.access.sign_in import ChangePassword as ChangePassword
from custody.access.sign_in import SignIn as SignIn
from custody.access.token_page import token as token
from custody.portal.filters import FundFilter
from custody.portal.grid import Column, Grid, Link, list_page
from custody.portal.pages import StaffRequest, page, reporting_refusals
from custody.portal.values import Badge

TONES = {"": "warning", "approved": "success", "returned": "danger", "withdrawn": "secondary"}


class InboxFilter(FundFilter):
    mine = forms.BooleanField(label=gettext_lazy("Awaiting my approval"), required=False)


@page(Ability.ENTER)
def inbox(request: StaffRequest) -> HttpResponse:
    user, filters = request.user, InboxFilter(request.GET)
    statuses = {code: Badge(str(label), TONES[code]) for code, label in Approval.Decision.choices}
    columns = [
        Column(_("Request"), "title", link=lambda approval: approval.get_absolute_url()),
        Column(_("Status"), lambda approval: statuses[approval.decision], order="decision"),
        Column(_("Maker"), "maker", style="phrase"),
        Column(_("Requested"), "made_at", style="tight"),
        Column(_("Checker"), "checker", style="phrase"),
        Column(_("Decided"), "decided_at", style="tight"),
    ]
    found = approvals.awaiting(user) if request.GET.get("mine") else approvals.visible(user)
    found = found.filter(filters.in_scopes(user)).defer("payload")
    found = found.order_by("-decided_at", "-pk")  # the undecided come first
    empty = _("Nothing awaits approval. Requests that need a second person appear here.")
    actions = [Link(_("Approve in bulk"), reverse("inbox_clean"))] if bulk.is_offered(user) else []
    return list_page(request, Grid(_("Inbox"), columns, found, empty=empty, actions=actions), filters=filters)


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
    if approvals.has_lapsed(found):
        why = _("The system withdrew it, because what it was about has changed or ended.")
        history += [(_("Decided"), found.decided_at), (_("Remark"), why)]
    elif found.decision:
        history += [(_("Checker"), found.checker), (_("Decided"), found.decided_at), (_("Remark"), found.remark)]
    context = {
        "approval": found,
        "preview": preview,
        "warnings": approvals.warnings(found),
        "table": Grid(preview.title, columns, preview.rows).table(),
        "history": history,
        "files": [file for enclosed in approvals.enclosures for file in enclosed(found)],
        "status": Badge(found.get_decision_display(), TONES[found.decision]),
        "may_decide": approvals.may_decide(request.user, found),
        "remark": remark,
    }
    return render(request, "access/approval.html", context)
