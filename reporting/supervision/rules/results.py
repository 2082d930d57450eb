"""What checking the limits gives, and the form in which it is stored."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple, Self

from custody.core.digests import spelling
from custody.core.messages import Message, bilingual, msg
from custody.core.money import fen, round_to
from funds.terms.limits.schema import AVERAGES, Limit
from funds.terms.limits.vocabulary import BASES
from funds.terms.limits.words import bounds

OK, WARNING, BREACH, WAIVED, NO_DATA, MANUAL = "ok", "warning", "breach", "waived", "no_data", "manual"
#: The most pressing first.
STATUSES = {
    BREACH: msg("Breach"),
    WARNING: msg("Near the bound"),
    NO_DATA: msg("No data"),
    MANUAL: msg("Manual check"),
    OK: msg("Within the limit"),
    WAIVED: msg("Waived"),
}
RANK = {status: rank for rank, status in enumerate(STATUSES)}


class Cause(NamedTuple):
    """How a breach stands to the day's deals."""

    #: Whether it would not be there without them.
    is_active: bool
    is_deepened: bool = False
    #: When it would have to be cured, if it is passive and new today.
    due: date | None = None


class Row(NamedTuple):
    """One subject of a limit."""

    status: str
    key: str = ""
    subject: str = ""
    numerator: Decimal | None = None
    denominator: Decimal | None = None
    #: The codes of the positions behind it.
    codes: Sequence[str] = ()
    #: The names of what is missing, or of why it was not judged: see `notes`.
    notes: Sequence[str] = ()
    #: Not stored here: cases keep it.
    cause: Cause | None = None
    #: An average term or life, which stands in place of a ratio.
    days: Decimal | None = None

    @property
    def value(self) -> Decimal | None:
        """In percent, half up to 4 decimals. The status was decided before rounding. Or the days."""
        if self.days is not None:
            return self.days
        if self.numerator is None or not self.denominator or self.denominator < 0:
            return None
        return round_to(100 * self.numerator / self.denominator, 4)


class Heading(NamedTuple):
    """A limit as it stood on the day."""

    key: str
    test: str
    item: str | None
    clause: str
    title: str
    title_zh: str
    check: str
    of: str
    min: Decimal | None
    max: Decimal | None
    warning_margin: Decimal
    is_law: bool
    #: The articles of the law that it also carries out.
    articles: Sequence[str] = ()

    @classmethod
    def of_limit(cls, limit: Limit, margin: Decimal, is_law: bool = False, articles: Sequence[str] = ()) -> Self:
        named = {name: getattr(limit, name) for name in cls._fields[:10]}
        own = limit.warning_margin
        return cls(**named, warning_margin=margin if own is None else own, is_law=is_law, articles=articles)

    @property
    def name(self) -> Message:
        return bilingual(self.title, self.title_zh)

    @property
    def bounds(self) -> str:
        return bounds(self.min, self.max, self.check)

    @property
    def citation(self) -> str:
        return "；".join([self.clause, *self.articles])

    @property
    def warning_levels(self) -> tuple[Decimal | None, Decimal | None]:
        """Above the min, and below the max."""

        def margin(bound: Decimal) -> Decimal:
            return (bound if self.check in AVERAGES else min(bound, abs(100 - bound))) * self.warning_margin / 100

        return self.min and self.min + margin(self.min), self.max and self.max - margin(self.max)

    def headroom(self, row: Row) -> Decimal | None:
        """How far the numerator is from the nearer bound, in its own unit. Negative beyond it."""
        if row.days is not None and self.max is not None:
            return self.max - row.days
        if row.value is None or row.numerator is None or row.denominator is None:
            return None
        sides = ((self.max, 1), (self.min, -1))
        gaps = [sign * (bound * row.denominator / 100 - row.numerator) for bound, sign in sides if bound is not None]
        return fen(min(gaps)) if gaps else None

    def room(self, row: Row) -> Decimal | None:
        """The same in percent of that bound, so that limits can be compared. None where no bound is above zero."""
        value, sides = row.value, ((self.max, 1), (self.min, -1))
        shares = [100 * sign * (bound - value) / bound for bound, sign in sides if bound and value is not None]
        return round_to(min(shares), 1) if shares else None

    @property
    def counts_quantity(self) -> bool:
        return BASES[self.of].counts == "quantity"


@dataclass(frozen=True)
class Result:
    heading: Heading
    #: At least one.
    rows: Sequence[Row]

    def worst_first(self) -> list[Row]:
        return sorted(self.rows, key=_gravity)

    def worst(self) -> Row:
        status = min({row.status for row in self.rows}, key=RANK.__getitem__)
        return min((row for row in self.rows if row.status == status), key=_gravity)

    def to_json(self) -> list[Any]:
        """Stored for good: add to the end of each list, and change nothing."""
        rows = [
            [*r[:3], _text(r.numerator), _text(r.denominator), list(r.codes), list(r.notes), _text(r.days)]
            for r in self.rows
        ]
        return [[_text(part) if isinstance(part, Decimal) else part for part in self.heading], rows]

    @classmethod
    def from_json(cls, data: Sequence[Any]) -> Self:
        head, rows = data
        heading = Heading(*head)
        heading = heading._replace(min=_number(head[8]), max=_number(head[9]), warning_margin=Decimal(head[10]))
        return cls(heading, [_row(*each) for each in rows])


def _gravity(row: Row) -> tuple[int, Decimal | int, str]:
    return RANK[row.status], -(row.value or 0), row.subject


def _row(status: str, key: str, subject: str, top: str, bottom: str, codes: Any, notes: Any, days: Any = None) -> Row:
    numerator, denominator = None if top is None else Decimal(top), None if bottom is None else Decimal(bottom)
    return Row(status, key, subject, numerator, denominator, codes, notes, None, days and Decimal(days))


def _text(number: Decimal | None) -> str | None:
    return None if number is None else spelling(number)


def _number(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text)


def each_row(results: Iterable[Result]) -> Iterator[tuple[Heading, Row]]:
    return ((result.heading, row) for result in results for row in result.worst_first())


def counts(results: Iterable[Result]) -> Mapping[str, int]:
    """How many limits have each status as their worst."""
    worst = [min((row.status for row in result.rows), key=RANK.__getitem__) for result in results]
    return {status: worst.count(status) for status in STATUSES if status in worst}
