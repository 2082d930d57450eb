"""Finding the securities in the account tree."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Self

from custody.core.securities import AssetClass, asset_class_of, market_of, symbol_of
from custody.formats.valuation.records import AccountRow, Position

_BY_ACCOUNT = {"1102": AssetClass.STOCK, "1103": AssetClass.BOND, "1104": AssetClass.ABS, "1105": AssetClass.FUND}
_SUFFIXES = {"SH": "SH", "SS": "SH", "SZ": "SZ", "BJ": "BJ", "IB": "IB", "CY": "IB", "YH": "IB"}
_SUFFIXES |= {"HG": "HK", "HS": "HK", "HK": "HK", "OTC": "OF", "OF": "OF"}
# Hong Kong comes first: 沪港通 names Shanghai too.
_PLACES = (
    ("HK", "港股|港通|香港|联交所"),
    ("IB", "银行间|上清所|上海清算|中债登"),
    ("BJ", "北交所|北京"),
    ("SH", "上交所|上海|沪市|科创"),
    ("SZ", "深交所|深圳|深市|创业板"),
    ("OF", "场外"),
)
_SHAPES = {
    AssetClass.STOCK: (("BJ", r"(92|[48]\d)\d{4}"), ("SH", r"[69]\d{5}"), ("SZ", r"[023]\d{5}")),
    AssetClass.FUND: (("SH", r"5\d{5}"), ("SZ", r"1[568]\d{4}"), ("OF", r"\d{6}")),
    AssetClass.BOND: (("IB", r"\d{7,9}"), ("SH", r"(01|11[0138])\d+"), ("SZ", r"12[378]\d{3}")),
    AssetClass.ABS: (("IB", r"\d{7,9}"),),
}
_GAIN = re.compile("增值(?!税)|估增|公允价值变动")
_GAIN_CODE = re.compile(r"\d{4}(\.\w\w\.99\.|\w\w99\w{6})")
_INTEREST = re.compile("利息(?!调整)")
_WITH_INTEREST = re.compile("含.{0,2}利息")
_RECEIVABLE = re.compile("应[收计].*利息")
_ADJUSTMENT = re.compile("溢折|折溢|溢价|折价|利息调整|减值")
_NO_SECURITY = re.compile("返售|回购|存款|应收|权证|期权|期货")
_MARKET_SUFFIX = re.compile(rf"(?<=\d{{5}})[. ]*({'|'.join(_SUFFIXES)})$")
_STANDARD_CODE = re.compile(rf"\d{{4}}(?:\.\d\d)*(?:\.\d{{5,}} (?:{'|'.join(_SUFFIXES)}))?|\d+")
_UNDOTTED_PARENT_LENGTH = 8


def standard_code(code: str) -> str:
    """Levels parted by points or by nothing, and a market, if there is one, after a single space."""
    if _STANDARD_CODE.fullmatch(code):
        return code
    code = re.sub(r"[_-]", ".", code).removesuffix(".0")
    code = re.sub(r"(?<=[\d.]) +(?=H?\d)", "." if re.match(r"\d{4}\.", code) else "", code)
    return _MARKET_SUFFIX.sub(r" \1", re.sub(r"\.+", ".", code)) if len(code) > 12 else code


def repeats_gain(row: AccountRow) -> bool:
    """Whether this is one of the `…99` rows that repeat the gain already in their neighbours' value."""
    # A priced row is a security, and a fund may have 增值 in its name.
    return row.parent is not None and not row.price and _GAIN.search(row.name) is not None


@dataclass(frozen=True)
class _Above:
    """What the accounts over a row say about it. It is the same for all the rows of one parent."""

    is_gain: bool
    is_interest: bool
    is_adjustment: bool
    holds_securities: bool
    asset_class: AssetClass | None
    markets: list[str]
    is_unlisted: bool

    @classmethod
    def of(cls, parent: AccountRow | None) -> Self:
        rows = [parent, *parent.ancestors()] if parent else []
        names = [row.name for row in rows]
        words = " ".join(names)
        return cls(
            is_gain=any(map(repeats_gain, rows)),
            is_interest=any(map(_names_interest, names)),
            is_adjustment=any(map(_ADJUSTMENT.search, names)),
            # Repos and deposits carry a quantity too, often under a name with 债 or 股 in it.
            holds_securities=not any(_NO_SECURITY.search(name.replace("应收利息", "")) for name in names),
            asset_class=next(filter(None, map(asset_class_of, reversed(names))), None),
            markets=[market for market, place in _PLACES if re.search(place, words)],
            is_unlisted="开放式" in words and not re.search("ETF|LOF|上市|交易型", words),
        )


