"""The home folder, which holds the embedded servers' data, the archive and the keys."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from custody.core.digests import sha256
from custody.core.messages import Refusal, msg
from custody.runtime import disk

_LONGEST_SOCKET_FOLDER = 80  # a Unix socket's whole path may have about 100 bytes


def path() -> Path:
    return Path(os.environ.get("CUSTODY_HOME") or "~/.local/share/custody").expanduser().resolve()


def socket_folder(server: str) -> Path:
    """Inside the home, unless that path is too long or has characters that a URL cannot carry."""
    folder = path() / "run" / server
    plain = all(c.isascii() and (c.isalnum() or c in "/._-") for c in str(folder))
    if plain and len(str(folder)) <= _LONGEST_SOCKET_FOLDER:
        return folder
    return Path("/tmp") / f"custody-{sha256(bytes(folder))[:20]}"


def keys_folder() -> Path:
    return path() / "keys"


def restore_note() -> Path:
    """Stands from a restore's first write to its end."""
    return path() / "restore.unfinished"


def read_key(name: str) -> str:
    """Empty where there is none: commands that need no database need no keys either."""
    with suppress(OSError):
        return (keys_folder() / f"{name}.key").read_text().strip()
    return ""


def key_id(key: str) -> str:
    """Names a key without giving it away."""
    try:
        return sha256(bytes.fromhex(key))[:16]
    except ValueError:  # an operator's own secret key may be any text
        return sha256(key.encode())[:16]


def numbered_keys(name: str) -> list[str]:
    """The names of the keys of this kind that a rotation has written."""
    with suppress(OSError):
        return sorted(file.stem for file in keys_folder().glob(f"{name}-*.key"))
    return []


def earlier_keys(name: str) -> list[str]:
    """Those that were replaced, and are not yet retired."""
    return [key for key in map(read_key, numbered_keys(name)) if key not in ("", read_key(name))]


def key_files() -> dict[str, bytes]:
    """Keys and signing certificates."""
    found = sorted(file for file in keys_folder().iterdir() if file.is_file() and file.suffix in (".key", ".p12"))
    return {file.name: file.read_bytes() for file in found}


def write_key_file(name: str, content: bytes) -> None:
    write_file(keys_folder() / name, content)


def write_file(target: Path, content: bytes) -> None:
    """Whole or not at all, for its owner's eyes only, and durable once this returns."""
    descriptor, name = tempfile.mkstemp(prefix=".", dir=target.parent)
    try:
        with os.fdopen(descriptor, "wb") as draft:
            if os.geteuid() == 0:  # or the service could not read a key that root has rotated
                owner = target.parent.stat()
                os.fchown(descriptor, owner.st_uid, owner.st_gid)
            draft.write(content)
            draft.flush()
            os.fsync(descriptor)
        Path(name).replace(target)
    finally:
        Path(name).unlink(missing_ok=True)
    disk.sync(target.parent)


def prepare() -> None:
    """Create what is missing. Safe when several commands start at once."""
    try:
        path().mkdir(mode=0o700, parents=True, exist_ok=True)
        (path() / "run").mkdir(mode=0o711, exist_ok=True)
        keys_folder().mkdir(mode=0o700, exist_ok=True)
        for name in ("secret", "master"):
            ensure_key(name)
    except OSError as error:
        raise Refusal(msg("{home} cannot be used as the home: {cause}", home=path(), cause=error.strerror)) from None


def ensure_key(name: str) -> str:
    if not read_key(name):
        _create_key(keys_folder() / f"{name}.key")
    return read_key(name)


def _create_key(target: Path) -> None:
    with tempfile.NamedTemporaryFile("w", dir=target.parent) as draft, suppress(FileExistsError):
        draft.write(secrets.token_hex(32))
        draft.flush()
        os.fsync(draft.fileno())
        os.link(draft.name, target)
    disk.sync(target.parent)
