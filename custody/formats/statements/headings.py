"""What a statement's headings mean. Banks differ in their words, so these are patterns and not lists."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache

from custody.core.messages import msg
from custody.core.text import fold
from custody.formats.cells import Cell, as_date, as_identifier, as_number, as_text
from custody.formats.sheets import Row, Sheet
from custody.formats.tables import HEADER_DEPTH, Column, Layout, spanned_header, split_heading

#: The product's own names for a line, and the headings of its template.
STATEMENT = Layout(
    "bank_statement",
    msg("Bank statement"),
    (
        Column("date", ("交易日期",), as_date),
        Column("amount", ("发生额",), as_number, places=2, signed=True),
        Column("balance", ("余额",), as_number, required=False, places=2, signed=True),
        Column("counterparty", ("对方户名",), as_text, required=False),
        Column("counterparty_account", ("对方账号",), as_text, required=False),
        Column("memo", ("摘要",), as_text, required=False),
        Column("reference", ("流水号",), as_text, required=False),
        Column("account", ("本方账号",), as_identifier, required=False),
    ),
    telltales=("balance",),
)

_OTHER = r"对方|对手|往来|[收付][(/]?[收付]\)?款?[方人]|收款?[人方]/付款?[人方]|counter|opposite|otherparty"
_PAYER, _PAYEE = (
    r"付款|付方|汇款[人方]|转出[方户账]|payer|remitter|debitacc",
    r"收款|收方|转入[方户账]|payee|benefic|creditacc",
)
_NUMBER, _NAME = r"(账号|卡号|账户号?码?|户口号|acc(oun)?t(no|number)?|a/c(no)?)$", r"名|单位|name"
_OUT = r"借[方记]?|支[出取付]?|付[出款]?|[转汇划取流]出|出[账金]|取款|减少|debits?|dr|withdrawals?|(paid|money)?out"
_IN = r"贷[方记]?|收[入款]?|[存转汇划流]入|入[账金]|进账|存款|增加|credits?|cr|deposits?|(paid|money)?in"
_SUM = r"本[期次笔]|本币|人民币|交易|资金|发生额?|金额|数额|额|amount|amt|[()/+]"
_BOTH = rf"(?:(?:{_OUT})[(/]?(?:{_IN})|(?:{_IN})[(/]?(?:{_OUT}))\)?"

#: The first that fits a heading gives its meaning. Of several columns with one meaning, the earlier pattern leads.
_MEANINGS = [
    (meaning, re.compile(pattern))
    for meaning, pattern in (
        ("", r"开户|行名|行号|银行(名称|代码)?$|网点|机构|地址|省|bank(name|code)?$|branch"),
        ("", r"手续费|费用|退汇|冲[账正]|笔数|fee"),
        ("", rf"({_OTHER}).*(余额|币种|类型|流水)|余额(方向|性质)"),
        ("", r"(期初|上[期笔次日]|昨日|交易前|冻结|透支|原币).*[余金]额"),
        ("", r"(opening|previous)balance|累计|合计|(打印|查询|导出|起始|开始|截止|结束|终止)(日|时间)"),
        ("counterparty_account", rf"({_OTHER}).*{_NUMBER}"),
        ("counterparty", rf"({_OTHER})(.*({_NAME}|信息).*|方|公司|客户|party)?$"),
        ("payer_account", rf"({_PAYER}).*{_NUMBER}|^debitacc"),
        ("payee_account", rf"({_PAYEE}).*{_NUMBER}|^creditacc"),
        ("payer", rf"({_PAYER}).*({_NAME})|^(付款[人方]|付方|汇款人|payer|remitter)$"),
        ("payee", rf"({_PAYEE}).*({_NAME})|^(收款[人方]|收方|payee|beneficiary)$"),
        ("account", rf"^(本方|我方|己方|本|银行|查询|交易|企业|客户|托管|结算|资金|own|our|bank)?{_NUMBER}"),
        ("holder", r"^(本方|我方|企业|公司|客户|单位|账户)?(户名|账户名称?)$|^(本方|我方)(单位|名称)|^accountname$"),
        ("balance", r"^(?!.*(可用|available)).*(余额|结余|结存|balance)"),
        ("balance", r"余额|balance"),
        ("amount", rf"^(交易)?{_BOTH}(发生额|金额|发生金额|amount)"),
        ("direction", rf"^(交易|资金)?{_BOTH}(标[志识记]|方向|类[型别]|状态|flag|indicator|mark)?$"),
        ("direction", r"^(进出|出入|来往|往来)账?(标[志识记]|类[型别])?$|方向$|^direction$|^(d/?c|c/?d)(flag)?$"),
        ("debit", rf"^({_SUM})*({_OUT})({_SUM}|{_OUT})*$"),
        ("credit", rf"^({_SUM})*({_IN})({_SUM}|{_IN})*$"),
        ("amount", r"^(交易|本[次笔期]|记账|变动|本币|人民币)?(发生)?(金额|发生额|交易额|变动额)"),
        ("amount", r"^(trans(action)?|trade|txn)?(amount|amt)$"),
        ("date", r"(记账|入账|会计|账务|过账)日|^(posting|booking|post|entry)date"),
        ("date", r"^(交易|发生|业务|银行交易)?(日期|日)|^(trans(action)?|trade|txn)?date"),
        ("date", r"时间|time$"),
        ("date", r"起息日|日期|date$"),
        ("reference", r"流水|业务(编号|参考号)|交易(号|编号|序号)|参考号|回单(编)?号|凭证(号|编号)|单据号"),
        ("reference", r"^ref(erence)?(no|number)|serial|transactionid"),
        ("memo", r"摘要|description|narrative|particulars|details|summary|^reference$"),
        ("memo", r"用途|附言|备注|留言|说明|描述|事由|注释|memo|remark|purpose"),
        ("currency", r"币种|币别|货币|currency|ccy"),
        ("kind", r"(交易|业务)(类型|类别|种类)|^类型$|type$"),
    )
]  # fmt: skip
_SIMPLIFIED = str.maketrans("帐賬帳額餘貸發號戶對時間記幣稱註備種轉", "账账账额余贷发号户对时间记币称注备种转")


def plain_words(cell: Cell) -> str:
    """Without the English that some banks print beside the Chinese."""
    text = fold(as_text(cell)).translate(_SIMPLIFIED)
    if re.search(r"[\u4e00-\u9fff]", text):
        return re.sub(r"[\[(/]?(?!cny|rmb)[a-z][a-z'’./\-]+[\])]?", "", text)
    return re.sub(r"[.'’]", "", text)


@lru_cache(maxsize=4096)
def meaning_of(cell: Cell) -> tuple[str, int, int]:
    """Its meaning or none, its rank, and the scale that it sets."""
    words, scale = split_heading(plain_words(cell))
    if len(words) <= 32 and not re.search(r"\d{3}", words):
        for rank, (meaning, pattern) in enumerate(_MEANINGS):
            if pattern.search(words):
                return meaning, rank, scale
    return "", 0, 1


@dataclass(frozen=True)
class Header:
    rows: range
    cells: Row
    #: For each meaning, the indexes of its columns, the best first.
    columns: dict[str, list[int]]

    def has(self, *meanings: str) -> bool:
        return all(meaning in self.columns for meaning in meanings)

    @property
    def shows_money(self) -> bool:
        return self.has("date") and (self.has("amount") or self.has("debit", "credit"))


def _header(rows: range, cells: Row) -> Header:
    columns = defaultdict(list)
    for index in sorted(range(len(cells)), key=lambda index: meaning_of(cells[index])[1]):
        if meaning := meaning_of(cells[index])[0]:
            columns[meaning].append(index)
    if "credit" in columns and "debit" not in columns and "amount" not in columns:  # 入账金额, for money either way
        columns["amount"] = columns.pop("credit")
    return Header(rows, cells, dict(columns))


def find_header(sheet: Sheet) -> Header | None:
    """One without a balance is still a statement's if it names the other party, so that its refusal can say so."""
    found = []
    for index, row in enumerate(sheet.rows[:HEADER_DEPTH]):
        found.append(_header(range(index, index + 1), row))
        if any(re.search(r"[:：]\s*\S", as_text(cell)) for cell in row):  # a title, such as 账号：1234
            continue
        if spanned := spanned_header(sheet, index, lambda cell: meaning_of(cell)[0] in ("debit", "credit")):
            found.append(_header(range(index, index + 2), spanned))
    fitting = [
        header
        for header in found
        if header.shows_money and (header.has("balance") or header.has("counterparty") or header.has("debit"))
    ]
    return max(fitting, key=lambda header: (header.has("balance"), len(header.columns)), default=None)
