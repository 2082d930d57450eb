"""Which way each line's money went, and whether the running balance then follows from line to line."""

import datetime
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from custody.core.money import ZERO

_OUT = re.compile(r"借|支|付|转出|汇出|划出|出|往|取|-$|dr?$|debit|out$|withdraw")
_IN = re.compile(r"贷|收|转入|汇入|划入|入|进|来|存|\+$|cr?$|credit|in$|deposit")


@dataclass
class Line:
    row: int
    date: datetime.date
    balance: Decimal | None
    #: As printed. A statement has either the first, or the other two.
    amount: Decimal | None
    debit: Decimal | None
    credit: Decimal | None
    #: The text of each other column, by its meaning.
    words: dict[str, str]

    def side(self, name: str) -> set[str]:
        return {self.words.get(name, ""), self.words.get(f"{name}_account", "")} - {""}


class Fault(NamedTuple):
    line: Line
    before: Decimal
    amount: Decimal


class Chain(NamedTuple):
    #: In the order of time, each with its amount (money in is positive) and the balance after it.
    lines: list[tuple[Line, Decimal, Decimal]]
    faults: list[Fault]


def _sign(word: str) -> int:
    return -1 if _OUT.match(word) else 1 if _IN.match(word) else 0


def _signed(lines: Sequence[Line], signs: Sequence[int]) -> Iterator[list[Decimal]]:
    """A negative beside a direction is a reversal at one bank, and only says the direction again at another."""
    yield [sign * (line.amount or ZERO) for sign, line in zip(signs, lines, strict=True)]
    yield [sign * abs(line.amount or ZERO) for sign, line in zip(signs, lines, strict=True)]


def readings(lines: Sequence[Line], own: set[str]) -> Iterator[list[Decimal]]:
    """The ways to read the amounts, the likeliest first. `own` holds the account's number and name, if stated."""
    if any(line.debit is not None or line.credit is not None for line in lines):
        yield [(line.credit or ZERO) - (line.debit or ZERO) for line in lines]
        yield [(line.credit or ZERO) - abs(line.debit or ZERO) for line in lines]
        return
    for meaning in ("direction", "kind"):
        if all(signs := [_sign(line.words.get(meaning, "")) for line in lines]):
            yield from _signed(lines, signs)
            if meaning == "direction":
                return
    parties = set.intersection(*(line.side("payer") | line.side("payee") for line in lines))
    if stated := own & parties:
        yield from _signed(lines, [-1 if stated & line.side("payer") else 1 for line in lines])
    codes = {line.words.get("direction", "") for line in lines}
    unsigned = all((line.amount or ZERO) >= 0 for line in lines)
    if not unsigned or not (parties or any(codes)):
        yield [line.amount or ZERO for line in lines]
    if len(lines) > 1:  # only the balances can tell these, and one line has none before it
        for party in sorted(parties - own):
            yield from _signed(lines, [-1 if party in line.side("payer") else 1 for line in lines])
        for code in [*sorted(codes), ""] if all(codes) and len(codes) <= 2 else ():
            yield from _signed(lines, [-1 if line.words["direction"] == code else 1 for line in lines])


def _orders(lines: Sequence[Line]) -> list[list[int]]:
    """Oldest or newest first; and where that is the order of the days, either order within each."""
    forward = list(range(len(lines)))
    orders = [forward, forward[::-1]]
    orders += [sorted(order, key=lambda index: lines[index].date) for order in orders]
    return [order for order in orders if lines[order[0]].date <= lines[order[-1]].date]


def _follow(lines: Sequence[Line], amounts: Sequence[Decimal], order: Sequence[int], opening: Decimal | None) -> Chain:
    """Some banks print the balance only on a day's last line."""
    chain, balance = Chain([], []), opening
    if balance is None:
        stated = next(place for place, index in enumerate(order) if lines[index].balance is not None)
        balance = (lines[order[stated]].balance or ZERO) - sum(amounts[index] for index in order[: stated + 1])
    for index in order:
        line, before = lines[index], balance
        balance = before + amounts[index] if line.balance is None else line.balance
        if balance != before + amounts[index]:
            chain.faults.append(Fault(line, before, amounts[index]))
        chain.lines.append((line, amounts[index], balance))
    return chain


def _by_balances(lines: Sequence[Line], order: Sequence[int], opening: Decimal | None) -> Chain | None:
    """Where nothing else gives the direction, each balance against the one before does. The first needs an opening."""
    amounts, before = [line.amount or ZERO for line in lines], opening
    for index in order:
        line = lines[index]
        if line.balance is None or line.amount is None or line.amount < 0 or line.words.get("direction"):
            return None
        if before is not None and line.balance < before:
            amounts[index] = -line.amount
        before = line.balance
    chain = _follow(lines, amounts, order, opening)
    return None if chain.faults else chain


def best_chain(lines: Sequence[Line], own: set[str], opening: Decimal | None) -> Chain | None:
    """The first that holds, else the one with the fewest faults. None if nothing shows the direction."""
    best, orders = None, _orders(lines)
    for amounts in readings(lines, own):
        for order in orders:
            chain = _follow(lines, amounts, order, opening)
            if not chain.faults:
                return chain
            if best is None or len(chain.faults) < len(best.faults):
                best = chain
    if unsigned := next(filter(None, (_by_balances(lines, order, opening) for order in orders)), None):
        return None if opening is None else unsigned
    return best
