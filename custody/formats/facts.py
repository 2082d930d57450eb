"""What the investment limits need to know of a security or an institution.

A securities file may carry these columns, for what has always been so. A file of facts gives them from a date.
"""

from collections.abc import Iterator, Mapping
from functools import lru_cache, partial
from typing import Any

from custody.core.attributes import read_rating
from custody.core.messages import Message, Refusal, msg
from custody.formats.cells import Cell, as_date, as_number, as_security_code, as_text
from custody.formats.tables import Column, Layout, one_of, read_cell, split_heading

as_flag = one_of({True: ("是", "有", "Y", "yes", "1"), False: ("否", "无", "N", "no", "0")})


def _as_rating(cell: Cell) -> str:
    return read_rating(as_text(cell))


def _as_share(cell: Cell) -> Any:
    share = as_number(cell)
    if share > 100 or (0 < share < 1 and "%" not in as_text(cell)):
        raise Refusal(msg("{value} is not a percentage from 0 to 100.", value=share))
    return share


_flag = partial(Column, read=as_flag, required=False)
_day = partial(Column, read=as_date, required=False)
_size = partial(Column, read=as_number, required=False, places=2, positive=True)
_share = partial(Column, read=_as_share, required=False, places=4)
_name = partial(Column, read=as_text, required=False, length=200)

OF_BOTH = (
    Column("issuer_rating", ("主体评级", "主体信用评级"), _as_rating, required=False),
    _day("rating_date", ("评级日期", "评级报告日期")),
)
OF_SECURITIES = (
    Column("rating", ("债项评级", "债券评级", "证券评级", "信用评级", "issue rating"), _as_rating, required=False),
    _name("originator", ("原始权益人",)),
    _name("underwriter", ("主承销商", "承销商")),
    _size("issue_size", ("发行量", "发行数量", "总股本")),
    _size("tradable_shares", ("流通股本", "可流通股数", "流通股数", "可流通股票", "float")),
    _size("fund_net_assets", ("基金净资产", "基金资产净值", "基金规模")),
    _day("inception", ("成立日", "成立日期", "基金成立日")),
    _share("contract_stock_floor", ("合同股票下限(%)", "股票仓位下限")),
    _share("recent_stock_share", ("近四季最低股票占比(%)",)),
    _flag("overseas", ("境外基金", "QDII或互认", "是否QDII")),
    _flag("structured", ("分级基金", "复杂或衍生品性质")),
    _flag("restricted_fund", ("流通受限基金",)),
    _flag("suspended", ("停牌", "是否停牌")),
    _day("locked_until", ("限售截止日", "锁定期截止日")),
    _flag("defaulted", ("违约", "是否违约")),
    _flag("converted", ("转股所得",)),
    _day("tradable_from", ("可交易日", "可交易起始日")),
    _flag("floating", ("浮动利率", "是否浮息")),
    _day("reset_date", ("下一调息或回售日", "下一利率调整日", "回售日")),
)
OF_PARTIES = (
    _flag("custodian_bank", ("基金托管资格", "托管资格")),
    _flag("distributor_bank", ("基金销售及QFII托管资格", "基金销售资格")),
    _size("bank_net_assets", ("机构净资产", "银行净资产")),
    _size("originator_total", ("资产支持证券合计规模",)),
)
COLUMNS = {column.name: column for column in (*OF_BOTH, *OF_SECURITIES, *OF_PARTIES)}


def _check(values: Mapping[str, Any]) -> Iterator[tuple[str, Message]]:
    if bool(values.get("security")) == bool(values.get("party")):
        yield "security", msg("Give either a security's code or an institution's name.")
    elif all(values.get(name) is None for name in COLUMNS):
        yield "date", msg("The row states no fact.")
    for column in OF_PARTIES if values.get("security") else OF_SECURITIES:
        if values.get(column.name) is not None:
            yield column.name, msg("Facts of a security and facts of an institution go in separate rows.")


FACTS = Layout(
    "facts",
    msg("Facts for the limits"),
    (
        Column("date", ("生效日期", "数据日期", "as of", "effective date"), as_date),
        Column("security", ("证券代码", "security code"), as_security_code, required=False, length=24),
        _name("party", ("机构名称", "银行名称", "institution")),
        *COLUMNS.values(),
    ),
    telltales=("date",),
    check=_check,
)


@lru_cache(maxsize=1024)
def _column(heading: str) -> tuple[Column | None, int]:
    word, scale = split_heading(heading)
    column = FACTS.by_heading[word][0] if word in FACTS.by_heading else None
    return column if column and column.name in COLUMNS else None, scale


def in_other_columns(cells: Mapping[str, str]) -> tuple[dict[str, Any], dict[str, Message]]:
    """The facts among a securities file's further columns, and by heading why any could not be read."""
    found, faults = {}, {}
    for heading, cell in cells.items():
        column, scale = _column(heading)
        if column:
            try:
                found[column.name] = read_cell(column, cell, scale)
            except Refusal as refusal:
                faults[heading] = refusal.problems[0].message
    return found, faults
