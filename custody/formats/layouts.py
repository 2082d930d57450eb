"""The plain tables: their columns, accepted headings, and the checks within one row."""

import re
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from custody.core.messages import Message, Refusal, msg
from custody.core.securities import asset_class_of, market_of
from custody.formats.cells import (
    Cell,
    as_date,
    as_fund_code,
    as_identifier,
    as_number,
    as_percent,
    as_security_code,
    as_text,
    half_width,
)
from custody.formats.facts import FACTS, as_flag
from custody.formats.tables import Column, Layout, one_of, optional

Faults = Iterator[tuple[str, Message]]
Values = Mapping[str, Any]

_text = partial(Column, read=as_text, required=False, length=200)
_day = partial(Column, read=as_date)
_amount = partial(Column, read=as_number, places=2)
_price = partial(Column, read=as_number, places=8)

FUND = Column("fund", ("基金代码", "产品代码", "组合代码", "fund code"), as_fund_code, required=False)
SECURITY = Column(
    "security",
    ("证券代码", "代码", "债券代码", "股票代码", "security code", "code", "ticker"),
    as_security_code,
    length=24,
)
COUNTERPARTY = _text("counterparty", ("交易对手", "对手方", "交易对手方", "存款银行"))
SETTLEMENT = _day("settlement_date", ("交收日期", "交收日", "结算日期", "结算日", "清算日期", "settle date"))
SETTLEMENT_METHOD = Column(
    "settlement_method",
    ("结算方式", "交易结算方式"),
    one_of(
        {
            "dvp": ("券款对付", "DVP结算", "货银对付"),
            "pay_after_delivery": ("见券付款", "PAD"),
            "deliver_after_payment": ("见款付券", "DAP"),
            "free": ("纯券过户", "FOP"),
        }
    ),
    required=False,
)
CURRENCY = Column(
    "currency", ("币种",), one_of({"CNY": ("CNY", "人民币", "RMB"), "HKD": ("HKD", "港币", "港元")}), required=False
)
EXCHANGE_RATE = _price("exchange_rate", ("汇率", "估值汇率", "结算汇率"), required=False, positive=True)


def as_share_class(cell: Cell) -> str:
    return re.sub(r"^CLASS\s*|[类级](基金)?(份额)?$", "", half_width(cell).upper())


def _category(cell: Cell) -> str:
    if asset_class_of(half_width(cell)) is None:
        raise Refusal(msg("“{value}” is not a kind of stock, bond, asset-backed security or fund.", value=cell))
    return half_width(cell)


def _in_order(values: Values, earlier: str, later: str, *, strictly: bool = False) -> Faults:
    first, second = values.get(earlier), values.get(later)
    if first and second and second < first:
        yield later, msg("{later} is before {earlier}.", later=second, earlier=first)
    elif first and strictly and second == first:
        yield later, msg("It starts and matures on the same day.")


def _check_security(values: Values) -> Faults:
    if not market_of(values["security"]):
        yield "security", msg("The code needs its market: .SH, .SZ, .BJ, .HK, .IB or .OF.")
    yield from _in_order(values, "start_date", "maturity_date", strictly=True)


def _check_price(values: Values) -> Faults:
    if all(values.get(name) is None for name in ("price", "full_price", "nav", "income_per_10k")):
        yield "price", msg("The row has neither a price nor an income per 10,000 units.")
    yield from _check_currency(values)


def _check_currency(values: Values) -> Faults:
    if values.get("currency") == "HKD" and values.get("exchange_rate") is None:
        yield "exchange_rate", msg("A price in Hong Kong dollars needs its exchange rate.")


def _check_trade(values: Values) -> Faults:
    yield from _in_order(values, "trade_date", "settlement_date")
    yield from _check_currency(values)
    if values.get("is_full") and values.get("accrued_interest"):
        yield "accrued_interest", msg("A full price already includes the interest.")
    if values["quantity"] * values["price"] >= 10**14:
        yield "quantity", msg("{value} is too large.", value=values["quantity"] * values["price"])


def _check_flow(values: Values) -> Faults:
    yield from _in_order(values, "application_date", "confirmation_date")
    if values["type"] != "initial":
        yield from _in_order(values, "confirmation_date", "settlement_date")
    kept = values.get("fee_to_fund") or 0
    if kept and values["type"] not in ("redemption", "switch_out"):
        yield "fee_to_fund", msg("Only a redemption or a switch out leaves a fee to the fund.")
    elif kept > values["amount"]:
        yield "fee_to_fund", msg("The fee is larger than the amount.")


def _check_placement(values: Values) -> Faults:
    return _in_order(values, "start_date", "maturity_date", strictly=True)


