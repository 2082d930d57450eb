import json
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from custody.formats.detect import read_file
from tests.custody.formats.samples import CONTAINERS, as_csv, changed, grid

OWN, FUND = "9900970001", "测试一号基金"
#: The day, the amount, the balance, and the other party with its account.
LINES = [
    ("2024-03-04", "1500.50", "11500.50", "甲证券", "7700000001"),
    ("2024-03-04", "-200.00", "11300.50", "乙基金", "7700000002"),
    ("2024-03-04", "-200.00", "11100.50", "乙基金", "7700000002"),
    ("2024-03-06", "-11100.50", "0.00", "丙银行", "7700000003"),
    ("2024-03-07", "0.01", "0.01", "丁公司", "7700000004"),
]
#: Each bank's headings, and after a colon what stands below each.
LAYOUTS = [
    "账号:own 账户名称:fund 交易时间:stamp 借方发生额（支取）:out0 贷方发生额（收入）:in0 "
    "余额:balance 币种:yuan 对方户名:name "
    "对方账号:number 对方开户机构:bank 记账日期:compact 摘要:memo 备注:none 账户明细编号-交易流水号:serial",
    "交易时间:stamp 收入金额:in 支出金额:out 账户余额:balance 交易行名:bank 对方省市:bank "
    "对方账号:number 对方户名:name 交易用途:memo",
    "交易日期:compact 交易时间:time 申请日期:compact 凭证号:serial 借方金额:out 贷方金额:in "
    "余额:balance 对方账号:number "
    "对方户名:name 对方行名:bank 记录状态:bank 摘要:memo",
    "交易时间:stamp 交易流水号:serial 借方发生额:out0 贷方发生额:in0 账户余额:balance "
    "客户附言:memo 对方账号:number 对方账号名称:name",
    "交易时间:day 账号:own 收入:in 支出:out 账户余额:balance 对方户名:name 对方账号:number "
    "对方账号开户行:bank 用途:memo",
    "序号:count 交易日期:day 支出金额:out 存入金额:in 余额:balance 对方账号:number 对方名称:name 交易描述:memo",
    "记账日:compact 借/贷:side 发生额（元）:size 账面余额（元）:balance 可用余额:none "
    "对手方名称:name 对手方账号:number 附言:memo",
    "会计日期:day 收支方向:way 交易金额:size 交易后余额:balance 收(付)方名称:name 收(付)方账号:number 摘要:memo",
    "入账日期:day 借贷标志:dc 金额:size 联机余额:balance 对方单位:name 对方帐号:number 摘要说明:memo",
    "日期:day 收/支金额:signed 本次余额:balance 交易对手:name 交易对手账号:number 备注:memo",
    "交易日:day 付款人名称:payer 付款人账号:payer_number 收款人名称:payee "
    "收款人账号:payee_number 交易金额:size 余额:balance 用途:memo",
    "账务日期:day 转出金额:negative 转入金额:in 当前余额:balance 对方账户名称:name 对方账户:number 交易摘要:memo",
    "交易日期:day 借贷方向:code 交易金额:size 余额:balance 对方户名:name 对方账号:number 摘要:memo",
    "交易日期:day 借:out 贷:in 结余:balance 对方账号:number 对方公司:name 摘要:memo",
    "发生日期:day 付款金额:out 收款金额:in 实时余额:balance 对方客户名称:name 对方客户账号:number 事由:memo",
    "交易日期:day 收付标志:paid 发生金额:size 帐户余额:balance 对方行:bank 对方户名:name 对方帐号:number 摘要:memo",
    "Date:day Description:memo Debit:out Credit:in Balance:balance Counterparty:name Counterparty_Account:number",
    "交易日期[Transaction_Date]:compact 交易金额[Trade_Amount]:signed 交易后余额[After-transaction_balance]:balance "
    "对方户名[Counterparty]:name 对方账号[Account]:number 摘要[Reference]:memo",
]


def cells(count, day, amount, balance, name, number):
    size, is_out = amount.lstrip("-"), amount.startswith("-")
    payer, payee = [(FUND, OWN), (name, number)][:: 1 if is_out else -1]
    either = {
        "out": (size, ""),
        "negative": (amount, ""),
        "in": ("", size),
        "out0": (size, "0.00"),
        "in0": ("0.00", size),
        "side": "借贷",
        "way": ("支出", "收入"),
        "paid": "付收",
        "dc": "DC",
        "code": "12",
    }
    return {name: pair[not is_out] for name, pair in either.items()} | {
        "day": day,
        "compact": day.replace("-", ""),
        "stamp": f"{day} 10:0{count}:00",
        "time": f"100{count}00",
        "signed": amount,
        "size": size,
        "balance": balance,
        "name": name,
        "number": number,
        "payer": payer[0],
        "payer_number": payer[1],
        "payee": payee[0],
        "payee_number": payee[1],
        "count": str(count + 1),
        "serial": f"S{count}",
        "memo": "划款",
        "bank": "某支行",
        "own": OWN,
        "fund": FUND,
        "yuan": "人民币元",
        "none": "",
    }


def statement(layout, lines=LINES):
    headings, names = zip(*(column.split(":") for column in layout.split()), strict=True)
    rows = [[cells(count, *line)[name] for name in names] for count, line in enumerate(lines)]
    return [heading.replace("_", " ") for heading in headings], rows


