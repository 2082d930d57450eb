"""A fund that has grown too small: 《公开募集证券投资基金运作管理办法》, articles 12 and 41."""

from bisect import bisect_right
from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

CLAUSE, SPONSORED_CLAUSE = "《运作管理办法》第四十一条", "《运作管理办法》第十二条"
FEWEST_HOLDERS, LEAST_NET_ASSETS = 200, 50_000_000
DISCLOSE_AFTER, REPORT_AFTER = 20, 60
SPONSORED_MONTHS, LEAST_SPONSORED_ASSETS = 36, 200_000_000


class Size(NamedTuple):
    date: date
    net_assets: Decimal
    #: In the latest register by then. None before the first.
    holders: int | None

    @property
    def is_small(self) -> bool:
        return self.net_assets < LEAST_NET_ASSETS or (self.holders is not None and self.holders < FEWEST_HOLDERS)


def sizes(working_days: Iterable[tuple[date, Decimal]], registers: Mapping[date, int]) -> list[Size]:
    """A register's count stands until the next one."""
    dates = sorted(registers)
    counts = [None, *(registers[day] for day in dates)]
    return [Size(day, worth, counts[bisect_right(dates, day)]) for day, worth in working_days]


def runs(found: Iterable[Size]) -> list[list[Size]]:
    """Unbroken stretches of days that are small in either way."""
    return [list(run) for is_small, run in groupby(found, lambda size: size.is_small) if is_small]