def _check_action(values: Values) -> Faults:
    yield from _in_order(values, "ex_date", "pay_date")
    yield from _check_currency(values)
    if values.get("split_ratio") and values.get("bonus_per_share"):
        yield "split_ratio", msg("Give either bonus shares or a split.")
    if values.get("coupon_rate") is not None or any(map(values.get, ("principal_repaid", "is_default"))):
        return
    if values.get("split_ratio") and not values.get("cash_per_share"):
        return
    if not values.get("cash_per_share") and not values.get("bonus_per_share"):
        yield "cash_per_share", msg("The row gives neither cash nor bonus shares.")
    elif not values.get("pay_date"):
        yield "pay_date", msg("The cell is empty.")


START = _day("start_date", ("起息日", "起息日期", "开始日期", "value date"))
MATURITY = _day("maturity_date", ("到期日", "到期日期", "maturity"))

SECURITIES = Layout(
    "securities",
    msg("Securities"),
    (
        SECURITY,
        _text("name", ("证券名称", "证券简称", "名称", "简称", "security name"), required=True),
        Column("category", ("证券类别", "证券类型", "类别", "品种", "security type", "type"), _category),
        _text("issuer", ("发行人", "发行主体", "发行人名称")),
        Column("rating", ("主体评级", "评级", "issuer rating"), lambda cell: half_width(cell).upper(), required=False),
        Column("coupon_rate", ("票面利率(%)", "票息", "coupon"), as_percent, required=False, places=8),
        optional(START),
        optional(MATURITY),
        Column(
            "coupons_per_year",
            ("每年付息次数", "付息频率", "年付息次数", "frequency", "payments per year"),
            one_of(
                {
                    0: ("0", "到期一次还本付息", "贴现"),
                    1: ("1", "按年"),
                    2: ("2", "半年"),
                    3: ("3",),
                    4: ("4", "按季"),
                    6: ("6",),
                    12: ("12", "按月"),
                }
            ),
            required=False,
        ),
        _amount("issue_size", ("发行量", "发行数量", "总股本"), required=False),
        _price("issue_price", ("贴现发行价", "发行价", "发行价格"), required=False),
        _text("fund_manager", ("基金管理人", "管理人", "manager")),
        _text("fund_custodian", ("基金托管人", "托管人", "custodian")),
    ),
    telltales=("category",),
    check=_check_security,
    keeps_other_columns=True,
)

PRICES = Layout(
    "prices",
    msg("Prices"),
    (
        _day(
            "date", ("日期", "估值日期", "价格日期", "行情日期", "净值日期", "交易日期", "price date"), required=False
        ),
        SECURITY,
        _price(
            "price",
            ("价格", "净价", "估值净价", "估值价格", "收盘价", "close", "clean price"),
            required=False,
            positive=True,
        ),
        _price(
            "income_per_10k",
            ("万份收益", "每万份收益", "每万份基金净收益", "income per 10000"),
            required=False,
            signed=True,
        ),
        _price("nav", ("单位净值", "份额净值", "unit nav"), required=False, positive=True),
        _price("full_price", ("全价", "估值全价", "dirty price"), required=False, positive=True),
        Column(
            "basis",
            ("价格类型", "price type"),
            one_of({"clean": ("净价", "收盘价", "净值"), "full": ("全价", "dirty")}),
            required=False,
        ),
        CURRENCY,
        EXCHANGE_RATE,
    ),
    telltales=("price", "income_per_10k", "nav", "full_price"),
    check=_check_price,
)

TRADES = Layout(
    "trades",
    msg("Trades"),
    (
        Column("reference", ("成交编号", "交易编号", "成交序号", "流水号", "trade id", "id"), as_identifier),
        FUND,
        _day("trade_date", ("成交日期", "交易日期", "成交日", "交易日", "日期", "date"), required=False),
        SETTLEMENT,
        SECURITY,
        Column(
            "side",
            ("买卖方向", "买卖标志", "交易方向", "方向", "买卖", "direction"),
            one_of(
                {
                    "buy": ("买入", "买", "B", "证券买入", "申购", "配股"),
                    "sell": ("卖出", "卖", "S", "证券卖出", "赎回"),
                }
            ),
        ),
        _amount("quantity", ("成交数量", "数量", "qty"), positive=True),
        _price("price", ("成交价格", "成交价", "成交净价", "成交均价", "价格", "trade price"), positive=True),
        _amount("accrued_interest", ("应计利息", "债券利息", "interest"), required=False),
        _amount("charges", ("交易费用", "费用合计", "费用", "手续费", "fees", "fee"), required=False),
        COUNTERPARTY,
        SETTLEMENT_METHOD,
        Column("is_full", ("报价方式",), one_of({False: ("净价", "clean"), True: ("全价", "full")}), required=False),
        Column("is_new_issue", ("新发行", "是否新发行", "new issue"), as_flag, required=False),
        _amount("commission", ("应付佣金", "commission payable"), required=False),
        _text("broker", ("券商", "证券公司")),
        CURRENCY,
        EXCHANGE_RATE,
    ),
    telltales=("side", "quantity"),
    check=_check_trade,
)

