"""An authenticator's seed at rest: sealed for its owner with AES-256-GCM, so a copy of the database gives none."""

import hmac
import secrets
from contextlib import suppress

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from custody.access.models import Authenticator, User
from custody.core.messages import Refusal, msg
from custody.runtime import keys

_NONCE = 12


def _cipher(master: keys.Master, user: int) -> AESGCM:
    return AESGCM(hmac.digest(master.key, f"second factor:{user}".encode(), "sha256"))


def _sealed(master: keys.Master, user: int, seed: bytes) -> str:
    nonce = secrets.token_bytes(_NONCE)
    return (nonce + _cipher(master, user).encrypt(nonce, seed, None)).hex()


def _opened(masters: list[keys.Master], user: int, sealed: str) -> bytes | None:
    for master in masters:
        with suppress(InvalidTag, ValueError):
            stored = bytes.fromhex(sealed)
            return _cipher(master, user).decrypt(stored[:_NONCE], stored[_NONCE:], None)
    return None


def draw(user: User) -> str:
    """A new seed, sealed, in hexadecimal."""
    return _sealed(keys.current(), user.pk, secrets.token_bytes(20))


def opens(user: User, sealed: str) -> bool:
    return _opened(keys.ring(), user.pk, sealed) is not None


def unseal(user: User, sealed: str) -> bytes:
    if (seed := _opened(keys.ring(), user.pk, sealed)) is None:
        raise Refusal(msg("Your second factor is damaged, or under another master key. Use a recovery code."))
    return seed


def for_keeping(user: User, sealed: str) -> str:
    """In the transaction that stores it. The master key may have been rotated since it was drawn."""
    return _sealed(keys.for_wrapping(), user.pk, unseal(user, sealed))


def reseal(master: keys.Master) -> None:
    """Brings every seed under this key. One that no key opens is left: its owner has recovery codes."""
    earlier = [each for each in keys.ring() if each != master]
    for pk, user, sealed in Authenticator.objects.values_list("pk", "user", "sealed_seed"):
        if seed := _opened(earlier, user, sealed):
            Authenticator.objects.filter(pk=pk, sealed_seed=sealed).update(sealed_seed=_sealed(master, user, seed))
