"""Times a fund's day after a given number of earlier ones, each with its prices, trades, flows and manager's table.

A fund with a month behind it, in a home of its own, takes turns with it for twenty days, so that a machine whose speed
drifts treats both alike. The growth is the median of those pairs' ratios.
"""

import argparse
import json
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from datetime import date

from benchmarks.scratch import new_home

FIRST, TIMED = date(2020, 3, 2), 21
A_MONTH, A_YEAR = 21, 243


def timed_days(earlier: int) -> Iterator[float]:
    from accounts.books.models import Book
    from accounts.books.selectors import closed_through
    from benchmarks import evening, installation
    from benchmarks.workload import Fund, Market
    from custody.access.models import Organisation
    from custody.core.dates import DAY
    from custody.core.messages import refuse_any
    from reporting.dayend import inboxes, services

    days, market = installation.trading_days(FIRST, earlier + TIMED), Market(FIRST)
    fund = Fund(market, 0)
    market.narrow_to(fund.holdings)
    evening.begin(FIRST)
    taken = {fund: book} if (book := Book.objects.first()) else installation.take_on(market, [fund])
    last = closed_through(taken[fund])
    if (done := sum(day <= last for day in days[1:])) > earlier:
        raise SystemExit(f"This home already has more than {earlier} days.")
    parties = list(Organisation.objects.order_by("side"))
    for number in range(done, earlier + TIMED):
        evening.begin(day := days[number + 1])
        if number and day.month != days[number].month:  # a quarter may end on a holiday, with no files
            services.declare(installation.OPERATOR, taken[fund], day - DAY)
            refuse_any(services.run(installation.OPERATOR, taken[fund], day - DAY).problems)
        installation.deliver(market, taken, days[number : number + 3])
        if number == earlier:
            installation.settle_database()
        started = time.perf_counter()
        for party in parties:
            refuse_any([problem for each in inboxes.take_in(party, at_once=True) for problem in each.problems])
            if party.name == installation.CUSTODIAN:
                refuse_any(services.run(installation.OPERATOR, taken[fund], day).problems)
        if number >= earlier:
            yield time.perf_counter() - started
    reviewed = taken[fund].reviews.filter(date__in=days[-TIMED - 1 : -1], verdict="agreed").count()
    if reviewed != TIMED:
        raise SystemExit(f"Only {reviewed} of the {TIMED} timed days were agreed with the manager.")


def measure(earlier: int) -> dict[str, float]:
    command = [sys.executable, "-m", "benchmarks.history", f"--days={A_MONTH}", "--in-turn"]
    old, young = [], []
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as other:
        assert other.stdin and other.stdout
        other.stdout.readline()  # its first day: it is ready, and waits
        for seconds in timed_days(earlier):
            print(file=other.stdin, flush=True)
            if line := other.stdout.readline():
                old.append(seconds)
                young.append(float(line))
    if other.returncode:
        raise SystemExit("The younger fund's days failed.")
    growth = statistics.median(one / another for one, another in zip(old, young, strict=True))
    medians = {name: round(1000 * statistics.median(each)) for name, each in (("day_ms", old), ("month_ms", young))}
    return {"earlier_days": earlier, **medians, "growth": round(growth, 2)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--days", type=int, default=5 * A_YEAR, help="trading days before those that are timed")
    parser.add_argument("--home", help="a folder to work in and keep; a later run with more days goes on from it")
    parser.add_argument("--in-turn", action="store_true", help="print each day's time, and wait for a line")
    options = parser.parse_args()
    with new_home(options.home):
        if not options.in_turn:
            print(json.dumps(measure(options.days)))
            return
        for seconds in timed_days(options.days):
            print(seconds, flush=True)
            input()


if __name__ == "__main__":
    main()