FLOWS = Layout(
    "flows",
    msg("Subscriptions and redemptions"),
    (
        Column("reference", ("确认编号", "确认单号", "确认流水号", "流水号", "confirmation id", "id"), as_identifier),
        FUND,
        Column("share_class", ("份额类别", "份额级别", "基金类别", "class"), as_share_class, required=False),
        _day("application_date", ("申请日期", "申请日", "apply date")),
        _day("confirmation_date", ("确认日期", "确认日", "confirm date"), required=False),
        SETTLEMENT,
        Column(
            "type",
            ("业务类型", "业务类别", "业务名称", "business type"),
            one_of(
                {
                    "initial": ("认购", "initial subscription"),
                    "subscription": ("申购", "定投", "定期定额申购", "purchase"),
                    "redemption": ("赎回", "强制赎回", "redeem"),
                    "switch_in": ("转换转入", "转入", "转换入", "基金转换入", "switch in"),
                    "switch_out": ("转换转出", "转出", "转换出", "基金转换出", "switch out"),
                }
            ),
        ),
        _amount("units", ("确认份额", "份额", "shares", "confirmed units"), positive=True),
        _amount("amount", ("确认金额", "金额", "confirmed amount"), positive=True),
        _amount(
            "fee_to_fund", ("归基金资产费用", "归基金资产", "归入基金资产的费用", "赎回费归基金资产"), required=False
        ),
    ),
    telltales=("units", "application_date"),
    check=_check_flow,
)

PLACEMENTS = Layout(
    "placements",
    msg("Deposits and repos"),
    (
        Column("reference", ("合同编号", "合约编号", "协议编号", "contract id", "contract", "id"), as_identifier),
        FUND,
        Column(
            "type",
            ("业务类型", "业务类别", "business type"),
            one_of(
                {
                    "deposit": ("定期存款", "存款", "协议存款", "term deposit"),
                    "reverse_repo": ("逆回购", "买入返售", "reverse repo"),
                    "repo": ("正回购", "卖出回购"),
                }
            ),
        ),
        _text("counterparty", COUNTERPARTY.headings, required=True),
        START,
        MATURITY,
        _amount("principal", ("本金", "本金金额", "金额", "amount"), positive=True),
        Column("rate", ("年利率(%)", "利率", "annual rate"), as_percent, places=8),
        Column(
            "basis",
            ("计息基准", "计息天数", "day count", "day basis"),
            one_of({360: ("360", "ACT/360", "A/360"), 365: ("365", "ACT/365", "A/365")}),
        ),
        SETTLEMENT_METHOD,
        Column("is_withdrawable", ("可提前支取", "是否可提前支取", "withdrawable"), as_flag, required=False),
    ),
    telltales=("principal", "basis", "rate"),
    check=_check_placement,
)

CORPORATE_ACTIONS = Layout(
    "corporate_actions",
    msg("Corporate actions"),
    (
        SECURITY,
        _day("ex_date", ("除权日", "除息日", "除权除息日", "调息日", "还本日", "折算日", "拆分日")),
        _day("pay_date", ("到账日", "派息日", "红利发放日", "payment date"), required=False),
        _price("cash_per_share", ("每股派现", "每股派息", "每股分红", "每份分红", "dividend"), required=False),
        _price("bonus_per_share", ("每股送转", "每股送股", "送转比例", "bonus"), required=False),
        Column("coupon_rate", ("调整后利率(%)", "新票面利率", "new coupon"), as_percent, required=False, places=8),
        _price("principal_repaid", ("每百元还本", "每百元面值还本"), required=False),
        _price("split_ratio", ("拆分比例", "折算比例"), required=False, positive=True),
        Column("is_default", ("违约", "是否违约", "default"), as_flag, required=False),
        CURRENCY,
        EXCHANGE_RATE,
    ),
    telltales=("ex_date", "cash_per_share"),
    check=_check_action,
)

EXCHANGE_RATES = Layout(
    "exchange_rates",
    msg("Exchange rates"),
    (_day("date", ("日期", "汇率日期")), _price("hkd", ("港币汇率", "港元汇率", "港币中间价"), positive=True)),
    telltales=("hkd",),
)

LAYOUTS = (SECURITIES, FACTS, CORPORATE_ACTIONS, EXCHANGE_RATES, PRICES, FLOWS, TRADES, PLACEMENTS)
