"""A plan against the terms, at each bound and just past it."""

from datetime import date
from decimal import Decimal as D

import pytest

from accounts.books.engine.state import ClassNav
from custody.core.calendars import Calendar
from funds.terms.distributions import Distributions
from reporting.distributions import rules
from reporting.periodic.rules.classes import distributable

OPEN = date(2024, 6, 3), date(2024, 6, 14)


def plan(per_unit, ex_date=date(2024, 6, 5), profit=0, **more):
    return rules.Plan(date(2024, 5, 31), ex_date, ex_date, date(2024, 6, 7), {"A": D(per_unit)}, {"A": profit}, **more)


def failing(per_unit, agreed=None, unrealised=0, worth=1_100_000, is_partial=False, **standing):
    nav = ClassNav(D(worth), D(1_000_000), round(D(worth) / 1_000_000, 3), D(unrealised))
    proposed = plan(per_unit, profit=distributable(nav), is_partial=is_partial)
    record = rules.Standing({"A": nav}, True, **standing)
    checks = rules.check(proposed, Distributions(**agreed or {}), record, Calendar())
    return {check.name: check.verdict for check in checks if check.verdict != rules.KEPT}


@pytest.mark.parametrize(("unrealised", "most"), [(40_000, "0.06"), (0, "0.1"), (-40_000, "0.1")])
def test_no_more_than_the_lower_of_the_undistributed_and_the_realised_profit(unrealised, most):
    assert failing(most, unrealised=unrealised) == {}
    assert failing(D(most) + D("0.00001"), unrealised=unrealised)["distributable"] == "forbidden"


def test_par_is_measured_on_the_published_nav():
    assert failing("0.1004", worth=1_100_400) == {"par": "forbidden"}


def test_a_plan_that_has_not_gone_ex_has_a_claim_on_the_same_profit():
    assert failing("0.05", others=[plan("0.06", date(2024, 5, 31))]) == {}
    assert set(failing("0.05", others=[plan("0.06", date(2024, 6, 3))])) == {"distributable", "par"}


def test_the_count_is_of_the_ex_dates_calendar_year():
    earlier = [plan("0.01", date(2024, month, 5)) for month in (1, 2)] + [plan("0.01", date(2023, 12, 29))]
    assert failing("0.01", {"most_a_year": 3}, others=earlier) == {}
    assert failing("0.01", {"most_a_year": 2}, others=earlier) == {"count": "forbidden"}


def test_the_least_share_holds_at_the_bound():
    assert failing("0.05", {"least_share": 50}) == {}
    assert failing("0.04999", {"least_share": 50}) == {"share": "forbidden"}


def test_the_closed_periods_income_is_owed_so_far_as_it_can_be_distributed():
    def verdicts(per_unit, realised, **more):
        earned = realised and {"A": D(realised)}
        return failing(per_unit, {"least_of_closed_period": 90}, open_period=OPEN, realised=earned, **more)

    assert verdicts("0.072", "0.08") == verdicts("0.06", "0.08", unrealised=40_000) == verdicts("0.01", "-0.02") == {}
    assert verdicts("0.07199", "0.08") == {"closed_period": "forbidden"}
    assert verdicts("0.05", "0.08", is_partial=True) == verdicts("0.05", None) == {"closed_period": "doubt"}
    assert verdicts("0.022", "0.08", others=[plan("0.05", date(2024, 6, 4))]) == {}


def test_the_payment_keeps_to_the_open_period_and_to_its_time():
    assert failing("0.01", {"open_periods_only": True, "paid_within": 5}, open_period=OPEN) == {}
    assert set(failing("0.01", {"open_periods_only": True, "paid_within": 4})) == {"open_period", "paid"}
