"""Backup and restore by the installed program, between homes with real databases."""

import hashlib
import json
import shutil
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.test_commands import PROGRAM, WEEK, Installation, scratch_database, until
from tests.world import as_bytes

pytestmark = pytest.mark.slow

RELEASES = Path(__file__).parents[2] / "releases"
REGISTER = (
    "持有人名称,证件号码,份额类别,持有份额\n张三,110101199003070011,A,8000000\n李四,110101199003070038,C,2000000\n"
)
GUARDS = "SELECT array_agg(tgrelid::regclass || tgname || tgenabled::text ORDER BY tgrelid::regclass::text, tgname) FROM pg_trigger WHERE NOT tgisinternal"  # noqa: E501


@pytest.fixture(scope="module")
def homes():
    """Makes new ones."""
    with ExitStack() as stack:

        def new():
            folder = Path(tempfile.mkdtemp(prefix="custody-", dir="/tmp")).resolve()
            stack.callback(shutil.rmtree, folder)
            return Installation(folder, stack.enter_context(scratch_database()))

        yield new


@pytest.fixture(scope="module")
def original(homes):
    """With a week's books, a register, a certificate and a master key that has been replaced.

    While its backup was between two of the ledger's tables, another connection closed a day and stored a file.
    """
    custody = homes()
    (custody.folder / "input").mkdir()
    for name, content in WEEK.items():
        (custody.folder / f"input/{name}.csv").write_bytes(as_bytes(content))
    (custody.folder / "register.csv").write_text(REGISTER)
    (custody.folder / "late.csv").write_text("日期,证券代码,价格\n2024-03-11,608801.SH,10.60\n")
    script = f"""
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stdout
from django.core.management import call_command as run
from custody.runtime import signing
from custody.runtime.backup import tables
run("fund", "add", "--terms=huaan-niannianying", "--code=970001", "--effective=2024-03-01")
run("load", "{custody.folder}/input", "--fund=970001")
run("close", "--through=2024-03-07")
run("load", "{custody.folder}/register.csv", "--fund=970001", "--date=2024-03-07")
signing.install(1, signing.self_signed("甲银行"))
run("keys", "rotate")
run("anchor")

def work():
    run("close", "--through=2024-03-08", stdout=open("/dev/null", "w"))
    run("load", "{custody.folder}/late.csv", "--fund=970001", stdout=open("/dev/null", "w"))

def dump(table, names, dump=tables.dump):
    if table == "books_line":
        ThreadPoolExecutor().submit(work).result()
    return dump(table, names)

tables.dump = dump
with open("{custody.folder}/made", "w") as made, redirect_stdout(made):
    run("backup", "{custody.folder}/backup", "--json")
"""
    custody.run("shell", "-v0", "-c", script)
    custody.made = json.loads((custody.folder / "made").read_text())
    return custody


def ask(custody, script):
    return custody.run("shell", "-v0", "-c", script).stdout


def files_of(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.glob("[!ar]*/**/*") if path.is_file()}


@pytest.mark.external
def test_a_backup_is_private_whole_and_open_to_standard_tools(original):
    path = original.folder / "backup"
    assert path.stat().st_mode & 0o777 == 0o600
    assert original.made["sha256"] == hashlib.sha256(path.read_bytes()).hexdigest()
    assert original.made["files"] == 5
    (unpacked := original.folder / "unpacked").mkdir()
    subprocess.run("tar xf ../backup && sha256sum --quiet -c SHA256SUMS", shell=True, cwd=unpacked, check=True)
    assert json.loads((unpacked / "manifest.json").read_text())["format"] == 1
    assert (unpacked / "anchor.json").exists()


@pytest.mark.external
def test_a_backup_made_during_work_restores_to_one_moment_even_if_the_restore_is_killed(original, homes):
    copy, backup = homes(), original.folder / "backup"
    with subprocess.Popen([PROGRAM, "restore", backup], env=copy.environment, stdout=subprocess.DEVNULL) as killed:
        until(lambda: killed.poll() is not None or (copy.home / "keys/signing-1.p12").exists())
        killed.kill()
    assert "has not finished" in copy.run("verify", status=1).stderr
    restored = copy.json("restore", backup)
    assert (restored["intact"], restored["id"], "anchors" in restored["checked"]) == (True, original.made["id"], True)

    copied, since = files_of(copy.home / "archive"), files_of(original.home / "archive")
    assert copied.items() < since.items() and len(copied) == 5
    for key in (original.home / "keys").iterdir():
        assert (copy.home / "keys" / key.name).read_bytes() == key.read_bytes()
    script = f"""
from django.core.management import call_command as run
from django.db import connection
from funds.holders import models, selectors
print(connection.cursor().execute("SELECT max(date)::text FROM books_day").fetchone()[0])
run("close", "--through=2024-03-08", stdout=open("/dev/null", "w"))
run("show", "nav", "--fund=970001", "--json")
run("verify", "--json")
register = models.Snapshot.objects.get()
print(selectors.holding_data(register, register.holdings.order_by("row"), unmasked=True))
print(connection.cursor().execute("{GUARDS}").fetchone())
print(connection.cursor().execute("SELECT count(*) FROM pg_constraint WHERE convalidated").fetchone())
"""
    closed, found = ask(copy, script).split("\n", 1)
    assert (closed, f"2024-03-08\n{found}") == ("2024-03-07", ask(original, script))
    assert all(each in found for each in ("2024-03-08", "110101199003070011", "books_linekeep_rowsA"))
    assert copy.servers() == []


@pytest.mark.external
@pytest.mark.parametrize("frozen", sorted(RELEASES.glob("*.backup")), ids=lambda path: path.name)
def test_an_earlier_backup_is_brought_forward_even_in_a_home_that_was_set_up(frozen, homes):
    """Each is `original`'s backup, with its throwaway keys, as the first code to write that format wrote it."""
    custody = homes()
    custody.run("verify")
    assert custody.json("restore", frozen)["intact"]
    assert custody.json("close", "--through=2024-03-08")[0]["days_closed"] == 1
