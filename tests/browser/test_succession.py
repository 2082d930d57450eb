"""A holders' meeting, a change of manager and the start of a liquidation, in the portal alone."""

import pytest
import time_machine

from custody.access.models import Organisation
from tests.browser.pairs import Pair
from tests.reporting.succession.parties import Parties
from tests.reporting.succession.test_liquidation import GROUP, SALES

pytestmark = pytest.mark.slow

PAPER = ("文件.txt", "文件")


def open_latest(pair, kind):
    pair.tab("events")
    pair.page.locator(f"main a[href^='/{kind}/']").first.click()


@time_machine.travel("2024-03-11 09:00+08:00")
def test_an_interim_manager_agrees_the_assets_and_takes_over(visit, running):
    officers = Pair(visit, running.custodian, "account_officer", running.fund)
    successor = Pair(visit, Organisation.objects.create(side="manager", name="继任基金"), "signer")
    officers.tab("events")
    officers.both("begin-change", side="manager", reason="disqualified", day="2024-03-04", file=PAPER)
    open_latest(officers, "changes")
    officers.both("appoint-interim", name="继任基金", day="2024-03-05", file=PAPER)
    officers.both("fix-date", day="2024-03-11")
    officers.both("state")
    successor.page.goto("/notices/")
    successor.maker.follow("待核对")
    successor.both("agree", **{name: str(n) for name, n in Parties(running).totals("2024-03-08").items()})
    officers.page.reload()
    officers.maker.shoot("succession-1-agreed")
    officers.both("hand-over", file=PAPER)
    officers.tab("events")
    officers.maker.sees("继任基金")
    officers.maker.shoot("succession-2-events")


@time_machine.travel("2024-04-09 09:00+08:00")
def test_the_holders_vote_and_a_liquidation_reaches_its_order_of_payment(visit, running):
    running.load(SALES)
    running.close("2024-04-08")
    officers = Pair(visit, running.custodian, "account_officer", running.fund)
    officers.tab("events")
    dates = {"day": "2024-03-05", "record_date": "2024-03-08", "held_on": "2024-04-08"}
    officers.both("call-meeting", matter="terminate", motion="终止基金合同", convener="custodian", file=PAPER, **dates)
    open_latest(officers, "meetings")
    officers.both("count", present="6000000", in_favour="4000000", file=PAPER)
    officers.maker.sees("已通过")
    officers.maker.shoot("succession-3-meeting")
    officers.tab("events")
    officers.both("terminate", reason="resolution", day="2024-04-08", file=PAPER)
    open_latest(officers, "liquidations")
    officers.both("form-group", day="2024-04-09", **GROUP)
    officers.both("realise", costs="5000")
    officers.maker.sees("清偿顺序")
    officers.maker.shoot("succession-4-liquidation")
