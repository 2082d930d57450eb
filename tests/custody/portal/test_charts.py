"""A chart's geometry, read back through its own axis, against the data."""

import re
from datetime import date, timedelta
from decimal import Decimal as D

import pytest
from django.template.loader import render_to_string
from hypothesis import given
from hypothesis import strategies as st

from custody.portal.charts import Bar, Rule, bar_chart, line_chart

FIRST = date(2024, 1, 1)


def points(*values, days=None):
    return [(FIRST + timedelta(n), D(value)) for n, value in zip(days or range(len(values)), values, strict=True)]


def reading(chart, y):
    """What someone would read off the labelled levels."""
    (bottom, low), *_, (top, high) = ((float(y), float(value)) for y, value in chart["levels"])
    return low + (bottom - float(y)) * (high - low) / (bottom - top)


def corners(chart):
    return [tuple(map(float, pair.split(","))) for pair in chart["lines"][0][1].split()]


@given(st.lists(st.decimals(-(10**9), 10**9, places=4), min_size=2, max_size=8))
def test_each_point_reads_as_its_value_and_lies_within_the_axes(values):
    chart = line_chart({"A": points(*values)})
    levels = [value for _, value in chart["levels"]]
    assert 2 <= len(levels) <= 9
    assert levels[0] <= min(values) <= max(values) <= levels[-1]
    read = [reading(chart, y) for _, y in corners(chart)]
    assert read == pytest.approx(list(map(float, values)), rel=1e-12, abs=float(levels[-1] - levels[0]) / 1000)


def test_days_are_spaced_by_the_calendar_and_a_balance_stands_until_it_moves():
    chart = line_chart({"A": points(5, 9, 2, days=[0, 1, 4])}, stepped=True)
    (left, _), *_, (right, _) = corners(chart)
    drawn = [(round(4 * (x - left) / (right - left), 2), round(reading(chart, y), 1)) for x, y in corners(chart)]
    assert drawn == [(0, 5), (1, 5), (1, 9), (4, 9), (4, 2)]


def test_columns_rise_in_red_and_fall_in_green_from_zero_and_carry_their_signs():
    chart = line_chart({}, changes=("Net", points("0.30", "0", "-0.10")), rules=[Rule(D("0.5"), "limit")])
    ends = [(reading(chart, c["y"]), reading(chart, float(c["y"]) + float(c["height"]))) for c in chart["columns"]]
    assert ends == [pytest.approx((0.3, 0), abs=0.001), pytest.approx((0, -0.1), abs=0.001)]
    assert reading(chart, chart["rules"][0][0]) == pytest.approx(0.5, abs=0.001)
    page = render_to_string("portal/chart.html", {"chart": chart})
    assert re.findall(r'class="column (\w+)".*?<title>(.*?)<', page) == [
        ("up", "2024-01-01 +0.30"),
        ("down", "2024-01-03 -0.10"),
    ]
    assert '2024-01-03 <span class="down">-0.10' in page.partition("</svg>")[2]
    assert "style=" not in page


def test_a_line_is_told_in_words():
    page = render_to_string("portal/chart.html", {"chart": line_chart({"A": points("1.02", "0.99", "1.05", "1.01")})})
    assert '1.02 → 1.01 (<span class="down">-0.01</span>) · Lowest 0.99 · Highest 1.05' in page


def test_bars_start_from_one_zero_on_one_scale():
    chart = bar_chart("T", "abc", [Bar("over", D(-20)), Bar("in", D(60))], Rule(D(80), "mark"))
    assert [(x, width) for _, x, width in chart["bars"]] == [("0.00%", "20.00%"), ("20.00%", "60.00%")]
    assert (chart["zero"], chart["rule"][0]) == ("20.00%", "100.00%")


def test_nothing_is_drawn_of_too_little_and_zeros_can_be_drawn():
    assert [line_chart({"A": points(1)}), line_chart({"A": []}), bar_chart("T", "abc", [])] == [None] * 3
    assert bar_chart("T", "abc", [Bar("none", D(0))])["bars"][0][2] == "0.00%"
    assert line_chart({}, changes=("Net", points(0, 0)))["level_days"] == 2
