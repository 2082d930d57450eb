"""How a value is shown: the same on every page."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from html import escape
from typing import NamedTuple

from django.utils.safestring import SafeData, mark_safe

from custody.core.dates import SHANGHAI
from custody.core.money import places_of, round_to


class Badge(NamedTuple):
    text: object
    #: One of Bootstrap's colours.
    tone: str


class Change(NamedTuple):
    """A difference: red for up and green for down, and always with its sign."""

    amount: Decimal


class Price(Decimal):
    """One that the books derived, as for a lock-up, is shown rounded. A spreadsheet gets every decimal."""

    #: No source quotes more.
    QUOTED_PLACES = 8


_NUMBERS = (Decimal, Change, int)
_LONG, _JUDGED = 30, 20  # bytes of text, which makes ten Chinese characters; and rows looked at for it


def column_style(cells: Sequence[object]) -> str:
    """Numbers stand to the right, a date stays on one line, and long text is not squeezed to a word a line."""
    if any(isinstance(cell, _NUMBERS) for cell in cells):
        return " number"
    if any(cells) and all(isinstance(cell, date) for cell in cells if cell):
        return " tight"
    return " wordy" * any(len(str(plain(cell)).encode()) > _LONG for cell in cells[:_JUDGED])


def plain(value: object) -> object:
    """For a spreadsheet's cell."""
    if isinstance(value, Badge):
        return str(value.text)
    if isinstance(value, Change):
        return value.amount
    if isinstance(value, list):
        return ", ".join(map(text, value))
    if isinstance(value, datetime):
        return f"{value.astimezone(SHANGHAI):%Y-%m-%d %H:%M:%S}"
    return value


def text(value: object) -> str:
    return f"{value:,f}" if isinstance(value, Decimal) else str(plain(value))


def _escaped(value: object) -> str:
    words = str(value)
    return words if isinstance(words, SafeData) else escape(words)


def markup(value: object) -> str:
    """As `html`, for a caller that joins many and marks the whole as safe."""
    match value:
        case None:
            return ""
        case str():
            return _escaped(value)
        case Change(amount) if amount:
            return f'<span class="{"up" if amount > 0 else "down"}">{amount:+,f}</span>'
        case Price() if places_of(value) > Price.QUOTED_PLACES:
            return f'<span title="{value:,f}">≈{round_to(value, 4):,f}</span>'
        case (Decimal() as amount) | Change(amount):
            return f"{amount:,f}"
        case Badge(text, tone):
            return '<span class="badge bg-{0}-subtle text-{0}-emphasis">{1}</span>'.format(escape(tone), _escaped(text))
        case date():
            return str(plain(value))
        case list():
            return ", ".join(map(markup, value))
    return _escaped(value)


def html(value: object) -> str:
    return mark_safe(markup(value))
