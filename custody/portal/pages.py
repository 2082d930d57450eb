"""The guard on every page, and the ways that pages answer."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import lru_cache, wraps
from typing import IO, Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.urls import Resolver404, resolve
from django.utils.http import content_disposition_header
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from custody.access import scopes
from custody.access.actors import require
from custody.access.models import User
from custody.access.roles import Ability
from custody.core.messages import Refusal

View = Callable[..., HttpResponseBase]
_MOST_MESSAGES = 10
_ANY_BYTES = "application/octet-stream"


class StaffRequest(HttpRequest):
    user: User


def page(ability: Ability, methods: Sequence[str] = ("GET",)) -> Callable[[View], View]:
    """Signed out goes to the sign-in, and the wrong role gets 403. The view answers 404 for another tenant's."""

    def guard(view: View) -> View:
        @wraps(view)
        def guarded(request: StaffRequest, **arguments: Any) -> HttpResponseBase:
            require(request.user, ability)
            if any("\0" in text for text in (request.path, *request.GET.values())):
                raise Http404
            with scopes.read_once() if request.method == "GET" else nullcontext():
                return view(request, **arguments)

        guarded.ability = ability  # type: ignore[attr-defined]
        return never_cache(login_required(require_http_methods(list(methods))(guarded)))

    return guard


def within_reach(user: User, address: str) -> str | None:
    """For a link that was stored without knowing who would read it: None if this user's roles do not open its page."""
    needed = _ability_for(address.partition("?")[0].partition("#")[0])
    return address if address and (needed is None or user.can(needed)) else None


@lru_cache(maxsize=4096)
def _ability_for(path: str) -> Ability | None:
    try:
        return getattr(resolve(path).func, "ability", None)
    except Resolver404:
        return None


@contextmanager
def reporting_refusals(request: HttpRequest) -> Iterator[None]:
    """A refusal becomes messages on the next page, and the view goes on after the block."""
    try:
        yield
    except Refusal as refusal:
        for problem in refusal.problems[:_MOST_MESSAGES]:
            messages.error(request, str(problem))


def download(content: bytes, name: str, content_type: str = _ANY_BYTES) -> HttpResponse:
    return HttpResponse(content, content_type=content_type, headers=_inert(name))


def download_file(file: IO[bytes], name: str, content_type: str = _ANY_BYTES) -> FileResponse:
    """For what is too large to hold. The response closes the file."""
    response = FileResponse(file, content_type=content_type)
    for header, value in _inert(name).items():
        response[header] = value
    return response


def _inert(name: str) -> dict[str, str]:
    """A browser saves the bytes and guesses no type. If it did show them, they would have no origin and no script."""
    name = "".join(character if character.isprintable() and character not in "/\\" else "_" for character in name)
    return {
        "Content-Disposition": content_disposition_header(True, name) or "attachment",
        "X-Content-Type-Options": "nosniff",
        "Content-Security-Policy": "sandbox; default-src 'none'; frame-ancestors 'none'",
    }
