"""ID numbers at rest: sealed with AES-256-GCM, and matched by a keyed hash.

Each key is derived from the master key of the day when it is first needed, and from then on kept wrapped, so that it
outlasts that master key. Registers that were loaded before keys were kept have theirs stored by the first rotation.
"""

import hashlib
import hmac
from collections.abc import Iterable, Sequence

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.keywrap import InvalidUnwrap

from custody.core.messages import Refusal, msg
from custody.runtime import keys
from funds.holders.models import RegisterKey, Snapshot

_SEAL, _HOLDERS = "register ID numbers:{}", "register holders:{}"


def _derived(master: keys.Master, purpose: str) -> bytes:
    return hmac.digest(master.key, purpose.encode(), "sha256")


def _keys(purposes: Sequence[str]) -> list[bytes]:
    current = keys.current()  # first: if a rotation has replaced it, the rows are there by now
    kept = {each.purpose: each for each in RegisterKey.objects.filter(purpose__in=purposes)}
    return [_unwrapped(kept[each]) if each in kept else _derived(current, each) for each in purposes]


def _unwrapped(kept: RegisterKey) -> bytes:
    if (master := keys.find(kept.master_id)) is None:
        raise Refusal(msg("The master key {key} is not in this machine's keys folder.", key=kept.master_id))
    try:
        return master.unwrap(kept.wrapped_key)
    except InvalidUnwrap:
        raise Refusal(msg("The key of a holder register is damaged.")) from None


def _key(purpose: str) -> bytes:
    return _keys([purpose])[0]


def _keep(purposes: Iterable[str]) -> None:
    master = keys.for_wrapping()
    RegisterKey.objects.bulk_create(
        (
            RegisterKey(purpose=each, wrapped_key=master.wrap(_derived(master, each)), master_id=master.id)
            for each in purposes
        ),
        batch_size=1000,
        ignore_conflicts=True,
    )


def keep_keys(mandate: int, salt: str) -> None:
    """In the transaction of a load, before its keys are used."""
    _keep([_HOLDERS.format(mandate), _SEAL.format(salt)])


def keep_earlier_keys() -> None:
    loaded = Snapshot.objects.values_list("mandate", "salt")
    needed = {purpose for mandate, salt in loaded for purpose in (_HOLDERS.format(mandate), _SEAL.format(salt))}
    _keep(sorted(needed.difference(RegisterKey.objects.values_list("purpose", flat=True))))


class Seal:
    """Each load draws a new salt, and so a key of its own, under which a row's number is a safe nonce."""

    def __init__(self, salt: str, key: bytes | None = None) -> None:
        self._cipher = AESGCM(key or _key(_SEAL.format(salt)))

    def close(self, rows: Sequence[int], numbers: Sequence[str]) -> list[str]:
        """In hexadecimal."""
        encrypt = self._cipher.encrypt
        return [
            encrypt(row.to_bytes(12), number.encode(), None).hex() if number else ""
            for row, number in zip(rows, numbers, strict=True)
        ]

    def open(self, row: int, sealed: bytes | memoryview) -> str:
        try:
            return self._cipher.decrypt(row.to_bytes(12), bytes(sealed), None).decode() if sealed else ""
        except InvalidTag:
            raise Refusal(msg("The ID number in row {row} is damaged, or under another master key.", row=row)) from None


def seals(salts: Sequence[str]) -> list[Seal]:
    """With their keys fetched together."""
    return list(map(Seal, salts, _keys([_SEAL.format(salt) for salt in salts])))


def has_its_keys(snapshot: Snapshot) -> bool:
    """Whether its first ID number opens, and the key that matches its holders is there too."""
    purposes = [_HOLDERS.format(snapshot.mandate_id), _SEAL.format(snapshot.salt)]
    kept = set(RegisterKey.objects.filter(purpose__in=purposes).values_list("purpose", flat=True))
    try:
        HolderKeys(snapshot.mandate_id)
        seal = Seal(snapshot.salt)
        for row, sealed in snapshot.holdings.exclude(sealed_id=b"").order_by("row").values_list("row", "sealed_id")[:1]:
            seal.open(row, sealed)
    except Refusal:
        return False
    return kept != {purposes[1]}  # the two are stored together


class HolderKeys:
    """The same within a mandate, so that snapshots compare, and different in any other."""

    def __init__(self, mandate: int) -> None:
        self._keyed = hashlib.blake2s(key=_key(_HOLDERS.format(mandate)), digest_size=16)

    def of(self, identities: Iterable[str]) -> list[str]:
        """In hexadecimal."""
        keys, fresh = [], self._keyed.copy
        for identity in identities:
            hasher = fresh()
            hasher.update(identity.encode())
            keys.append(hasher.hexdigest())
        return keys
