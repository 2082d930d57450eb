"""What is wrong with terms, for the person who wrote them."""

from collections.abc import Sequence
from typing import Any

from pydantic_core import ErrorDetails

from custody.core.messages import Message, bilingual, msg, verbatim

#: The library has its causes in English only. These are the usual ones.
_CAUSES = {
    "missing": msg("This key is required."),
    "extra_forbidden": msg("The terms have no such key."),
    "decimal_parsing": msg("It must be a number, with no unit or percent sign."),
    "int_parsing": msg("It must be a whole number."),
    "bool_parsing": msg("It must be true or false."),
}


def describe(fault: ErrorDetails, data: object) -> Message:
    path, cause = ".".join(map(str, fault["loc"])) or "terms", _cause(fault)
    if limit := _limit_at(fault["loc"], data):
        return msg("In the terms, {limit} at {place}: {cause}", limit=limit, place=path, cause=cause)
    return msg("In the terms, {place}: {cause}", place=path, cause=cause)


def _cause(fault: ErrorDetails) -> Message:
    known = fault.get("ctx", {})
    match fault["type"]:
        case "greater_than_equal":
            return msg("It must be at least {bound}.", bound=known["ge"])
        case "less_than_equal":
            return msg("It must be at most {bound}.", bound=known["le"])
        case "less_than":
            return msg("It must be below {bound}.", bound=known["lt"])
        case "literal_error":
            return msg("It must be one of: {allowed}.", allowed=known["expected"].replace(" or ", ", "))
    return _CAUSES.get(fault["type"]) or verbatim(fault["msg"])


def _limit_at(place: Sequence[int | str], data: Any) -> Message | None:
    """By its title if it has one, and counted from 1 as people count."""
    match place:
        case ["supervision", "limits", int(index), *_]:
            limits = data["supervision"]["limits"]
            given = limits[index] if isinstance(limits, list | tuple) and isinstance(limits[index], dict) else {}
            english, chinese = (given.get(key) or given.get("like") for key in ("title", "title_zh"))
            if not english and not chinese:
                return msg("limit {number} of the list", number=index + 1)
            title = bilingual(str(english or chinese), str(chinese or english))
            return msg("limit {number} of the list, “{title}”,", number=index + 1, title=title)
    return None
