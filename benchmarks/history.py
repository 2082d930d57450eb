"""Times a fund's day after a given number of earlier ones, each with its prices, trades, flows and manager's table.

The figure is the median of the next twenty trading days, in one process.
"""

import argparse
import json
import statistics
import time
from datetime import date

from benchmarks.scratch import new_home

FIRST, TIMED = date(2020, 3, 2), 20
A_MONTH, A_YEAR = 21, 243


def measure(earlier: int) -> dict[str, float]:
    from benchmarks import evening, installation
    from benchmarks.workload import Fund, Market
    from custody.access.models import Organisation
    from custody.core.dates import DAY
    from custody.core.messages import refuse_any
    from reporting.dayend import inboxes, services

    days, market = installation.trading_days(FIRST, earlier + TIMED), Market(FIRST)
    fund, times = Fund(market, 0), []
    market.narrow_to(fund.holdings)
    evening.begin(FIRST)
    taken = installation.take_on(market, [fund])
    parties = list(Organisation.objects.order_by("side"))
    for number in range(earlier + TIMED):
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
        times.append(time.perf_counter() - started)
    reviewed = taken[fund].reviews.filter(date__in=days[-TIMED - 1 : -1], verdict="agreed").count()
    if reviewed != TIMED:
        raise SystemExit(f"Only {reviewed} of the {TIMED} timed days were agreed with the manager.")
    return {"earlier_days": earlier, "day_ms": round(1000 * statistics.median(times[earlier:]), 1)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--days", type=int, default=5 * A_YEAR, help="trading days before those that are timed")
    parser.add_argument("--home", help="an empty folder to work in and keep")
    options = parser.parse_args()
    with new_home(options.home):
        print(json.dumps(measure(options.days)))


if __name__ == "__main__":
    main()
