from django import forms
from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from custody.access import scopes
from custody.access.roles import Ability
from custody.operations import registry, selectors, services
from custody.operations.causes import cause_of
from custody.operations.selectors import State
from custody.portal.grid import Column, Grid, list_page
from custody.portal.pages import StaffRequest, page, reporting_refusals
from custody.portal.values import Badge
from custody.runtime.models import Job

_TONES = {State.FAILED: "danger", State.WAITING: "secondary", State.STARTED: "primary", State.DONE: "success"}


def _kinds() -> list[tuple[str, str]]:
    owned = [(code, str(kind.name)) for code, kind in registry.kinds().items() if kind.owner is not None]
    return [("", _("All")), *owned]


class Filters(forms.Form):
    state = forms.ChoiceField(
        label=gettext_lazy("Status"),
        required=False,
        choices=[
            ("", gettext_lazy("Not finished")),
            *((state.value, state.label) for state in State if state != State.DONE),
            (State.DONE.value, gettext_lazy("Finished, from the last seven days")),
        ],
    )
    kind = forms.ChoiceField(label=gettext_lazy("Kind"), required=False, choices=_kinds)


def _badge(job: Job) -> Badge:
    state = selectors.state_of(job)
    return Badge(state.label, _TONES[state])


def _button(request: StaffRequest, job: Job) -> str | None:
    if selectors.state_of(job) != State.FAILED or not selectors.may_retry(request.user, job):
        return None
    address = reverse("job_retry", args=[job.pk], query=request.GET)
    button = '<button class="btn btn-sm btn-outline-primary" form="retry" formaction="{}">{}</button>'
    return format_html(button, address, _("Retry"))


@page(Ability.READ_BOOKS)
def job_list(request: StaffRequest) -> HttpResponse:
    names, filters = scopes.visible(request.user), Filters(request.GET)
    filters.is_valid()
    text, kind = request.GET.get("q", "").strip(), filters.cleaned_data.get("kind")
    found = selectors.owned_by([scope for scope, name in names.items() if text in name]).filter(
        selectors.in_state(filters.cleaned_data.get("state", "")), Q(kind=kind) if kind else Q()
    )
    columns = [
        Column(_("Job number"), lambda job: str(job.pk), style="tight", order="pk"),
        Column(_("Kind"), lambda job: str(selectors.name_of(job.kind))),
        Column(_("Fund or organisation"), lambda job: names[selectors.scope_of(job)]),
        Column(_("Status"), _badge, style="tight"),
        Column(_("Last requested"), "requested_at", style="tight"),
        Column(_("Failures"), lambda job: job.failures or None),
        Column(_("Cause"), lambda job: str(cause_of(job) or "")),
        Column(_("Next try"), selectors.next_try, style="tight"),
        Column(_("Action"), lambda job: _button(request, job), style="tight", is_action=True),
    ]
    grid = Grid(
        _("Jobs"),
        columns,
        found.order_by("-failures", "-requested_at", "-pk"),
        empty=_("No job is waiting. Choose another status to see those that have finished."),
        intro=_("A failed job is tried again by itself. A day that cannot close is shown on the board, not here."),
        searchable=True,
    )
    return list_page(request, grid, "operations/jobs.html", filters=filters, refresh=15)


@page(Ability.READ_BOOKS, methods=["POST"])
def job_retry(request: StaffRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(selectors.visible_jobs(request.user), pk=pk)
    with reporting_refusals(request):
        services.retry(request.user, job.pk)
        messages.success(request, _("Job {number} will be tried again now.").format(number=job.pk))
    return redirect(reverse("jobs", query=request.GET))