def read(table):
    assert [str(problem) for problem in table.problems] == []
    names = ("date", "amount", "balance", "counterparty", "counterparty_account")
    return [tuple(str(record.values[name]) for name in names) for record in table.in_time_order]


def faults(text):
    return [(problem.row, str(problem.message)) for problem in read_file(as_csv(grid(text))).problems]


def test_the_reference_statements_give_their_expected_rows(shared):
    folder = shared / "formats/bank-statements"
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        table = read_file((folder / name).read_bytes())
        assert (table.kind, table.problems) == ("bank_statement", [])
        assert [{key: str(record.values[key]) for key in expected[0]} for record in table.records] == expected


@pytest.mark.parametrize("order", [1, -1], ids=["oldest first", "newest first"])
@pytest.mark.parametrize("layout", LAYOUTS, ids=range(len(LAYOUTS)))
def test_banks_differ_in_their_words_and_not_in_their_meaning(layout, order):
    headings, rows = statement(layout)
    assert read(read_file(as_csv([["某银行对账单"], [f"账号：{OWN}"], headings, *rows[::order]]))) == LINES


@pytest.mark.parametrize("save", CONTAINERS)
def test_a_statement_reads_the_same_in_every_container(save):
    headings, rows = statement(LAYOUTS[0])
    assert read(read_file(save([headings, *rows]))) == LINES


@given(
    st.lists(st.integers(-(10**9), 10**9).filter(bool), min_size=2, max_size=8),
    st.sampled_from([LAYOUTS[0], LAYOUTS[6], LAYOUTS[9]]),
)
def test_any_run_of_amounts_is_read_back(hundredths, layout):
    lines, balance = [], Decimal("90000000.00")
    for amount in (Decimal(each).scaleb(-2) for each in hundredths):
        balance += amount
        lines.append(("2024-03-04", str(amount), str(balance), "甲证券", "7700000001"))
    headings, rows = statement(layout, lines)
    assert read(read_file(as_csv([headings, *rows]))) == lines


PAGED = """
    某银行账户明细
    账号：9900970001|户名：测试一号基金|起止日期：2024-03-01 至 2024-03-08
    交易日期|摘要|发生额||余额
    ||借方|贷方|
    |期初余额|||1,000.00
    2024-03-04|申购款||500.00|1,500.00
    2024-03-05|赎回款|200.00||1,300.00
    本页合计||200.00|500.00|
    交易日期|摘要|发生额||余额
    ||借方|贷方|
    2024-03-06|管理费|50.00||1,250.00
    |期末余额|||1,250.00
    总笔数：3
    打印时间：2024-03-09 09:00:00
"""


def test_titles_totals_and_a_header_in_two_rows_are_told_from_the_lines():
    table = read_file(as_csv(grid(PAGED)))
    assert [line[1] for line in read(table)] == ["500.00", "-200.00", "-50.00"]
    assert (table.account, str(table.notes.first), str(table.notes.last)) == (OWN, "2024-03-01", "2024-03-08")


@pytest.mark.parametrize(
    ("old", "new", "row", "cause"),
    [
        ("200.00||1,300.00", "20.00||1,300.00", 7, "1,500.00 and -20.00 make 1,480.00, but the balance is 1,300.00"),
        ("    2024-03-05|赎回款|200.00||1,300.00\n", "", 10, "The balances do not chain"),
        ("    2024-03-04|申购款||500.00|1,500.00\n", "", 6, "The balances do not chain"),
        ("    2024-03-06|管理费|50.00||1,250.00\n", "", 7, "promises 3 records, and the file has 2"),
        ("期末余额|||1,250.00", "期末余额|||1,200.00", 11, "lines are missing"),
        ("2024-03-05|", "2024-13-05|", 7, "is not a date"),
        ("赎回款|200.00", "赎回款|二百", 7, "is not a number"),
    ],
)
def test_a_statement_that_does_not_add_up_names_its_row(old, new, row, cause):
    ((found, message),) = faults(changed(PAGED, old, new))
    assert (found, cause in message) == (row, True), message


def test_amounts_with_no_direction_need_the_opening_balance():
    headings, rows = statement("交易日期:day 交易金额:size 余额:balance 对方户名:name 对方账号:number")
    assert read(read_file(as_csv([["期初余额：10,000.00"], headings, *rows]))) == LINES
    assert "Nothing shows whether" in str(read_file(as_csv([headings, *rows])).problems[0])


def test_text_that_is_cut_within_a_row_is_refused():
    headings, rows = statement(LAYOUTS[1])
    assert "cut short" in str(read_file(as_csv([headings, *rows])[:-40]).problems[0])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("交易日期|借方|贷方|对方户名\n2024-03-04|1||甲", "The column is missing"),
        ("交易日期|发生额|余额|币种\n2024-03-04|1|1|美元", "Only an account in yuan"),
        ("账号|交易日期|发生额|余额\n11111111|2024-03-04|1|1\n22222222|2024-03-04|1|2", "several accounts"),
        ("交易日期|借贷标志|发生额|余额\n2024-03-04|1|5|100", "Nothing shows whether"),
    ],
)
def test_what_cannot_be_reconciled_is_refused(text, cause):
    assert cause in faults(text)[0][1]
