"""One cell's value, however it was typed or saved. Each reader raises a Refusal that names the cause."""

import re
import unicodedata
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache

from custody.core.messages import Refusal, msg
from custody.core.money import places_of, trimmed
from custody.core.securities import MARKETS

Cell = str | Decimal | date | None

FLOAT_DIGITS = 15
_INVISIBLE = dict.fromkeys([*range(9), 11, 12, *range(14, 32), 0xAD, *range(0x200B, 0x2010), 0x2060, 0xFEFF])
_NOTHING = {"", "-", "--", "---", "—", "——", "–", "－", "/", "n/a", "null"}
_NUMBER = re.compile(r"[+-]?(\d{1,3}([, ']\d{3})+|\d*)(\.\d*)?([eE][+-]?\d{1,2})?", re.ASCII)
# Most numbers are like this, and of no more than 15 characters. They have no marks to drop and no noise to round.
_PLAIN_NUMBER = re.compile(r"-?\d+(?:\.\d{1,9})?", re.ASCII)
_NUMBER_MARKS = re.compile(r"(?<![\d.,])(?:¥|CNY|RMB)\s*|\s?(?:[元%]|CNY|RMB)(?=[)-]?$)")
_WEEKDAY = r"(?:\s*\(?(?:星期|周)[一二三四五六日天]\)?)?"
_TIME = _WEEKDAY + r"(?:[ T]*\d{1,2}:\d{2}(?::\d{2}(?:\.\d+)?)?\s*(?:[AP]M|Z|\+08:?00)?)?"
_YEAR_FIRST = re.compile(r"(\d{4})\s*[-/.。年]\s*(\d{1,2})\s*[-/.。月]\s*(\d{1,2})\s*[日号]?" + _TIME, re.ASCII)
_COMPACT = re.compile(r"(\d{4})(\d{2})(\d{2})(?:\d{6}|\.0+)?" + _TIME, re.ASCII)
_YEAR_LAST = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.](\d{4})" + _TIME, re.ASCII)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
_DAY_FIRST = re.compile(rf"(?P<day>\d{{1,2}})[ -]{_MONTH},?[ -](?P<year>\d{{4}})", re.ASCII)
_MONTH_FIRST = re.compile(rf"{_MONTH} (?P<day>\d{{1,2}}),? (?P<year>\d{{4}})", re.ASCII)
_WHOLE_AS_AMOUNT = re.compile(r"(\d+|[1-9]\d{0,2}(?:,\d{3})+)(?:\.0+)?", re.ASCII)
_EMPTY_LEVEL = re.compile(r"\d{4}\.00+")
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
    if isinstance(raw, datetime):  # with an hour, it is what the same cell would be in a text file
        return raw.date() if raw.time() == time.min else f"{raw:%Y-%m-%d %H:%M:%S}"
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
    if abs(value := exact_number(cell)) >= 10**FLOAT_DIGITS:
        raise Refusal(msg("{value} is too large.", value=half_width(cell)))
    return _without_noise(Decimal(f"{value:.20g}")) if abs(value) >= Decimal("1e-9") else Decimal(0)


def exact_number(cell: Cell) -> Decimal:
    """With every digit that was written. What was typed has no noise of a float in it."""
    text = _NUMBER_MARKS.sub("", half_width(cell).replace("−", "-").replace("。", ".")).strip()
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1].strip()
    elif text.endswith("-"):
        text = "-" + text[:-1]
    if not (_NUMBER.fullmatch(text) and re.match(r"[+-]?\.?\d", text)) or re.match(r"[+-]?0,", text):
        if re.fullmatch(r"[+-]?[\d. ]+,\d+", text):
            raise Refusal(msg("“{value}” has a decimal comma. Write decimals with a point.", value=cell))
        raise Refusal(msg("“{value}” is not a number.", value=as_text(cell)))
    return Decimal(re.sub(r"[, ']", "", text))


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


def as_date(cell: Cell, years: range = range(1980, 2201)) -> date:
    text = half_width(cell)
    try:
        day = _read_date(text)
    except ValueError:
        day = None
    if day is None or day.year not in years:
        raise Refusal(msg("“{value}” is not a date. Write it as 2025-03-27.", value=text))
    return day


@lru_cache(maxsize=256)
def _read_date(text: str) -> date | None:
    if found := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return date(*map(int, found.groups()))
    if re.fullmatch(r"\d{5}(\.\d+)?", text, re.ASCII):
        return _EXCEL_EPOCH + timedelta(days=int(Decimal(text)))
    if found := _DAY_FIRST.fullmatch(text.lower()) or _MONTH_FIRST.fullmatch(text.lower()):
        return date(int(found["year"]), _MONTHS.index(found["month"]) + 1, int(found["day"]))
    if found := _YEAR_LAST.fullmatch(text):
        first, second, year = map(int, found.groups())
        if first != second and max(first, second) <= 12:
            raise Refusal(
                msg("In “{value}” the day and the month cannot be told apart. Put the year first.", value=text)
            )
        return date(year, min(first, second), max(first, second))
    return None


def bare_digits(text: str) -> str:
    """1002, from the 1002.0 or 1,002.00 that a column of amounts makes of it. Other text stays as it is."""
    found = ("." in text or "," in text) and _WHOLE_AS_AMOUNT.fullmatch(text)
    return found[1].replace(",", "") if found else text


def as_identifier(cell: Cell) -> str:
    text = bare_digits(written := half_width(cell))
    was_number = isinstance(cell, Decimal) or text != written
    if (was_number and len(text.partition(".")[0].lstrip("-")) > FLOAT_DIGITS) or _ROUNDED.fullmatch(text):
        cause = msg("{value} was rounded by Excel, which keeps 15 digits. Save the column as text.", value=written)
        raise Refusal(cause)
    return text


def as_account_code(cell: Cell) -> str:
    """In a chart of accounts a point divides levels of two digits, so 1002.00 is not 1002, though 1002.0 is."""
    if isinstance(cell, Decimal) and places_of(cell) == 1:  # a number cell drops the zero of 1002.10
        return f"{cell:.2f}"
    text = half_width(cell)
    return text if _EMPTY_LEVEL.fullmatch(text) else as_identifier(cell).upper()


def as_fund_code(cell: Cell) -> str:
    """Fund codes have six digits, so the zeros that Excel strips can be put back."""
    text = as_identifier(cell).upper().removesuffix(".OF")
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
