"""Ledger lines a second: ours, django-hordak's and a bare COPY's, on one server and in turns.

The entries are the first days of ten funds. We and hordak commit a day at a time, with every trigger on. COPY sends
all the lines at once into a table with our indexes, and checks nothing.
"""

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


def worked_days() -> list[tuple[Any, date, list[Any]]]:
    """Each day's book, date and entries, as the engine gives them."""
    from accounts.books import inputs, selectors
    from accounts.books.engine.day import run_day
    from accounts.books.engine.records import Source
    from benchmarks import evening, installation
    from benchmarks.workload import Fund, Market
    from funds.intake.models import SourceFile

    days, market, found = installation.trading_days(FIRST, DAYS), Market(FIRST), []
    evening.begin(days[-1])
    taken = installation.take_on(market, [Fund(market, number) for number in range(FUNDS)])
    source = Source(SourceFile.objects.latest("pk").pk, 2)
    for fund, book in taken.items():
        state = selectors.state_before(book)
        securities = inputs.dated_securities(book.mandate.organisation, fund.holdings, FIRST)
        for number in range(DAYS):
            known = installation.managers_inputs(fund, book, state, days[number : number + 3])
            entries, state = run_day(state, days[number + 1], replace(known, securities=securities))
            sourced = [replace(each, lines=[line._replace(source=source) for line in each.lines]) for each in entries]
            found.append((book, state.date, sourced))
    return found


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def measure(folder: Path) -> dict[str, Any]:
    from django.db import connection, transaction

    from accounts.books import services
    from accounts.books.models import Posting
    from benchmarks.installation import OPERATOR, settle_database
    from custody.audit import trail

    days = worked_days()
    plain = [[(e.date, e.reference, [(n.key.account, n.amount) for n in e.lines]) for e in each] for *_, each in days]
    (folder / "days").write_bytes(pickle.dumps(plain))
    lines, cursor = sum(len(entry.lines) for *_, entries in days for entry in entries), connection.cursor()
    cursor.execute("CREATE DATABASE hordak")
    cursor.execute("CREATE TABLE bare (LIKE books_line INCLUDING ALL)")

    def ours() -> None:
        for book, day, entries in days:
            with transaction.atomic():
                services.post_entries(book, day, Posting.CLOSE, entries)
                trail.record(OPERATOR, "day.closed", book.mandate.scope, digest=services.digest_of(entries))

    def theirs() -> tuple[int, float]:
        command = [sys.executable, "-m", "benchmarks.rival", connection.settings_dict["HOST"], folder / "days"]
        return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)

    rates: dict[str, list[float]] = {"ours": [], "hordak": [], "copy": []}
    settle_database()
    for turn in range(ROUNDS):
        rates["ours"].append(lines / seconds(ours))
        cursor.execute(f"COPY (SELECT * FROM books_line ORDER BY id OFFSET %s) TO '{folder}/rows'", [lines * turn])
        rates["copy"].append(lines / seconds(lambda: cursor.execute(f"COPY bare FROM '{folder}/rows'")))
        legs, taken = theirs()
        rates["hordak"].append(legs / taken)
    return {"lines": lines} | {name: round(statistics.median(each)) for name, each in rates.items()}


if __name__ == "__main__":
    with new_home(), tempfile.TemporaryDirectory() as files:
        Path(files).chmod(0o1733)  # the database server may run as another user
        print(json.dumps(measure(Path(files))))
