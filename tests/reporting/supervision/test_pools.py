"""Limits across one manager's funds."""

from tests.reporting.supervision.desk import TRADES, Desk, watched_house


def pooled(desk, on="2024-03-05"):
    (row,) = desk.results(on, item="5")
    return row["status"], row["value"]


def test_they_wait_for_every_fund_leave_out_other_managers_and_follow_a_replay(desk):
    sister = Desk(watched_house("970002", 20_000))
    stranger = Desk(watched_house("970003", 30_000, manager="丙基金"))
    elsewhere = Desk(watched_house("970004", 40_000, custodian="丁银行"))
    for each in (desk, stranger, elsewhere):
        each.house.close("2024-03-05")
    assert (pooled(desk), pooled(stranger), pooled(elsewhere)) == (("no_data", None), ("ok", 3), ("ok", 4))
    assert "all of the manager's funds" in desk.results(item="5")[0]["note"]

    sister.house.close("2024-03-04")
    assert (pooled(desk, "2024-03-04"), pooled(desk)) == (("breach", 11.5), ("no_data", None))
    sister.house.close("2024-03-05")
    assert pooled(desk) == pooled(sister) == ("breach", 11.5)
    assert [[(c.opened.day, c.kind) for c in each.cases(item="5")] for each in (desk, sister)] == [[(4, "active")]] * 2

    sister.correct(TRADES + "T1,2024-03-04,2024-03-05,608801.SH,买入,5000,10.00,,")
    assert pooled(desk) == pooled(sister) == ("warning", 10)
    assert desk.cases(item="5") == sister.cases(item="5") == []


def test_a_fund_that_is_taken_on_later_joins_the_days_already_checked(desk):
    desk.house.close("2024-03-05")
    assert pooled(desk) == ("warning", 9.5)
    sister = Desk(watched_house("970002", 20_000))
    assert pooled(desk) == ("no_data", None)
    sister.house.close("2024-03-05")
    assert pooled(desk) == ("breach", 11.5)
