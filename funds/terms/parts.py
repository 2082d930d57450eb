"""What every section of the terms is made of."""

from decimal import Decimal
from typing import Annotated, NamedTuple

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from custody.core.deadlines import Unit
from custody.core.messages import Message, msg, verbatim
from custody.core.money import places_of, round_to

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200, pattern=r"^[^\x00]*$")]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Clause(Section):
    """Where a term comes from: the clause's number, and a title in English and in Chinese."""

    number: Name
    title: Name
    title_zh: Name


class Period(Section):
    """Time allowed, counted from the day after an event."""

    count: int = Field(ge=1, le=366)
    unit: Unit = "working_days"


class Item(NamedTuple):
    """A term in words."""

    label: Message
    value: Message
    clause: Clause | None = None


def joined(first: object, *others: object) -> Message:
    rest = [other for other in others if other]
    return Message("{a} · {b}", {"a": verbatim(first), "b": joined(*rest)}) if rest else verbatim(first)


def percent(rate: Decimal) -> Decimal:
    """0.7 and 0.70 are one rate, and must not show as a difference."""
    return round_to(rate, max(places_of(rate), 2))


def in_words(period: Period | None) -> Message:
    if period is None:
        return msg("No date is set")
    return (
        msg("Within {count} days", count=period.count)
        if period.unit == "days"
        else msg("Within {count} working days", count=period.count)
    )
