"""Personal tokens for the API. A token acts as its owner within its scopes, and only its hash is kept."""

import secrets
from collections.abc import Iterable
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied
from rest_framework.request import Request

from custody.access.actors import Actor
from custody.access.models import Token, User
from custody.access.services import record_own, revoke_tokens
from custody.core.digests import sha256
from custody.core.messages import Refusal, msg
from custody.runtime import locks

Scope = Token.Scope
#: The longest.
LIFE = timedelta(days=365)
MOST = 20
#: How long a token approves after its owner has given a code for it.
APPROVING = timedelta(minutes=15)
_USE_IS_NOTED_EVERY = timedelta(minutes=10)


def owned_by(user: User) -> QuerySet[Token]:
    return Token.objects.filter(user=user).order_by("name")


@transaction.atomic
def issue(user: User, name: str = "", scopes: Iterable[str] = tuple(Scope), life: timedelta = LIFE) -> str:
    """It replaces the one of the same name."""
    locks.hold(f"tokens:{user.pk}")
    if owned_by(user).exclude(name=name).count() >= MOST:
        raise Refusal(msg("You have {count} tokens, which is the most. Revoke one first.", count=MOST))
    revoke_tokens(user, owned_by(user).filter(name=name))
    secret, wanted = secrets.token_urlsafe(32), set(scopes)
    token = Token.objects.create(
        user=user,
        name=name,
        scopes=[scope for scope in Scope.values if scope in wanted],
        sha256=sha256(secret.encode()),
        expires_at=timezone.now() + min(life, LIFE),
    )
    record_own(user, "staff.token_issued", token=token.pk, name=name, scopes=token.scopes, expires_at=token.expires_at)
    return secret


def revoke(user: User, pk: int | None = None, actor: Actor | None = None) -> None:
    """One of the user's tokens, or all."""
    revoke_tokens(actor or user, owned_by(user) if pk is None else owned_by(user).filter(pk=pk))


@transaction.atomic
def let_approve(token: Token) -> None:
    """Once its owner has given a code."""
    token.approves_until = timezone.now() + APPROVING
    Token.objects.filter(pk=token.pk).update(approves_until=token.approves_until)
    record_own(token.user, "staff.token_confirmed", token=token.pk, name=token.name, until=token.approves_until)


def require_scope(token: Token, *any_of: str) -> None:
    if set(any_of).isdisjoint(token.scopes):
        raise PermissionDenied(str(msg("This token lacks the scope “{scope}”.", scope=str(any_of[0]))))


def _find(secret: str) -> Token | None:
    valid = Token.objects.filter(expires_at__gt=timezone.now(), user__is_active=True, user__must_change_password=False)
    return valid.filter(sha256=sha256(secret.encode())).select_related("user__organisation").first()


def presented(request: HttpRequest) -> Token | None:
    """The valid token that a request bears. The rate limit and the API share one look-up."""
    if "custody.token" not in request.META:
        words = request.headers.get("Authorization", "").split()
        request.META["custody.token"] = _find(words[1]) if len(words) == 2 and words[0].lower() == "bearer" else None
    return request.META["custody.token"]


def _scopes_for(request: HttpRequest) -> list[str]:
    if request.method in ("GET", "HEAD", "OPTIONS"):
        return [Scope.READ]
    route = request.resolver_match.url_name if request.resolver_match else None
    return settings.TOKEN_SCOPES.get(route or "", [Scope.ACT])


class Bearer(TokenAuthentication):
    """Scopes are checked here and not in a permission class, which a view could replace."""

    keyword = "Bearer"

    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        if (token := presented(request._request)) is None:
            return super().authenticate(request)  # it tells no token from a wrong one
        require_scope(token, *_scopes_for(request._request))
        if not token.used_at or timezone.now() - token.used_at > _USE_IS_NOTED_EVERY:
            Token.objects.filter(pk=token.pk).update(used_at=timezone.now())
        return token.user, token

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        if token := _find(key):
            return token.user, token
        raise AuthenticationFailed
