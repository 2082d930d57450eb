"""One clean sample of every kind of table, and what reading it gives, without the places of its rows.

In a sample, every figure and nothing else has a decimal point between digits alone, and every date is as 2024-06-25.
"""

import io
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from custody.core.messages import refuse_any
from custody.formats import name_lists
from custody.formats.allocations import read_allocation
from custody.formats.detect import read_file
from custody.formats.registers import open_register


def table(content):
    read = read_file(content)
    refuse_any(read.problems)
    return read.kind, getattr(read, "day", None), [record.values for record in read.records]


def valuation(content):
    read = read_file(content)
    refuse_any(read.problems)
    figures = [replace(each, rows={}) for each in (read.whole, *read.classes)]
    positions = [(each.security, each.quantity, each.value) for each in read.positions]
    return read.date, figures, positions, [(each.code, each.name, each.cost, each.value) for each in read.accounts]


def register(content):
    read = open_register(io.BytesIO(content), 1 << 20)
    rows = [row[1:] for batch in read.batches() for row in zip(*batch, strict=True)]
    refuse_any(read.problems)
    return rows


def allocation(content):
    return [share[1:] for share in read_allocation(content)]


class Kind(NamedTuple):
    text: str
    read: Callable = table
    #: The lines above the header.
    titles: int = 0


KINDS = {
    "securities": Kind("""
        证券代码|证券名称|证券类别|发行人|主体评级|票面利率(%)|起息日|到期日|每年付息次数|发行量
        2400123.IB|青禾债|企业债|青禾公司|AA+|3.25|2024-01-15|2027-01-15|1|5000000.00
        019701.SH|国债01|国债|财政部|AAA|2.5|2024-02-20|2029-02-20|2|12000000.00
        000801.SZ|青松实业|股票|青松公司||||||"""),
    "facts": Kind("""
        生效日期|证券代码|流通股本|停牌|限售截止日|债项评级
        2024-06-25|601111.SH|2500000.00|是|2024-12-31|
        2024-06-26|2400123.IB||否||AA+"""),
    "corporate_actions": Kind("""
        证券代码|除权日|到账日|每股派现|每股送转
        601111.SH|2024-06-25|2024-06-26|0.35|
        000801.SZ|2024-06-27|2024-06-28|1.2|0.3"""),
    "exchange_rates": Kind("""
        日期|港币汇率
        2024-06-25|0.91234
        2024-06-26|0.9125"""),
    "prices": Kind("""
        日期|证券代码|价格|万份收益|币种
        2024-06-25|601111.SH|1715.25||CNY
        2024-06-25|000198.OF||-0.0512|CNY"""),
    "flows": Kind("""
        确认编号|基金代码|份额类别|申请日期|确认日期|交收日期|业务类型|确认份额|确认金额|归基金资产费用
        1001|000123|A|2024-06-24|2024-06-25|2024-06-27|赎回|8000.00|10000.50|2.50
        R2|000123|C|2024-06-24|2024-06-25|2024-06-26|申购|266.65|517.30|"""),
    "trades": Kind("""
        成交编号|基金代码|成交日期|交收日期|证券代码|买卖方向|成交数量|成交价格|交易费用
        1001|000123|2024-06-25|2024-06-26|601111.SH|买入|2000.00|15.25|3.10
        K2|000123|2024-06-25|2024-06-26|601112|卖出|300.00|1208.5|"""),
    "placements": Kind("""
        合同编号|业务类型|交易对手|起息日|到期日|本金|年利率(%)|计息基准
        1001|逆回购|青禾银行|2024-06-25|2024-07-16|5000000.00|1.8|365
        D2|定期存款|南湾银行|2024-06-26|2024-09-26|12000000.50|2.15|360"""),
    "interbank_holdings": Kind("""
        日期|托管账号|债券代码|持有面额(元)
        2024-06-25|70000001|240012|5000000.00
        2024-06-25|70000001|2400123.IB|12000000.00"""),
    "interbank_settlements": Kind("""
        成交编号|托管账号|结算日期|债券代码|买卖方向|券面总额(元)|结算金额(元)|结算状态
        1001|70000001|2024-06-25|240012|买入|5000000.00|5012345.67|成功
        CBT2|70000001|2024-06-26|2400123.IB|卖出|1000000.00|998000.10|失败"""),
    "instructions": Kind("""
        指令编号|付款人|付款账号|收款人|收款账号|收款银行|金额|大写金额|款项事由|支付时间|到账时间
        1001|青禾基金|9900970001|甲事务所|7700000001|南湾银行|12000.01|壹万贰仟元零壹分|审计费|2024-06-25|14:30
        B2|青禾基金|9900970001|乙律所|7700000002|南湾银行|181.70|壹佰捌拾壹元柒角|律师费|2024-06-26|"""),
    "bank_statement": Kind(
        """
        账号：9900970001|户名：测试一号基金
        交易日期|借方发生额|贷方发生额|余额|对方户名|对方账号|摘要|流水号
        2024-06-25||1500.50|11500.50|甲证券|7700000001|划款|1001
        2024-06-26|2000.00||9500.50|乙基金|7700000002|费用|1002""",
        titles=1,
    ),
    "signed statement": Kind("""
        交易日期|本方账号|发生额|余额|对方户名|摘要
        2024-06-25|9900970001|1500.50|11500.50|甲证券|划款
        2024-06-26|9900970001|-2000.00|9500.50|乙基金|费用"""),
    "trial_balance": Kind(
        """
        日期：|2024-06-30
        科目代码|科目名称|期末借方余额|期末贷方余额
        1002|银行存款|9000.50|
        100201|活期|9000.50|
        1102|股票投资|1000.00|
        4001|实收基金||10000.50""",
        titles=1,
    ),
    "valuation_table": Kind(
        """
        青禾稳进混合估值表
        估值日期：|2024-06-25
        科目代码|科目名称|数量|成本|市价|市值|估值增值
        1002|银行存款||9600.00||9600.00|
        1102|股票投资|200.00|2000.00||3000.00|1000.00
        110201|沪市股票|200.00|2000.00||3000.00|1000.00
        11020101|沪市股票成本|200.00|2000.00||3000.00|1000.00
        11020101601111|青松实业|200.00|2000.00|15.00|3000.00|1000.00
        2206|应付管理人报酬||40.00||40.00|
        3003|证券清算款||-60.00||-60.00|
        实收资本||10000.00|||10000.00|
        资产类合计:|||||12600.00|
        负债类合计:|||||100.00|
        基金资产净值:|||||12500.00|
        基金单位净值：|1.2500|||||""",
        valuation,
        titles=2,
    ),
    "register": Kind(
        """
        日期|基金代码|份额类别|基金账号|持有人名称|持有人类型|证件类型|证件号码|持有份额
        2024-06-25|000123|A|980000000001|张三|个人|护照|E12345678|1200.50
        2024-06-25|000123|C|A02|青禾公司|机构|营业执照|91990000MA00000000|3.00""",
        register,
    ),
    "allocation": Kind(
        """
        基金账号|份额类别|持有份额|分配收益
        980000000001|A|1200.50|0.07
        A02|B|3.00|-0.01""",
        allocation,
    ),
    "list of parties": Kind(
        """
        名称|结算方式
        甲证券|券款对付
        乙银行|""",
        lambda content: name_lists.read_list(content, name_lists.PARTIES),
    ),
    "list of securities": Kind(
        """
        证券代码
        601111.SH
        000801.SZ""",
        lambda content: name_lists.read_list(content, name_lists.SECURITIES),
    ),
}
