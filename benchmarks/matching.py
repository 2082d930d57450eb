"""Times the matching of a bank statement's lines with the books' items, at one size and at ten times that.

    python -m benchmarks.matching [LINES]

It times the matcher alone, with no database. Of the lines, 50% bear a reference, 25% match by amount and date, 10% come
a few days late, 5% net three items, 5% have an equal rival and must be left alone, and 5% are not in the books. Every
outcome is checked against how its line was made.
"""

import json
import random
import sys
import time
from collections import Counter
from datetime import date
from decimal import Decimal

from accounts.reconciliation.rules.matching import THEIRS, Item, match
from custody.core.dates import DAY

#: How each of twenty lines should end.
FATES = ["reference"] * 10 + ["amount"] * 5 + ["near"] * 2 + ["many", "contested", "left"]
DAYS = [date(2024, 1, 1) + number * DAY for number in range(250)]


def invent(lines: int) -> tuple[list[Item], list[Item]]:
    """Amounts under a reference repeat all the time. The others are each a line's own."""
    chance, ours, theirs = random.Random(lines), [], []
    for number in range(lines):
        fate, day, key = FATES[number % len(FATES)], chance.choice(DAYS), str(number)
        amount, names = Decimal(-10_001 - 1000 * number).scaleb(-2), ()
        if fate == "reference":
            amount, names = Decimal(chance.randrange(1, 100) * 10_000), (f"ZL{number:08}",)
        parts = {"many": [amount - 3, Decimal("1.25"), Decimal("1.75")], "contested": [amount] * 2, "left": []}
        for place, part in enumerate(parts.get(fate, [amount])):
            ours.append(Item(f"{key}.{place}", day, part, names, group=key * (fate == "many"), late=5))
        theirs.append(Item(key, day + 2 * DAY * (fate == "near"), amount, (*names, "划款")))
    chance.shuffle(theirs)
    return ours, theirs


def seconds(lines: int) -> float:
    ours, theirs = invent(lines)
    started = time.perf_counter()
    outcome = match(ours, theirs)
    taken = time.perf_counter() - started
    ends = {item.key: "contested" if item.key in outcome.contested[THEIRS] else "left" for item in outcome.left[THEIRS]}
    for pairing in outcome.pairings:
        (line,) = pairing.theirs
        ends[line.key] = pairing.rule if all(i.key.startswith(f"{line.key}.") for i in pairing.ours) else "mismatched"
    if wrong := Counter(end for n in range(lines) if (end := ends.get(str(n))) != FATES[n % len(FATES)]):
        sys.exit(f"Lines ended wrongly: {dict(wrong)}")
    return taken


if __name__ == "__main__":
    lines = int(sys.argv[1]) if len(sys.argv) > 1 else 100_000
    small, large = seconds(lines), seconds(10 * lines)
    figures = {"match_seconds": small, "match_tenfold_seconds": large, "match_growth": large / small}
    print(json.dumps({"lines": lines} | {name: round(value, 2) for name, value in figures.items()}))
