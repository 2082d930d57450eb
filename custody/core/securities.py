"""What a security is, as the file readers, the market data and the books all name it."""

from enum import StrEnum
from functools import lru_cache

MARKETS = ("SH", "SZ", "BJ", "HK", "IB", "OF")


class AssetClass(StrEnum):
    STOCK = "stock"
    BOND = "bond"
    ABS = "abs"
    FUND = "fund"

    @property
    def bears_interest(self) -> bool:
        return self in (AssetClass.BOND, AssetClass.ABS)


_WORDS = {
    AssetClass.FUND: ("基金", "etf", "lof", "fof", "reit", "qdii", "fund"),
    AssetClass.ABS: ("资产支持", "abs", "abn", "asset-backed", "assetbacked"),
    AssetClass.BOND: ("债", "存单", "票据", "融资券", "短融", "央票", "中票", "bond", "note", "bill", "ncd"),
    AssetClass.STOCK: ("股", "存托凭证", "stock", "share", "equity"),
}


@lru_cache(maxsize=1024)
def asset_class_of(category: str) -> AssetClass | None:
    """From a category or an account's name. 债券型基金 is a fund, so the order of the tests matters."""
    folded = category.casefold()
    return next((kind for kind, words in _WORDS.items() if any(word in folded for word in words)), None)


def is_money_fund(category: str) -> bool:
    return any(word in category.casefold() for word in ("货币", "money"))


def is_priced_by_nav(code: str, category: str) -> bool:
    """Unlisted funds, LOFs and money funds are valued at their NAV; every other listed fund at its close."""
    listed_open_ended = "lof" in category.casefold() or "上市开放式" in category
    return market_of(code) == "OF" or listed_open_ended or is_money_fund(category)


def market_of(code: str) -> str:
    return code.partition(".")[2]


def symbol_of(code: str) -> str:
    return code.partition(".")[0]
