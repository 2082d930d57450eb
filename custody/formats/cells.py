"""One cell's value, however it was typed or saved. Each reader raises a Refusal that names the cause."""

import re
import unicodedata
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import lru_cache

from custody.core.messages import Refusal, msg
from custody.core.money import trimmed
from custody.core.securities import MARKETS

Cell = str | Decimal | date | None

FLOAT_DIGITS = 15
_INVISIBLE = dict.fromkeys([*range(9), 11, 12, *range(14, 32), 0xAD, *range(0x200B, 0x2010), 0x2060, 0xFEFF])
_NOTHING = {"", "-", "--", "---", "—", "——", "–", "－", "/", "n/a", "null"}
_NUMBER = re.compile(r"[+-]?(\d{1,3}([, ']\d{3})+|\d*)(\.\d*)?([eE][+-]?\d{1,2})?", re.ASCII)
# Most numbers are like this, and of no more than 15 characters. They have no marks to drop and no noise to round.
_PLAIN_NUMBER = re.compile(r"-?\d+(?:\.\d{1,9})?", re.ASCII)
_NUMBER_MARKS = re.compile(r"(?<![\d.,])(?:¥|CNY|RMB)\s*|\s?(?:[元%]|CNY|RMB)(?=[)-]?$)")
_TIME = r"(?:[ T]*\d{1,2}:\d{2}(?::\d{2}(?:\.\d+)?)?\s*(?:[AP]M|Z|\+08:?00)?)?"
_YEAR_FIRST = re.compile(r"(\d{4})\s*[-/.年]\s*(\d{1,2})\s*[-/.月]\s*(\d{1,2})\s*日?" + _TIME, re.ASCII)
_COMPACT = re.compile(r"(\d{4})(\d{2})(\d{2})(?:\d{6}|\.0+)?" + _TIME, re.ASCII)
_YEAR_LAST = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.](\d{4})" + _TIME, re.ASCII)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH_NAMED = re.compile(rf"(\d{{1,2}})[ -]({'|'.join(_MONTHS)})[a-z]*[ -](\d{{4}})", re.ASCII)
_EXCEL_EPOCH = date(1899, 12, 30)
_ROUNDED = re.compile(r"\d(\.\d+)?[eE]\+\d+")
_MARKET_LAST = re.compile(rf"(\w+)[. ]+({'|'.join(MARKETS)})", re.ASCII)
_MARKET_FIRST = re.compile(rf"({'|'.join(MARKETS)})[. ]?(\d+)", re.ASCII)
_SYMBOL_WIDTHS = {"HK": 5, "IB": 0}


def clean(raw: object) -> Cell:
    """What a workbook or text reader gave, without padding, binary noise or the marks for nothing."""
    if isinstance(raw, str):
        return _clean_text(raw) if raw else None
    if isinstance(raw, float) and 1e-4 <= abs(raw) < 1e14 and len(text := repr(raw)) <= FLOAT_DIGITS:
        return Decimal(text.removesuffix(".0"))
    if isinstance(raw, datetime):
        return raw.date()
    if raw is None or isinstance(raw, date):
        return raw
    if isinstance(raw, int | float) and not isinstance(raw, bool) and abs(raw) < 1e22:
        return _without_noise(Decimal(repr(raw)))
    return _clean_text(str(raw))


def _clean_text(text: str) -> str | None:
    text = (text if text.isprintable() else text.translate(_INVISIBLE)).strip()
    if len(text) > 2 and text.startswith('="') and text.endswith('"'):  # how exports keep Excel off a code
        text = text[2:-1]
    text = text.removeprefix("'")
    return None if text.casefold() in _NOTHING else text


def _without_noise(value: Decimal) -> Decimal:
    """A double holds 15 digits; beyond them 0.30000000000000004 is 0.3."""
    noisy = len(trimmed(value).as_tuple().digits) > FLOAT_DIGITS and abs(value) < 10**12
    return trimmed(Decimal(f"{value:.{FLOAT_DIGITS}g}") if noisy else value)


def as_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    return "" if cell is None else f"{cell:f}" if isinstance(cell, Decimal) else str(cell)


def half_width(cell: Cell) -> str:
    return unicodedata.normalize("NFKC", as_text(cell)).strip()


