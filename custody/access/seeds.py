"""An authenticator's seed at rest: sealed for its owner with AES-256-GCM, so a copy of the database gives none."""

import hmac
import secrets

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from custody.access.models import User
from custody.core.messages import Refusal, msg
from custody.runtime import home

_NONCE = 12


def _cipher(user: User) -> AESGCM:
    if not (master := home.read_key("master")):
        raise Refusal(msg("The master key is missing."))
    return AESGCM(hmac.digest(bytes.fromhex(master), f"second factor:{user.pk}".encode(), "sha256"))


def draw(user: User) -> str:
    """A new seed, sealed, in hexadecimal."""
    nonce = secrets.token_bytes(_NONCE)
    return (nonce + _cipher(user).encrypt(nonce, secrets.token_bytes(20), None)).hex()


def unseal(user: User, sealed: str) -> bytes:
    try:
        stored = bytes.fromhex(sealed)
        return _cipher(user).decrypt(stored[:_NONCE], stored[_NONCE:], None)
    except (InvalidTag, ValueError):
        raise Refusal(msg("Your second factor is damaged, or under another master key. Use a recovery code.")) from None
