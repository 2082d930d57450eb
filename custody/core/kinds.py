"""The kinds of holding that investment limits tell apart, and which of them a security's category means."""

import re
from functools import lru_cache

from custody.core.messages import msg
from custody.core.securities import AssetClass
from custody.core.text import fold

KINDS = {
    "stock": msg("Stocks"),
    "depositary_receipt": msg("Depositary receipts"),
    "warrant": msg("Warrants"),
    "treasury": msg("Treasury bonds"),
    "local_government": msg("Local government bonds"),
    "central_bank_bill": msg("Central bank bills"),
    "policy_bank_bond": msg("Policy bank bonds"),
    "financial_bond": msg("Financial bonds"),
    "enterprise_bond": msg("Enterprise bonds"),
    "corporate_bond": msg("Corporate bonds"),
    "medium_term_note": msg("Medium-term notes"),
    "commercial_paper": msg("Commercial paper"),
    "convertible": msg("Convertible bonds"),
    "exchangeable": msg("Exchangeable bonds"),
    "private_bond": msg("Small firms' private bonds"),
    "other_bond": msg("Other companies' bonds"),
    "ncd": msg("Interbank certificates of deposit"),
    "abs": msg("Asset-backed securities"),
    "stock_fund": msg("Stock funds"),
    "mixed_fund": msg("Mixed funds"),
    "bond_fund": msg("Bond funds"),
    "money_fund": msg("Money funds"),
    "commodity_fund": msg("Commodity funds"),
    "fund_of_funds": msg("Funds of funds"),
    "other_fund": msg("Other funds"),
    "cash": msg("Cash in the custody account"),
    "deposit": msg("Term deposits"),
    "reverse_repo": msg("Reverse repos"),
    "repo": msg("Repo borrowing"),
    "derivative": msg("Derivatives"),
}

#: The first that matches is meant: 政策性金融债 is no ordinary 金融债, and 混合型基金中基金 no mixed fund.
_WORDS = {
    AssetClass.STOCK: {"warrant": "权证|warrant", "depositary_receipt": "存托凭证|cdr|depositary", "stock": ""},
    AssetClass.ABS: {"abs": ""},
    AssetClass.BOND: {
        "ncd": "存单|ncd",
        "other_bond": "政府支持|政府机构|铁道债|定向工具|ppn|国际机构",
        "local_government": "地方政府|地方债|localgovernment|municipal",
        "treasury": "(?<!中)国债|国家债券|政府债|treasury|government",
        "central_bank_bill": "央行票据|央票|中央银行|centralbank",
        "policy_bank_bond": r"(?<!非)政策性|政策银行|政金债|(国开|农发|进出口?)(债|清发|\d)|policybank",
        "private_bond": "中小企业",
        "exchangeable": "可交换|可交债|exchangeable",
        "convertible": "转债|可转换|convertible",
        "commercial_paper": "融资券|短融|commercialpaper",
        "medium_term_note": "中期票据|中票|mtn|medium-?term",
        "financial_bond": "金融债|银行债|次级债|资本债|financial",
        "enterprise_bond": "企业债|城投债|enterprise",
        "corporate_bond": "公司债|corporate",
    },
    AssetClass.FUND: {
        "fund_of_funds": "基金中基金|fof|fundoffunds",
        "money_fund": "货币|money",
        "commodity_fund": "商品|黄金(?!股|产业)|期货|commodity|gold",
        "other_fund": "reit|基础设施|不动产",
        "mixed_fund": "混合|mixed|balanced|hybrid",
        "bond_fund": "债|bond",
        "stock_fund": "股票|stock|equity",
    },
}


@lru_cache(maxsize=8192)
def kinds_of(asset_class: AssetClass, *descriptions: str) -> frozenset[str]:
    """By the first description that says more than the asset class. Where none does, it may be any kind of it."""
    patterns = _WORDS[asset_class]
    for text in map(fold, descriptions):
        if kind := next((kind for kind, pattern in patterns.items() if re.search(pattern, text)), None):
            return frozenset([kind])
    return frozenset(patterns)
