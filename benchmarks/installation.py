"""The workload in a home: taking its funds on, delivering a day's files, and workers to take them in."""

import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import date
from pathlib import Path

from django.db import connection, connections
from django.test import override_settings
from django.utils import translation

from accounts.books import inputs
from accounts.books import selectors as books
from accounts.books.engine.day import run_day
from accounts.books.engine.records import Inputs, Quote
from accounts.books.engine.state import State
from accounts.books.models import Book
from accounts.valuation.rules.layout import workbook
from accounts.valuation.rules.statement import of_books
from benchmarks.workload import COUNTERPARTIES, CUSTODIAN, Fund, Market, as_csv
from custody.access.actors import System
from custody.access.models import Organisation
from custody.access.roles import Side
from custody.core.calendars import Calendar
from custody.core.dates import DAY
from custody.formats import layouts
from custody.formats.facts import FACTS
from custody.runtime import jobs, servers, serving
from funds.intake import folders
from funds.intake import services as intake
from funds.intake.folders import Folder
from funds.registry import selectors as funds
from reporting.dayend import takeon
from reporting.demo.mistakes import plant
from reporting.supervision.models import NameList

OPERATOR = System.OPERATOR


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def trading_days(first: date, count: int) -> list[date]:
    """With the one before the first, and the one after the last."""
    days = [first - DAY, first]
    while len(days) < count + 2:
        days.append(Calendar().trading_day_from(days[-1] + DAY))
    return days


def custodian() -> Organisation:
    return Organisation.objects.get(side=Side.CUSTODIAN, name=CUSTODIAN)


def load(name: str, content: bytes) -> None:
    intake.load(OPERATOR, intake.receive(OPERATOR, custodian(), name, content))


def take_on(market: Market, wanted: Sequence[Fund]) -> dict[Fund, Book]:
    """A periodic-open fund is open on the days that are measured. Every fund has its lists in force."""
    taken, first = {}, market.first
    for fund in wanted:
        periods = [(first, first + 13 * DAY)] if fund.terms.operation == "periodic_open" else []
        application = takeon.Application(fund.terms, fund.code, first, fund.name, fund.manager, CUSTODIAN, periods)
        mandate, _ = takeon.take_on(OPERATOR, application)
        lists = [("counterparties", Side.MANAGER, COUNTERPARTIES), ("pool", Side.MANAGER, fund.holdings)]
        lists += [("related_parties", side, [f"样例关联方{side}"]) for side in Side]
        agreed = {"mandate": mandate, "manager": funds.manager_on(mandate, first), "status": NameList.Status.ACCEPTED}
        agreed |= dict.fromkeys(("sent_on", "first", "answered_on", "in_force_from"), first)
        NameList.objects.bulk_create(
            NameList(kind=kind, side=side, entries=[[name, ""] for name in names], **agreed)
            for kind, side, names in lists
        )
        taken[fund] = books.book_of(mandate)
    load("securities.csv", as_csv(layouts.SECURITIES, market.rows))
    load("facts.csv", as_csv(FACTS, market.facts()))
    return taken


def managers_inputs(fund: Fund, book: Book, before: State, days: Sequence[date]) -> Inputs:
    """The middle day's deals and prices, which have not been loaded."""
    day, market = days[1], fund.market
    return replace(
        inputs.gather(book, before, day, Calendar()),
        trades=fund.trades(*days[1:]),
        flows=fund.flows(*days),
        quotes={code: [Quote(day, market.price(code, day))] for code in fund.holdings},
        unrealised_shares={(name, days[0]): nav.unrealised / nav.net_assets for name, nav in before.classes.items()},
    )


def managers_table(fund: Fund, book: Book, days: Sequence[date]) -> bytes:
    """The manager works the middle day out from the same deals. One fund in twenty has a price wrong."""
    day, before = days[1], books.state_before(book)
    known = managers_inputs(fund, book, before, days)
    stated = of_books(run_day(before, day, known)[1], {code: f"样例{code[:-3]}" for code in fund.holdings})
    decimals = fund.terms.precision.decimals
    if fund.number % 20 == 1:
        stated = plant(stated, "price", decimals)
    with translation.override("zh-hans"):
        return workbook(stated, fund.manager, fund.name, day, decimals)


def deliver(market: Market, taken: dict[Fund, Book], days: Sequence[date]) -> None:
    """Puts the middle day's files in the watched folders: the custodian's, and each manager's with its tables."""
    day, ours = days[1], Folder(custodian()).path
    managers = {each.name: Folder(each).path for each in Organisation.objects.filter(side=Side.MANAGER)}
    _put(ours / f"prices-{day}.csv", market.prices(day))
    for fund, book in taken.items():
        for kind, content in fund.files(days).items():
            _put(ours / fund.code / f"{kind}-{day}.csv", content)
        if day != market.first:
            _put(managers[fund.manager] / fund.code / f"估值表-{day}.xlsx", managers_table(fund, book, days))


def _put(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


@contextmanager
def workers(count: int) -> Iterator[list[int]]:
    """Each is a Celery worker of its own, as on another machine, and has started. Gives their process ids."""
    from custody.celery import app

    connections.close_all()
    with servers.broker(), override_settings(PUBLISH_JOBS=True), ExitStack() as stack:
        command = [*serving.WORKER, "--concurrency", "1", "--include", "benchmarks.evening", "--hostname"]
        started = [stack.enter_context(serving.child([*command, f"bench{n}"])).pid for n in range(count)]
        while not all(children(pid) for pid in started):
            time.sleep(0.2)
        time.sleep(folders.QUIET)  # files are taken only once they have lain still
        yield started
        app.close()


def children(pid: int) -> list[int]:
    return [int(each) for each in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]


def peak_mb(pids: Sequence[int]) -> int:
    """The most memory that any one of these processes or their children has had resident."""
    statuses = (Path(f"/proc/{each}/status").read_text() for pid in pids for each in (pid, *children(pid)))
    return max(int(status.partition("VmHWM:")[2].split()[0]) for status in statuses) >> 10


def finish() -> None:
    """Waits until no job is left, and sweeps as the scheduler would."""
    swept = time.monotonic()
    while jobs.pending().exists():
        if failed := jobs.pending().exclude(error="").first():
            raise SystemExit(f"The job {failed.kind} failed:\n{failed.error}")
        if time.monotonic() - swept > 5:
            jobs.sweep()
            swept = time.monotonic()
        time.sleep(0.25)


def settle_database() -> None:
    """As autovacuum and the checkpointer would have left it since the evening before."""
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
        cursor.execute("CHECKPOINT")
