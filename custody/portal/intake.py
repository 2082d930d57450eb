"""Turning away a request that is too large, before its body is read or spooled to disk."""

from typing import Any

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import HttpRequest, HttpResponse, UnreadablePostError
from django.shortcuts import render

from custody.core.messages import Refusal, msg
from custody.formats.limits import MB, TooLarge
from custody.portal.middleware import Handler, is_api, problem


def form_too_large() -> Refusal:
    size = f"{settings.DATA_UPLOAD_MAX_MEMORY_SIZE / MB:g}"
    return TooLarge(msg("Apart from its files, the request is larger than {size} MB.", size=size))


def in_words(error: Exception) -> Refusal | None:
    """For the limits that Django keeps while it reads a form."""
    if isinstance(error, TooManyFieldsSent):
        return TooLarge(msg("The request has more than {count} fields.", count=settings.DATA_UPLOAD_MAX_NUMBER_FIELDS))
    if isinstance(error, TooManyFilesSent):
        return TooLarge(msg("The request has more than {count} files.", count=settings.DATA_UPLOAD_MAX_NUMBER_FILES))
    return form_too_large() if isinstance(error, RequestDataTooBig) else None


class _Bounded:
    """It must stand before the CSRF check, which reads the whole body. Django reads no more than the stated length."""

    def __init__(self, inner: Handler) -> None:
        self.inner = inner

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self.inner(request)

    def process_view(self, request: HttpRequest, *_: Any) -> HttpResponse | None:
        if (length := _length(request)) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            if request.content_type != "multipart/form-data":
                return _refuse(request, form_too_large())
            if length > (largest := _largest_upload(request)) + settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
                cause = msg("The files of this request are larger than {size} MB.", size=largest >> 20)
                return _refuse(request, TooLarge(cause))
            if not is_api(request) and not request.user.is_authenticated:  # the API asks for its token before it reads
                return redirect_to_login(request.get_full_path())
        try:
            if length and not is_api(request):
                request.POST  # noqa: B018 - read here, since the CSRF check would refuse it without a cause
        except (RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent) as error:
            return _refuse(request, in_words(error) or form_too_large())
        except UnreadablePostError:  # the sender has gone
            return HttpResponse(status=400)
        return None


def bounded(inner: Handler) -> Handler:
    return _Bounded(inner)


def _length(request: HttpRequest) -> int:
    try:
        return int(request.META.get("CONTENT_LENGTH") or 0)
    except ValueError:  # Django then reads nothing
        return 0


def _largest_upload(request: HttpRequest) -> int:
    route = request.resolver_match.view_name.removeprefix("api.") if request.resolver_match else ""
    return int(settings.LARGER_UPLOADS.get(route, settings.LARGEST_UPLOAD))


def _refuse(request: HttpRequest, refusal: Refusal) -> HttpResponse:
    if is_api(request):
        return problem(str(refusal), 413)
    return render(request, "413.html", {"cause": str(refusal)}, status=413)
