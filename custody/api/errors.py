"""The one shape of error, for what goes wrong outside a view: no such route, a wrong host, a crash."""

from django.http import HttpRequest, HttpResponse

from custody.core.messages import msg
from custody.portal.middleware import Handler, is_api, problem

_CAUSES = {
    400: msg("The request cannot be read, or names a host that this server does not answer to."),
    404: msg("There is no such route. /api/v1/docs/ lists them."),
    500: msg("The server has failed. Give its administrator this response's X-Request-ID."),
}


def in_one_shape(inner: Handler) -> Handler:
    def handle(request: HttpRequest) -> HttpResponse:
        response = inner(request)
        if not is_api(request):
            return response
        status = response.status_code
        if status == 301 and request.method == "POST":
            response.status_code = 308  # for a missing slash: after a 301 a client would GET, and believe it had sent
        if status < 400 or response.get("Content-Type", "").startswith("application/json"):
            return response
        shaped = problem(str(_CAUSES.get(status, response.reason_phrase)), status)
        for header in ("Allow", "Retry-After"):
            if header in response:
                shaped[header] = response[header]
        return shaped

    return handle
