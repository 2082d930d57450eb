"""The inbox's page of clean requests, and what came of approving them."""

import re

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from custody.access import bulk
from custody.access.models import Approval
from custody.access.roles import Ability
from custody.portal.grid import Column, Grid, Link, list_page
from custody.portal.pages import StaffRequest, page, reporting_refusals
from custody.portal.values import Badge

_TICK = re.compile(r"([0-9]{1,18}):([0-9a-f]{64})")


def _box(approval: Approval) -> str:
    return format_html(
        '<input class="form-check-input border-secondary" type="checkbox" form="bulk" name="ticked" value="{}:{}"'
        ' aria-label="{}">',
        *(approval.pk, approval.digest, approval.title),
    )


@page(Ability.ENTER, methods=("GET", "POST"))
def clean_requests(request: StaffRequest) -> HttpResponse:
    if request.method == "POST":
        ticks = map(_TICK.fullmatch, request.POST.getlist("shown" if "all" in request.POST else "ticked"))
        with reporting_refusals(request):
            return _results(request, bulk.approve(request.user, {int(tick[1]): tick[2] for tick in ticks if tick}))
        return redirect(request.get_full_path())
    clean = bulk.clean(request.user)
    columns = [
        Column(_("Tick"), _box, is_action=True),
        Column(_("Request"), "title", Approval.get_absolute_url),
        Column(_("What is approved"), clean.get, style="lines"),
        Column(_("Maker"), "maker"),
        Column(_("Requested"), "made_at", style="tight"),
    ]
    grid = Grid(
        _("Approve in bulk"),
        columns,
        list(clean),
        _("No clean request awaits you. Any others are in the inbox, to be decided one by one."),
        _("NAVs on which both sides agree with no break, and instructions that passed every check with no note."),
        actions=[Link(_("Inbox"), reverse("inbox"))],
        page_size=bulk.MOST_AT_ONCE,
    )
    return list_page(request, grid, "access/bulk.html")


def _results(request: StaffRequest, results: list[bulk.Result]) -> HttpResponse:
    approved, refused = Badge(_("Approved"), "success"), Badge(_("Not approved"), "danger")
    columns = [
        Column(_("Result"), lambda each: refused if each.problems else approved),
        Column(
            _("Request"),
            lambda each: each.approval.title if each.approval else f"#{each.number}",
            lambda each: each.approval and each.approval.get_absolute_url(),
        ),
        Column(_("Reason"), lambda each: " ".join(map(str, each.problems)), style="prose"),
    ]
    failed = sum(bool(each.problems) for each in results)
    summary = _("Approved: {done}. Not approved: {failed}.").format(done=len(results) - failed, failed=failed)
    context = {
        "title": _("Approve in bulk"),
        "steps": [Link(_("The remaining clean requests"), reverse("inbox_clean")), Link(_("Inbox"), reverse("inbox"))],
        "tables": [Grid(summary, columns, sorted(results, key=lambda each: not each.problems)).table()],
    }
    return render(request, "portal/record.html", context)
