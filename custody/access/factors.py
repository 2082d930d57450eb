"""The second factor: six digits from an authenticator app (RFC 6238), or a recovery code. Each works once."""

import secrets
import unicodedata
from base64 import b32encode
from math import ceil
from textwrap import wrap
from urllib.parse import quote, urlencode, urlsplit

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django_otp.oath import TOTP

from custody.access import approvals, demonstration, lockout, seeds
from custody.access.actors import Actor
from custody.access.models import Authenticator, Token, User
from custody.access.services import end_sessions, record_own, scope_of
from custody.audit import trail
from custody.core.digests import sha256
from custody.core.messages import Refusal, msg

RECOVERY_CODES = 10
#: Base 32 has none of these digits, which people read for its letters.
_MISREAD = str.maketrans("018", "OIB")


def is_required(user: User) -> bool:
    is_platform = user.is_staff or user.is_superuser
    return (is_platform or approvals.is_approver(user)) and not demonstration.is_this()


def is_enrolled(user: User) -> bool:
    return Authenticator.objects.filter(user=user).exists()


def setup_key(user: User, sealed: str) -> str:
    """The seed as it is typed into an app."""
    return b32encode(seeds.unseal(user, sealed)).decode()


def setup_address(user: User, sealed: str) -> str:
    """What the QR code holds. The host tells one installation's entry in the app from another's."""
    issuer = f"Custody {urlsplit(settings.PORTAL_URL).hostname}".replace(":", "")
    query = urlencode({"secret": setup_key(user, sealed), "issuer": issuer}, quote_via=quote)
    return f"otpauth://totp/{quote(issuer)}:{quote(user.username)}?{query}"


def _plain(code: str) -> str:
    """Whatever the spaces, hyphens and case, and the full-width digits of a Chinese keyboard."""
    return "".join(each for each in unicodedata.normalize("NFKC", code).upper() if each.isascii() and each.isalnum())


def _step_of(user: User, sealed: str, code: str, after: int = -1) -> int | None:
    """The 30-second step that the code is for. A phone's clock may be one step out."""
    if len(code) != 6 or not code.isdigit():
        return None
    totp = TOTP(seeds.unseal(user, sealed))
    return totp.t() if totp.verify(int(code), tolerance=1, min_t=after + 1) else None


def _new_recovery_codes() -> tuple[list[str], list[str]]:
    """To show, and to keep. With 80 bits each, a fast hash is enough."""
    codes = [b32encode(secrets.token_bytes(10)).decode() for _ in range(RECOVERY_CODES)]
    return ["-".join(wrap(code, 4)) for code in codes], [sha256(code.encode()) for code in codes]


@transaction.atomic
def enrol(user: User, sealed: str, code: str) -> list[str]:
    """It replaces any device before, and ends the user's sessions. Gives the recovery codes."""
    if (step := _step_of(user, sealed, _plain(code))) is None:
        raise Refusal(msg("That is not the code that the app shows now. Check the phone's clock."))
    shown, kept = _new_recovery_codes()
    sealed = seeds.for_keeping(user, sealed)
    end_sessions(user)
    replaced = _remove(user)
    Authenticator.objects.create(user=user, sealed_seed=sealed, last_step=step, recovery_sha256=kept)
    record_own(user, "staff.factor_enrolled", replaced=replaced)
    return shown


@transaction.atomic
def renew_recovery_codes(user: User) -> list[str]:
    shown, kept = _new_recovery_codes()
    Authenticator.objects.filter(user=user).update(recovery_sha256=kept)
    record_own(user, "staff.recovery_codes_renewed")
    return shown


def verify(user: User, code: str, address: str) -> None:
    """Outside any transaction: a wrong code is counted, and then refused."""
    if not lockout.attempt(user.username, "code", address, lambda: _spend(user, _plain(code))):
        raise Refusal(msg("The code is wrong, or has been used already."))
    lockout.forget(user)


def _spend(user: User, code: str) -> bool:
    device = Authenticator.objects.select_for_update().filter(user=user).first()
    if device is None:
        raise Refusal(msg("Set up your second factor in the portal first."))
    allowed, why = device.verify_is_allowed()
    if not allowed:
        seconds = ceil((why["locked_until"] - timezone.now()).total_seconds())
        raise Refusal(msg("The last code was wrong. Wait {seconds} seconds before the next.", seconds=max(seconds, 1)))
    if (hashed := sha256(code.translate(_MISREAD).encode())) in device.recovery_sha256:
        device.recovery_sha256.remove(hashed)
        record_own(user, "staff.recovery_code_used", left=len(device.recovery_sha256))
    elif (step := _step_of(user, device.sealed_seed, code, device.last_step)) is not None:
        device.last_step = step
    else:
        device.throttle_increment()
        return False
    device.throttle_reset()
    return True


@transaction.atomic
def reset(actor: Actor, user: User) -> None:
    """For a lost device. Its owner sets up another at their next sign-in."""
    end_sessions(user)
    if _remove(user):
        trail.record(actor, "staff.factor_reset", scope_of(user), username=user.username)


def _remove(user: User) -> bool:
    """With whatever its codes have opened."""
    Token.objects.filter(user=user).update(approves_until=None)
    return bool(Authenticator.objects.filter(user=user).delete()[0])
