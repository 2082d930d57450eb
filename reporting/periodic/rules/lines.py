"""The lines of a report's tables. The Chinese names are the workbook's, and so are part of a stored form.

The statements follow forms 会证基 01, 02 and 04 of the fund association's accounting manual.
"""

from typing import NamedTuple


class Line(NamedTuple):
    key: str
    zh: str
    en: str
    #: The accounts that it adds up.
    accounts: str = ""
    #: `total` for a sum of other lines, and `part` for a part of the line above.
    style: str = ""
    places: int = 2


ASSETS = (
    Line("cash", "货币资金", "Cash", "1002"),
    Line("reserve", "结算备付金", "Settlement reserve", "1021"),
    Line("margin", "存出保证金", "Margin deposits", "1031"),
    Line("trading", "交易性金融资产", "Financial assets at fair value", "1102 1103 1104 1105 1107 1108"),
    Line("stocks", "其中：股票投资", "Stocks", "1102", "part"),
    Line("funds", "基金投资", "Funds", "1105", "part"),
    Line("bonds", "债券投资", "Bonds", "1103", "part"),
    Line("abs", "资产支持证券投资", "Asset-backed securities", "1104", "part"),
    Line("other_trading", "其他投资", "Other investments", "1107 1108", "part"),
    Line("amortised", "债权投资", "Investments at amortised cost", "1112 1113 1114"),
    Line("derivative_assets", "衍生金融资产", "Derivative assets"),
    Line("reverse_repos", "买入返售金融资产", "Reverse repos", "1202"),
    Line("clearing_assets", "应收清算款", "Settlements receivable"),
    Line("dividends", "应收股利", "Dividends receivable", "1203"),
    Line("subscriptions", "应收申购款", "Subscriptions receivable", "1207"),
    Line("deferred_tax_assets", "递延所得税资产", "Deferred tax assets", "1811"),
    Line("other_assets", "其他资产", "Other assets"),
)
LIABILITIES = (
    Line("loans", "短期借款", "Short-term loans", "2001"),
    Line("trading_liabilities", "交易性金融负债", "Financial liabilities at fair value", "2101"),
    Line("derivative_liabilities", "衍生金融负债", "Derivative liabilities"),
    Line("repos", "卖出回购金融资产款", "Repo borrowing", "2202"),
    Line("clearing_liabilities", "应付清算款", "Settlements payable"),
    Line("redemptions", "应付赎回款", "Redemptions payable", "2203"),
    Line("management", "应付管理人报酬", "Management fee payable", "2206"),
    Line("custody", "应付托管费", "Custody fee payable", "2207"),
    Line("sales_service", "应付销售服务费", "Sales service fee payable", "2208"),
    Line("advisory", "应付投资顾问费", "Advisory fee payable", "2210"),
    Line("tax", "应交税费", "Tax payable", "2221"),
    Line("distributions", "应付利润", "Distributions payable", "2232"),
    Line("deferred_tax_liabilities", "递延所得税负债", "Deferred tax liabilities", "2901"),
    Line("other_liabilities", "其他负债", "Other liabilities"),
)
BALANCE = (
    *ASSETS,
    Line("assets", "资产总计", "Total assets", style="total"),
    *LIABILITIES,
    Line("liabilities", "负债合计", "Total liabilities", style="total"),
    Line("paid_in", "实收基金", "Paid-in capital"),
    Line("undistributed", "未分配利润", "Undistributed profit"),
    Line("net_assets", "净资产合计", "Net assets", style="total"),
    Line("both", "负债和净资产总计", "Liabilities and net assets", style="total"),
)

INCOME = (
    Line("interest", "1.利息收入", "Interest income", "6011"),
    Line("investment", "2.投资收益", "Investment income", "6111 6407"),
    Line("fair_value", "3.公允价值变动收益", "Changes in fair value", "6101"),
    Line("exchange", "4.汇兑收益", "Exchange gains", "6061"),
    Line("other_income", "5.其他收入", "Other income", "6222 6302"),
)
EXPENSES = (
    Line("management", "1.管理人报酬", "Management fee", "6403"),
    Line("custody", "2.托管费", "Custody fee", "6404"),
    Line("sales_service", "3.销售服务费", "Sales service fee", "6406"),
    Line("advisory", "4.投资顾问费", "Advisory fee", "6408"),
    Line("interest_expense", "5.利息支出", "Interest expense", "6411"),
    Line("credit_losses", "6.信用减值损失", "Credit losses", "6702"),
    Line("surcharges", "7.税金及附加", "Taxes and surcharges", "6802"),
    Line("other_expenses", "8.其他费用", "Other expenses"),
)
PROFIT = (
    Line("income", "一、营业总收入", "Total income", style="total"),
    *INCOME,
    Line("expenses", "二、营业总支出", "Total expenses", style="total"),
    *EXPENSES,
    Line("profit", "三、利润总额", "Profit before tax", style="total"),
    Line("income_tax", "减：所得税费用", "Income tax"),
    Line("net_profit", "四、净利润", "Net profit", style="total"),
)
CHANGES = (
    Line("opening", "一、本期期初净资产", "Net assets at the start", style="total"),
    Line("change", "二、本期增减变动额", "Change in the period", style="total"),
    Line("profit", "（一）综合收益总额", "Comprehensive income"),
    Line("dealing", "（二）基金份额交易产生的变动", "Dealings in units"),
    Line("subscribed", "其中：基金申购款", "Subscriptions", style="part"),
    Line("redeemed", "基金赎回款", "Redemptions", style="part"),
    Line("distributed", "（三）向持有人分配利润", "Distributions"),
    Line("other", "（四）其他变动", "Other changes"),
    Line("closing", "三、本期期末净资产", "Net assets at the end", style="total"),
)

