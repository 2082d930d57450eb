"""Times one evening of a custodian, from files in the watched folders to reviews and limits, through Celery workers.

The funds are taken on, and their first day buys their portfolios. The second day is timed. The clock leaves out only
the scheduler's waits between its rounds.
"""

import argparse
import json
import time
from collections import Counter
from datetime import date
from typing import Any

from benchmarks.scratch import new_home

FIRST = date(2025, 3, 3)


def evening(workers: int) -> dict[str, Any]:
    """The custodian's files are loaded, the funds close, and the managers' tables come."""
    from benchmarks import installation
    from custody.access.models import Organisation
    from custody.access.roles import Side
    from custody.runtime import jobs
    from reporting.dayend import inboxes, services

    def take_in(side: Side) -> None:
        for organisation in Organisation.objects.filter(side=side):
            jobs.request(inboxes.JOB, organisation.pk)

    services.QUIET *= 0
    steps = {
        "load": lambda: take_in(Side.CUSTODIAN),
        "close": services.schedule,
        "review": lambda: take_in(Side.MANAGER),
    }
    seconds = {}
    with installation.workers(workers) as pids:
        for name, start in steps.items():
            started = time.perf_counter()
            start()
            installation.finish()
            seconds[name] = time.perf_counter() - started
            installation.say(f"  {name}: {seconds[name]:.1f} s")
        peak = installation.peak_mb(pids)
    steps_seconds = {name: round(each, 1) for name, each in seconds.items()}
    return {"seconds": round(sum(seconds.values()), 1), "steps": steps_seconds, "worker_peak_mb": peak}


def outcome(funds: int, day: date) -> dict[str, Any]:
    """A time counts only if every fund was booked, compared and supervised."""
    from accounts.books.models import Line, Trade
    from accounts.valuation.models import Review
    from benchmarks.workload import TRADES
    from reporting.supervision.models import Assessment, Case

    verdicts = Counter(Review.objects.filter(date=day).exclude(comparison=None).values_list("verdict", flat=True))
    done = {
        "trades": Trade.objects.filter(trade_date=day).count() / TRADES,
        "reviews": verdicts.total(),
        "limits": Assessment.objects.filter(date=day, is_stale=False, is_traced=True).count() / 2,
    }
    if any(count != funds for count in done.values()):
        raise SystemExit(f"Not all of {funds} funds are done: {done}")
    lines = Line.objects.filter(entry__posting__date=day).count()
    return {"verdicts": verdicts, "cases": Case.objects.count(), "lines": lines}


def measure(funds: int, workers: int) -> dict[str, Any]:
    from benchmarks import evening as clock
    from benchmarks import installation, sizes
    from benchmarks.workload import Fund, Market

    days, market = installation.trading_days(FIRST, 2), Market(FIRST)
    clock.begin(FIRST)
    installation.say(f"Taking on {funds} funds")
    taken = installation.take_on(market, [Fund(market, number) for number in range(funds)])
    installation.deliver(market, taken, days[:3])
    installation.settle_database()
    evening(2)
    clock.begin(days[2])
    installation.deliver(market, taken, days[1:])
    installation.settle_database()
    before = sizes.now()
    installation.say(f"Timing the evening with {workers} worker(s)")
    timed = evening(workers)
    return {"funds": funds, "workers": workers} | timed | outcome(funds, days[2]) | {"growth": sizes.since(before)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--funds", type=int, default=1000)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--home", help="an empty folder to work in and keep, for benchmarks.pages or a profiler")
    options = parser.parse_args()
    with new_home(options.home):
        print(json.dumps(measure(options.funds, options.workers)))


if __name__ == "__main__":
    main()
