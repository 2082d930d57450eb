"""Charts, drawn as SVG on the server so that pages need no script. `portal/chart.html` shows either kind.

Each says in words what it shows. Red is up and green is down, and never without a sign or a side of the axis.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

from custody.core.money import ZERO
from custody.portal.values import Badge, Change

_LEFT, _RIGHT, _TOP, _BOTTOM = 64, 880, 12, 216
_STEPS = 4
_WIDEST_COLUMN = 24

Points = Sequence[tuple[date, Decimal]]
Chart = dict[str, Any]


class Rule(NamedTuple):
    """A threshold."""

    value: Decimal
    label: object


class Bar(NamedTuple):
    label: object
    #: In percent.
    value: Decimal
    detail: object = None
    link: str | None = None
    #: What is amiss with it. Such a bar is drawn in the badge's tone.
    flag: Badge | None = None


def _levels(values: Sequence[Decimal]) -> list[Decimal]:
    """Round figures that enclose the values, no finer than their own last digit. Zero may be the first or last."""
    digit = Decimal(1).scaleb(min(int(value.as_tuple().exponent) for value in values))
    low, high = min(values) and min(values) - digit, max(values) + digit * (max(values) != 0 or min(values) == 0)
    least = max((high - low) / (_STEPS + 2), digit)
    step = next(each for n in (1, 2, 5, 10) if (each := Decimal(n).scaleb(least.adjusted())) >= least)
    return [n * step for n in range(math.floor(low / step), math.ceil(high / step) + 1)]


def _summary(name: object, points: Points) -> dict[str, object]:
    values = [value for _, value in points]
    ends = {"first": values[0], "last": values[-1], "change": Change(values[-1] - values[0])}
    return {"name": name, "low": min(values), "high": max(values), **ends}


def line_chart(
    series: Mapping[str, Points],
    *,
    title: object = "",
    changes: tuple[object, Points] = ("", ()),
    rules: Iterable[Rule] = (),
    stepped: bool = False,
) -> Chart | None:
    """Figures over time, on one scale. None with fewer than two days.

    `changes` stand as columns from zero. A `stepped` line keeps each value until the next, as a balance does.
    """
    series, rules, (named, moves) = {name: own for name, own in series.items() if own}, sorted(rules), changes
    everything = [point for points in (*series.values(), moves) for point in points]
    days = sorted({day for day, _ in everything})
    if len(days) < 2:
        return None
    levels = _levels([*(value for _, value in everything), *(rule.value for rule in rules), *[ZERO] * bool(moves)])
    span, inset = (days[-1] - days[0]).days, _WIDEST_COLUMN / 2 * bool(moves)
    a_day, lowest = (_RIGHT - _LEFT - 2 * inset) / span, float(levels[0])
    a_unit = (_BOTTOM - _TOP) / float(levels[-1] - levels[0])
    width = max(min(0.7 * a_day, _WIDEST_COLUMN), 1)

    def x(day: date) -> float:
        return _LEFT + inset + a_day * (day - days[0]).days

    def y(value: Decimal) -> float:
        return _BOTTOM - a_unit * (float(value) - lowest)

    def line(points: Points) -> str:
        if stepped:
            points = [points[0], *(p for (_, held), (day, new) in pairwise(points) for p in ((day, held), (day, new)))]
        return " ".join(f"{x(day):.1f},{y(value):.1f}" for day, value in points)

    def column(day: date, value: Decimal) -> dict[str, object]:
        height = max(abs(y(value) - y(ZERO)), 1.5)
        box = {"x": x(day) - width / 2, "y": y(ZERO) - height * (value > 0), "width": width, "height": height}
        return {name: f"{n:.1f}" for name, n in box.items()} | {"day": day, "change": Change(value)}

    ticks = sorted({days[0] + (days[-1] - days[0]) * n // _STEPS for n in range(_STEPS + 1)})
    return {
        "title": title,
        "span": (days[0], days[-1]),
        "lines": [(name, line(points)) for name, points in series.items()],
        "summaries": [_summary(name, points) for name, points in series.items()],
        "columns_name": named,
        "columns": [column(day, value) for day, value in moves if value],
        "level_days": sum(not value for _, value in moves),
        "rules": [(f"{y(rule.value):.1f}", rule.label) for rule in rules],
        "levels": [(f"{y(level):.1f}", level) for level in levels],
        "days": [(f"{x(day):.1f}", day) for day in ticks],
    }


def bar_chart(title: object, headings: Sequence[object], bars: Sequence[Bar], rule: Rule | None = None) -> Chart | None:
    """Percentages side by side: a table of label, value and detail, with a bar in each row. None with no bars."""
    if not bars:
        return None
    values = [ZERO, *(bar.value for bar in bars), *([rule.value] if rule else ())]
    low, span = min(values), max(values) - min(values) or 1

    def along(length: Decimal) -> str:
        """In percent of the width, so that it fits any screen."""
        return f"{100 * length / span:.2f}%"

    return {
        "title": title,
        "headings": headings,
        "bars": [(bar, along(min(bar.value, ZERO) - low), along(abs(bar.value))) for bar in bars],
        "zero": along(-low),
        "rule": rule and (along(rule.value - low), rule.label),
    }
