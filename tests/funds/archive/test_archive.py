import errno
import hashlib
import io
from pathlib import Path

import pytest
from cryptography.exceptions import InvalidTag
from django.db import IntegrityError, connection, transaction

from custody.core.messages import Refusal
from custody.runtime import home
from funds.archive import cipher, storage, verification
from funds.archive import services as archive
from funds.archive.models import StoredFile
from tests.world import OPERATOR, House

SECRET = "持有人名册, in the clear".encode()
MIB = 2**20
MARK, CHUNK = 8, MIB + 16  # the stored form's sizes
KEY = bytes(range(32))


@pytest.fixture
def stored(house):
    return archive.store(OPERATOR, house.custodian, SECRET)


@pytest.fixture
def path(stored, settings):
    return Path(settings.ARCHIVE_URL, stored.location)


def through(stream, content):
    return b"".join(stream(KEY, io.BytesIO(content)))


def findings():
    return [str(message) for message in verification.verify()]


def test_a_file_comes_back_byte_for_byte_and_is_unreadable_at_rest(stored, path):
    assert archive.read(stored) == SECRET
    assert stored.sha256 == hashlib.sha256(SECRET).hexdigest()
    assert b"in the clear" not in path.read_bytes()
    assert path.stat().st_mode & 0o077 == 0
    assert findings() == []


def test_a_tenant_keeps_one_copy_and_shares_neither_it_nor_its_key(house, stored, path, settings):
    assert archive.store(OPERATOR, house.custodian, SECRET) == stored
    theirs = archive.store(OPERATOR, House("970002", "丙银行").custodian, SECRET)
    assert Path(settings.ARCHIVE_URL, theirs.location).read_bytes() != path.read_bytes()


@pytest.mark.parametrize(("size", "chunks"), [(0, 1), (MIB, 1), (MIB + 1, 2), (3 * MIB, 3)])
def test_any_length_is_sealed_in_chunks_and_comes_back(size, chunks):
    content = hashlib.shake_128().digest(size)
    sealed = through(cipher.seal, content)
    assert len(sealed) == MARK + size + 16 * chunks
    assert through(cipher.unseal, sealed) == content


@pytest.mark.parametrize("order", [(), (0,), (0, 1), (0, 2), (1, 0, 2), (0, 1, 2, 2)])
def test_whole_chunks_cannot_be_cut_off_dropped_swapped_or_added(order):
    sealed = through(cipher.seal, bytes(3 * MIB))
    chunks = [sealed[MARK + n * CHUNK :][:CHUNK] for n in order]
    with pytest.raises(InvalidTag):
        through(cipher.unseal, sealed[:MARK] + b"".join(chunks))


@pytest.mark.parametrize(
    "damage",
    [lambda b: b[:-1], lambda b: b"", lambda b: b[:20] + bytes([b[20] ^ 1]) + b[21:], lambda b: SECRET],
    ids=["cut", "emptied", "flipped", "replaced by the plain text"],
)
def test_a_damaged_file_is_refused_and_reported(stored, path, damage):
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(Refusal, match="is damaged"):
        archive.read(stored)
    assert findings() == [f"The archived file {stored.location} is damaged."]


def test_a_missing_file_is_reported(stored, path):
    path.unlink()
    assert findings() == [f"The archived file {stored.location} is missing."]


def test_another_master_key_is_named_as_the_cause(stored, monkeypatch):
    monkeypatch.setattr(home, "read_key", lambda name: "11" * 32)
    with pytest.raises(Refusal, match="another master key"):
        archive.read(stored)


@pytest.mark.external
@pytest.mark.parametrize(
    ("statement", "finding"),
    [
        ("DELETE FROM archive_storedfile", "is missing"),
        ("UPDATE archive_storedfile SET sha256 = repeat('0', 64)", "not the one in the audit trail"),
    ],
)
def test_a_row_cannot_be_changed_and_is_missed_if_the_guard_is_lifted(stored, statement, finding):
    with connection.cursor() as cursor:
        with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
            cursor.execute(statement)
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        cursor.execute("ALTER TABLE archive_storedfile DISABLE TRIGGER keep_rows")
        cursor.execute(statement)
    assert finding in findings()[0]


def test_an_archive_that_cannot_be_written_keeps_no_row(house, settings, tmp_path):
    (tmp_path / "taken").touch()
    for url, cause in ((str(tmp_path / "taken"), "cannot be used"), ("zip:archive", "must be a folder")):
        settings.ARCHIVE_URL = url
        with pytest.raises(Refusal, match=cause):
            archive.store(OPERATOR, house.custodian, SECRET)
    assert not StoredFile.objects.exists()


def test_a_file_that_a_full_disk_cuts_short_is_removed(settings, tmp_path):
    def pieces():
        yield b"what fits"
        raise OSError(errno.ENOSPC, "No space left on device")

    settings.ARCHIVE_URL = str(tmp_path)
    with pytest.raises(storage.Unavailable, match="No space left"):
        storage.write("1/ab/name", pieces())
    assert list(storage.locations()) == []


@pytest.mark.parametrize("seconds", ["0", "-1", "soon", "10000"])
def test_a_buckets_timeout_is_a_number_of_seconds(settings, s3, seconds):
    settings.ARCHIVE_URL += f"&timeout={seconds}"
    with pytest.raises(Refusal, match="from 1 to 9999 seconds"):
        storage.write("name", [b""])


def test_a_bucket_holds_sealed_bytes_under_its_prefix(house, s3):
    bucket = s3.create_bucket(Bucket="records")
    stored = archive.store(OPERATOR, house.custodian, SECRET)
    (held,) = bucket.objects.all()
    assert held.key == f"custody/{stored.location}"
    assert b"in the clear" not in held.get()["Body"].read()
    assert archive.read(stored) == SECRET
    held.delete()
    assert findings() == [f"The archived file {stored.location} is missing."]


def test_a_bucket_that_does_not_exist_is_a_refusal(house, s3):
    with pytest.raises(Refusal, match="cannot be used"):
        archive.store(OPERATOR, house.custodian, SECRET)