INDICATORS = (
    Line("realised", "本期已实现收益", "Realised income"),
    Line("profit", "本期利润", "Profit"),
    Line("profit_a_unit", "加权平均基金份额本期利润", "Profit for a weighted average unit", places=4),
    Line("net_assets", "期末基金资产净值", "Net assets at the end"),
    Line("unit_nav", "期末基金份额净值", "Unit NAV at the end"),
)
FURTHER_INDICATORS = (
    Line("return", "本期加权平均净值利润率（%）", "Return on weighted average net assets (%)"),
    Line("distributable", "期末可供分配利润", "Distributable profit"),
    Line("distributable_a_unit", "期末可供分配基金份额利润", "Distributable profit for a unit", places=4),
)
#: By how many months back each reaches.
WINDOWS = {
    3: Line("3m", "过去三个月", "Past three months"),
    6: Line("6m", "过去六个月", "Past six months"),
    12: Line("1y", "过去一年", "Past year"),
    36: Line("3y", "过去三年", "Past three years"),
    60: Line("5y", "过去五年", "Past five years"),
}
THIS_PERIOD = Line("period", "本报告期", "This period")
SINCE_LAUNCH = Line("launch", "自基金合同生效起至今", "Since the fund took effect")
UNITS = (
    Line("opening", "期初基金份额总额", "Units at the start"),
    Line("subscribed", "本期总申购份额", "Units subscribed"),
    Line("redeemed", "本期总赎回份额", "Units redeemed"),
    Line("closing", "期末基金份额总额", "Units at the end", style="total"),
)
DISTRIBUTIONS = (
    Line("for_ten", "每10份基金份额分红数", "Paid for ten units", places=4),
    Line("amount", "本期利润分配合计", "Distributed in the period"),
)
FEES = (Line("management", "管理费", "Management fee"), Line("custody", "托管费", "Custody fee"))

ALLOCATION = (
    Line("stocks", "权益投资", "Equities", "1102 1116"),
    Line("funds", "基金投资", "Funds", "1105"),
    Line("fixed_income", "固定收益投资", "Fixed income", "1103 1104 1112 1113 1115"),
    Line("commodities", "贵金属投资", "Precious metals", "1107"),
    Line("derivatives", "金融衍生品投资", "Derivatives"),
    Line("reverse_repos", "买入返售金融资产", "Reverse repos", "1202"),
    Line("cash", "银行存款和结算备付金合计", "Bank deposits and settlement reserve", "1002 1021"),
    Line("other", "其他资产", "Other assets"),
    Line("total", "合计", "Total", style="total"),
)
BOND_KINDS = (
    Line("government", "国家债券", "Government bonds"),
    Line("central_bank", "央行票据", "Central bank bills"),
    Line("financial", "金融债券", "Financial bonds"),
    Line("policy", "其中：政策性金融债", "Policy bank bonds", style="part"),
    Line("corporate", "企业债券", "Corporate bonds"),
    Line("paper", "企业短期融资券", "Commercial paper"),
    Line("notes", "中期票据", "Medium-term notes"),
    Line("convertible", "可转债（可交换债）", "Convertible and exchangeable bonds"),
    Line("certificates", "同业存单", "Interbank certificates of deposit"),
    Line("other", "其他", "Other bonds"),
    Line("total", "合计", "Total", style="total"),
)
HOLDERS = (
    Line("count", "持有人户数", "Holders", places=0),
    Line("mean", "户均持有的基金份额", "Units for the average holder"),
    Line("institution", "机构投资者持有份额", "Units held by institutions"),
    Line("institution_percent", "机构投资者占总份额比例（%）", "Institutions' share (%)"),
    Line("individual", "个人投资者持有份额", "Units held by individuals"),
    Line("individual_percent", "个人投资者占总份额比例（%）", "Individuals' share (%)"),
)
