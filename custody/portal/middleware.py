from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

Handler = Callable[[HttpRequest], HttpResponse]


def is_api(request: HttpRequest) -> bool:
    return request.path_info.startswith("/api/")


def problem(text: str, status: int, column: str | None = None) -> HttpResponse:
    """The API's shape of error, for a request that is turned away before its view."""
    body = {"problems": [{"row": None, "column": column, "message": text}]}
    return JsonResponse(body, status=status, json_dumps_params={"ensure_ascii": False})


def language(inner: Handler) -> Handler:
    """Chinese unless the reader has chosen English. A browser's own language says little in a Chinese bank."""

    def handle(request: HttpRequest) -> HttpResponse:
        chosen = request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME, "")
        if not chosen and is_api(request):  # a program says what it wants
            chosen = request.headers.get("Accept-Language", "")[:2].lower()
        code = chosen if chosen in dict(settings.LANGUAGES) else settings.LANGUAGE_CODE
        with translation.override(code):
            response = inner(request)
        response.headers.setdefault("Content-Language", code)
        return response

    return handle


def own_password(inner: Handler) -> Handler:
    """Someone whose password was set by another does nothing until they have changed it."""

    def handle(request: HttpRequest) -> HttpResponse:
        if getattr(request.user, "must_change_password", False):
            allowed = [reverse(name) for name in ("password", "sign_out", "set_language")]
            if is_api(request):
                return problem(_("Change your password in the portal first."), 403)
            if request.path not in allowed:
                return redirect("password")
        return inner(request)

    return handle
