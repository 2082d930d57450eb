"""Where the sealed bytes go: a folder, or `s3://bucket/prefix?endpoint_url=…&region_name=…&timeout=…`."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import date, datetime, time
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any
from urllib.parse import SplitResult, parse_qsl, unquote, urlsplit

from botocore.exceptions import BotoCoreError, ClientError
from django.conf import settings
from django.core.files.base import File
from django.core.files.storage import FileSystemStorage, Storage

from custody.core.dates import DAY, SHANGHAI
from custody.core.messages import Refusal, msg
from custody.runtime import disk

#: Seconds of silence after which a request to a bucket is given up, and how often each is tried.
_TIMEOUT, _TRIES = 20, 3


class Unavailable(Refusal):
    """The archive's fault, and not the file's: the same file may be tried again, and the next would fare no better."""

    def in_file(self, name: str) -> "Unavailable":
        return Unavailable(*super().in_file(name).problems)


@contextmanager
def _storage() -> Iterator[Storage]:
    url = urlsplit(settings.ARCHIVE_URL)
    try:
        if url.scheme == "s3":
            from s3transfer.exceptions import RetriesExceededError  # type: ignore[import-untyped]

            try:
                yield _s3(url, os.getpid())
            except RetriesExceededError as error:
                raise OSError(error.last_exception) from error
        elif url.scheme in ("", "file"):
            yield FileSystemStorage(unquote(url.path) if url.scheme else settings.ARCHIVE_URL)
        else:
            raise Unavailable(msg("CUSTODY_ARCHIVE_URL must be a folder or start with s3://."))
    except (OSError, BotoCoreError, ClientError) as error:
        raise Unavailable(msg("The archive cannot be used: {cause}", cause=error)) from error


@lru_cache(maxsize=1)
def _s3(url: SplitResult, process: int) -> Storage:
    """A client costs far more than a request. A forked process makes its own, and so shares no connection."""
    from boto3.s3.transfer import TransferConfig  # type: ignore[import-untyped]
    from botocore.config import Config
    from storages.backends.s3 import S3Storage

    given = dict(parse_qsl(url.query))
    if not re.fullmatch("[1-9][0-9]{0,3}", seconds := given.get("timeout", str(_TIMEOUT))):
        raise Unavailable(msg("The timeout in CUSTODY_ARCHIVE_URL must be from 1 to 9999 seconds."))
    retries = {"mode": "standard", "total_max_attempts": _TRIES}
    return S3Storage(
        bucket_name=url.netloc,
        location=url.path.strip("/"),
        client_config=Config(connect_timeout=int(seconds), read_timeout=int(seconds), retries=retries),
        transfer_config=TransferConfig(num_download_attempts=1),  # or each of its five would be tried three times
        **{name: given[name] for name in ("endpoint_url", "region_name") if name in given},
    )


def is_bucket() -> bool:
    return urlsplit(settings.ARCHIVE_URL).scheme == "s3"


def write(location: str, sealed: Iterable[bytes]) -> None:
    """Returns once the bytes would outlast a power cut: the row that names them is committed next."""
    with _storage() as storage:
        if isinstance(storage, FileSystemStorage):
            _write_file(Path(storage.path(location)), sealed)
        else:
            with TemporaryFile() as spool:
                spool.writelines(sealed)
                spool.seek(0)
                storage.save(location, File(spool))


def _write_file(path: Path, sealed: Iterable[bytes]) -> None:
    """What a full disk cuts short is removed. What a kill cuts short stays, with no row and so no key to read it by."""
    _make_folder(path.parent)
    descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.writelines(sealed)
        disk.sync(path, *path.parents[:3])  # another process may have made the folders, and not synced them yet
    except BaseException:
        with suppress(OSError):
            path.unlink()
        raise


def _make_folder(folder: Path) -> None:
    if not folder.is_dir():
        _make_folder(folder.parent)
        folder.mkdir(mode=0o700, exist_ok=True)
        with suppress(PermissionError):  # the folder above the archive need not be readable
            disk.sync(folder.parent)


@contextmanager
def opened(location: str) -> Iterator[IO[bytes] | None]:
    with _storage() as storage:
        try:
            file = storage.open(location)
        except FileNotFoundError:
            yield None
        else:
            with file:
                yield file


def locations() -> Iterator[str]:
    with _storage() as storage:
        if isinstance(storage, FileSystemStorage):
            root = Path(storage.location)
            yield from (path.relative_to(root).as_posix() for path in root.rglob("*") if not path.is_dir())
        else:
            bucket, prefix = _bucket(storage)
            keys = (each.key for each in bucket.objects.filter(Prefix=prefix))
            yield from (key.removeprefix(prefix) for key in keys if not key.endswith("/"))


def _bucket(storage: Any) -> tuple[Any, str]:
    return storage.bucket, f"{storage.location}/".lstrip("/")


def _has_object_lock(bucket: Any) -> bool:
    try:
        bucket.meta.client.get_object_lock_configuration(Bucket=bucket.name)
    except ClientError as error:
        if error.response["Error"]["Code"] in ("ObjectLockConfigurationNotFoundError", "NotImplemented"):
            return False
        raise
    return True


def lock(location: str, until: date, *, held: bool) -> bool:
    """Has the bucket itself refuse deletion through that day, and while held. False if it has no Object Lock."""
    with _storage() as storage:
        bucket, prefix = _bucket(storage)
        client, target = bucket.meta.client, {"Bucket": bucket.name, "Key": prefix + location}
        if not _has_object_lock(bucket):
            return False
        end = datetime.combine(until + DAY, time(), SHANGHAI)
        present = client.head_object(**target).get("ObjectLockRetainUntilDate")
        if end > datetime.now(SHANGHAI) and (present is None or present < end):
            client.put_object_retention(**target, Retention={"Mode": "COMPLIANCE", "RetainUntilDate": end})
        client.put_object_legal_hold(**target, LegalHold={"Status": "ON" if held else "OFF"})
        return True


def erase(location: str) -> None:
    """In a bucket, every version of it. The hold that stood in for "until the fund ends" is lifted first."""
    with _storage() as storage:
        if isinstance(storage, FileSystemStorage):
            storage.delete(location)
        else:
            bucket, prefix = _bucket(storage)
            client = bucket.meta.client
            locks = _has_object_lock(bucket)
            for version in bucket.object_versions.filter(Prefix=prefix + location):
                if locks and version.size is not None:  # a delete marker has no size, and takes no hold
                    target = {"Bucket": bucket.name, "Key": version.key, "VersionId": version.id}
                    client.put_object_legal_hold(**target, LegalHold={"Status": "OFF"})
                version.delete()
