"""The plain table of instructions."""

import re
from collections.abc import Iterator, Mapping
from datetime import date, time
from functools import partial
from typing import Any

from custody.core import words
from custody.core.messages import Message, Refusal, msg
from custody.formats.cells import Cell, as_date, as_identifier, as_number, as_security_code, as_text, half_width
from custody.formats.layouts import FUND, as_share_class
from custody.formats.tables import Column, Layout, one_of

_CLOCK = re.compile(r"(?<!\d)(\d{1,2}):(\d{2})(?::\d{2}(?:\.\d+)?)?\s*([AP]M)?", re.ASCII)
_text = partial(Column, read=as_text, length=200)
_extra = partial(Column, required=False)


def as_time(cell: Cell) -> str:
    """`14:30`, from a time of day that may follow a date."""
    if found := _CLOCK.search(half_width(cell)):
        hour = int(found[1]) % 12 + 12 * (found[3] == "PM") if found[3] else int(found[1])
        if hour < 24 and int(found[2]) < 60:
            return f"{time(hour, int(found[2])):%H:%M}"
    raise Refusal(msg("“{value}” is not a time of day. Write it as 14:30.", value=as_text(cell)))


def _as_moment(cell: Cell) -> date | str:
    """A date, or `2025-03-27 14:30` where the cell names an hour. Midnight is how exports write a bare date."""
    day = as_date(cell)
    hour = as_time(cell) if _CLOCK.search(half_width(cell)) else "00:00"
    return day if hour == "00:00" else f"{day} {hour}"


def as_month(cell: Cell) -> str:
    found = re.fullmatch(r"(20\d\d)\s*[-/.年]?\s*(0?[1-9]|1[0-2])\s*(月|-\d\d)?", half_width(cell), re.ASCII)
    if not found:
        raise Refusal(msg("“{value}” is not a month. Write it as 2025-03.", value=as_text(cell)))
    return f"{found[1]}-{int(found[2]):02}"


def _check(values: Mapping[str, Any]) -> Iterator[tuple[str, Message]]:
    if fault := words.fault(values["amount"], values["amount_in_words"]):
        yield "amount_in_words", fault


_KINDS = {
    "payment": ("其他划款", "划款", "付款", "其他"),
    "interbank": ("银行间结算", "银行间", "银行间交易"),
    "purchase": ("场外投资", "场外申购", "非担保交收"),
    "deposit": ("定期存款", "存款"),
    "fee": ("管理费托管费等", "管理费", "托管费", "销售服务费"),
    "expense": ("其他费用",),
    "redemption": ("赎回款", "赎回"),
    "distribution": ("分红款", "分红", "收益分配"),
    "new_issue": ("新股新债申购", "新股申购", "新债申购", "网下申购"),
}
_DEALS = {
    "buy": ("买入",),
    "sell": ("卖出",),
    "reverse_repo": ("逆回购",),
    "repo": ("正回购",),
    "repayment": ("正回购到期", "回购到期"),
}


def _account(cell: Cell) -> str:
    """One that has been through a column of amounts may have lost digits, so it is not mended."""
    if re.fullmatch(r"[\d,.]*[,.][\d,.]*", text := half_width(cell)):
        raise Refusal(msg("The account number {value} is written as an amount. Save the column as text.", value=text))
    return as_identifier(cell)


INSTRUCTIONS = Layout(
    "instructions",
    msg("Instructions"),
    (
        Column("reference", ("指令编号", "指令号", "指令序号", "instruction id", "instruction number"), as_identifier),
        FUND,
        _text("payer_name", ("付款人", "付款户名", "付款人名称", "付款账户名称", "payer")),
        Column("payer_account", ("付款账号", "付款人账号", "付款帐号", "付款账户"), _account),
        _text("payee_name", ("收款人", "收款户名", "收款人名称", "收款账户名称", "payee")),
        Column("payee_account", ("收款账号", "收款人账号", "收款帐号", "收款账户"), _account),
        _text("payee_bank", ("收款银行", "收款人开户行", "收款开户行", "收款行", "开户行")),
        Column(
            "amount", ("金额", "小写金额", "金额(小写)", "划款金额", "付款金额"), as_number, places=2, positive=True
        ),
        _text("amount_in_words", ("大写金额", "金额(大写)", "金额大写", "大写", "words")),
        _text("purpose", ("款项事由", "事由", "用途", "划款用途", "款项用途", "reason")),
        Column("pay_on", ("支付时间", "支付日期", "付款日期", "划款日期", "payment time", "payment date"), _as_moment),
        _extra("pay_by", ("到账时间", "最迟到账时间"), as_time),
        _extra("kind", ("指令类型", "指令种类"), one_of(_KINDS)),
        _extra("deal", ("交易方向", "结算方向"), one_of(_DEALS)),
        _extra("deal_reference", ("关联编号", "成交编号", "合同编号", "确认编号"), as_identifier),
        _extra("security", ("证券代码",), as_security_code, length=24),
        _extra("quantity", ("数量",), as_number, places=2, positive=True),
        _extra("price", ("价格",), as_number, places=8, positive=True),
        _extra("maturity", ("到期日",), as_date),
        _extra("settlement_method", ("结算方式",), as_text),
        _extra("period", ("费用月份", "所属月份"), as_month),
        _extra("share_class", ("份额类别",), as_share_class, length=16),
    ),
    telltales=("amount_in_words", "pay_on"),
    check=_check,
)
