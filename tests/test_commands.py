"""The installed `custody` program, in a home of its own, with its real servers."""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import uuid
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest

from tests.world import FLOWS, PRICES, SECURITIES, TRADES, as_bytes

pytestmark = [pytest.mark.external, pytest.mark.slow]

PROGRAM = Path(sys.executable).with_name("custody")
WEEK = {"securities": SECURITIES, "prices": PRICES, "flows": FLOWS, "trades": TRADES}


class Installation:
    def __init__(self, folder, database):
        self.folder, self.home, self.database = folder, folder / "home", database
        self.environment = os.environ | {"CUSTODY_HOME": str(self.home), "DATABASE_URL": database}

    def run(self, *arguments, status=0, **environment):
        done = subprocess.run(
            [PROGRAM, *arguments], env=self.environment | environment, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return done

    def json(self, *arguments, **options):
        return json.loads(self.run(*arguments, "--json", **options).stdout)

    def take_on(self, code):
        self.json("fund", "add", "--terms=huaan-niannianying", f"--code={code}", "--effective=2024-03-01")
        self.json("load", self.folder / "input", f"--fund={code}")

    def sql(self, statement):
        """While a command keeps the database up."""
        address = self.database or f"host={self.home}/run/postgres port=5432 user=postgres dbname=custody"
        with psycopg.connect(address, autocommit=True) as connection:
            result = connection.execute(statement)
            return result.fetchone()[0] if result.description else None

    def servers(self):
        files = [self.home / "postgres/data/postmaster.pid", self.home / "run/broker/socket"]
        return [file.name for file in files if file.exists()]

    @contextmanager
    def serving(self, **environment):
        process = subprocess.Popen(
            [PROGRAM, "serve", "--port=0", "--json"], env=self.environment | environment, stdout=subprocess.PIPE
        )
        with process:
            try:
                yield process, json.loads(b"".join(process.stdout.readline() for _ in range(3)))["address"]
            finally:
                process.terminate()


@contextmanager
def scratch_database():
    if not (given := os.environ.get("DATABASE_URL")):
        yield ""
        return
    name = f"custody_scratch_{uuid.uuid4().hex}"
    with psycopg.connect(given, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(given)._replace(path=f"/{name}").geturl()
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(scope="module")
def custody():
    """One home for all, since creating it is the slow part. Its path is short enough to hold the sockets."""
    folder = Path(tempfile.mkdtemp(prefix="custody-", dir="/tmp")).resolve()
    (folder / "input").mkdir()
    for name, content in WEEK.items():
        (folder / f"input/{name}.csv").write_bytes(as_bytes(content))
    with scratch_database() as database:
        installation = Installation(folder, database)
        yield installation
        if installation.servers():
            installation.run("fund", "list")
    shutil.rmtree(folder)


def until(condition):
    """The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.2)


def test_work_done_exits_0_with_one_json_value_and_leaves_no_server(custody):
    custody.take_on("970001")
    assert custody.json("close", "--through=2024-03-08", "--fund=970001")[0]["days_closed"] == 6
    assert custody.json("show", "nav", "--fund=970001")[0] == {
        "date": "2024-03-01",
        "class": "A",
        "net_assets": "8000000.00",
        "units": "8000000.00",
        "unit_nav": "1.000",
    }
    assert custody.servers() == []


def test_a_refusal_exits_1_with_its_cause_and_one_json_value(custody):
    done = custody.run("show", "nav", "--fund=999999", "--json", status=1)
    assert done.stderr.strip() == json.loads(done.stdout)["problems"][0]["message"] == "The fund 999999 is unknown."
    assert custody.servers() == []


def test_a_home_or_database_that_cannot_be_used_is_a_refusal_too(custody):
    for environment, cause in [
        ({"CUSTODY_HOME": str(custody.folder / "input/prices.csv")}, "cannot be used as the home"),
        ({"DATABASE_URL": f"postgres://postgres@/{custody.folder}/none"}, "The database"),
    ]:
        assert cause in custody.json("verify", status=1, **environment)["problems"][0]["message"]


@pytest.mark.parametrize("arguments", [(), ("frobnicate",), ("close", "--through=someday")])
def test_a_wrong_call_exits_2(custody, arguments):
    done = custody.run(*arguments, status=2)
    assert "usage: custody" in done.stderr
    assert done.stdout == ""


def test_inspect_needs_no_home_and_no_database(custody):
    unused = custody.folder / "unused"
    answer = custody.json("inspect", custody.folder / "input/prices.csv", CUSTODY_HOME=str(unused), DATABASE_URL="")
    assert answer["kind"] == "prices"
    assert not unused.exists()


def test_serve_closes_days_on_schedule_and_runs_a_job_whose_message_was_lost(custody):
    custody.take_on("970002")
    book = "(SELECT max(id) FROM books_book)"

    def closed():
        return str(custody.sql(f"SELECT max(date) FROM books_day WHERE book_id = {book}"))

    often = {"CUSTODY_DAYEND_SECONDS": "1", "CUSTODY_ANCHOR_SECONDS": "2", "CUSTODY_VERIFY_CRON": "* * * * *"}
    with custody.serving(**often) as (process, address):
        portal = HTTPConnection(urlsplit(address).netloc, timeout=120)
        portal.request("GET", "/sign-in/")
        assert portal.getresponse().status == 200
        portal.close()
        until(lambda: closed() == "2024-03-04")  # after the quiet time; no trades have come for the 5th
        until(lambda: custody.sql(f"SELECT count(*) FROM dayend_hold WHERE book_id = {book}"))
        until(lambda: custody.sql("SELECT count(*) FROM audit_event WHERE name = 'records.verified'"))
        last_close = "(SELECT max(at) FROM audit_event WHERE name = 'day.closed')"
        until(lambda: custody.sql(f"SELECT at > {last_close} FROM audit_receipt"))  # the scheduler has anchored it
        process.terminate()
        assert (process.stdout.read(), process.wait()) == (b"", 0)
    assert custody.servers() == []

    with custody.serving(CUSTODY_DAYEND_SECONDS="3600"):
        custody.sql(
            f"""INSERT INTO dayend_declaration (book_id, source, through)
                SELECT {book}, unnest(ARRAY['trades', 'prices']), '2024-03-08';
                UPDATE runtime_job SET requested = requested + 1, due_at = now() WHERE subject = {book}"""
        )
        until(lambda: closed() == "2024-03-08")
        assert custody.json("verify")["intact"]
        assert closed() == "2024-03-08"  # the command has left the database to `serve`


@pytest.mark.skipif(sys.platform != "linux", reason="only there do children end with their parent")
def test_the_servers_of_a_killed_command_are_taken_over_and_stopped(custody):
    with custody.serving(REDIS_URL="") as (process, _):
        process.send_signal(signal.SIGKILL)
        process.wait()
    assert custody.servers() == ["postmaster.pid"] * (not custody.database) + ["socket"]
    assert custody.json("verify")["intact"]
    until(lambda: custody.servers() == [])
