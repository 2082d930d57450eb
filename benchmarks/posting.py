"""Ledger lines a second: ours, django-hordak's and a bare COPY's, on one server and in turns.

The entries are the first days of ten funds. We and hordak commit a day at a time, with every trigger on. Ours is the
whole of `post_day`, with the day's snapshot, NAVs, digests and audit event. COPY sends all the lines at once into a
table with our indexes, and checks nothing.
"""

import gc
import json
import pickle
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from benchmarks.scratch import new_home

FIRST, FUNDS, DAYS, ROUNDS = date(2025, 3, 3), 10, 5, 3


def worked_days() -> list[tuple[Any, Any, list[Any], Any]]:
    """The arguments of `post_day` as the engine gives them, in the order of the days."""
    from accounts.books import inputs, selectors
    from accounts.books.engine.day import run_day
    from accounts.books.engine.records import Source
    from benchmarks import evening, installation
    from benchmarks.workload import Fund, Market
    from funds.intake.models import SourceFile

    days, market, found = installation.trading_days(FIRST, DAYS * ROUNDS), Market(FIRST), []
    evening.begin(days[-1])
    taken = installation.take_on(market, [Fund(market, number) for number in range(FUNDS)])
    source = Source(SourceFile.objects.latest("pk").pk, 2)
    for fund, book in taken.items():
        state = selectors.state_before(book)
        securities = inputs.dated_securities(book.mandate.organisation, fund.holdings, FIRST)
        for number in range(DAYS * ROUNDS):
            before = state
            known = installation.managers_inputs(fund, book, state, days[number : number + 3])
            entries, state = run_day(state, days[number + 1], replace(known, securities=securities))
            sourced = [replace(each, lines=[line._replace(source=source) for line in each.lines]) for each in entries]
            found.append((book, before, sourced, state))
    return sorted(found, key=lambda each: each[-1].date)


def seconds(work: Callable[[Any], object], argument: object) -> float:
    started = time.perf_counter()
    work(argument)
    return time.perf_counter() - started


def measure(folder: Path) -> dict[str, Any]:
    from django.db import connection

    from accounts.books import services
    from benchmarks.installation import OPERATOR, settle_database

    worked, cursor = worked_days(), connection.cursor()
    cursor.execute("CREATE DATABASE hordak")
    cursor.execute("CREATE TABLE bare (LIKE books_line INCLUDING ALL)")

    def ours(days: list[Any]) -> None:
        for day in days:
            services.post_day(OPERATOR, *day)

    def theirs(days: list[Any]) -> float:
        plain = [[(e.date, e.reference, [(n.key.account, n.amount) for n in e.lines]) for e in day[2]] for day in days]
        (folder / "days").write_bytes(pickle.dumps(plain))
        command = [sys.executable, "-m", "benchmarks.rival", connection.settings_dict["HOST"], folder / "days"]
        legs, taken = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
        return legs / taken

    rates: dict[str, list[float]] = {"ours": [], "hordak": [], "copy": []}
    posted = 0
    gc.freeze()  # a worker holds one day in memory, and not these 150
    settle_database()
    for first in range(0, len(worked), FUNDS * DAYS):
        days = worked[first : first + FUNDS * DAYS]
        lines = sum(len(entry.lines) for day in days for entry in day[2])
        rates["ours"].append(lines / seconds(ours, days))
        cursor.execute(f"COPY (SELECT * FROM books_line ORDER BY id OFFSET {posted}) TO '{folder}/rows'")
        rates["copy"].append(lines / seconds(cursor.execute, f"COPY bare FROM '{folder}/rows'"))
        rates["hordak"].append(theirs(days))
        posted += lines
    return {"lines": posted} | {name: round(statistics.median(each)) for name, each in rates.items()}


if __name__ == "__main__":
    with new_home(), tempfile.TemporaryDirectory() as files:
        Path(files).chmod(0o1733)  # the database server may run as another user
        print(json.dumps(measure(Path(files))))
