"""What each page's chart draws, against the page's own records."""

from decimal import Decimal as D

import time_machine

from accounts.valuation import selectors as valuation
from reporting.demo import registers
from reporting.supervision.rules.results import Heading, Row
from tests.accounts.payments.desk import CASH, MONDAY, Desk, moment
from tests.world import day, signed_in


def context(user, address):
    return signed_in(user).get(address).context


def test_the_overview_draws_the_navs_and_divides_all_assets(running):
    navs, allocation = context(running.maker, running.mandate.url("fund"))["charts"]
    state = running.state("2024-03-08")
    assert [each["last"] for each in navs["summaries"]] == [nav.unit_nav for nav in state.classes.values()]
    amounts = {str(bar.label): bar.detail for bar, *_ in allocation["bars"]}
    assert (amounts["Stocks at fair value"], amounts["Bank deposits"]) == (D("5250000"), CASH)
    assert sum(amounts.values()) == sum(n for key, n in state.balances.items() if key.account[0] == "1")


def test_a_manager_is_drawn_only_the_days_that_it_has_sent_and_its_deviation(running):
    running.send_table("2024-03-05")
    wrong = running.send_table("2024-03-06", "price")
    assert context(running.sender, running.mandate.url("fund"))["charts"][0]["span"][1] == day("2024-03-06")
    chart = context(running.sender, running.mandate.url("reviews"))["chart"]
    worst = max(pair.deviation for pair in valuation.side_by_side(wrong.comparison).classes)
    assert [(each["day"], each["change"].amount) for each in chart["columns"]] == [(wrong.date, round(worst, 4))]
    assert [label for _, label in chart["rules"]][2:] == ["Report at +0.25%", "Announce at +0.5%"]


def test_headroom_is_a_share_of_the_nearer_bound():
    def room(least, most, value):
        heading = Heading("k", "", None, "", "", "", "ratio", "net_assets", least, most, D(10), False)
        return heading.room(Row("ok", numerator=value, denominator=D(100)))

    cases = [(None, D(10), D(8)), (None, D(10), D(11)), (D(80), None, D(84)), (D(60), D(95), D(63)), (None, D(0), D(0))]
    assert [room(*each) for each in cases] == [20, -10, 5, 5, None]


def test_the_forecast_falls_on_the_day_of_an_instruction(running):
    with time_machine.travel(moment(MONDAY)):
        desk = Desk(running)
        desk.send("300000", pay_on="2024-03-13")
        chart = context(desk.clerk, running.mandate.url("settlement"))["chart"]
    assert [(each["day"], each["change"].amount) for each in chart["columns"]] == [(day("2024-03-13"), -30)]
    assert (chart["summaries"][0]["first"], chart["summaries"][0]["last"]) == (D("198.11"), D("168.11"))


def test_a_register_is_drawn_by_rank_with_its_large_holders_marked(running):
    archivist = running.staff("archivist")
    snapshot = registers.send(running.mandate, archivist, day("2024-03-08"))
    bars = [bar for bar, *_ in context(archivist, snapshot.get_absolute_url())["chart"]["bars"]]
    assert (len(bars), sum(bar.detail for bar in bars)) == (11, 10_000_000)
    assert [bool(bar.flag) for bar in bars] == [True] + [False] * 10
