from typing import cast

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from custody.access.models import User
from custody.operations import schedule
from custody.portal.pages import reporting_refusals


@require_http_methods(["GET", "POST"])
def schedule_page(request: HttpRequest) -> HttpResponse:
    """In the admin."""
    if request.method == "POST":
        with reporting_refusals(request):
            schedule.run_now(cast(User, request.user), request.POST.get("task", ""))
            messages.success(request, _("The next free worker will run it."))
        return redirect("admin:schedule")
    entries, is_there = schedule.entries()
    context = {"title": _("Schedule"), "entries": entries, "trouble": None if is_there else schedule.AWAY}
    return render(request, "operations/schedule.html", admin.site.each_context(request) | context)
