"""The limit on requests a minute. It is counted in Redis: across processes, and at no cost to the database."""

import threading
import time
from collections import Counter
from ipaddress import ip_address

import redis
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from custody.access import tokens
from custody.core.messages import msg
from custody.portal.commons import Commons
from custody.portal.middleware import Handler, is_api, problem


def address_of(request: HttpRequest) -> str:
    """The client's, as the outermost of our own proxies saw it. Anything before that in the header is its own claim."""
    hops = [*request.headers.get("X-Forwarded-For", "").split(","), request.META.get("REMOTE_ADDR", "")]
    for hop in hops[-1 - settings.PROXIES :]:
        try:
            return str(ip_address(hop.strip().partition("%")[0]))
        except ValueError:
            continue
    return ""


class Counts:
    """While Redis is away each process counts for itself, so the portal stays up and is still limited."""

    def __init__(self, url: str) -> None:
        self._commons, self._minute, self._lock = Commons(url, "rate"), 0, threading.Lock()
        self._own: Counter[str] = Counter()

    def add(self, who: str, minute: int) -> int:
        """Gives the count with this request."""
        with self._lock:
            if minute != self._minute:
                self._minute, self._own = minute, Counter()
            self._own[who] += 1
            own = self._own[who]
        return max(own, self._commons.ask(f"{minute}:{who}", _count) or 0)


def _count(server: redis.Redis, key: str) -> int:
    together = server.pipeline()
    together.incr(key)
    together.expire(key, 120)
    return together.execute()[0]


def _allowance(request: HttpRequest) -> tuple[str, int]:
    """A person has one for all their sessions and tokens, so colleagues behind one address do not share theirs."""
    if request.method == "POST" and request.path.startswith(reverse("sign_in")):
        return f"sign-in:{address_of(request)}", settings.SIGN_INS_A_MINUTE
    token = tokens.presented(request) if is_api(request) else None
    person = token.user_id if token else request.user.pk
    return f"user:{person}" if person else f"address:{address_of(request)}", settings.REQUESTS_A_MINUTE


def limit(inner: Handler) -> Handler:
    counts = Counts(settings.CELERY_BROKER_URL)

    def handle(request: HttpRequest) -> HttpResponse:
        (who, most), (minute, second) = _allowance(request), divmod(int(time.time()), 60)
        if counts.add(who, minute) <= most:
            return inner(request)
        text = str(
            msg("More than {count} requests in a minute. Wait {seconds} seconds.", count=most, seconds=60 - second)
        )
        # Rendered without the request, whose menu would cost the database what the limit is there to spare it.
        response = problem(text, 429) if is_api(request) else render(None, "429.html", {"cause": text}, status=429)
        response["Retry-After"] = 60 - second
        return response

    return handle
