"""A POST that is sent again with its `Idempotency-Key` gets the first answer, and does nothing.

`Once` claims the key when the caller is known, and the middleware `remember` stores the answer.
"""

import hashlib
import re
from contextlib import ExitStack
from typing import Any

from django.http import HttpRequest, HttpResponse, QueryDict
from django.utils import timezone
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from custody.access.models import User
from custody.api.attempts import KEPT, Running, running
from custody.api.models import Attempt
from custody.core.digests import digest
from custody.core.messages import Message, Problem, Refusal, msg
from custody.portal.api import Answered
from custody.portal.middleware import Handler, problem
from custody.runtime import locks

HEADER, REPLAYED = "Idempotency-Key", "Idempotent-Replayed"
KEY = "[!-~]{1,255}"


def remember(inner: Handler) -> Handler:
    def handle(request: HttpRequest) -> HttpResponse:
        if request.method != "POST" or HEADER not in request.headers:
            return inner(request)
        with ExitStack() as stack:
            stack.callback(running.reset, running.set(now := Running(stack)))
            response = inner(request)
            if now.attempt and response.status_code < 500:
                _settle(now.attempt, response)
        return response

    return handle


def _settle(pk: int, response: HttpResponse) -> None:
    """A refusal that left nothing behind leaves the key free."""
    attempt = Attempt.objects.filter(pk=pk)
    if response.status_code < 400 or not attempt.filter(has_effect=False).delete()[0]:
        attempt.update(status=response.status_code, body=response.content)


class Once(BasePermission):
    """It must stand after the class that admits only those signed in."""

    def has_permission(self, request: Request, view: Any) -> bool:
        if now := running.get():
            now.attempt = _claim(request, now.locks).pk
        return True


def _claim(request: Request, held: ExitStack) -> Attempt:
    user, key = request.user, request.headers[HEADER]
    assert isinstance(user, User)
    if not re.fullmatch(KEY, key):
        raise Refusal(Problem(msg("Use 1 to 255 ASCII characters, with no spaces."), column=HEADER))
    asked = _digest(request)
    if not held.enter_context(locks.held(f"attempt:{user.pk}:{key}", wait=False)):
        busy = _refusal(msg("A request with this key is still running. Send it again in a moment."), 409)
        busy.response["Retry-After"] = 1
        raise busy
    earlier = Attempt.objects.filter(user=user, key=key, made_at__gte=timezone.now() - KEPT).first()
    if earlier and (earlier.status or earlier.has_effect):
        raise _answer_again(earlier, asked)
    fresh = {"digest": asked, "made_at": timezone.now(), "has_effect": False, "status": None, "body": b""}
    return Attempt.objects.update_or_create(fresh, user=user, key=key)[0]


def _answer_again(earlier: Attempt, asked: str) -> Answered:
    if earlier.digest != asked:
        return _refusal(msg("This key was used for another request."), 422)
    if earlier.status is None:
        cause = msg("The request with this key stored something, but its answer was lost. Read what it has done.")
        return _refusal(cause, 409)
    return Answered(HttpResponse(bytes(earlier.body), "application/json", earlier.status, headers={REPLAYED: "true"}))


def _refusal(cause: Message, status: int) -> Answered:
    return Answered(problem(str(cause), status, HEADER))


def _digest(request: Request) -> str:
    """Not of the bytes: a client draws a new multipart boundary each time, and may order its fields anew."""
    data: Any = request.data
    if isinstance(data, QueryDict):
        data = {name: list(map(_part, parts)) for name, parts in data.lists() if name != "csrfmiddlewaretoken"}
    return digest([request.path, data])


def _part(value: Any) -> object:
    if isinstance(value, str):
        return value
    content = hashlib.sha256()
    for chunk in value.chunks():
        content.update(chunk)
    value.seek(0)
    return [value.name, content.hexdigest()]
