"""The columns of a register sent as a table."""

import re
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from custody.core.messages import Message, Refusal, msg
from custody.formats.cells import Cell, as_date, as_identifier, as_number, as_text
from custody.formats.layouts import FUND, as_share_class
from custody.formats.registers.id_numbers import has_resident_number, read_id_number
from custody.formats.tables import Column, Layout, one_of

INDIVIDUAL, INSTITUTION = "individual", "institution"
_optional = partial(Column, required=False)
_holder_type = one_of(
    {
        INDIVIDUAL: ("个人", "自然人", "个人投资者", "个人客户", "1", "person", "retail"),
        INSTITUTION: ("机构", "法人", "机构投资者", "机构客户", "企业", "产品", "0", "2", "institutional", "product"),
    }
)


def _line(cell: Cell) -> str:
    if re.search(r"[\r\n]", text := as_text(cell)) and re.search(r"\d", text):
        raise Refusal(msg("A quotation mark is opened and never closed."))
    return " ".join(text.split())


def _account(cell: Cell) -> str:
    return _line(as_identifier(cell))


def _words(cell: Cell) -> str:
    """These columns are stored and shown in the clear."""
    if has_resident_number(text := _line(cell)):
        raise Refusal(msg("The cell holds an ID number, which belongs in its own column."))
    return text


def _check(values: Mapping[str, Any]) -> Iterator[tuple[str, Message]]:
    if not values.get("holder") and not values.get("account"):
        yield "holder", msg("The row has neither a name nor an account.")


_NAMES = (
    "持有人名称",
    "持有人姓名",
    "持有人",
    "基金份额持有人名称",
    "投资者名称",
    "投资人名称",
    "客户名称",
    "姓名",
    "户名",
)
_UNITS = ("持有份额", "持有基金份额", "基金份额", "份额余额", "持有份数", "持仓份额", "份额")
_ACCOUNTS = ("基金账号", "基金账户", "基金帐号", "基金账户号", "TA账号", "持有人账号")

REGISTER = Layout(
    "register",
    msg("Holder register"),
    (
        _optional("holder", (*_NAMES, "holder name", "investor name", "investor", "name"), _words, length=200),
        Column("units", (*_UNITS, "units held", "shares held", "shares", "holding"), as_number, places=2),
        _optional("account", (*_ACCOUNTS, "fund account", "account number", "account no"), _account),
        _optional("id_type", ("证件类型", "证件类别", "证件种类", "certificate type"), _words),
        _optional("id_number", ("证件号码", "证件号", "证件编号", "身份证号", "身份证号码", "id no"), read_id_number),
        _optional("holder_type", ("持有人类别", "持有人类型", "投资者类型", "客户类型", "investor type"), _holder_type),
        _optional("share_class", ("份额类别", "份额类型", "基金份额类别", "class"), as_share_class),
        FUND,
        _optional("date", ("登记日期", "权益登记日", "登记日", "名册日期", "日期", "record date", "as of"), as_date),
    ),
    telltales=("units", "id_number", "account"),
    check=_check,
)
