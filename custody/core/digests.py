"""One spelling for data that is hashed or stored as JSON."""

import hashlib
import json
from datetime import date
from decimal import Decimal
from typing import Any

import msgspec

from custody.core.messages import Message


def spelling(value: Decimal) -> str:
    text = str(value)  # several times faster than `format`, and the same unless it has an exponent
    return f"{value:f}" if "E" in text or "e" in text else text


def _encode(value: object) -> object:
    if isinstance(value, Decimal):
        return spelling(value)
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Message):
        return value.to_json()
    raise TypeError(f"{type(value).__name__} has no canonical form")


_canonical = json.JSONEncoder(
    default=_encode, check_circular=False, ensure_ascii=False, sort_keys=True, separators=(",", ":")
).encode
_plain = json.JSONEncoder(default=_encode, check_circular=False, separators=(",", ":")).encode
_sorted = msgspec.json.Encoder(order="deterministic").encode


def canonical(data: object) -> str:
    """Stored hashes depend on this spelling, so it must never change."""
    return _canonical(data)


def canonical_plain(data: object) -> str:
    """As `canonical`, several times faster, for data with no float, time, message or other record in it."""
    text = _sorted(data).decode()
    return canonical(data) if "E-" in text or "E+" in text else text  # a decimal may have got an exponent


def jsonable(data: object) -> Any:
    """The same data with decimals and dates as strings."""
    return json.loads(_plain(data))


def digest(data: object) -> str:
    return sha256(canonical(data).encode())


def digest_plain(data: object) -> str:
    """As `digest`, for what `canonical_plain` takes."""
    return sha256(canonical_plain(data).encode())


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