def find_positions(rows: list[AccountRow]) -> list[Position]:
    above_rows_of = cache(_Above.of)
    positions: dict[str, Position] = {}
    attached: list[tuple[AccountRow, _Above, bool]] = []
    for row in rows:
        if row.children or _is_gain(row, above := above_rows_of(row.parent)):
            continue
        is_adjustment = not row.price and (above.is_adjustment or _ADJUSTMENT.search(row.name) is not None)
        if is_adjustment or above.is_interest or _names_interest(row.name):
            attached.append((row, above, is_adjustment))
        elif row.quantity and (kind := _asset_class(row, above)) and (code := _security(row, above, kind)):
            positions.setdefault(code, Position(code, row.name, kind)).rows.append(row)
    by_symbol: dict[str, list[Position]] = {}
    for position in positions.values():
        if position.asset_class.bears_interest:
            by_symbol.setdefault(symbol_of(position.security), []).append(position)
    for row, above, is_adjustment in attached:
        if owner := _owner(row, above, by_symbol):
            (owner.adjustment_rows if is_adjustment else owner.interest_rows).append(row)
    return list(positions.values())


def _is_gain(row: AccountRow, above: _Above) -> bool:
    """Under a gain row, or numbered so in a table that leaves that level out."""
    return above.is_gain or (not row.price and _GAIN_CODE.match(row.code) is not None)


def _asset_class(row: AccountRow, above: _Above) -> AssetClass | None:
    if not row.code.startswith("11") and not (row.code.startswith("1") and "投资" in row.top().name):
        return None
    return (above.asset_class or _BY_ACCOUNT.get(row.account)) if above.holds_securities else None


def _names_interest(name: str) -> bool:
    return "利息" in name and _INTEREST.search(_WITH_INTEREST.sub("", name)) is not None


def _owner(row: AccountRow, above: _Above, by_symbol: dict[str, list[Position]]) -> Position | None:
    """The bond that a row of interest, premium or discount belongs to."""
    if not _asset_class(row, above) and not (row.code.startswith("1") and _RECEIVABLE.search(row.top().name)):
        return None
    if not (code := _security(row, above, AssetClass.BOND)):
        return None
    bonds = by_symbol.get(symbol_of(code), [])
    owners = [bond for bond in bonds if bond.security == code] or bonds
    return owners[0] if len(owners) == 1 else None


def _security(row: AccountRow, above: _Above, asset_class: AssetClass) -> str | None:
    """The code with its market, or bare where the table does not show the market."""
    path, _, suffix = row.code.partition(" ")
    if "." in path:
        *_, before, symbol = path.split(".")
        if symbol in _SUFFIXES:
            symbol, suffix = before, symbol
    else:
        stem = len(row.parent.code) if row.parent else 0
        # Some houses have no third level, and put a six-character code straight after the second.
        symbol = path[6 if stem <= 6 and len(path) == 12 else max(_UNDOTTED_PARENT_LENGTH, stem) :]
    if not 4 <= len(symbol) <= 20 or symbol == row.account:
        return None
    if symbol[0] == "H" and len(symbol) == 6 and symbol[1:].isdecimal():
        return f"{symbol[1:]}.HK"
    market = _SUFFIXES.get(suffix.strip()) or _market_named(above, asset_class) or _market_by_shape(symbol, asset_class)
    code = f"{symbol}.{market}" if market else symbol
    return f"{symbol[-5:].zfill(5)}.HK" if market_of(code) == "HK" else code


def _market_named(above: _Above, asset_class: AssetClass) -> str | None:
    for market in above.markets:
        if market != "HK" or asset_class == AssetClass.STOCK:
            return market
    return "OF" if asset_class == AssetClass.FUND and above.is_unlisted else None


def _market_by_shape(symbol: str, asset_class: AssetClass) -> str | None:
    return next((market for market, shape in _SHAPES[asset_class] if re.fullmatch(shape, symbol)), None)
