"""Ratings and settlement methods, as files and investment limits both name them."""

import re

from custody.core.messages import Refusal, msg
from custody.core.text import fold

SETTLEMENT_METHODS = {
    "dvp": msg("Delivery versus payment"),
    "pay_after_delivery": msg("Payment after delivery"),
    "deliver_after_payment": msg("Delivery after payment"),
    "free": msg("Free of payment"),
}

_GRADES = [grade + notch for grade in ("AAA", "AA", "A", "BBB", "BB", "B") for notch in ("+", "", "-")]
#: The long-term scale and the short-term one, each from its best rating down.
_SCALES = ([*_GRADES, "CCC", "CC", "C", "D"], ["A-1+", "A-1", "A-2", "A-3", "B", "C", "D"])
#: A security that is excused from being rated. One whose rating is merely not known has none at all.
UNRATED = "NR"


def read_rating(text: str) -> str:
    rating = re.sub(r"\(?(SF|PI)\)?$|级$", "", fold(text).upper())
    if rating in (UNRATED, "豁免", "豁免评级", "无评级", "未评级"):
        return UNRATED
    if not any(rating in scale for scale in _SCALES):
        raise Refusal(msg("“{value}” is not a rating such as AA+ or A-1.", value=text))
    return rating


def notches_above(rating: str, other: str) -> int | None:
    """Negative for a worse rating, and None where the two are on different scales."""
    scale = next((scale for scale in _SCALES if rating in scale and other in scale), None)
    return None if scale is None else scale.index(other) - scale.index(rating)
