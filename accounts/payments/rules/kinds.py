"""The kinds of instruction, and what can be told of one from its purpose."""

import re

from custody.core.messages import Message, msg
from custody.core.text import fold
from funds.terms.payments import EXPENSES

KINDS = {
    "interbank": msg("Interbank settlement"),
    "purchase": msg("Other purchase"),
    "new_issue": msg("New-issue subscription"),
    "deposit": msg("Term deposit"),
    "redemption": msg("Redemption money"),
    "distribution": msg("Distribution money"),
    "fee": msg("Management, custody or sales fee"),
    "expense": msg("Expense"),
    "payment": msg("Other payment"),
}
#: These pay for a deal, which the books have or will have.
INVESTMENTS = ("interbank", "purchase", "new_issue", "deposit")
DEALS = {
    "buy": msg("Purchase"),
    "sell": msg("Sale"),
    "reverse_repo": msg("Reverse repo"),
    "repo": msg("Repo"),
    "repayment": msg("Repayment of a repo"),
    "deposit": msg("Term deposit"),
}
#: In these the money comes in.
RECEIPTS = ("sell", "repo")
#: What no fund may bear, whatever its agreement lists.
BARRED = {
    "before_effect": msg("Costs from before the fund took effect"),
    "fault": msg("A cost or loss from a party's own default"),
    "unrelated": msg("Costs unrelated to the fund's operation"),
}
EXPENSE_KINDS: dict[str, Message] = dict([*EXPENSES.items(), *BARRED.items(), ("other", msg("Another expense"))])

_FEES = {"sales_service": "销售服务费|salesservicefee", "custody": "托管费|custodyfee"}
_FEES["management"] = "(?<!账户)管理费|管理人报酬|managementfee"
_EXPENSES = {
    "before_effect": "验资费|募集(期间?)?.{0,6}费|发行费",
    "fault": "罚款|罚金|违约金|赔偿|penalty",
    "unrelated": "广告|宣传|营销|招待|差旅|marketing",
    "audit": "审计费|会计师费|audit",
    "litigation": "诉讼费|仲裁费",
    "legal": "律师费|legalfee",
    "meeting": "持有人大会",
    "disclosure": "信息披露费|信披费|disclosure",
    "account": "开户费|账户(维护|管理|服务)费",
    "bank": "汇划费|银行(手续)?费|bankcharge",
    "trading": "佣金|交易(手续)?费|结算(服务)?费|commission",
}
_KINDS = {
    "fee": "|".join(_FEES.values()),
    "expense": "|".join(_EXPENSES.values()),
    "redemption": "赎回|转出款|redemption",
    "distribution": "分红|收益分配|红利|distribution",
    "new_issue": "新股|新债|网下申购|ipo",
    "interbank": "银行间|回购|dvp|券款对付|interbank|repo",
    "deposit": "存款|定存|deposit",
    "purchase": "申购|认购|买入|非担保|purchase",
}
_DEALS = {"repayment": "回购.{0,4}到期|到期.{0,4}回购", "reverse_repo": "逆回购|reverserepo", "repo": "正回购"}
_DEALS["sell"] = "卖出|sale"


def _first(patterns: dict[str, str], purpose: str) -> str:
    return next((name for name, pattern in patterns.items() if re.search(pattern, fold(purpose))), "")


def kind_of(purpose: str) -> str:
    """For a file that does not say."""
    return _first(_KINDS, purpose) or "payment"


def fee_of(purpose: str) -> str:
    return _first(_FEES, purpose)


def expense_of(purpose: str) -> str:
    return _first(_EXPENSES, purpose) or "other"


def deal_of(purpose: str) -> str:
    return _first(_DEALS, purpose)


def month_of(purpose: str) -> str:
    found = re.search(r"(20\d\d)[-/.年](1[0-2]|0?[1-9])(?!\d)", fold(purpose))
    return f"{found[1]}-{int(found[2]):02}" if found else ""
