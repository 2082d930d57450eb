"""Reading and checking the registrar's allocation of income."""

from decimal import Decimal as D

import pytest

from accounts.books.engine.state import Earning
from accounts.money.rules.allocation import Wrong, check
from custody.core.messages import Refusal
from custody.formats.allocations import read_allocation
from custody.formats.workbooks import write_workbook

HEADER = "基金账号,持有份额,分配收益\n"


def checked(content, income="1.00", **classes):
    earnings = {name: Earning(D(income), D(units), [D(0)], None) for name, units in (classes or {"A": 300}).items()}
    return check(read_allocation(content.encode() if isinstance(content, str) else content), earnings)


def thirds(*incomes):
    return HEADER + "".join(f"{number},100.00,{income}\n" for number, income in enumerate(incomes, 1))


@pytest.mark.parametrize("incomes", [("0.34", "0.33", "0.33"), ("0.33", "0.33", "0.34")])
def test_the_remainder_may_go_to_anyone(incomes):
    assert checked(thirds(*incomes)).agrees


def test_a_loss_is_cut_towards_zero():
    assert checked(thirds("-0.34", "-0.33", "-0.33"), "-1.00").agrees
    assert checked(thirds("-0.35", "-0.33", "-0.32"), "-1.00").wrong == [Wrong(2, 100, D("-0.35"), D("-0.33"))]


def test_a_total_that_is_one_fen_short_does_not_agree():
    outcome = checked(thirds("0.33", "0.33", "0.33"))
    assert (outcome.agrees, outcome.wrong_count, outcome.totals[0].income) == (False, 0, D("0.99"))


def test_a_right_total_does_not_hide_a_wrong_holder():
    outcome = checked(thirds("0.36", "0.33", "0.31"))
    assert (outcome.agrees, [each.row for each in outcome.wrong]) == (False, [2, 4])


def test_a_missing_holder_shows_in_the_units():
    assert checked(thirds("0.33", "0.33")).totals[0][1:4] == (2, 200, 300)


def test_each_class_is_checked_by_itself_and_an_account_may_hold_both():
    assert checked("基金账号,份额类别,持有份额,分配收益\n1,A类,100.00,1.00\n1,B,5.00,1.00\n", A=100, B=5).agrees


@pytest.mark.parametrize(
    "content",
    [
        '收益分配明细\r\n持有人名称,基金账户,份额余额（份）,当日收益\r\n甲,01,"1,000",0.5\r\n\r\n乙,02,1000.0,.50\r\n合计,,2000,1\r\n'.encode(
            "gbk"
        ),
        "基金账号\t持有份额(万份)\t分配收益\n1\t0.10\t0.50\n2\t0.10\t0.50".encode("utf-16"),
        write_workbook(
            ["基金账号", "持有份额", "分配收益"], [["1", D(1000), D("0.5")], [2, D(1000), D("0.5")]], ["明细"]
        ),
    ],
    ids=["gbk", "utf-16", "excel"],
)
def test_files_as_registrars_write_them_are_read(content):
    assert checked(content, A=2000).agrees


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (HEADER, "empty below its header"),
        ("甲,乙\n1,2\n", "No header"),
        ("持有份额,分配收益\n1,2\n", "column is missing"),
        ("基金账号,证件号码,持有份额,分配收益\n1,1,1,1\n", "Leave out ID numbers"),
        (HEADER + "1,100.00,0.333\n", "more than 2 decimals"),
        (HEADER + "1,-100.00,0.33\n", "must not be negative"),
        (HEADER + "1,1,000.00,0.33\n", "more cells"),
        (HEADER + "1,100.00,0.33\n2,100.00", "cell is empty"),
        (HEADER + '1,100.00,0.33\n"2,100.00,0.33\n', "quotation mark|cell is empty"),
        (HEADER + "1,100.00,0.33\n1,100.00,0.33\n", "appears twice"),
        ("基金账号,份额类别,持有份额,分配收益\n1,C,100.00,1.00\n", "class “C” is unknown"),
    ],
)
def test_a_file_that_cannot_be_checked_is_refused_with_its_cause(content, cause):
    with pytest.raises(Refusal, match=cause):
        checked(content)
