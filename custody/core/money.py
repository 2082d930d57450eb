"""Decimal arithmetic with its rounding stated."""

from collections.abc import Iterable, Mapping
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from functools import cache
from typing import Literal, TypeVar

ZERO = Decimal("0.00")
_FEN = Decimal("0.01")
Rounding = Literal["half_up", "truncate"]
_MODES = {"half_up": ROUND_HALF_UP, "truncate": ROUND_DOWN}

K = TypeVar("K")


@cache
def _step(places: int) -> Decimal:
    return Decimal(1).scaleb(-places)


def round_to(value: Decimal, places: int, rounding: Rounding = "half_up") -> Decimal:
    """Half up is away from zero. The result is never a negative zero."""
    rounded = value.quantize(_step(places), _MODES[rounding])
    return rounded or abs(rounded)


def fen(value: Decimal) -> Decimal:
    """Round half up to 0.01 yuan."""
    rounded = value.quantize(_FEN, ROUND_HALF_UP)
    return rounded or abs(rounded)


def total(values: Iterable[Decimal]) -> Decimal:
    return sum(values, ZERO)


def places_of(value: Decimal) -> int:
    """The number of decimals that matter: 1.2300 has two."""
    return len(f"{value:f}".partition(".")[2].rstrip("0"))


def trimmed(value: Decimal) -> Decimal:
    """Without trailing zeros, and never in exponent form."""
    return value.quantize(_step(places_of(value)))


def allocate(amount: Decimal, weights: Mapping[K, Decimal]) -> dict[K, Decimal]:
    """Share an amount by weight, each share rounded to the fen; the last key takes what is left."""
    *others, last = weights
    whole = total(weights.values())
    shares = {key: fen(amount * weights[key] / whole) if whole else ZERO for key in others}
    return shares | {last: amount - total(shares.values())}
