"""What a session knows: when it began, when it was last used, and when it was last given a code.

All of it is in the session's own row, so that a request costs no further query.
"""

import time
from datetime import timedelta

from django.conf import settings
from django.contrib import auth
from django.contrib.sessions.backends.base import SessionBase
from django.http import HttpRequest
from django.utils.crypto import constant_time_compare

from custody.access import lockout
from custody.access.models import User
from custody.access.services import record_own

#: Between the password and the code.
_WAIT = timedelta(minutes=5)
#: For this long after a code, the second factor can be changed without another.
_FRESH = timedelta(minutes=10)
#: Use is written down this many times in one idle period at most: once a minute by default.
_WRITES = 30


def stamp(session: SessionBase, *, verified: bool) -> None:
    session["began"] = session["used"] = time.time()
    if verified:
        mark_verified(session)


def mark_verified(session: SessionBase) -> None:
    session["verified"] = time.time()


def is_verified(session: SessionBase) -> bool:
    return "verified" in session


def is_freshly_verified(session: SessionBase) -> bool:
    return time.time() - session.get("verified", 0) < _FRESH.total_seconds()


def has_run_out(session: SessionBase) -> bool:
    now = time.time()
    return (
        now - session.get("used", now) > settings.IDLE_SECONDS
        or now - session.get("began", now) > settings.SESSION_COOKIE_AGE
    )


def touch(session: SessionBase) -> None:
    if "used" not in session:
        stamp(session, verified=False)
    elif time.time() - session["used"] > settings.IDLE_SECONDS / _WRITES:
        session["used"] = time.time()


def await_code(request: HttpRequest, user: User) -> None:
    """The password was right. Nobody is signed in until the code is too."""
    auth.logout(request)
    request.session["awaited"] = [user.pk, user.get_session_auth_hash(), time.time()]


def awaited(session: SessionBase) -> User | None:
    pk, password, since = session.get("awaited", [0, "", 0])
    if time.time() - since > _WAIT.total_seconds():
        return None
    user = User.objects.filter(pk=pk, is_active=True).first()
    return user if user and constant_time_compare(password, user.get_session_auth_hash()) else None


def begin(request: HttpRequest, user: User, address: str, *, verified: bool) -> None:
    auth.logout(request)
    auth.login(request, user, "django.contrib.auth.backends.ModelBackend")
    stamp(request.session, verified=verified)
    record_own(user, "staff.signed_in", second_factor=verified, address=address)
    lockout.forget(user)
    lockout.forget_old()
    request.session.clear_expired()
