"""JSON as the API takes it."""

import json
from decimal import Decimal
from typing import Any

from custody.core.messages import Refusal, verbatim
from custody.formats import limits


def read_json(content: bytes) -> Any:
    """A number with decimals stays text, so that no amount passes through a float."""
    try:
        data = json.loads(content, parse_float=str, parse_int=_integer, parse_constant=str)
        _check_depth(data)
        json.dumps(data, ensure_ascii=False).encode()  # half a surrogate pair is JSON, and cannot be stored
    except RecursionError:
        raise limits.too_deep() from None
    except ValueError as error:
        raise Refusal(verbatim(f"JSON: {error}")) from None
    return data


def _integer(text: str) -> int:
    limits.check_digits(Decimal(text))
    return int(text)


def _check_depth(data: object, depth: int = 1) -> None:
    if depth > limits.DEEPEST:
        raise limits.too_deep()
    for part in data.values() if isinstance(data, dict) else data if isinstance(data, list) else ():
        _check_depth(part, depth + 1)
