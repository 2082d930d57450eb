"""Backups within one process: buckets, and everything that is refused."""

import gzip
import io
import json
import tarfile
from pathlib import Path

import pytest

from custody.audit import anchors
from custody.core.messages import Refusal
from custody.runtime import home
from custody.runtime.backup import container, making, restoring, tables
from funds.archive import services as archive
from funds.archive import storage
from tests.funds.archive.shelf import filed, path_of
from tests.superuser import past_the_guards
from tests.world import OPERATOR, run_jobs

pytestmark = [pytest.mark.external, pytest.mark.usefixtures("own_home")]


@pytest.fixture
def backup(tmp_path):
    return tmp_path / "backup"


@pytest.fixture
def start_anew(tmp_path, settings, monkeypatch):
    """Empties the database, and moves to a new home and archive."""

    def start(archive=str(tmp_path / "new/archive")):
        past_the_guards(*(f"DELETE FROM {table}" for table in tables.columns()))
        monkeypatch.setattr(tables, "analyse", lambda: None)  # statistics would outlast the test's transaction
        monkeypatch.setenv("CUSTODY_HOME", str(tmp_path / "new"))
        home.prepare()
        settings.ARCHIVE_URL = archive

    return start


def test_a_buckets_backup_restores_into_another_bucket_and_is_locked_there(house, s3, backup, start_anew):
    s3.create_bucket(Bucket="records")
    other = s3.create_bucket(Bucket="other", ObjectLockEnabledForBucket=True)
    stored = filed(house).latest.stored
    run_jobs()
    anchors.advance()
    assert making.make(OPERATOR, backup).files == 1

    start_anew("s3://records/custody?region_name=us-east-1")
    with pytest.raises(Refusal, match="The archive is not empty"):
        restoring.restore(OPERATOR, backup)
    start_anew("s3://other/copy?region_name=us-east-1")
    assert not any(restoring.restore(OPERATOR, backup).damage.values())
    assert archive.read(stored) == "函件".encode()
    run_jobs()
    assert other.Object(f"copy/{stored.location}").object_lock_mode == "COMPLIANCE"
    with pytest.raises(Refusal, match="The database is not empty"):
        restoring.restore(OPERATOR, backup)


def repacked(whole, change):
    """With a good gzip around it, so that only the backup's own hashes can tell."""
    target = io.BytesIO()
    with tarfile.open(fileobj=io.BytesIO(whole)) as source, tarfile.open(fileobj=target, mode="w:gz") as tar:
        for name, content in change([(each.name, source.extractfile(each).read()) for each in source]):
            header = tarfile.TarInfo(name)
            header.size = len(content)
            tar.addfile(header, io.BytesIO(content))
    return target.getvalue()


def with_manifest(whole, **changes):
    with tarfile.open(fileobj=io.BytesIO(whole)) as source:
        manifest = json.load(source.extractfile(container.MANIFEST))
    with container.writing(target := io.BytesIO(), manifest | changes, 0):
        pass
    return target.getvalue()


def test_a_damaged_backup_is_refused_with_its_cause_and_nothing_is_written(house, backup, start_anew):
    filed(house)
    making.make(OPERATOR, backup)
    whole = backup.read_bytes()
    start_anew()
    keys = home.key_files()
    for cause, content in [
        ("cut short", whole[: len(whole) // 2]),
        ("cut short", whole[:-4]),
        ("cut short", repacked(whole, lambda members: members[:-1])),
        ("damaged", whole[:-6] + bytes([whole[-6] ^ 1]) + whole[-5:]),
        ("is not a backup", b""),
        ("is not a backup", "日期,证券代码".encode()),
        ("is not a backup", gzip.compress(b"x" * 2000)),
        ("is not a backup", repacked(whole, lambda members: members[1:])),
        ("is not a backup", repacked(whole, lambda members: [members[0], ("archive/../x", b""), *members[1:]])),
        ("is not a backup", with_manifest(whole, migrations=None)),
        ("is not a backup", with_manifest(whole, tables=[])),
        (
            "keys/master.key is not what",
            repacked(whole, lambda members: (dict(members) | {"keys/master.key": b"0"}).items()),
        ),
        (
            "archive/.* is not what",
            repacked(whole, lambda members: [each for each in members if each[0][:8] != "archive/"]),
        ),
        ("later release", with_manifest(whole, format=container.FORMAT + 1)),
        ("later release", with_manifest(whole, migrations=[["books", "9999_unheard_of"]])),
    ]:
        backup.write_bytes(content)
        with pytest.raises(Refusal, match=cause):
            restoring.restore(OPERATOR, backup)
    with pytest.raises(Refusal, match="cannot be read: No such file"):
        restoring.restore(OPERATOR, backup.with_name("absent"))
    assert (home.key_files(), home.restore_note().exists()) == (keys, False)
    assert (tables.first_in_use(), list(storage.locations())) == (None, [])


def test_a_backup_overwrites_nothing_and_hides_no_damage(house, backup):
    document = filed(house)
    with pytest.raises(Refusal, match="cannot be written: No such file"):
        making.make(OPERATOR, backup / "absent")
    path_of(document).write_bytes(b"spoilt")
    with pytest.raises(Refusal, match=r"is damaged(?s:.*)--despite-damage"):
        making.make(OPERATOR, backup)
    assert [each for each in backup.parent.iterdir() if each.is_file()] == []
    (finding,) = making.make(OPERATOR, backup, despite_damage=True).damage
    assert Path(document.latest.stored.location).name in str(finding)
    with pytest.raises(Refusal, match="exists already"):
        making.make(OPERATOR, backup, despite_damage=True)
