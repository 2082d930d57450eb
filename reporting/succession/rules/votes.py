"""What the law asks of a holders' meeting: 《证券投资基金法》, articles 84 and 86. Every threshold includes itself."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from custody.core.dates import add_months
from custody.core.messages import Message, msg

Outcome = Literal["passed", "rejected", "inquorate"]

NOTICE, VOTE = "《证券投资基金法》第八十四条", "《证券投资基金法》第八十六条"
NOTICE_DAYS = 30
NOMINATING_SHARE = Fraction(1, 10)

MATTERS = {
    "manager": msg("Replacing the manager"),
    "custodian": msg("Replacing the custodian"),
    "both": msg("Replacing the manager and the custodian"),
    "terminate": msg("Ending the fund contract"),
    "convert": msg("Changing how the fund operates"),
    "merge": msg("Merging with another fund"),
    "continue": msg("Continuing a fund that has grown too small"),
    "other": msg("Another matter"),
}
#: The sides that each matter replaces.
REPLACES = {"manager": ("manager",), "custodian": ("custodian",), "both": ("manager", "custodian")}
#: These answer for a fund that has been too small for 60 days.
REMEDIES = ("terminate", "convert", "merge", "continue")
_ORDINARY = ("continue", "other")


def under(clause: str, reason: Message) -> Message:
    return msg("{reason} See {clause}.", reason=reason, clause=clause)


def reaches(part: Decimal, whole: Decimal, share: Fraction) -> bool:
    return whole > 0 and Fraction(part) >= share * Fraction(whole)


def quorum(*, is_reconvened: bool) -> Fraction:
    return Fraction(1, 3) if is_reconvened else Fraction(1, 2)


def majority(matter: str) -> Fraction:
    return Fraction(1, 2) if matter in _ORDINARY else Fraction(2, 3)


def outcome(matter: str, units: Decimal, present: Decimal, in_favour: Decimal, *, is_reconvened: bool) -> Outcome:
    if not reaches(present, units, quorum(is_reconvened=is_reconvened)):
        return "inquorate"
    return "passed" if reaches(in_favour, present, majority(matter)) else "rejected"


def timing_faults(announced: date, record_date: date, held: date, first_held: date | None = None) -> Iterator[Message]:
    """`first_held` is the day of the meeting without a quorum that this one follows."""
    if (held - announced).days < NOTICE_DAYS:
        yield under(NOTICE, msg("A meeting is announced at least {count} days ahead.", count=NOTICE_DAYS))
    if not announced <= record_date <= held:
        yield msg("The record date lies between the announcement and the meeting.")
    first, last = (add_months(first_held, 3), add_months(first_held, 6)) if first_held else (held, held)
    if not first <= held <= last:
        yield under(VOTE, msg("The second meeting must be held from {first} to {last}.", first=first, last=last))
