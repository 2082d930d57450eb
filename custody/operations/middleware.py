import logging
import secrets
import time
from collections.abc import Callable
from functools import partial

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.utils.functional import LazyObject

from custody.operations import logs, probes, traffic

logger = logging.getLogger("custody.requests")

Handler = Callable[[HttpRequest], HttpResponseBase]
_METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}
_PROBES = {f"/{name}": view for name, view in probes.VIEWS.items()}


def observe(inner: Handler) -> Handler:
    """Logs and counts each request. It stands first, so that a probe needs no host name, TLS or session."""

    def handle(request: HttpRequest) -> HttpResponseBase:
        if probe := _PROBES.get(request.path_info):
            return probe(request)
        identity, began = secrets.token_hex(8), time.perf_counter()
        outer = logs.context.set(partial(_fields, request, identity))
        try:
            response = inner(request)
            seconds, status = time.perf_counter() - began, response.status_code
            fields = {"status": status, "ms": round(seconds * 1000, 1)}
            logger.log(logging.ERROR if status >= 500 else logging.INFO, "Request", extra={"safe_fields": fields})
        finally:
            logs.context.reset(outer)
        if settings.METRICS_TOKEN:
            traffic.count(_route(request), _method(request), status, seconds)
        response["X-Request-ID"] = identity
        return response

    return handle


def _fields(request: HttpRequest, identity: str) -> dict[str, object]:
    return {"request": identity, "method": _method(request), "route": _route(request), "user": _user(request)}


def _method(request: HttpRequest) -> str:
    return request.method if request.method in _METHODS else "other"


def _route(request: HttpRequest) -> str:
    """The pattern. Tokens and names stand in paths and queries."""
    if request.resolver_match:
        return f"/{request.resolver_match.route}"
    return "static" if request.path.startswith(settings.STATIC_URL or "/static/") else "unrouted"


def _user(request: HttpRequest) -> int | None:
    """Only if the request has found out already: the log asks the database nothing."""
    user = getattr(request, "user", None)
    if issubclass(type(user), LazyObject):
        user = getattr(request, "_cached_user", None)
    return getattr(user, "pk", None)