def as_number(cell: Cell) -> Decimal:
    """Commas group thousands and brackets mean a negative. A percent sign is dropped, not divided out."""
    if len(text := str(cell)) <= FLOAT_DIGITS and _PLAIN_NUMBER.fullmatch(text):
        return Decimal(text.rstrip("0") if "." in text else text) or Decimal(0)
    text = _NUMBER_MARKS.sub("", half_width(cell).replace("−", "-")).strip()
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1].strip()
    elif text.endswith("-"):
        text = "-" + text[:-1]
    if not (_NUMBER.fullmatch(text) and re.match(r"[+-]?\.?\d", text)) or re.match(r"[+-]?0,", text):
        if re.fullmatch(r"[+-]?[\d. ]+,\d+", text):
            raise Refusal(msg("“{value}” has a decimal comma. Write decimals with a point.", value=cell))
        raise Refusal(msg("“{value}” is not a number.", value=as_text(cell)))
    value = Decimal(re.sub(r"[, ']", "", text))
    if abs(value) >= 10**FLOAT_DIGITS:
        raise Refusal(msg("{value} is too large.", value=text))
    return _without_noise(Decimal(f"{value:.20g}")) if abs(value) >= Decimal("1e-9") else Decimal(0)


def number_or_none(cell: Cell) -> Decimal | None:
    try:
        return None if cell is None else as_number(cell)
    except Refusal:
        return None


def as_percent(cell: Cell) -> Decimal:
    value = as_number(cell)
    if 0 < value < Decimal("0.1") and "%" not in half_width(cell):
        raise Refusal(
            msg(
                "{value} may be a fraction or a percentage. Write {scaled} for the one, or {value}% for the other.",
                value=value,
                scaled=trimmed(value * 100),
            )
        )
    return value


def as_date(cell: Cell) -> date:
    text = half_width(cell)
    try:
        day = _read_date(text)
    except ValueError:
        day = None
    if day is None or not 1980 <= day.year <= 2200:
        raise Refusal(msg("“{value}” is not a date. Write it as 2025-03-27.", value=text))
    return day


@lru_cache(maxsize=256)
def _read_date(text: str) -> date | None:
    if found := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return date(*map(int, found.groups()))
    if re.fullmatch(r"\d{5}(\.\d+)?", text, re.ASCII):
        return _EXCEL_EPOCH + timedelta(days=int(Decimal(text)))
    if found := _MONTH_NAMED.fullmatch(text.lower()):
        return date(int(found[3]), _MONTHS.index(found[2]) + 1, int(found[1]))
    if found := _YEAR_LAST.fullmatch(text):
        first, second, year = map(int, found.groups())
        if first != second and max(first, second) <= 12:
            raise Refusal(
                msg("In “{value}” the day and the month cannot be told apart. Put the year first.", value=text)
            )
        return date(year, min(first, second), max(first, second))
    return None


def as_identifier(cell: Cell) -> str:
    text = half_width(cell)
    too_long = isinstance(cell, Decimal) and abs(cell) >= 10**FLOAT_DIGITS
    if too_long or _ROUNDED.fullmatch(text):
        raise Refusal(msg("{value} was rounded by Excel, which keeps 15 digits. Save the column as text.", value=text))
    return text


def as_fund_code(cell: Cell) -> str:
    """Fund codes have six digits, so the zeros that Excel strips can be put back."""
    text = as_identifier(cell).upper().removesuffix(".OF").removesuffix(".0")
    if "," in text and re.fullmatch(r"\d{1,3},\d{3}(\.0+)?", text):  # the column was formatted as an amount
        text = text.partition(".")[0].replace(",", "")
    return text.zfill(6) if text.isdecimal() else text


def as_security_code(cell: Cell) -> str:
    """`600036.SH`, from any usual spelling. A code with no market is returned bare, for the caller to look up."""
    text = as_identifier(cell).upper().replace(".SS", ".SH")
    if found := _MARKET_LAST.fullmatch(text):
        symbol, market = found.groups()
    elif found := _MARKET_FIRST.fullmatch(text):
        market, symbol = found.groups()
    elif re.fullmatch(r"\w+", text, re.ASCII):
        return text
    else:
        raise Refusal(msg("“{value}” is not a security code such as 600036.SH.", value=text))
    return f"{symbol.zfill(_SYMBOL_WIDTHS.get(market, 6))}.{market}"
