"""Times the check of a day's income for many holders, from the uploaded bytes to the commit.

    python benchmarks/allocation.py [--holders N]

The time includes encrypting and archiving the file. The file hands the remainder to its first accounts.
"""

import argparse
import json
import random
import resource
import sys
import time
from datetime import date
from decimal import Decimal
from pathlib import Path

from scratch import new_home

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
DAY = date(2024, 6, 28)


def yuan(hundredths: int) -> str:
    return str(Decimal(hundredths).scaleb(-2))


def allocation(units: list[int], income: int) -> bytes:
    whole = sum(units)
    shares = [income * each // whole for each in units]
    left = income - sum(shares)
    rows = (f"{n:012d},{yuan(held)},{yuan(shares[n] + (n < left))}\n" for n, held in enumerate(units))
    return ("基金账号,持有份额,分配收益\n" + "".join(rows)).encode()


def measure(holders: int) -> dict[str, object]:
    from accounts.books import selectors as books
    from custody.access.actors import System
    from custody.access.models import User
    from funds import terms
    from funds.intake import services as intake
    from funds.registry import services as registry
    from funds.registry.workflows import FUNDS
    from reporting.dayend import services as dayend
    from reporting.dayend import takeon

    chance, operator = random.Random(1), System.OPERATOR
    units = [int(10 ** chance.uniform(2, 8)) for _ in range(holders)]
    mandate, _ = takeon.take_on(operator, takeon.Application(terms.bundled("guojin-xinying"), "970001", DAY))
    raised, book = yuan(sum(units)), books.book_of(mandate)
    for text in (
        f"确认编号,申请日期,交收日期,业务类型,确认份额,确认金额\nF1,{DAY},{DAY},认购,{raised},{raised}\n",
        f"合同编号,业务类型,交易对手,起息日,到期日,本金,年利率(%),计息基准\nP1,定期存款,银行,{DAY},2024-09-28,{raised},1.9,360\n",
    ):
        intake.load(operator, intake.receive(operator, mandate.organisation, "a.csv", text.encode(), mandate))
    dayend.declare(operator, book, DAY)
    dayend.run(operator, book, DAY)
    user = User.objects.create(username="accountant", organisation=mandate.organisation, roles=["fund_accountant"])
    registry.set_grants(operator, user, [mandate.fund])
    content = allocation(units, int(100 * books.closed_day(book, DAY).state.earnings["A"].income))

    started = time.perf_counter()
    made = FUNDS.take(user, "check_allocation", mandate, {"day": DAY, "file": ("income.csv", content)})
    seconds = round(time.perf_counter() - started, 2)
    assert made.agrees
    assert made.outcome.totals[0].accounts == holders
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
    return {"holders": holders, "file_mb": len(content) >> 20, "seconds": seconds, "peak_mb": peak}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--holders", type=int, default=1_000_000)
    options = parser.parse_args()
    with new_home():
        print(json.dumps(measure(options.holders)))


if __name__ == "__main__":
    main()
