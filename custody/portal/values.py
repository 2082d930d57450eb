"""How a value is shown: the same on every page."""

from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.utils import timezone
from django.utils.html import conditional_escape, format_html, format_html_join


class Badge(NamedTuple):
    text: object
    #: One of Bootstrap's colours.
    tone: str


class Change(NamedTuple):
    """A difference: red for up and green for down, and always with its sign."""

    amount: Decimal


def plain(value: object) -> object:
    """For a spreadsheet's cell."""
    if isinstance(value, Badge):
        return str(value.text)
    if isinstance(value, Change):
        return value.amount
    if isinstance(value, datetime):
        return f"{timezone.localtime(value):%Y-%m-%d %H:%M:%S}"
    return value


def text(value: object) -> str:
    return f"{value:,f}" if isinstance(value, Decimal) else str(plain(value))


def html(value: object) -> str:
    match value:
        case None:
            return ""
        case Badge(text, tone):
            return format_html('<span class="badge bg-{0}-subtle text-{0}-emphasis">{1}</span>', tone, text)
        case Change(amount) if amount:
            return format_html('<span class="{}">{}</span>', "up" if amount > 0 else "down", f"{amount:+,f}")
        case Change(amount) | (Decimal() as amount):
            return f"{amount:,f}"
        case date():
            return str(plain(value))
        case list():
            return format_html_join(", ", "{}", ([html(each)] for each in value))
    return conditional_escape(str(value))
