"""What a statement says of itself above and below its lines: the account, the period, and its control figures."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from custody.core.messages import Refusal
from custody.formats.cells import FLOAT_DIGITS, as_date, half_width, number_or_none
from custody.formats.sheets import Row

_DAY = r"(\d{4}\s?[-/.年]\s?\d{1,2}\s?[-/.月]\s?\d{1,2}日?|(?:19|20)\d{6})(?: \d\d:\d\d(?::\d\d)?)?"
_AMOUNT = r"¥?(-?\d[\d,]*(?:\.\d+)?)(?![\d/年-])"
_GAP = r"(?:\(元\))?[\s:]*"
_COUNT = r"总笔数|总条数|总记录数|记录[条总]?数|交易总?笔数|合计笔数"
OPENING = (
    r"(?:期初|上期|上日|昨日|起始|承前)(?:账户)?(?:余额|结余)|承上页|上[期月年]结转|opening balance|brought forward"
)
CLOSING = r"(?:期末|本期|截止|结束)(?:账户)?(?:余额|结余)|closing balance"


@dataclass(frozen=True)
class Notes:
    account: str = ""
    holder: str = ""
    first: date | None = None
    last: date | None = None
    count: int | None = None
    opening: Decimal | None = None
    closing: Decimal | None = None


def _line(row: Row) -> str:
    """An account number that Excel rounded is left out, and so is the English in square brackets."""
    kept = (cell for cell in row if cell is not None and not (isinstance(cell, Decimal) and cell >= 10**FLOAT_DIGITS))
    return re.sub(r"\[\s*[A-Za-z][^\]]*\]", "", " ".join(map(half_width, kept))).replace("帐", "账")


def read_notes(rows: Iterable[Row]) -> Notes:
    text = "\n".join(map(_line, rows))

    def every(pattern: str) -> list[str]:
        return re.findall(pattern, text, re.IGNORECASE)

    accounts = every(
        rf"(?<!对方)(?:账\s*号|账户号?|卡号|account(?: no\.?| number)?){_GAP}\[?(\d(?:-?\d){{7,31}})(?![\d.*])"
    )
    holders = every(rf"(?:(?<!对方)户\s*名|(?:账户|公司|单位|客户)名称){_GAP}([^\s:]{{4,}})(?=\s|$)")
    counts = every(rf"(?<![借贷收支付][方入出款])(?<!页)(?:{_COUNT})[ :]*(\d+)(?![\d,.])")
    openings, closings = (every(rf"(?:{label}){_GAP}{_AMOUNT}") for label in (OPENING, CLOSING))
    first, last = _period(text)
    return Notes(
        account=accounts[0] if accounts else "",
        holder=holders[0] if holders else "",
        first=first,
        last=last,
        count=int(counts[0]) if len(set(counts)) == 1 else None,
        opening=number_or_none(openings[0]) if len(set(openings)) == 1 else None,
        closing=number_or_none(closings[0]) if len(set(closings)) == 1 else None,
    )


def _period(text: str) -> tuple[date, date] | tuple[None, None]:
    for pattern in (
        rf"{_DAY}\s*(?:-+|~|—+|至|到|to)\s*{_DAY}",
        rf"(?:起始|开始)日期?{_GAP}{_DAY}[^\d]*?(?:截止|结束|终止)日期?{_GAP}{_DAY}",
    ):
        if found := re.search(pattern, text):
            with suppress(Refusal):
                if (first := as_date(found[1])) <= (last := as_date(found[2])):
                    return first, last
    return None, None
