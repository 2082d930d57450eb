"""What every signed-in request passes, to the portal, the API or the admin."""

from django.contrib import auth, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from custody.access import factors, sessions
from custody.access.models import User
from custody.portal.middleware import Handler, is_api, problem

_OPEN_WITHOUT_FACTOR = ("second_factor", "password", "sign_in", "sign_out", "set_language")


def time_out(inner: Handler) -> Handler:
    """A page that polls is not a person at work. When its session ends it is reloaded, and so leaves the screen."""

    def handle(request: HttpRequest) -> HttpResponse:
        is_poll = request.method == "GET" and "HX-Request" in request.headers
        if request.user.is_authenticated:
            if sessions.has_run_out(request.session):
                auth.logout(request)
                messages.info(request, _("Your session has timed out. Sign in again."))
            elif not is_poll:
                sessions.touch(request.session)
        if is_poll and not request.user.is_authenticated and not is_api(request):
            return HttpResponse(status=204, headers={"HX-Refresh": "true"})
        return inner(request)

    return handle


def second_factor(inner: Handler) -> Handler:
    """Someone who must have a second factor, and has given none, can do nothing but set it up."""

    def handle(request: HttpRequest) -> HttpResponse:
        user = request.user
        if isinstance(user, User) and not sessions.is_verified(request.session) and factors.is_required(user):
            if is_api(request):
                return problem(_("Set up your second factor in the portal first."), 403)
            if request.path not in map(reverse, _OPEN_WITHOUT_FACTOR):
                return redirect("second_factor")
            request.is_at_the_door = True  # type: ignore[attr-defined]
        return inner(request)

    return handle
