"""What the depositories report, in the product's own names. CCDC and Shanghai Clearing send these as plain tables."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from custody.core.messages import Message, msg
from custody.formats.cells import as_date, as_identifier, as_number
from custody.formats.layouts import FUND, SECURITY, SETTLEMENT
from custody.formats.tables import Column, Layout, fixed_layout, one_of, optional

_figure = partial(Column, read=as_number, places=2, required=False)
_ACCOUNT = Column(
    "account",
    ("托管账号", "托管账户", "托管帐号", "债券账号", "债券账户", "债券托管账号", "持有人账号", "custody account"),
    as_identifier,
    required=False,
    length=32,
)
_BOND = replace(SECURITY, headings=("债券代码", *SECURITY.headings, "产品代码"))
_FUND = replace(FUND, headings=("基金代码", "组合代码", "fund code"))


def _check_size(values: Mapping[str, Any]) -> Iterator[tuple[str, Message]]:
    if values.get("face") is None and values.get("quantity") is None:
        yield "face", msg("The row has neither a face amount nor a quantity.")


INTERBANK_HOLDINGS = Layout(
    "interbank_holdings",
    msg("Holdings at CCDC or Shanghai Clearing"),
    (
        Column(
            "date",
            ("日期", "对账日期", "业务日期", "余额日期", "截止日期", "持仓日期", "as of"),
            as_date,
            required=False,
        ),
        _ACCOUNT,
        _FUND,
        _BOND,
        _figure(
            "face",
            (
                "持有面额(元)",
                "托管面额",
                "持仓面额",
                "面额合计",
                "托管余额",
                "总余额",
                "余额合计",
                "持有面值",
                "债券面额",
                "face held",
            ),
        ),
        _figure("quantity", ("持有数量", "持仓数量", "托管数量", "数量")),
    ),
    telltales=("account", "face"),
    check=_check_size,
)

INTERBANK_TRADES = Layout(
    "interbank_settlements",
    msg("Settlements at CCDC or Shanghai Clearing"),
    (
        Column(
            "reference", ("成交编号", "交易编号", "结算指令编号", "指令编号", "合同编号", "交割单编号"), as_identifier
        ),
        _ACCOUNT,
        _FUND,
        replace(SETTLEMENT, headings=("结算日期", "交割日", "交割日期", *SETTLEMENT.headings)),
        _BOND,
        Column(
            "side",
            ("买卖方向", "交易方向", "结算方向", "方向", "direction"),
            one_of({"buy": ("买入", "买", "买方", "收券", "B"), "sell": ("卖出", "卖", "卖方", "付券", "S")}),
        ),
        _figure("face", ("券面总额(元)", "结算面额", "交割面额", "面额", "face amount"), required=True, positive=True),
        _figure(
            "principal", ("结算金额(元)", "全价金额", "交割金额", "settlement amount"), required=True, positive=True
        ),
        optional(
            Column(
                "settled",
                ("结算状态", "交割状态", "状态", "status"),
                one_of(
                    {
                        True: ("成功", "结算成功", "交割成功", "已结算", "已交割", "settled"),
                        False: ("失败", "结算失败", "交割失败", "待结算", "等券", "等款", "已撤销", "作废", "failed"),
                    }
                ),
            )
        ),
    ),
    telltales=("face",),
)


#: Amounts are signed as the fund sees them. A row that is not a purchase or a sale has no side.
CLEARED_TRADES = fixed_layout(
    "chinaclear_trades",
    msg("ChinaClear's settled trades"),
    "reference account market business security side trade_date settlement_date quantity price accrued_interest "
    "charges principal net",
)
CLEARED_HOLDINGS = fixed_layout(
    "chinaclear_holdings", msg("ChinaClear's holdings"), "account market date security quantity"
)
RESERVE_BALANCES = fixed_layout(
    "chinaclear_balances", msg("ChinaClear's money balances"), "account market date balance minimum"
)
RESERVE_MONEY = fixed_layout(
    "chinaclear_money", msg("ChinaClear's money movements"), "reference account market date amount memo"
)
