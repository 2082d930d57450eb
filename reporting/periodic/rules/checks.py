"""The manager's figures beside the custodian's."""

from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

from custody.core.messages import Message, msg
from custody.core.money import ZERO
from custody.core.securities import market_of, symbol_of
from reporting.periodic.rules.layout import HOLDINGS, Figures, Layout, Place, Table
from reporting.periodic.rules.lines import Line

VERDICTS = {"agrees": msg("Agrees"), "differs": msg("Differs"), "unknown": msg("Cannot be checked")}
_WAN = 10_000


class Check(NamedTuple):
    table: Table
    line: Line
    column: Line
    ours: Decimal | None
    #: None for a figure that the report should have, and has not.
    theirs: Decimal | None

    @property
    def place(self) -> Place:
        return Place(self.table.key, self.line.key, self.column.key)

    @property
    def verdict(self) -> str:
        return "unknown" if self.ours is None else "agrees" if self.ours == self.theirs else "differs"

    @property
    def difference(self) -> Decimal | None:
        return None if self.ours is None or self.theirs is None else self.theirs - self.ours

    def label(self, language: str) -> str:
        """In `zh` or `en`."""
        parts = (self.table, self.line, *[self.column] * (len(self.table.columns) > 1))
        return " / ".join(getattr(part, language) for part in parts)


def _with_market(code: str, held: Collection[str]) -> str:
    """Reports print bare codes, and Excel drops their leading zeros."""
    alike = [] if market_of(code) else [each for each in held if symbol_of(each).lstrip("0") == code.lstrip("0")]
    return alike[0] if len(alike) == 1 else code


def compare(layout: Layout, ours: Figures, stated: Mapping[Place, Decimal], named: Collection[str]) -> list[Check]:
    """Each holding that the report lists is checked, and so is each of `named`, which it must list."""
    held = {place.line: None for place in ours if place.table == HOLDINGS}
    theirs = dict(stated)
    for place in (place for place in stated if place.table == HOLDINGS):
        if (full := place._replace(line=_with_market(place.line, held))) not in theirs:
            theirs[full] = theirs.pop(place)
    listed = {place.line for place in theirs if place.table == HOLDINGS} | set(named)
    codes = [*(code for code in held if code in listed), *sorted(listed.difference(held))]
    checks = []
    for table in layout.tables:
        is_open = table.key == HOLDINGS
        for line in map(table.line, codes) if is_open else table.lines:
            for column in table.columns:
                place = Place(table.key, line.key, column.key)
                checks.append(Check(table, line, column, ours.get(place, ZERO if is_open else None), theirs.get(place)))
    return checks


def in_ten_thousands(checks: list[Check], language: str) -> Iterator[Message]:
    """For a workbook that does not say so, but whose figure is the custodian's in 万元."""
    for check in checks:
        if check.ours and check.theirs and abs(check.ours) >= 100 * _WAN > 100 * abs(check.theirs * _WAN - check.ours):
            yield msg("{figure} seems to be in 万元. Give it in yuan, to the fen.", figure=check.label(language))
