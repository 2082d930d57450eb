"""Securities frozen against an overdraft."""

import re
from collections.abc import Mapping
from decimal import ROUND_CEILING, Decimal

from custody.core.messages import Problem, Refusal, msg, refuse_any
from custody.core.money import ZERO, fen, total, trimmed
from custody.formats.cells import as_number, as_security_code

Quantities = Mapping[str, Decimal]


def needed(overdraft: Decimal, percent: Decimal) -> Decimal:
    """Rounded up to the fen, so that it is never less."""
    return (overdraft * percent / 100).quantize(Decimal("0.01"), ROUND_CEILING)


def read(text: str) -> dict[str, Decimal]:
    """A code and a quantity on each line."""
    found: dict[str, Decimal] = {}
    for number, line in enumerate(text.splitlines(), 1):
        if parts := re.fullmatch(r"\s*([\w.]+)[\s,，]+([\d,.]{1,20})\s*", line):
            code = as_security_code(parts[1])
            found[code] = found.get(code, ZERO) + as_number(parts[2])
        elif line.strip():
            raise Refusal(Problem(msg("Write a security's code and then its quantity."), number))
    return found


def value(chosen: Quantities, free: Quantities, closes: Quantities) -> Decimal:
    refuse_any(
        msg("{code} has no close for the last trading day.", code=code)
        if code in free and quantity <= free[code]
        else msg("The fund has not that much of {code} free on the exchanges.", code=code)
        for code, quantity in chosen.items()
        if quantity > free.get(code, ZERO) or code not in closes
    )
    return total(fen(quantity * closes[code]) for code, quantity in chosen.items())


def suggest(wanted: Decimal, free: Quantities, closes: Quantities) -> dict[str, Decimal]:
    """The largest holdings first, and of the last only what is needed."""
    chosen = {}
    for code in sorted(free.keys() & closes.keys(), key=lambda code: (-free[code] * closes[code], code)):
        if wanted > 0:
            chosen[code] = trimmed(min(free[code], (wanted / closes[code]).to_integral_value(ROUND_CEILING)))
            wanted -= fen(chosen[code] * closes[code])
    return chosen
