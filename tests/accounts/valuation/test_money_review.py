"""Reviewing a money fund's table, which publishes income and yield in place of a unit NAV."""

from decimal import Decimal as D

import pytest

from accounts.books.engine.chart import BANK
from accounts.valuation.rules.comparison import compare
from accounts.valuation.rules.statement import Balance, ClassFigures, Statement
from funds.terms import bundled

TERMS = bundled("guojin-xinying")


def table(worth="1000000", per_10k="0.5000", weekly="1.84", deviation="0.0123"):
    figures = ClassFigures(D(worth), D(worth), D("1.0000"), per_10k and D(per_10k), weekly and D(weekly))
    return Statement([], [Balance(BANK, D(worth))], {"A": figures}, D(worth), D(deviation))


@pytest.mark.parametrize(
    ("theirs", "verdict", "cause"),
    [
        (table(weekly="1.843", deviation="0.01"), "agreed", None),
        (table(per_10k="0.5001"), "error", "income_per_10k"),
        (table(weekly="1.85"), "error", "yield_7d"),
        (table(per_10k=None), "differs", "income_per_10k"),
        (table(deviation="0.0523"), "differs", "deviation"),
        (table("1002499"), "differs", "cash"),
        (table("1002500"), "error_report", "cash"),
        (table("995000"), "error_announce", "cash"),
    ],
)
def test_the_verdict_follows_the_published_figures_and_the_net_assets(theirs, verdict, cause):
    result = compare(table(), theirs, TERMS)
    assert (result.verdict, result.breaks[0].cause if result.breaks else None) == (verdict, cause)
