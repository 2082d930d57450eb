import pytest

from tests.custody.formats.samples import changed, read

TWO_COLUMNS = """
    测试一号基金科目余额表
    会计期间：2024-03-01 至 2024-03-31
    科目代码|科目名称|期初余额||期末余额|
    ||借方|贷方|借方|贷方
    1002|银行存款|5||900|
    100201|活期|5||900|
    110201|沪市股票|||60|
    110202|深市股票|||40|
    4001|实收基金||5||1000
    |合计|5|5|1000|1000
"""
WITH_DIRECTION = """
    日期：2024年3月31日
    科目编码|科目名称|方向|期初余额|方向|期末余额
    1002|银行存款|贷|5|借|900
    1102|股票投资|平|0|借|100
    4001|实收基金|借|5|贷|1000
"""


@pytest.mark.parametrize("text", [TWO_COLUMNS, WITH_DIRECTION])
def test_each_account_is_counted_once_with_its_closing_balance(text):
    table = read(text)
    assert (table.kind, str(table.day), table.problems) == ("trial_balance", "2024-03-31", [])
    assert {r.values["account"]: r.values["balance"] for r in table.records} == {
        "1002": 900,
        "1102": 100,
        "4001": -1000,
    }


def test_one_that_does_not_balance_has_lost_rows():
    assert "differ by 40.00" in str(read(changed(TWO_COLUMNS, "    110202|深市股票|||40|\n", "")).problems[0])
