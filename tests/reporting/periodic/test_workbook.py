"""Reading the manager's workbook, however it was saved, and refusing it by name."""

import csv
import io
from datetime import date
from decimal import Decimal

import pytest

from custody.core.messages import Refusal
from custody.formats.sheets import read_sheets
from custody.formats.workbooks import Tab, write_tabs
from reporting.periodic.rules import checks, workbook
from reporting.periodic.rules.layout import Layout, Place
from reporting.periodic.rules.periods import Span


def layout(period="2024Q3"):
    return Layout(Span.parse(period), date(2021, 3, 1), ["A", "C"], 4)


def figures(shape):
    held = [Place("holdings", "600036.SH", column) for column in ("quantity", "value", "percent")]
    places = [place for table in shape.tables for place in (table.places or held)]
    return {place: Decimal(number - 20) for number, place in enumerate(places)}


def sheets(period="2024Q3"):
    content = workbook.write(layout(period), "000123", "样例万元户基金", figures(layout(period)))
    return {sheet.name: [list(row) for row in sheet.rows] for sheet in read_sheets(content)}


def read(edited, period="2024Q3"):
    return workbook.read(write_tabs(Tab(name, [], rows) for name, rows in edited.items()), layout(period), "000123")


def row(rows, label):
    return next(each for each in rows if each[0] == label)


@pytest.mark.parametrize("period", ["2024-11", "2024Q3", "2024H1", "2024"])
def test_a_filled_template_is_read_back_whole(period):
    assert read(sheets(period), period) == figures(layout(period))


def test_the_tables_may_be_stacked_in_one_csv_in_another_order_and_encoding():
    text = io.StringIO()
    csv.writer(text).writerows([None, *each] for rows in reversed(sheets().values()) for each in [*rows, []])
    assert workbook.read(text.getvalue().encode("gb18030"), layout(), "000123") == figures(layout())


def test_what_excel_and_people_do_to_cells_is_understood():
    edited = sheets("2024-11")
    row(edited["封面"], "基金代码")[1], row(edited["封面"], "报告期")[1] = 123, date(2024, 11, 1)
    row(edited["资产负债表"], "货币资金")[:2] = ["货币资金（元）", "(1,234.565)"]
    edited["主要财务指标"][1][1] = "A类"
    assert read(edited, "2024-11")[Place("balance", "cash", "now")] == Decimal("-1234.57")


def change(sheet, label, column, value):
    return lambda edited: row(edited[sheet], label).__setitem__(column, value)


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (change("封面", "基金代码", 1, "000124"), "for the fund 000124, not 000123"),
        (change("封面", "报告期", 1, "2024年第二季度"), "for the period 2024Q2, not 2024Q3"),
        (change("封面", "金额单位", 1, "万元"), "is in 万元"),
        (change("基金资产组合", "项目", 1, "金额（万元）"), "is in 万元"),
        (lambda edited: edited["基金份额变动"].insert(1, ["单位：人民币亿元"]), "is in 亿元"),
        (lambda edited: edited.pop("封面"), "does not say its 基金代码"),
        (change("主要财务指标", "本期利润", 2, None), "column C: 主要财务指标: “本期利润” has no figure"),
        (change("主要财务指标", "本期利润", 1, "#REF!"), "“#REF!” is not a number"),
        (change("主要财务指标", "本期利润", 0, "本期毛利"), "There is no line “本期毛利”"),
        (change("主要财务指标", "本期利润", 0, "本期已实现收益"), "“本期已实现收益” is given twice"),
        (change("主要财务指标", "项目", 2, "E"), "There is no column “E”"),
        (change("主要财务指标", "项目", 2, "A"), "“主要财务指标” lacks “C”"),
        (change("主要持仓明细", "600036.SH", 0, "招商银行"), "is not a security code"),
        (lambda edited: edited["基金资产组合"].pop(), "“基金资产组合” lacks “合计”"),
        (lambda edited: edited.pop("主要持仓明细"), "“主要持仓明细” is missing"),
        (lambda edited: edited.update(利润表=sheets("2024")["利润表"]), "follow no title"),
    ],
)
def test_a_wrong_workbook_is_refused_by_name(edit, said):
    edit(edited := sheets())
    with pytest.raises(Refusal) as refused:
        read(edited)
    assert said in str(refused.value)


def test_an_empty_template_is_refused_in_one_line():
    with pytest.raises(Refusal, match=r"^The workbook has no figures.*$"):
        workbook.read(workbook.write(layout("2024"), "000123", "样例"), layout("2024"), "000123")


def test_a_table_that_was_left_empty_is_named_once():
    edited = sheets("2024")
    edited["资产负债表"][2:] = [each[:1] for each in edited["资产负债表"][2:]]
    with pytest.raises(Refusal, match=r"^row 4, .*资产负债表: .* has no figure.* has \d\d more empty cells\.$"):
        read(edited, "2024")


def test_holdings_are_matched_by_bare_code_and_a_missing_or_invented_one_differs():
    ours = {Place("holdings", code, "value"): Decimal(5) for code in ("000001.SZ", "600036.SH", "600000.SH")}
    theirs = {Place("holdings", code, "value"): Decimal(5) for code in ("1", "601398.SH")}
    found = checks.compare(layout(), ours, theirs, {"000001.SZ", "600036.SH"})
    verdicts = {each.line.key: each.verdict for each in found if each.place[::2] == ("holdings", "value")}
    assert verdicts == {"000001.SZ": "agrees", "600036.SH": "differs", "601398.SH": "differs"}
