"""Amounts in words (大写金额), by the People's Bank's rule for bills and settlement vouchers."""

import re
from collections.abc import Iterator
from decimal import Decimal

from custody.core.messages import Message, msg
from custody.core.money import places_of

_DIGITS = "零壹贰叁肆伍陆柒捌玖"
_PLACES = ("", "拾", "佰", "仟")
_GROUPS = ("元", "万", "亿", "万")
_VARIANTS = str.maketrans("貳貮弐參叄陸億萬圓圆正幣", "贰贰贰叁叁陆亿万元元整币")
_PREFIX = "人民币"
_LETTERS = frozenset(f"{_DIGITS}拾佰仟万亿元角分整")
_TOO_LARGE = 10 ** (4 * len(_GROUPS))


def _parts(amount: Decimal) -> Iterator[tuple[str, bool]]:
    """Each piece of the spelling, and whether it must be written."""
    if not 0 < amount < _TOO_LARGE or places_of(amount) > 2:
        raise ValueError(f"{amount} has no spelling in words.")
    yuan, cents = divmod(int(amount * 100), 100)
    after_zero = False
    for place in reversed(range(len(str(yuan)) if yuan else 0)):
        group, within = divmod(place, 4)
        if digit := yuan // 10**place % 10:
            if after_zero:
                yield "零", within != 3  # zeros that end at 万 may go unwritten
            yield _DIGITS[digit] + _PLACES[within], True
        after_zero = not digit
        if not within and (_GROUPS[group] != "万" or yuan // 10**place % 10_000):
            yield _GROUPS[group], True
    jiao, fen = divmod(cents, 10)
    if yuan and cents and (after_zero or not jiao):
        yield "零", not jiao
    if jiao:
        yield f"{_DIGITS[jiao]}角", True
    yield (f"{_DIGITS[fen]}分", True) if fen else ("整", not jiao)


def spell(amount: Decimal) -> str:
    """One valid spelling of an amount above zero, to the fen."""
    return _PREFIX + "".join(text for text, needed in _parts(amount) if needed or text == "零")


def fault(amount: Decimal, words: str) -> Message | None:
    """Why the words do not state the amount, or None if they do. 人民币 is optional."""
    body = words.strip().translate(_VARIANTS).removeprefix(_PREFIX)
    if re.fullmatch("".join(text if needed else f"{text}?" for text, needed in _parts(amount)), body):
        return None
    if any(letter.isspace() for letter in body):
        return msg("The amount in words must have no blank in it.")
    if banned := [letter for letter in body if letter not in _LETTERS]:
        return msg("“{letter}” may not be used in an amount in words.", letter=banned[0])
    return msg(
        "The amount in words is not a valid spelling of {amount}, such as {spelling}.",
        amount=f"{amount:,.2f}",
        spelling=spell(amount),
    )
