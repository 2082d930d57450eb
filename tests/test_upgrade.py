"""What each release stored opens whole under today's code. `scripts/freeze_release.py` adds a release."""

import hashlib
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

RELEASES = Path(__file__).parent / "releases"


@pytest.fixture(scope="module", params=sorted(RELEASES.glob("*.tar.xz")), ids=lambda path: path.name)
def upgraded(request):
    """What the release noted of its home, and what today's code finds there after its migrations."""
    with tempfile.TemporaryDirectory(prefix="custody-upgrade-") as folder:
        with tarfile.open(request.param) as frozen:
            frozen.extractall(folder, filter="data")
        environment = os.environ | {"PYTHONPATH": str(RELEASES.parents[1])}
        subprocess.run([sys.executable, RELEASES / "homes.py", "open", folder], check=True, env=environment)
        return [json.loads(Path(folder, f"{name}.json").read_text()) for name in ("witness", "found")]


def lost(then, now, place=""):
    """Where an answer no longer says what it did. It may have more keys, and offer more actions."""
    if isinstance(then, dict) and isinstance(now, dict):
        return [each for key in then for each in lost(then[key], now.get(key, "(gone)"), f"{place} {key}")]
    if isinstance(then, list) and isinstance(now, list):
        if place.endswith(" actions") and set(then) <= set(now):
            return []
        if len(then) == len(now):
            return [each for pair in zip(then, now, strict=True) for each in lost(*pair, place)]
    return [] if then == now else [(place, then, now)]


def test_every_row_is_as_it_was_and_verify_passes(upgraded):
    then, now = upgraded
    assert then["rows"]["books_line"] and then["rows"]["holders_holding"]
    assert [table for table, rows in then["rows"].items() if not set(rows) <= set(now["rows"][table])] == []
    assert now["damage"] == []


def test_every_page_opens_and_the_api_gives_the_same_records_and_files(upgraded):
    then, now = upgraded
    assert sum(isinstance(each, dict) for each in then["answers"].values()) > 20
    assert lost(then["answers"], now["answers"]) == []


def test_waiting_requests_can_be_approved_and_the_next_day_closes(upgraded):
    found = upgraded[1]["afterwards"]
    assert {"funds.file_document", "review.sign", "funds.amend"} <= set(found["approved"])
    assert (found["closed"], found["problems"], found["failed_jobs"], found["damage"]) == (1, [], [], [])


def test_uploads_that_were_sent_back_or_refused_come_under_retention(upgraded):
    found = upgraded[1]["afterwards"]
    assert hashlib.sha256(b"sent back").hexdigest() in found["unfiled"]
    assert (hashlib.sha256(b"refused").hexdigest() in found["unfiled"]) == upgraded[0]["stored_refused"]
