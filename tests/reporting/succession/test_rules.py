from datetime import date
from decimal import Decimal

import pytest

from accounts.books.engine.chart import BANK, Key
from accounts.books.engine.state import ClassNav
from custody.core.money import total
from reporting.succession.rules import smallness, votes, waterfall


@pytest.mark.parametrize(
    ("matter", "present", "in_favour", "is_reconvened", "outcome"),
    [
        ("manager", "450", "300", False, "passed"),
        ("manager", "450", "299.99", False, "rejected"),
        ("manager", "449.99", "449.99", False, "inquorate"),
        ("terminate", "300", "200", True, "passed"),
        ("terminate", "299.99", "200", True, "inquorate"),
        ("other", "450", "225", False, "passed"),
        ("other", "450", "224.99", False, "rejected"),
    ],
)
def test_each_threshold_includes_itself(matter, present, in_favour, is_reconvened, outcome):
    counted = (Decimal(900), Decimal(present), Decimal(in_favour))
    assert votes.outcome(matter, *counted, is_reconvened=is_reconvened) == outcome


def test_either_kind_of_smallness_carries_a_run_and_one_good_day_ends_it():
    worth = ["49999999.99", "50000000", "50000000", "49999999.99", "50000000", "1"]
    days = [(date(2024, 3, 4 + n), Decimal(each)) for n, each in enumerate(worth)]
    found = smallness.runs(smallness.sizes(days, {date(2024, 3, 6): 199, date(2024, 3, 7): 200}))
    assert [[size.date.day for size in run] for run in found] == [[4], [6, 7], [9]]


def test_where_the_money_runs_out_the_later_tiers_go_short():
    owed = {waterfall.COSTS_PAYABLE: -60, Key("2221"): -30, Key("2206"): -40, Key("2207"): -10}
    balances = {key: Decimal(amount) for key, amount in {BANK: 100, **owed}.items()}
    tiers = waterfall.tiers(balances, has_units=True)
    assert [(tier.owed, tier.payable) for tier in tiers] == [(60, 60), (30, 30), (50, 10), (0, 0)]
    lines = waterfall.creditors_lines(balances, tiers[2])
    assert (total(line.amount for line in lines), {line.key: line.amount for line in lines}[BANK]) == (0, -10)


def test_classes_share_by_their_net_assets_and_lose_all_their_units():
    classes = {"A": ClassNav(Decimal(200), Decimal(100), None), "C": ClassNav(Decimal(100), Decimal(100), None)}
    assert waterfall.class_shares(Decimal(100), classes) == {"A": Decimal("66.67"), "C": Decimal("33.33")}
    lines = waterfall.holders_lines(Decimal(100), classes, has_units=True)
    assert (total(line.amount for line in lines), total(line.quantity for line in lines)) == (0, -200)
