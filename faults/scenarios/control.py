"""The comparison must be able to fail."""

import shutil

from faults import Differs, Failure, expect, workload
from faults.lab import CLOSED, FINAL, Lab

_REACHED = {"trades", "entries", "lines", "snapshots", "NAVs", "reviews", "comparisons", "breaks", "limits"}


def control(lab: Lab) -> str:
    """One trade is booked twice, under another number: books that `verify` has no quarrel with, and that are wrong."""
    altered = shutil.copytree(lab.late, lab.folder / "altered")
    trades = altered / f"trades-{workload.FUNDS[0].code}.csv"
    row = trades.read_text(encoding="utf-8").splitlines()[-1]
    with trades.open("a", encoding="utf-8") as file:
        file.write(row.replace("T00999", "T01000") + "\n")
    with lab.at(CLOSED):
        lab.load(altered).ends()
        lab.close(workload.LAST).ends()
        try:
            lab.check(FINAL)
        except Differs as found:
            differing = set(found.parts)
        else:
            raise Failure("books with a doubled trade pass the check")
    expect(differing >= _REACHED, f"a doubled trade does not show in {sorted(_REACHED - differing)}")
    return f"a doubled trade shows in {', '.join(sorted(differing))}"
